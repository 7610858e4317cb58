import { type Axis, checkOptions, integer, parseArguments } from "../../options/arguments.js";
import { pickColumns } from "../../verbs/selection/column-keys.js";
import { head, tail, takeRows } from "../../verbs/selection/positions.js";
import { type SampleOptions, sampleTable } from "../../verbs/selection/sample.js";
import { truncateColumns, truncateRows, validLabel } from "../../verbs/selection/search.js";
import type { DataFrame } from "../dataframe.js";
import { scalarFrom } from "../instances.js";
import { like, tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { HasRows, Some } from "../types.js";
import type { OnColumns } from "./axes.js";
import { axisIn } from "./axes.js";
import type { OneLabel, Positions } from "./key-types.js";
import { toList, toValue } from "./keys.js";
import type { RowLabel } from "./level-types.js";

export interface TruncateOptions {
  /** The lowest label to keep. */
  readonly before?: OneLabel | readonly unknown[];
  /** The highest label to keep. */
  readonly after?: OneLabel | readonly unknown[];
  readonly axis?: Axis | null;
}

const count = (method: string, args: unknown[]): number =>
  integer("n", parseArguments<{ n: number }>(method, args, ["n"], []).n ?? 5);

export class RowSelection {
  static readonly variadic = ["head", "tail", "take", "sample"];

  /**
   * The first `n` rows, 5 by default. A negative `n` gives all but the last `-n`.
   *
   * @example
   * await pt.range(9).head(2).col("id").toList(); // => [0, 1]
   */
  head(n?: number | null): this;
  head(...args: unknown[]): this {
    return like(this, head(tableOf(this), count("head", args)));
  }

  /**
   * The last `n` rows, 5 by default. A negative `n` gives all but the first `-n`.
   *
   * @example
   * await pt.range(9).tail(2).col("id").toList(); // => [7, 8]
   */
  tail(n?: number | null): this;
  tail(...args: unknown[]): this {
    return like(this, tail(tableOf(this), count("tail", args)));
  }

  /**
   * The rows, or with `{ axis: 1 }` the columns, at these positions and in this order.
   *
   * @example
   * await new pt.Series([5, 6, 7]).take([-1, 0, 0]).toList(); // => [7, 5, 5]
   */
  take<S, I>(this: HasRows<S, I>, indices: Positions, options: OnColumns): DataFrame<Some<S>, I>;
  take(indices: Positions, options?: { readonly axis?: Axis | null }): this;
  take(...args: unknown[]): unknown {
    const { indices, axis } = parseArguments<{ indices: unknown; axis: unknown }>("take", args, ["indices"], ["axis"]);
    const [table, labels] = [tableOf(this), toList("indices", indices)];
    return like(
      this,
      axisIn(this, axis) === 0 ? takeRows(table, labels) : pickColumns(table, { kind: "many", labels }, "position"),
    );
  }

  /**
   * Random rows, in random order. They are fixed at the call, so every query of the result sees the same ones.
   * A seed gives the same rows again, though not those that pandas draws.
   *
   * @example
   * await pt.range(100).sample({ frac: 0.1, randomState: 1 }).len(); // => 10
   */
  sample(options?: SampleOptions): this;
  sample(n: number, options?: SampleOptions): this;
  sample(...args: unknown[]): this {
    const options = parseArguments<SampleOptions>("sample", args, ["n"], ["frac", "replace", "randomState", "ignoreIndex"]);
    return like(this, sampleTable(tableOf(this), options));
  }

  /**
   * The rows of a sorted index whose labels lie from `before` to `after`. Unlike in `loc`, a partial date is its first instant.
   *
   * @example
   * await pt.range(9).truncate({ before: 2, after: 4 }).col("id").toList(); // => [2, 3, 4]
   */
  truncate<S, I>(this: HasRows<S, I>, options: TruncateOptions & OnColumns): DataFrame<Some<S>, I>;
  truncate(options?: TruncateOptions): this;
  truncate(options?: TruncateOptions): unknown {
    const { before = null, after = null, axis } = checkOptions("truncate", options, ["before", "after", "axis"]);
    return like(
      this,
      (axisIn(this, axis) === 0 ? truncateRows : truncateColumns)(tableOf(this), toValue(before), toValue(after)),
    );
  }

  /**
   * The label of the first row that has a value, or `null` if none has.
   *
   * @example
   * await new pt.Series([null, 4, 5]).firstValidIndex(); // => 1
   */
  firstValidIndex<I>(this: { readonly "~levels": I }): Scalar<RowLabel<I> | null> {
    return scalarFrom(validLabel(tableOf(this), "first"));
  }

  /**
   * The label of the last row that has a value, or `null` if none has.
   *
   * @example
   * await new pt.Series([3, 4, null]).lastValidIndex(); // => 1
   */
  lastValidIndex<I>(this: { readonly "~levels": I }): Scalar<RowLabel<I> | null> {
    return scalarFrom(validLabel(tableOf(this), "last"));
  }

  /**
   * An equal object. Nothing is copied, since nothing can change.
   *
   * @example
   * await pt.range(2).copy().len(); // => 2
   */
  copy(): this;
  copy(options?: object): this {
    checkOptions("copy", options, []);
    return like(this, tableOf(this));
  }
}
