import { binary } from "./binary.js";
import type { Operated, OperatorOptions, OtherOperand } from "./types.js";

export class Comparisons {
  /**
   * pandas' `==`. A missing value equals nothing, not even another one: use `isna`.
   *
   * @example
   * await new pt.Series([1, 2, null]).eq(1).toList(); // => [true, false, false]
   */
  eq<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "boolean", V> {
    return binary(this, "eq", { op: "eq" }, other, options);
  }

  /**
   * pandas' `!=`: true where a value is missing.
   *
   * @example
   * await new pt.Series([1, 2, null]).ne(1).toList(); // => [false, true, true]
   */
  ne<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "boolean", V> {
    return binary(this, "ne", { op: "ne" }, other, options);
  }

  /**
   * pandas' `<`: false where a value is missing.
   *
   * @example
   * await new pt.Series([1, 2, null]).lt(2).toList(); // => [true, false, false]
   */
  lt<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "boolean", V> {
    return binary(this, "lt", { op: "lt" }, other, options);
  }

  /**
   * pandas' `<=`: false where a value is missing.
   *
   * @example
   * await new pt.Series([1, 2, 3]).le(2).toList(); // => [true, true, false]
   */
  le<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "boolean", V> {
    return binary(this, "le", { op: "le" }, other, options);
  }

  /**
   * pandas' `>`: false where a value is missing.
   *
   * @example
   * await new pt.Series([1, 2, 3]).gt(2).toList(); // => [false, false, true]
   */
  gt<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "boolean", V> {
    return binary(this, "gt", { op: "gt" }, other, options);
  }

  /**
   * pandas' `>=`: false where a value is missing.
   *
   * @example
   * await new pt.Series([1, 2, 3]).ge(2).toList(); // => [false, true, true]
   */
  ge<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "boolean", V> {
    return binary(this, "ge", { op: "ge" }, other, options);
  }

  /**
   * pandas' `&`: logical on booleans, bitwise on integers. A missing value counts as false.
   *
   * @example
   * await new pt.Series([true, true]).and([true, false]).toList(); // => [true, false]
   */
  and<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "logical", V> {
    return binary(this, "and", { op: "and" }, other, options);
  }

  /**
   * pandas' `|`: logical on booleans, bitwise on integers. As in pandas, the result is false where this side is missing.
   *
   * @example
   * await new pt.Series([true, false]).or([false, false]).toList(); // => [true, false]
   */
  or<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "logical", V> {
    return binary(this, "or", { op: "or" }, other, options);
  }

  /**
   * pandas' `^`: logical on booleans, bitwise on integers. As in pandas, the result is false where this side is missing.
   *
   * @example
   * await new pt.Series([true, true]).xor([true, false]).toList(); // => [false, true]
   */
  xor<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "logical", V> {
    return binary(this, "xor", { op: "xor" }, other, options);
  }
}
