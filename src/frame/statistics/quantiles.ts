import { type Axis, axisNumber, parseArguments } from "../../options/arguments.js";
import { aggregateGroups } from "../../verbs/groups.js";
import { reducedColumns } from "../../verbs/statistics/agg-spec.js";
import { groupQuantileTable, quantileTable, rowQuantileTable } from "../../verbs/statistics/quantile-tables.js";
import { numericColumns } from "../../verbs/statistics/reductions.js";
import { reduceColumns, reduceRows, reduceSeries } from "../../verbs/statistics/totals.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, scalarFrom, seriesOf } from "../instances.js";
import { groupsOf, tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { ListOf } from "../selection/key-types.js";
import type { NestedLevels } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { NoLevels, Row } from "../types.js";
import type { Along, FrameResult } from "./frame-reductions.js";
import { checkNumericOnly, groupResult } from "./group-reductions.js";
import { checkValues, type NumericOnlyOptions, type QuantileOptions, quantileLevels, type StatisticOptions } from "./options.js";
import type { GroupResult, NumericIf, NumericOnly, Reduced, Total } from "./results.js";

type Levels = ListOf<number> | readonly number[] | Float64Array;

function quantileArguments(args: readonly unknown[], known: readonly ("axis" | "numericOnly")[]) {
  const given = checkValues(
    parseArguments<StatisticOptions & { q: unknown }>("quantile", args, ["q"], ["interpolation", ...known]),
  );
  const { interpolation = "linear", numericOnly = false } = given;
  return { q: quantileLevels(given.q), axis: axisNumber(given.axis), interpolation, numericOnly };
}

export class SeriesQuantiles<T, N extends string> {
  static readonly variadic = ["quantile"];

  /**
   * The value below which the share `q` of the values lie (default: 0.5). A list of shares gives a Series.
   *
   * @example
   * await new pt.Series([1, 2, 3, 4]).quantile(0.25); // => 1.75
   */
  quantile(q?: number | QuantileOptions | null, options?: QuantileOptions): Scalar<Total<"quantile", T>>;
  quantile(q: Levels, options?: QuantileOptions): Series<Reduced<"quantile", T> | null, NoLevels, N>;
  quantile(...args: unknown[]): unknown {
    const { q, interpolation } = quantileArguments(args, []);
    const table = tableOf(this);
    return Array.isArray(q)
      ? seriesOf(quantileTable(table, q, interpolation))
      : scalarFrom(reduceSeries(table, "quantile", { q, interpolation }));
  }
}

type FrameQuantileOptions<A> = QuantileOptions & NumericOnlyOptions & Along<A>;

export class FrameQuantiles<S, I> {
  static readonly variadic = ["quantile"];

  /**
   * A quantile of each column or row (default: the median). A list of shares gives a frame with a row for each.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 3] }).quantile([0, 0.5]).toRecords(); // => [{ x: 1 }, { x: 2 }]
   */
  quantile<A extends Axis = 0>(
    q?: number | FrameQuantileOptions<A> | null,
    options?: FrameQuantileOptions<A>,
  ): FrameResult<"quantile", S, I, A>;
  quantile<A extends Axis = 0, Only extends boolean = false>(
    q: Levels,
    options?: FrameQuantileOptions<A> & NumericOnly<Only>,
  ): DataFrame<A extends 1 | "columns" ? Row : { [P in keyof NumericIf<S, Only>]: Reduced<"quantile", S[P & keyof S]> | null }>;
  quantile(...args: unknown[]): unknown {
    const { q, axis, interpolation, numericOnly } = quantileArguments(args, ["axis", "numericOnly"]);
    const table = { ...tableOf(this), columns: numericColumns(tableOf(this).columns, numericOnly) };
    if (Array.isArray(q)) return frameOf((axis ? rowQuantileTable : quantileTable)(table, q, interpolation));
    return seriesOf(
      (axis ? reduceRows : reduceColumns)(
        table,
        "quantile",
        { q, interpolation },
        Number.isInteger(q) ? q.toFixed(1) : String(q),
      ),
    );
  }
}

/** The groups `G` with one more key, which has no name. */
type ByQuantile<G> = G extends { readonly "~groups": [infer Values, infer K, ...infer Rest] }
  ? { readonly "~groups": [Values, NestedLevels<K, NoLevels>, ...Rest] }
  : never;

export class GroupQuantiles {
  static readonly variadic = ["quantile"];

  /**
   * A quantile of each group (default: the median). A list of shares adds an index level.
   *
   * @example
   * await new pt.Series([1, 3]).groupby(["a", "a"]).quantile([0.25, 1]).toList(); // => [1.5, 3]
   */
  quantile<const O extends QuantileOptions & NumericOnlyOptions = NoLevels>(
    q?: number | null,
    options?: O,
  ): GroupResult<this, "quantile", O>;
  quantile<const O extends QuantileOptions & NumericOnlyOptions = NoLevels>(
    q: number | Levels | null | undefined,
    options?: O,
  ): GroupResult<ByQuantile<this>, "quantile", O>;
  quantile<const O extends QuantileOptions & NumericOnlyOptions>(options: O): GroupResult<this, "quantile", O>;
  quantile(...args: unknown[]): unknown {
    const { q, interpolation, numericOnly } = quantileArguments(args, ["numericOnly"]);
    checkNumericOnly(this, "quantile", numericOnly);
    const groups = { ...groupsOf(this), values: numericColumns(groupsOf(this).values, numericOnly) };
    if (Array.isArray(q)) return groupResult(this, groupQuantileTable(groups, q, interpolation));
    return groupResult(this, aggregateGroups(groups, reducedColumns(groups, "quantile", { q, interpolation })));
  }
}
