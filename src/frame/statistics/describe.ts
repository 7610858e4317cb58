import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, isArrayLike, listed } from "../../options/arguments.js";
import type { Field, Table } from "../../plan/table.js";
import { placeKeys } from "../../verbs/groups.js";
import { selectDtypes } from "../../verbs/selection/select-dtypes.js";
import { describe, describedByDefault, describeGroups } from "../../verbs/statistics/describe.js";
import { quantileLevel } from "../../verbs/statistics/quantiles.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isSeries, isSeriesGroupBy } from "../instances.js";
import { groupsOf, like, tableOf } from "../operands.js";
import type { ListOf } from "../selection/key-types.js";
import type { Series } from "../series.js";
import type { DTypeName, HasRows, Holding, NoLevels, Row, SeriesLike, Some } from "../types.js";
import type { GroupedFrame } from "./results.js";

export interface DescribeOptions {
  /** The quantiles to list. Default: 0.25, 0.5 and 0.75. */
  readonly percentiles?: ArrayLike<number> | ListOf<number> | null;
  /** The dtypes of the columns to describe, as in `selectDtypes`, or `all`. Default: numbers and times, if there are any. */
  readonly include?: DTypeName | readonly DTypeName[] | null;
  /** The dtypes to leave out. */
  readonly exclude?: DTypeName | readonly DTypeName[] | null;
}

function chosenColumns(table: Table, { include = null, exclude = null }: DescribeOptions): readonly Field[] {
  if (include === null && exclude === null) return describedByDefault(table.columns);
  if (include === "all" && exclude !== null) throw invalidArgument('describe takes no exclude when include is "all".');
  if (include === "all") return table.columns;
  return selectDtypes(table, include, exclude).columns;
}

/** As in pandas, `include` and `exclude` do not apply to a Series. */
function settingsFor(table: Table, series: boolean, options: DescribeOptions | undefined): [readonly Field[], number[]] {
  const given = checkOptions("describe", options, ["percentiles", "include", "exclude"]);
  const percentiles = listed(given.percentiles) ?? [0.25, 0.5, 0.75];
  if (!isArrayLike(percentiles)) throw invalidArgument(`percentiles must be an array, not ${quote(percentiles)}.`);
  return [
    series ? table.columns : chosenColumns(table, given),
    Array.from(percentiles, (level) => quantileLevel("Each of percentiles", level)),
  ];
}

export class Description {
  /**
   * Summary statistics, one a row. Numbers and times get `count`, `mean`, `std`, `min`, the percentiles and `max`.
   * Other values get `count`, `unique`, the commonest as `top`, and its count as `freq`.
   *
   * @example
   * await new pt.Series([1, 3, 5]).describe().toList(); // => [3, 3, 2, 1, 2, 3, 4, 5]
   */
  describe<T, N extends string>(this: SeriesLike<T, unknown, N>, options?: DescribeOptions): Series<Described<T>, NoLevels, N>;
  describe<S, const O extends DescribeOptions = NoLevels>(
    this: HasRows<S, unknown>,
    options?: O & DescribeOptions,
  ): DataFrame<DescribedRow<Chosen<S, O>>>;
  describe(options?: DescribeOptions): unknown {
    const table = tableOf(this);
    const [columns, percentiles] = settingsFor(table, isSeries(this), options);
    return like<object>(this, describe({ ...table, columns }, percentiles));
  }
}

export class GroupDescription<K, AsIndex extends boolean> {
  /**
   * Summary statistics of each group, as columns: `mean` for one column's groups, and `x_mean` for a frame's.
   *
   * @example
   * await new pt.Series([1, 3]).groupby(["a", "a"]).describe().col("50%").toList(); // => [2]
   */
  describe(options?: DescribeOptions): GroupedFrame<Row, K, AsIndex> {
    const [groups, series] = [groupsOf(this), isSeriesGroupBy(this)];
    const [values, percentiles] = settingsFor({ ...groups.table, columns: groups.values }, series, options);
    return frameOf(placeKeys(groups, describeGroups({ ...groups, values }, percentiles, series))) as never;
  }
}

/** Statistics of numbers are numbers; the others mix counts with values. */
type Described<T> = [NonNullable<T>] extends [number] ? number | null : unknown;

type DescribedRow<S> = { [P in keyof S]: Described<S[P]> } & {};

/** Numbers are always described, and times if they have no zone. Other columns are only if there are none of those. */
type ByDefault<S> =
  NoLevels extends Holding<S, number>
    ? [keyof Holding<S, number | Date>] extends [never]
      ? S
      : Some<S>
    : Holding<S, number> & Some<Holding<S, Date>>;

type Chosen<S, O> = string extends keyof S
  ? S
  : O extends { readonly include: "all" }
    ? S
    : [Extract<keyof O, "include" | "exclude">] extends [never]
      ? ByDefault<S>
      : Some<S>;
