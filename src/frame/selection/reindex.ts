import { invalidArgument, quote } from "../../errors.js";
import { type Axis, integer, oneOf, parseArguments } from "../../options/arguments.js";
import { labelledAs } from "../../plan/column-axis.js";
import { labelsOf, levelPosition, type Table } from "../../plan/table.js";
import type { Timedelta } from "../../plan/time.js";
import type { Aligned } from "../../verbs/align/align.js";
import { indexFromValues } from "../../verbs/construct/from-values.js";
import { type AlignJoin, alignColumns, alignColumnsToSeries, alignRows, fillMissing } from "../../verbs/selection/align-both.js";
import { knownValues } from "../../verbs/selection/column-keys.js";
import { isLocal, type Labels } from "../../verbs/selection/keys.js";
import { labelTable } from "../../verbs/selection/labels.js";
import { type Filling, reindexColumns, reindexRows } from "../../verbs/selection/reindex.js";
import { reindexByLevel } from "../../verbs/selection/reindex-level.js";
import type { DataFrame } from "../dataframe.js";
import { axisOf } from "../elementwise/inputs.js";
import { isDataFrame, isSeries } from "../instances.js";
import { like, tableOf, toOperand } from "../operands.js";
import type { Series } from "../series.js";
import { toTimedelta } from "../time/convert.js";
import type { HasRows, Holds, Nullable, Only, Row, SeriesLike, Value } from "../types.js";
import { byAxis } from "./axes.js";
import type { LabelList, Level } from "./key-types.js";
import { toConstant, toList } from "./keys.js";

export interface ReindexOptions {
  /** Matches one level of several: of this index, whose rows are then picked, or of the new one, over which they are spread. */
  readonly level?: Level | null;
  /** Fills a new label from the one before it, after it or nearest to it in a sorted index. */
  readonly method?: "ffill" | "pad" | "bfill" | "backfill" | "nearest" | null;
  /** The value for the labels that find none. Default: missing. */
  readonly fillValue?: Value | Holds<unknown>;
  /** The most new labels that one old label fills. */
  readonly limit?: number | null;
  /** The furthest that a new label may be from the one that fills it: one distance, or one for each. */
  readonly tolerance?: number | string | Timedelta | LabelList | null;
}

export interface AlignOptions {
  /** Which labels the results have. Default: `"outer"`, those of either. */
  readonly join?: AlignJoin | null;
  /** Default: both axes of two frames. */
  readonly axis?: Axis | null;
  /** The value for the labels that one side lacks. Default: missing. */
  readonly fillValue?: Value | Holds<unknown>;
}

const METHODS = { ffill: "ffill", pad: "ffill", bfill: "bfill", backfill: "bfill", nearest: "nearest" } as const;
const FILLING = ["method", "fillValue", "limit", "tolerance", "level"] as const;

export function toFilling({ method, fillValue, limit, tolerance }: ReindexOptions): Filling {
  const fill = fillValue === undefined ? undefined : toConstant("fillValue", fillValue);
  if (method === undefined || method === null) {
    if (limit !== undefined || tolerance !== undefined)
      throw invalidArgument('limit and tolerance need a method, such as "ffill".');
    return { fill };
  }
  const distance = (value: unknown): unknown => (typeof value === "string" ? toTimedelta(value) : value);
  return {
    fill,
    method: METHODS[oneOf("method", method, Object.keys(METHODS) as (keyof typeof METHODS)[])],
    limit: limit === undefined ? undefined : integer("limit", limit, 1),
    tolerance:
      tolerance === undefined ? undefined : toOperand(Array.isArray(tolerance) ? tolerance.map(distance) : distance(tolerance)),
  };
}

function onNewRows(table: Table, labels: Labels, level: unknown, filling: Filling): Table {
  if (level === undefined) return reindexRows(table, labelTable(labels, table.index), filling);
  if (table.index.length > 1)
    return reindexByLevel(table, labelTable(labels, [table.index[levelPosition(table, level)]]), level, filling);
  return reindexByLevel(table, isLocal(labels) ? indexFromValues(labels, null) : labels, level, filling);
}

function reindex<F extends object>(self: F, index: unknown, columns: unknown, options: ReindexOptions): F {
  const filling = toFilling(options);
  const given = tableOf(self);
  if (options.level !== undefined && (index === undefined || columns !== undefined))
    throw invalidArgument("reindex takes a level only for the rows.");
  const table = index === undefined ? given : onNewRows(given, toList("index", index), options.level, filling);
  return like(self, columns === undefined ? table : reindexColumns(table, knownValues(toList("columns", columns)), filling));
}

function labelled(method: string, other: unknown): Table {
  if (isDataFrame(other) || isSeries(other)) return tableOf(other);
  throw invalidArgument(`${method} takes a DataFrame or a Series, not ${quote(other)}.`);
}

function reindexLike<F extends object>(self: F, args: readonly unknown[]): F {
  const { other } = parseArguments<{ other: unknown }>("reindexLike", args, ["other"], []);
  const model = labelled("reindexLike", other);
  if (isDataFrame(self) && isSeries(other))
    throw invalidArgument("A frame's reindexLike takes a DataFrame. For the rows alone, use reindex(other.index).");
  const table = reindexRows(tableOf(self), { ...model, columns: [] }, {});
  return like(self, isDataFrame(self) ? labelledAs(reindexColumns(table, labelsOf(model), {}), model) : table);
}

function alignBoth(self: object, args: readonly unknown[]): unknown[] {
  const {
    other,
    join: how = "outer",
    axis: along,
    fillValue,
  } = parseArguments<AlignOptions & { other: object }>("align", args, ["other"], ["join", "axis", "fillValue"]);
  const join = oneOf("join", how, ["outer", "inner", "left", "right"]);
  const axis = axisOf(self, along ?? undefined);
  const fill = fillValue === undefined ? undefined : toConstant("fillValue", fillValue);
  let pair: Aligned = [tableOf(self), labelled("align", other)];
  if (isSeries(other)) {
    if (axis === undefined) throw invalidArgument("To align a frame with a Series, pass { axis: 0 } or { axis: 1 }.");
    pair = (axis === 1 ? alignColumnsToSeries : alignRows)(...pair, join).map((table) => fillMissing(table, fill)) as Aligned;
  } else {
    if (axis !== 1) pair = alignRows(...pair, join, fill);
    if (axis === 1 || axis === undefined) pair = alignColumns(...pair, join, fill);
  }
  return [like(self, pair[0]), like(other, pair[1])];
}

type RowAxis = Exclude<Axis, 1 | "columns">;
type Chosen<S, K extends string> = string extends K ? Row : Nullable<Only<S, K>>;

export class FrameReindexing {
  static readonly variadic = ["reindex", "reindexLike", "align"];

  /**
   * The frame with exactly these row labels, or columns, in this order. New ones are missing unless they are filled.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }).reindex([1, 5], { fillValue: 0 }).col("a").toList(); // => [2, 0]
   */
  reindex<S, I, K extends string>(
    this: HasRows<S, I>,
    labels: readonly K[],
    options: ReindexOptions & { readonly axis: 1 | "columns" },
  ): DataFrame<Chosen<S, K>, I>;
  reindex<S, I>(
    this: HasRows<S, I>,
    labels: LabelList,
    options?: ReindexOptions & { readonly axis?: RowAxis | null },
  ): DataFrame<Nullable<S>, I>;
  reindex<S, I, K extends string>(
    this: HasRows<S, I>,
    options: ReindexOptions & { readonly index?: LabelList | null; readonly columns: readonly K[] },
  ): DataFrame<Chosen<S, K>, I>;
  reindex<S, I>(this: HasRows<S, I>, options: ReindexOptions & { readonly index?: LabelList | null }): DataFrame<Nullable<S>, I>;
  reindex(...args: unknown[]): unknown {
    type Arguments = ReindexOptions & { labels: unknown; index: unknown; columns: unknown; axis: unknown };
    const options = parseArguments<Arguments>("reindex", args, ["labels"], ["index", "columns", "axis", ...FILLING]);
    // Beside `columns`, the first argument is the index.
    const both = options.columns !== undefined && options.index === undefined && options.axis === undefined;
    const { index, columns } = both ? { ...options, index: options.labels } : byAxis("reindex", options.labels, options);
    return reindex(this, index, columns, options);
  }

  /**
   * The frame with the row labels and the columns of another.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }).reindexLike(new pt.DataFrame({ a: [0], b: [0] })).toRecords(); // => [{ a: 1, b: null }]
   */
  reindexLike<S, R, J>(this: HasRows<S, unknown>, other: HasRows<R, J>): DataFrame<Chosen<S, keyof R & string>, J>;
  reindexLike(...args: unknown[]): unknown {
    return reindexLike(this, args);
  }

  /**
   * This frame and another, or a Series, with the same labels. The two then combine without a further join.
   *
   * @example
   * const [left] = new pt.DataFrame({ a: [1] }).align(new pt.DataFrame({ b: [2, 3] }));
   * await left.toRecords(); // => [{ a: 1, b: null }, { a: null, b: null }]
   */
  align<S, I, R>(
    this: HasRows<S, I>,
    other: HasRows<R, unknown>,
    options: AlignOptions & { readonly axis: RowAxis },
  ): [DataFrame<Nullable<S>, I>, DataFrame<Nullable<R>, I>];
  align<S, I, R>(
    this: HasRows<S, I>,
    other: HasRows<R, unknown>,
    options?: AlignOptions,
  ): [DataFrame<Nullable<S & Omit<R, keyof S>>, I>, DataFrame<Nullable<R & Omit<S, keyof R>>, I>];
  align<S, I, T, N extends string>(
    this: HasRows<S, I>,
    other: SeriesLike<T, unknown, N>,
    options: AlignOptions & { readonly axis: Axis },
  ): [DataFrame<Nullable<S>, I>, Series<T | null, I, N>];
  align(...args: unknown[]): unknown {
    return alignBoth(this, args);
  }
}

export class SeriesReindexing {
  static readonly variadic = ["reindex", "reindexLike", "align"];

  /**
   * The Series with exactly these labels, in this order. New ones are missing unless they are filled.
   *
   * @example
   * await new pt.Series([1, 2], { index: [0, 10] }).reindex([4, 10, 12], { method: "ffill" }).toList(); // => [1, 2, 2]
   */
  reindex<T, I, N extends string>(
    this: SeriesLike<T, I, N>,
    index: LabelList | (ReindexOptions & { readonly index?: LabelList }),
    options?: ReindexOptions,
  ): Series<T | null, I, N>;
  reindex(...args: unknown[]): unknown {
    const options = parseArguments<ReindexOptions & { index: unknown }>("reindex", args, ["index"], FILLING);
    return reindex(this, options.index, undefined, options);
  }

  /**
   * The Series with the labels of another, or of a frame.
   *
   * @example
   * await new pt.Series([1]).reindexLike(new pt.Series([0, 0])).toList(); // => [1, null]
   */
  reindexLike<T, N extends string, J>(this: SeriesLike<T, unknown, N>, other: { readonly "~levels": J }): Series<T | null, J, N>;
  reindexLike(...args: unknown[]): unknown {
    return reindexLike(this, args);
  }

  /**
   * This Series and another, or a frame, with the same labels. The two then combine without a further join.
   *
   * @example
   * const [left] = new pt.Series([1]).align(new pt.Series([2, 3]), { fillValue: 0 });
   * await left.toList(); // => [1, 0]
   */
  align<T, I, N extends string, U, M extends string>(
    this: SeriesLike<T, I, N>,
    other: SeriesLike<U, unknown, M>,
    options?: AlignOptions,
  ): [Series<T | null, I, N>, Series<U | null, I, M>];
  align<T, I, N extends string, R>(
    this: SeriesLike<T, I, N>,
    other: HasRows<R, unknown>,
    options?: AlignOptions,
  ): [Series<T | null, I, N>, DataFrame<Nullable<R>, I>];
  align(...args: unknown[]): unknown {
    return alignBoth(this, args);
  }
}
