import { binary } from "./binary.js";
import type { Operated, OperatorOptions, OtherOperand } from "./types.js";

export class ArithmeticOperators {
  /**
   * pandas' `+`. Labelled operands are aligned first. On a frame, a Series is matched to the columns, or with
   * `{ axis: 0 }` to the rows. Integer overflow is an error.
   *
   * @example
   * await new pt.Series([1, null]).add(10, { fillValue: 0 }).toList(); // => [11, 10]
   */
  add<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "add", V> {
    return binary(this, "add", { op: "add" }, other, options);
  }

  /**
   * pandas' `-`. Two datetimes give a timedelta.
   *
   * @example
   * await new pt.Series([5, 7]).sub(2).toList(); // => [3, 5]
   */
  sub<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "sub", V> {
    return binary(this, "sub", { op: "sub" }, other, options);
  }

  /**
   * pandas' `*`. Text times an integer is repeated.
   *
   * @example
   * await new pt.Series([1, 2]).mul(3).toList(); // => [3, 6]
   */
  mul<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "mul", V> {
    return binary(this, "mul", { op: "mul" }, other, options);
  }

  /**
   * pandas' `/`: always a float. Division by zero is infinite, and `0 / 0` is missing.
   *
   * @example
   * await new pt.Series([1, 3]).div(2).toList(); // => [0.5, 1.5]
   */
  div<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "div", { op: "div" }, other, options);
  }

  /**
   * The same as `div`.
   *
   * @example
   * await new pt.Series([1, 3]).truediv(2).toList(); // => [0.5, 1.5]
   */
  truediv<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "truediv", { op: "div" }, other, options);
  }

  /**
   * pandas' `//`: rounds down. Integers divided by a column give `float64`, since a zero divisor gives an infinity.
   *
   * @example
   * await new pt.Series([7, -7]).floordiv(2).toList(); // => [3, -4]
   */
  floordiv<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "floordiv", { op: "floordiv" }, other, options);
  }

  /**
   * pandas' `%`: the remainder takes the divisor's sign.
   *
   * @example
   * await new pt.Series([7, -7]).mod(4).toList(); // => [3, 1]
   */
  mod<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "mod", { op: "mod" }, other, options);
  }

  /**
   * pandas' `**`. An integer to a negative integer power is an error.
   *
   * @example
   * await new pt.Series([2, 3]).pow(2).toList(); // => [4, 9]
   */
  pow<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "pow", { op: "pow" }, other, options);
  }

  /**
   * `other + this`.
   *
   * @example
   * await new pt.Series(["a", "b"]).radd("#").toList(); // => ["#a", "#b"]
   */
  radd<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "add", V> {
    return binary(this, "radd", { op: "add", reflected: true }, other, options);
  }

  /**
   * `other - this`.
   *
   * @example
   * await new pt.Series([1, 2]).rsub(10).toList(); // => [9, 8]
   */
  rsub<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "rsub", V> {
    return binary(this, "rsub", { op: "sub", reflected: true }, other, options);
  }

  /**
   * `other * this`.
   *
   * @example
   * await new pt.Series([1, 2]).rmul(3).toList(); // => [3, 6]
   */
  rmul<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "mul", V> {
    return binary(this, "rmul", { op: "mul", reflected: true }, other, options);
  }

  /**
   * `other / this`.
   *
   * @example
   * await new pt.Series([2, 4]).rdiv(1).toList(); // => [0.5, 0.25]
   */
  rdiv<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "rdiv", { op: "div", reflected: true }, other, options);
  }

  /**
   * The same as `rdiv`.
   *
   * @example
   * await new pt.Series([2, 4]).rtruediv(1).toList(); // => [0.5, 0.25]
   */
  rtruediv<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "rtruediv", { op: "div", reflected: true }, other, options);
  }

  /**
   * `other // this`.
   *
   * @example
   * await new pt.Series([2, 4]).rfloordiv(7).toList(); // => [3, 1]
   */
  rfloordiv<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "rfloordiv", { op: "floordiv", reflected: true }, other, options);
  }

  /**
   * `other % this`.
   *
   * @example
   * await new pt.Series([2, 4]).rmod(7).toList(); // => [1, 3]
   */
  rmod<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "rmod", { op: "mod", reflected: true }, other, options);
  }

  /**
   * `other ** this`.
   *
   * @example
   * await new pt.Series([2, 3]).rpow(2).toList(); // => [4, 8]
   */
  rpow<V extends OtherOperand>(other: V, options?: OperatorOptions): Operated<this, "number", V> {
    return binary(this, "rpow", { op: "pow", reflected: true }, other, options);
  }
}
