import { checkOptions } from "../options/arguments.js";
import { dtypeName } from "../plan/dtype.js";
import { seriesOn, type Table } from "../plan/table.js";
import { isMask } from "../verbs/align/own-labels.js";
import { seriesFromValues } from "../verbs/construct/from-values.js";
import { withDefaultIndex } from "../verbs/construct/tables.js";
import { toName } from "../verbs/selection/levels.js";
import { SeriesLengthening } from "./combine/lengthen.js";
import { SeriesWidening } from "./combine/widen.js";
import { SeriesCollecting } from "./core/collect.js";
import { Piping } from "./core/columns.js";
import { Inspecting } from "./core/inspect.js";
import { Keeping } from "./core/keep.js";
import { Size } from "./core/size.js";
import { Streaming } from "./core/stream.js";
import { describeSeries, describeWith } from "./display/console.js";
import { displayByQuery } from "./display/notebook.js";
import { Rendering } from "./display/render.js";
import { SeriesFunctions } from "./elementwise/apply.js";
import { ArithmeticOperators } from "./elementwise/arithmetic.js";
import { SeriesAstype } from "./elementwise/astype.js";
import { Divmod, Equality, SeriesCombining } from "./elementwise/combine.js";
import { Comparisons } from "./elementwise/comparison.js";
import { Between, CaseWhen, Choosing } from "./elementwise/conditional.js";
import { Maths } from "./elementwise/maths.js";
import { MissingValues, SeriesDropna } from "./elementwise/missing.js";
import { Replacing } from "./elementwise/replace.js";
import { ClusterWriting } from "./files/orc-delta.js";
import { FileWriting } from "./files/write.js";
import { SeriesBatches } from "./functions/batches.js";
import { Partitioning } from "./functions/partitions.js";
import type { Index } from "./index-class.js";
import { indexOf, isIndex, isSeries, register } from "./instances.js";
import { ArrowExporting } from "./interchange/arrow.js";
import { TypedWriting } from "./interchange/files.js";
import { TableWriting } from "./interchange/tables.js";
import { indexOption, tableOf, valuesAsIndex } from "./operands.js";
import { Plotting } from "./plot/methods.js";
import { SeriesAffixes } from "./selection/affix.js";
import { SeriesDropping } from "./selection/drop.js";
import { SeriesDuplicates } from "./selection/duplicates.js";
import { SeriesFiltering } from "./selection/filter.js";
import type { LazyList } from "./selection/key-types.js";
import type { RowLabel } from "./selection/level-types.js";
import { SeriesLevels, Swapping } from "./selection/levels.js";
import { SeriesLocating } from "./selection/locate.js";
import { Properties } from "./selection/properties.js";
import { SeriesReindexing } from "./selection/reindex.js";
import { SeriesRenaming } from "./selection/rename.js";
import { RowSelection } from "./selection/rows.js";
import { Repeating, SeriesSearching } from "./selection/search.js";
import { SeriesSections } from "./selection/sections.js";
import { SeriesAxes } from "./selection/set-axis.js";
import { SeriesSorting } from "./selection/sort.js";
import { SeriesTop } from "./selection/top.js";
import { setState, stateOf } from "./state.js";
import { SeriesAggregation } from "./statistics/agg.js";
import { SeriesCorrelation } from "./statistics/correlation.js";
import { SeriesCounts } from "./statistics/counts.js";
import { Description } from "./statistics/describe.js";
import { SeriesProduct } from "./statistics/dot.js";
import { SeriesGrouping } from "./statistics/grouping.js";
import { SeriesQuantiles } from "./statistics/quantiles.js";
import { SeriesReductions } from "./statistics/series-reductions.js";
import { SeriesCategories } from "./text/cat.js";
import { SeriesText } from "./text/str.js";
import { SeriesTimes } from "./time/accessor.js";
import { IndexTimes } from "./time/index-times.js";
import { SeriesResampling } from "./time/resample.js";
import { TimeOfDaySelection } from "./time/time-of-day.js";
import { mixIn } from "./topics.js";
import type { DTypeName, Holds, IndexInput, Label, NoLevels, Row } from "./types.js";
import { Accumulating } from "./windows/cumulative.js";
import { GapFilling, Interpolating } from "./windows/fill.js";
import { Ranking } from "./windows/rank.js";
import type { SeriesResults } from "./windows/results.js";
import { SeriesWindows } from "./windows/rolling.js";
import { Shifting } from "./windows/shift.js";

export interface SeriesOptions<I, N> {
  readonly name?: N | null;
  readonly index?: IndexInput<I> | null;
  readonly dtype?: DTypeName | null;
}

/** As in pandas, `index` picks a Series' values by label, and labels those of an Index or a mask by position. */
function seriesFromLazy(given: Series | Index, name: unknown, index: Table | undefined, dtype: string | undefined): Table {
  const values = isSeries(given) && isMask(tableOf(given)) ? indexOf(valuesAsIndex(tableOf(given))) : given;
  const labels = index && indexOf(index);
  const own = isIndex(values) ? values.toSeries({ index: labels }) : labels ? values.reindex(labels) : values;
  const table = tableOf(dtype ? own.astype(dtype) : own);
  const named = name === undefined ? table : seriesOn(table, toName(name), table.columns[0].expr);
  return isIndex(values) && !labels ? withDefaultIndex(named) : named;
}

/**
 * One lazy column with its index. `T` is the type of its values, `I` maps the index's level names to their
 * types, and `N` is its name.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `mixIn` supplies the merged members
export class Series<
  /** @ts-ignore covariant by declaration */
  out T = unknown,
  /** @ts-ignore covariant by declaration */
  out I = NoLevels,
  /** @ts-ignore covariant by declaration */
  out N extends string = string,
> implements Holds<T>
{
  declare readonly "~value": T;
  /** Only a type: there is no such property at run time. */
  declare readonly "~levels": I;
  /** Only a type: there is no such property at run time. */
  declare readonly "~name": N;

  /**
   * A Series of a copy of these values. The keys of a Map or an object become the index. A Series or an Index stays lazy.
   *
   * @example
   * new pt.Series([1.5, null, 3], { name: "x", index: ["a", "b", "c"] });
   */
  constructor(
    values: ArrayLike<T> | ReadonlyMap<unknown, T> | Readonly<Record<string, T>> | LazyList<T>,
    options?: SeriesOptions<I, N>,
  ) {
    const { name, index, dtype } = checkOptions("Series", options, ["name", "index", "dtype"]);
    const labels = indexOption(index);
    const isLazy = isSeries(values) || isIndex(values);
    setState(this, isLazy ? seriesFromLazy(values, name, labels, dtype) : seriesFromValues(values, name, labels, dtype));
  }

  /**
   * The name, or `null` if there is none.
   *
   * @example
   * pt.range(3).col("id").name; // => "id"
   */
  get name(): string | null {
    return stateOf<Table>(this).columns[0].label;
  }

  /**
   * The name of the values' dtype.
   *
   * @example
   * new pt.Series([1.5]).dtype; // => "float64"
   */
  get dtype(): string {
    return dtypeName(stateOf<Table>(this).columns[0].expr.dtype);
  }

  /**
   * The same as `dtype`.
   *
   * @example
   * new pt.Series(["a"]).dtypes; // => "str"
   */
  get dtypes(): string {
    return this.dtype;
  }

  /**
   * The row labels.
   *
   * @example
   * await new pt.Series([5, 6]).index.toList(); // => [0, 1]
   */
  get index(): Index<RowLabel<I>, keyof I, I> {
    return indexOf(stateOf(this)) as never;
  }

  /**
   * Always 1.
   *
   * @example
   * new pt.Series([1]).ndim; // => 1
   */
  get ndim(): 1 {
    return 1;
  }
}

// The topics of Series: the interface gives it their types, and `mixIn` their code. Keep the two lists alike.
// The parameters are declared covariant, which the compiler cannot prove, so that a typed Series goes wherever a
// less exact one is wanted.
export interface Series<
  /** @ts-ignore covariant by declaration */
  out T,
  /** @ts-ignore covariant by declaration */
  out I,
  /** @ts-ignore covariant by declaration */
  out N,
> extends Inspecting,
    Keeping,
    Piping,
    SeriesCollecting<T>,
    Size<[rows: number]>,
    Streaming<string extends N ? Row : Record<N, T>, I>,
    Properties,
    Repeating,
    RowSelection,
    SeriesAffixes,
    SeriesDropping<T, I, N>,
    SeriesDuplicates<T, I, N>,
    SeriesFiltering<T, I, N>,
    SeriesLevels<T, I, N>,
    SeriesLocating<T, I, N>,
    SeriesReindexing,
    SeriesRenaming<T, I, N>,
    SeriesSearching<T, I, N>,
    SeriesSections,
    SeriesSorting<T, I, N>,
    SeriesTop,
    SeriesAxes,
    Swapping,
    ArithmeticOperators,
    Between,
    CaseWhen,
    Choosing,
    Comparisons,
    Divmod,
    Equality,
    Maths,
    MissingValues,
    Replacing,
    SeriesAstype<T, I, N>,
    SeriesCombining<T, I, N>,
    SeriesDropna<T, I, N>,
    SeriesFunctions<T, I, N>,
    Description,
    SeriesAggregation<T, I, N>,
    SeriesCorrelation,
    SeriesCounts<T, I, N>,
    SeriesGrouping<T, I, N>,
    SeriesProduct,
    SeriesQuantiles<T, N>,
    SeriesReductions<T>,
    Accumulating<SeriesResults<T, I, N>>,
    GapFilling<SeriesResults<T, I, N>>,
    Interpolating<SeriesResults<T, I, N>>,
    Ranking<SeriesResults<T, I, N>>,
    SeriesWindows<N, I>,
    Shifting<SeriesResults<T, I, N>>,
    SeriesResampling<T, I, N>,
    SeriesTimes<T, I, N>,
    IndexTimes,
    TimeOfDaySelection,
    SeriesCategories<T, I, N>,
    SeriesText<T, I, N>,
    SeriesLengthening,
    SeriesWidening<I>,
    Partitioning,
    SeriesBatches<T, I, N>,
    ClusterWriting,
    FileWriting,
    ArrowExporting,
    TableWriting,
    TypedWriting,
    Rendering<N>,
    Plotting<N | Label<I>> {}

mixIn(Series, [
  // core/
  Inspecting,
  Keeping,
  Piping,
  SeriesCollecting,
  Size,
  Streaming,
  // selection/
  Properties,
  Repeating,
  RowSelection,
  SeriesAffixes,
  SeriesDropping,
  SeriesDuplicates,
  SeriesFiltering,
  SeriesLevels,
  SeriesLocating,
  SeriesReindexing,
  SeriesRenaming,
  SeriesSearching,
  SeriesSections,
  SeriesSorting,
  SeriesTop,
  SeriesAxes,
  Swapping,
  // elementwise/
  ArithmeticOperators,
  Between,
  CaseWhen,
  Choosing,
  Comparisons,
  Divmod,
  Equality,
  Maths,
  MissingValues,
  Replacing,
  SeriesAstype,
  SeriesCombining,
  SeriesDropna,
  SeriesFunctions,
  // statistics/
  Description,
  SeriesAggregation,
  SeriesCorrelation,
  SeriesCounts,
  SeriesGrouping,
  SeriesProduct,
  SeriesQuantiles,
  SeriesReductions,
  // windows/
  Accumulating,
  GapFilling,
  Interpolating,
  Ranking,
  SeriesWindows,
  Shifting,
  // time/
  SeriesResampling,
  SeriesTimes,
  IndexTimes,
  TimeOfDaySelection,
  // text/
  SeriesCategories,
  SeriesText,
  // combine/
  SeriesLengthening,
  SeriesWidening,
  // functions/
  Partitioning,
  SeriesBatches,
  // files/
  ClusterWriting,
  FileWriting,
  // interchange/
  ArrowExporting,
  TableWriting,
  TypedWriting,
  // display/
  Rendering,
  // plot/
  Plotting,
]);
describeWith<object>(Series, describeSeries);
displayByQuery(Series);
register({ Series });
