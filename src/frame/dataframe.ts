import { invalidArgument } from "../errors.js";
import { checkOptions, entriesOf, mapped } from "../options/arguments.js";
import { dtypeName } from "../plan/dtype.js";
import { type Field, field, labelsOf, type Table, toLabel } from "../plan/table.js";
import { alignAll } from "../verbs/align/align.js";
import { withGivenLabels } from "../verbs/construct/column-labels.js";
import { frameFromValues } from "../verbs/construct/from-values.js";
import { withDefaultIndex } from "../verbs/construct/tables.js";
import { assign, selectColumns } from "../verbs/project.js";
import { FrameLengthening } from "./combine/lengthen.js";
import { Merging } from "./combine/merge.js";
import { PivotTables } from "./combine/pivot-table.js";
import { FrameWidening } from "./combine/widen.js";
import { FrameCollecting } from "./core/collect.js";
import { FrameColumns, Piping } from "./core/columns.js";
import { Inspecting } from "./core/inspect.js";
import { Keeping } from "./core/keep.js";
import { Size } from "./core/size.js";
import { Streaming } from "./core/stream.js";
import { describeFrame, describeWith } from "./display/console.js";
import { displayByQuery } from "./display/notebook.js";
import { Rendering } from "./display/render.js";
import { FrameFunctions } from "./elementwise/apply.js";
import { ArithmeticOperators } from "./elementwise/arithmetic.js";
import { FrameAstype } from "./elementwise/astype.js";
import { Equality, FrameCombining } from "./elementwise/combine.js";
import { Comparisons } from "./elementwise/comparison.js";
import { Choosing } from "./elementwise/conditional.js";
import { Maths } from "./elementwise/maths.js";
import { FrameDropna, MissingValues } from "./elementwise/missing.js";
import { Expressions } from "./elementwise/query.js";
import { Replacing } from "./elementwise/replace.js";
import { ClusterWriting } from "./files/orc-delta.js";
import { FileWriting } from "./files/write.js";
import { FrameBatches } from "./functions/batches.js";
import { Partitioning } from "./functions/partitions.js";
import type { Index } from "./index-class.js";
import { indexOf, isIndex, isSeries, register } from "./instances.js";
import { ArrowExporting } from "./interchange/arrow.js";
import { TypedWriting } from "./interchange/files.js";
import { KyselyExporting } from "./interchange/kysely.js";
import { TableWriting } from "./interchange/tables.js";
import { indexOption, toOperand } from "./operands.js";
import { Plotting } from "./plot/methods.js";
import { FrameAffixes } from "./selection/affix.js";
import { ColumnAccess } from "./selection/columns.js";
import { FrameDropping } from "./selection/drop.js";
import { FrameDuplicates } from "./selection/duplicates.js";
import { FrameFiltering } from "./selection/filter.js";
import type { LazyList } from "./selection/key-types.js";
import type { RowLabel } from "./selection/level-types.js";
import { FrameLevels, Swapping } from "./selection/levels.js";
import { FrameLocating } from "./selection/locate.js";
import { FrameReindexing } from "./selection/reindex.js";
import { FrameRenaming } from "./selection/rename.js";
import { RowSelection } from "./selection/rows.js";
import { FrameSections } from "./selection/sections.js";
import { FrameAxes, toColumnAxis } from "./selection/set-axis.js";
import { FrameSorting } from "./selection/sort.js";
import { FrameTop } from "./selection/top.js";
import { setState, stateOf } from "./state.js";
import { FrameAggregation } from "./statistics/agg.js";
import { FrameCorrelation } from "./statistics/correlation.js";
import { FrameCounts } from "./statistics/counts.js";
import { Description } from "./statistics/describe.js";
import { FrameProduct } from "./statistics/dot.js";
import { FrameReductions } from "./statistics/frame-reductions.js";
import { FrameGrouping } from "./statistics/grouping.js";
import { FrameQuantiles } from "./statistics/quantiles.js";
import { IndexTimes } from "./time/index-times.js";
import { FrameResampling } from "./time/resample.js";
import { TimeOfDaySelection } from "./time/time-of-day.js";
import { mixIn } from "./topics.js";
import type { DTypeName, HasRows, Holds, IndexInput, Label, NoLevels, Row } from "./types.js";
import { Accumulating } from "./windows/cumulative.js";
import { GapFilling, Interpolating } from "./windows/fill.js";
import { Ranking } from "./windows/rank.js";
import type { FrameResults } from "./windows/results.js";
import { FrameWindows } from "./windows/rolling.js";
import { Shifting } from "./windows/shift.js";

export interface DataFrameOptions<I> {
  /** The labels and order of the columns. An array among them has a value for each level. */
  readonly columns?: readonly (string | number | boolean | Date | readonly unknown[])[] | Index | null;
  readonly index?: IndexInput<I> | null;
  /** One dtype for every column, or one for each label. Other columns are inferred. */
  readonly dtypes?:
    | DTypeName
    | Readonly<Record<string, DTypeName>>
    | ReadonlyMap<string | number, DTypeName>
    | LazyList<string>
    | null;
}

/** Columns of which some are Series: those are aligned, and give the index. */
function frameFromSeries(entries: readonly [unknown, unknown][]): Table {
  const lazy = entries.filter(([, values]) => isSeries(values));
  const aligned = alignAll(
    lazy.map(([, values]) => stateOf<Table>(values as object)),
    "outer",
    true,
  );
  const shares = (level: Field, i: number): boolean =>
    lazy.every(([, values]) => stateOf<Table>(values as object).index[i]?.label === level.label);
  const index = aligned[0].index.map((level, i) => (shares(level, i) ? level : { ...level, label: null }));
  const table = { ...aligned[0], index, columns: aligned.map(({ columns }, i) => field(toLabel(lazy[i][0]), columns[0].expr)) };
  const others = entries.filter(([, values]) => !isSeries(values));
  const filled = assign(
    table,
    others.map(([label, value]) => [toLabel(label), toOperand(value)]),
  );
  const labels = entries.map(([label]) => label);
  return withGivenLabels(selectColumns({ ...filled, columnAxis: undefined }, labels), labels);
}

/** Columns of which some are an Index and none is a Series. All are matched by position. */
function frameFromIndexes(entries: readonly [unknown, unknown][], index: Table | undefined): Table {
  const rows = index ?? withDefaultIndex(stateOf<Table>(entries.map(([, values]) => values).find(isIndex) as object));
  const filled = assign(
    { ...rows, columns: [], columnAxis: undefined },
    entries.map(([label, value]) => [toLabel(label), toOperand(value)]),
  );
  return withGivenLabels(
    filled,
    entries.map(([label]) => label),
  );
}

/**
 * A lazy, immutable table: a plan that runs when a result is asked for.
 * `S` is the type of a row, and `I` maps the index's level names to their types.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `mixIn` supplies the merged members
export class DataFrame<
  /** @ts-ignore covariant by declaration */
  out S = Row,
  /** @ts-ignore covariant by declaration */
  out I = NoLevels,
> implements HasRows<S, I>
{
  declare readonly "~row": S;
  declare readonly "~levels": I;

  /**
   * A frame of a copy of these rows, records or columns.
   *
   * @example
   * new pt.DataFrame({ city: ["Oslo", "Lima"], rain: [763, 16] });
   */
  constructor(rows?: readonly (readonly unknown[])[] | null, options?: DataFrameOptions<I>);
  constructor(records: readonly S[], options?: DataFrameOptions<I>);
  constructor(columns: { readonly [K in keyof S]: ArrayLike<S[K]> | Holds<S[K]> }, options?: DataFrameOptions<I>);
  constructor(columns: ReadonlyMap<string | number, unknown> | Readonly<Record<string, unknown>>, options?: DataFrameOptions<I>);
  constructor(given?: unknown, options?: DataFrameOptions<I>) {
    const data = given ?? {};
    const { columns, index, dtypes } = checkOptions("DataFrame", options, ["columns", "index", "dtypes"]);
    const entries = entriesOf(data);
    if (entries?.some(([, values]) => isSeries(values))) {
      if (columns || index || dtypes)
        throw invalidArgument("A frame made of Series takes no options. Use select, reindex and astype on the result.");
      setState(this, frameFromSeries(entries));
    } else if (entries?.some(([, values]) => isIndex(values))) {
      if (columns || dtypes)
        throw invalidArgument("A frame made of an Index takes only the option index. Use select and astype on the result.");
      setState(this, frameFromIndexes(entries, indexOption(index)));
    } else
      setState(
        this,
        frameFromValues(data, {
          columns: columns && toColumnAxis("columns", columns),
          index: indexOption(index),
          dtypes: mapped(dtypes),
        }),
      );
  }

  /**
   * The column labels, in order.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2] }).columns; // => ["a", "b"]
   */
  get columns(): string[] {
    return labelsOf(stateOf(this));
  }

  /**
   * The name of each column's dtype.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: ["x"] }).dtypes; // => { a: "int64", b: "str" }
   */
  get dtypes(): { [K in keyof S]: string } {
    const entries = stateOf<Table>(this).columns.map(({ label, expr }) => [label, dtypeName(expr.dtype)]);
    return Object.fromEntries(entries) as Record<Label<S>, string> as { [K in keyof S]: string };
  }

  /**
   * The row labels.
   *
   * @example
   * await pt.range(2).index.toList(); // => [0, 1]
   */
  get index(): Index<RowLabel<I>, keyof I, I> {
    return indexOf(stateOf(this)) as never;
  }

  /**
   * Always 2.
   *
   * @example
   * pt.range(2).ndim; // => 2
   */
  get ndim(): 2 {
    return 2;
  }
}

// The topics of DataFrame: the interface gives it their types, and `mixIn` their code. Keep the two lists alike.
// The parameters are declared covariant, which the compiler cannot prove, so that a typed frame goes wherever a
// less exact one is wanted.
export interface DataFrame<
  /** @ts-ignore covariant by declaration */
  out S,
  /** @ts-ignore covariant by declaration */
  out I,
> extends FrameCollecting<S, I>,
    FrameColumns<S, I>,
    Inspecting,
    Keeping,
    Piping,
    Size<[rows: number, columns: number]>,
    Streaming<S, I>,
    ColumnAccess,
    FrameAffixes,
    FrameAxes,
    FrameDropping<S, I>,
    FrameDuplicates<S, I>,
    FrameFiltering<S, I>,
    FrameLevels<S, I>,
    FrameLocating<S, I>,
    FrameReindexing,
    FrameRenaming<S, I>,
    FrameSections,
    FrameSorting<S, I>,
    FrameTop<S>,
    RowSelection,
    Swapping,
    ArithmeticOperators,
    Choosing,
    Comparisons,
    Equality,
    Expressions<S, I>,
    FrameAstype<S, I>,
    FrameCombining<S, I>,
    FrameDropna<S, I>,
    FrameFunctions<S, I>,
    Maths,
    MissingValues,
    Replacing,
    Description,
    FrameAggregation<S, I>,
    FrameCorrelation<S>,
    FrameCounts<S, I>,
    FrameGrouping<S, I>,
    FrameProduct<I>,
    FrameQuantiles<S, I>,
    FrameReductions<S, I>,
    Accumulating<FrameResults<S, I>>,
    FrameWindows<S, I>,
    GapFilling<FrameResults<S, I>>,
    Interpolating<FrameResults<S, I>>,
    Ranking<FrameResults<S, I>>,
    Shifting<FrameResults<S, I>>,
    FrameResampling<S, I>,
    IndexTimes,
    TimeOfDaySelection,
    FrameLengthening,
    FrameWidening<I>,
    Merging<S, I>,
    PivotTables,
    FrameBatches<S, I>,
    Partitioning,
    ClusterWriting,
    FileWriting,
    ArrowExporting,
    KyselyExporting,
    TableWriting,
    TypedWriting,
    Rendering<Extract<keyof S, string>>,
    Plotting<Label<S> | Label<I>> {}

mixIn(DataFrame, [
  // core/
  FrameCollecting,
  FrameColumns,
  Inspecting,
  Keeping,
  Piping,
  Size,
  Streaming,
  // selection/
  ColumnAccess,
  FrameAffixes,
  FrameAxes,
  FrameDropping,
  FrameDuplicates,
  FrameFiltering,
  FrameLevels,
  FrameLocating,
  FrameReindexing,
  FrameRenaming,
  FrameSections,
  FrameSorting,
  FrameTop,
  RowSelection,
  Swapping,
  // elementwise/
  ArithmeticOperators,
  Choosing,
  Comparisons,
  Equality,
  Expressions,
  FrameAstype,
  FrameCombining,
  FrameDropna,
  FrameFunctions,
  Maths,
  MissingValues,
  Replacing,
  // statistics/
  Description,
  FrameAggregation,
  FrameCorrelation,
  FrameCounts,
  FrameGrouping,
  FrameProduct,
  FrameQuantiles,
  FrameReductions,
  // windows/
  Accumulating,
  FrameWindows,
  GapFilling,
  Interpolating,
  Ranking,
  Shifting,
  // time/
  FrameResampling,
  IndexTimes,
  TimeOfDaySelection,
  // combine/
  FrameLengthening,
  FrameWidening,
  Merging,
  PivotTables,
  // functions/
  FrameBatches,
  Partitioning,
  // files/
  ClusterWriting,
  FileWriting,
  // interchange/
  ArrowExporting,
  KyselyExporting,
  TableWriting,
  TypedWriting,
  // display/
  Rendering,
  // plot/
  Plotting,
]);
describeWith<object>(DataFrame, describeFrame);
displayByQuery(DataFrame);
register({ DataFrame });
