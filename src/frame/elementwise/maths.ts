import { entriesOf, integer, mapped, parseArguments } from "../../options/arguments.js";
import { findColumn, labelIn } from "../../plan/table.js";
import { round, type UnaryName, unary } from "../../verbs/elementwise/maths.js";
import { isDataFrame } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Holds } from "../types.js";
import { mapValues } from "./inputs.js";
import type { Mapped, MappingOf } from "./types.js";

const each = (self: object, name: UnaryName): never => mapValues(self, (column) => unary(name, column));

export class Maths {
  static readonly variadic = ["round"];

  /**
   * pandas' `-s`. Booleans are inverted.
   *
   * @example
   * await new pt.Series([1, -2]).neg().toList(); // => [-1, 2]
   */
  neg(): this {
    return each(this, "neg");
  }

  /**
   * pandas' `~s`: logical on booleans, bitwise on integers.
   *
   * @example
   * await new pt.Series([true, false]).not().toList(); // => [false, true]
   */
  not(): this {
    return each(this, "not");
  }

  /**
   * The magnitude of numbers and timedeltas.
   *
   * @example
   * await new pt.Series([1, -2]).abs().toList(); // => [1, 2]
   */
  abs(): this {
    return each(this, "abs");
  }

  /**
   * -1, 0 or 1.
   *
   * @example
   * await new pt.Series([-3, 0, 2]).sign().toList(); // => [-1, 0, 1]
   */
  sign(): this {
    return each(this, "sign");
  }

  /**
   * Rounds down. A float stays a float.
   *
   * @example
   * await new pt.Series([1.5, -1.5]).floor().toList(); // => [1, -2]
   */
  floor(): this {
    return each(this, "floor");
  }

  /**
   * Rounds up. A float stays a float.
   *
   * @example
   * await new pt.Series([1.5, -1.5]).ceil().toList(); // => [2, -1]
   */
  ceil(): this {
    return each(this, "ceil");
  }

  /**
   * The square root; missing for a negative number.
   *
   * @example
   * await new pt.Series([9, -1]).sqrt().toList(); // => [3, null]
   */
  sqrt(): Mapped<this, "number"> {
    return each(this, "sqrt");
  }

  /**
   * e to the power of each value.
   *
   * @example
   * await new pt.Series([0]).exp().toList(); // => [1]
   */
  exp(): Mapped<this, "number"> {
    return each(this, "exp");
  }

  /**
   * The natural logarithm: `-Infinity` for zero, and missing for a negative number.
   *
   * @example
   * await new pt.Series([1, -1]).log().toList(); // => [0, null]
   */
  log(): Mapped<this, "number"> {
    return each(this, "log");
  }

  /**
   * The natural logarithm of one plus each value, accurate also near zero.
   *
   * @example
   * await new pt.Series([0, 1e-20]).log1p().toList(); // => [0, 1e-20]
   */
  log1p(): Mapped<this, "number"> {
    return each(this, "log1p");
  }

  /**
   * The logarithm to base 2.
   *
   * @example
   * await new pt.Series([8]).log2().toList(); // => [3]
   */
  log2(): Mapped<this, "number"> {
    return each(this, "log2");
  }

  /**
   * The logarithm to base 10.
   *
   * @example
   * await new pt.Series([100]).log10().toList(); // => [2]
   */
  log10(): Mapped<this, "number"> {
    return each(this, "log10");
  }

  /**
   * The sine of angles in radians.
   *
   * @example
   * await new pt.Series([0]).sin().toList(); // => [0]
   */
  sin(): Mapped<this, "number"> {
    return each(this, "sin");
  }

  /**
   * The cosine of angles in radians.
   *
   * @example
   * await new pt.Series([0]).cos().toList(); // => [1]
   */
  cos(): Mapped<this, "number"> {
    return each(this, "cos");
  }

  /**
   * The tangent of angles in radians.
   *
   * @example
   * await new pt.Series([0]).tan().toList(); // => [0]
   */
  tan(): Mapped<this, "number"> {
    return each(this, "tan");
  }

  /**
   * Rounds to `decimals` places (default 0), halves to the even digit. A frame also takes the places for each column.
   * Columns that are not numbers stay as they are.
   *
   * @example
   * await new pt.Series([0.5, 1.5, 2.5]).round().toList(); // => [0, 2, 2]
   */
  round(decimals?: number | MappingOf<number> | Holds<number> | null): this;
  round(...args: unknown[]): this {
    const isFrame = isDataFrame(this);
    // On a frame with such a column, { decimals: 1 } is the places for that column.
    const names = isFrame && findColumn(tableOf(this), "decimals") ? [] : (["decimals"] as const);
    const { decimals: given = 0 } = parseArguments<{ decimals: unknown }>(
      "round",
      args,
      ["decimals"],
      names,
      isFrame ? ["decimals"] : [],
    );
    const entries = !isFrame ? null : entriesOf(mapped(given));
    const places = new Map<string | null, number>(
      entries?.map(([label, count]) => [labelIn(tableOf(this), label), integer("decimals", count)]),
    );
    const everywhere = entries ? undefined : integer("decimals", given);
    return mapValues(this, ({ label, expr }) => {
      const count = everywhere ?? places.get(label);
      return count === undefined ? expr : round(expr, count);
    });
  }
}
