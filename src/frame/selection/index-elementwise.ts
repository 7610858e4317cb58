import { checkOptions, parseArguments } from "../../options/arguments.js";
import { exprsOf, mapColumns, seriesOn } from "../../plan/table.js";
import { byPosition } from "../../verbs/align/operand.js";
import { asMask } from "../../verbs/align/own-labels.js";
import { keepWhere } from "../../verbs/elementwise/conditional.js";
import { type UnaryName, unary } from "../../verbs/elementwise/maths.js";
import { isDuplicate } from "../../verbs/selection/duplicates.js";
import { labelsAsValues, required } from "../elementwise/inputs.js";
import type { Index } from "../index-class.js";
import { indexOf, seriesOf } from "../instances.js";
import { tableOf, toOperand, valuesAsIndex } from "../operands.js";
import type { Series } from "../series.js";
import type { ColumnInput, ValueOf } from "../types.js";
import type { DuplicatedOptions } from "./duplicates.js";
import type { Mask } from "./key-types.js";

function each(index: object, name: UnaryName): never {
  return indexOf(valuesAsIndex(mapColumns(labelsAsValues(name, index), (_, column) => unary(name, column)))) as never;
}

export class IndexElementwise<T, N extends PropertyKey> {
  static readonly variadic = ["where"];

  /**
   * Whether each label equals another one. The result masks the frame that the index belongs to.
   *
   * @example
   * const s = new pt.Series([1, 2, 3], { index: ["a", "b", "a"] });
   * await s.filter(s.index.duplicated().not()).toList(); // => [1, 2]
   */
  duplicated(options?: DuplicatedOptions): Series<boolean> {
    const { keep } = checkOptions("duplicated", options, ["keep"]);
    const table = tableOf(this);
    return seriesOf(asMask(seriesOn(table, null, isDuplicate(table, exprsOf(table.index), keep))));
  }

  /**
   * Keeps the labels where `cond` is true, and takes `other` (default: missing) elsewhere. Both are matched by position.
   *
   * @example
   * await new pt.Index(["a", "b"]).where([true, false], "other").toList(); // => ["a", "other"]
   */
  where<V extends ColumnInput = null>(cond: Mask, other?: V | { readonly other: V }): Index<T | ValueOf<V>, N>;
  where(...args: unknown[]): unknown {
    const { cond, other = null } = parseArguments<{ cond: unknown; other: unknown }>("where", args, ["cond", "other"], []);
    const [condition, replacement] = [required("where", "cond", cond), other].map((given) => byPosition(toOperand(given)));
    return indexOf(valuesAsIndex(keepWhere("where", labelsAsValues("where", this), condition, replacement, null)));
  }

  /**
   * pandas' `-index`.
   *
   * @example
   * await new pt.Index([1, -2]).neg().toList(); // => [-1, 2]
   */
  neg(): this {
    return each(this, "neg");
  }

  /**
   * pandas' `~index`.
   *
   * @example
   * await pt.dateRange("2024-01-01", { periods: 2 }).isMonthStart.not().toList(); // => [false, true]
   */
  not(): this {
    return each(this, "not");
  }

  /**
   * The absolute value of each label.
   *
   * @example
   * await new pt.Index([1, -2]).abs().toList(); // => [1, 2]
   */
  abs(): this {
    return each(this, "abs");
  }
}
