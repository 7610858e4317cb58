import { PintailError } from "../../errors.js";
import { checkOptions, oneOf, parseArguments } from "../../options/arguments.js";
import { tableQuery } from "../../verbs/queries.js";
import { head } from "../../verbs/selection/positions.js";
import { repeatEach } from "../../verbs/selection/repeat.js";
import { argsort, asofMany, asofOne, searchMany, searchOne } from "../../verbs/selection/search.js";
import { scalarFrom, seriesOf } from "../instances.js";
import { like, tableOf, toOperand } from "../operands.js";
import { COLLECT_OPTIONS, type CollectOptions, fetchArrays } from "../run.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { NoLevels } from "../types.js";
import type { LabelList, OneLabel, OnePosition, Positions } from "./key-types.js";
import { isListOfLabels, toLabels, toValue } from "./keys.js";

export interface SearchsortedOptions {
  /** Whether a value goes before (default) or after those that equal it. */
  readonly side?: "left" | "right" | null;
}

export class SeriesSearching<T, I, N extends string> {
  static readonly variadic = ["asof", "searchsorted"];

  /**
   * Runs a Series of exactly one value, and gives that value.
   *
   * @example
   * await new pt.Series([7]).item(); // => 7
   */
  async item(options?: CollectOptions): Promise<T> {
    const { length, arrays } = await fetchArrays(
      tableQuery(head(tableOf(this), 2)),
      checkOptions("item", options, COLLECT_OPTIONS),
    );
    if (length === 1) return arrays[0][0] as T;
    throw new PintailError("INVALID_VALUE", `item needs a Series of one value, but this one has ${length ? "several" : "none"}.`);
  }

  /**
   * The positions that would sort the values, with those of missing values last. The labels stay as they are.
   *
   * @example
   * await new pt.Series([30, 10, 20]).argsort().toList(); // => [1, 2, 0]
   */
  argsort(): Series<number, I, N>;
  argsort(options?: object): unknown {
    checkOptions("argsort", options, []);
    return seriesOf(argsort(tableOf(this)));
  }

  /**
   * The last value that is not missing at or before a label, or each of several. The index must be sorted.
   *
   * @example
   * await new pt.Series([1, null, 3], { index: [10, 20, 30] }).asof(25); // => 1
   */
  asof(where: LabelList): Series<T | null, NoLevels, N>;
  asof(where: OneLabel): Scalar<T | null>;
  asof(...args: unknown[]): unknown {
    const { where } = parseArguments<{ where: unknown }>("asof", args, ["where"], []);
    return isListOfLabels(where)
      ? seriesOf(asofMany(tableOf(this), toLabels(where)))
      : scalarFrom(asofOne(tableOf(this), toValue(where)));
  }

  /**
   * The position at which a value, or each of several, would go to keep a sorted Series sorted.
   *
   * @example
   * await new pt.Series([10, 20, 30]).searchsorted([20, 35], { side: "right" }).toList(); // => [2, 3]
   */
  searchsorted(value: LabelList, options?: SearchsortedOptions): Series<number>;
  searchsorted(value: OneLabel, options?: SearchsortedOptions): Scalar<number>;
  searchsorted(...args: unknown[]): unknown {
    const { value, side: given = "left" } = parseArguments<SearchsortedOptions & { value: unknown }>(
      "searchsorted",
      args,
      ["value"],
      ["side"],
    );
    const [table, side] = [tableOf(this), oneOf("side", given, ["left", "right"])];
    return isListOfLabels(value)
      ? seriesOf(searchMany(table, toLabels(value), side))
      : scalarFrom(searchOne(table, toValue(value), side));
  }
}

export class Repeating {
  static readonly variadic = ["repeat"];

  /**
   * Each value, with its label, `repeats` times in a row. A list has a count for each.
   *
   * @example
   * await new pt.Series(["a", "b"]).repeat([2, 1]).toList(); // => ["a", "a", "b"]
   */
  repeat(repeats: OnePosition | Positions): this;
  repeat(...args: unknown[]): this {
    const { repeats } = parseArguments<{ repeats: unknown }>("repeat", args, ["repeats"], []);
    return like(this, repeatEach(tableOf(this), toOperand(repeats)));
  }
}
