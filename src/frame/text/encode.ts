import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, listed } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import { type BinSettings, cutAt, cutAtQuantiles, cutEvenly } from "../../verbs/category/bins.js";
import { frameDummies, seriesDummies } from "../../verbs/category/dummies.js";
import { localArray, withDefaultIndex } from "../../verbs/construct/tables.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isDataFrame, isIndex, seriesOf } from "../instances.js";
import { tableOf, toOperand } from "../operands.js";
import { fetcher, RUN_OPTIONS } from "../run.js";
import type { ListOf } from "../selection/key-types.js";
import type { Series } from "../series.js";
import type {
  DTypeName,
  Flat,
  HasRows,
  Holding,
  Holds,
  Label,
  NoLevels,
  Row,
  TypeOfDType,
  Value,
  Widen,
  Without,
} from "../types.js";

type Labels = false | null | readonly unknown[] | Holds<unknown>;

export interface QcutOptions<L extends Labels = Labels> extends RunOptions {
  /** A name for each bin, or `false` for its number. Default: its interval, such as `(0, 5]`. */
  readonly labels?: L | null;
  /** The decimals of the edges in those intervals. Default: 3. */
  readonly precision?: number | null;
  /** Whether edges that repeat are an error or are merged. Default: `"raise"`. */
  readonly duplicates?: "raise" | "drop" | null;
}

export interface CutOptions<L extends Labels = Labels> extends QcutOptions<L> {
  /** Whether a bin holds its upper edge and not its lower one. Default: `true`. */
  readonly right?: boolean | null;
  /** Whether the first bin also holds its lower edge. */
  readonly includeLowest?: boolean | null;
  /** `false` gives categories without an order, whose labels may repeat. */
  readonly ordered?: boolean | null;
}

type PerColumn<V> = V | readonly V[] | Readonly<Record<string, V>> | ReadonlyMap<string, V>;

/** By default, text and categories are encoded. A category may hold values of any type, but seldom does. */
type Unencoded<S, K> = [K] extends [never] ? Holding<S, number | boolean | Date> : Without<S, K>;

export interface GetDummiesOptions<K = string, D = DTypeName> extends RunOptions {
  /** What the new labels start with. Default: each column's own label, and nothing for a Series. */
  readonly prefix?: PerColumn<string | null> | null;
  /** What comes between the prefix and the value. Default: `"_"`. */
  readonly prefixSep?: PerColumn<string> | null;
  /** Whether missing values get a column too. */
  readonly dummyNa?: boolean | null;
  /** The columns to encode. Default: all text, mixed and category columns. */
  readonly columns?: ListOf<K> | null;
  /** Whether the first value of each column gets none. */
  readonly dropFirst?: boolean | null;
  /** Default: `bool`. */
  readonly dtype?: D | null;
}

type Values<I, N> = (Holds<unknown> & { readonly "~levels"?: I; readonly "~name"?: N }) | ArrayLike<Value>;
type BinLabel<L> = L extends false ? number : L extends readonly (infer C)[] ? Widen<C> : L extends Holds<infer C> ? C : string;
type Binned<L, I, N extends string> = Series<BinLabel<L> | null, I, N>;

/** A Series as it is; an array or an Index as a Series with a default index. */
function seriesTable(name: string, values: unknown): Table {
  const operand = toOperand(values);
  if (operand.kind === "series") return operand.table;
  if (operand.kind === "list" && !(isIndex(values) && values.nlevels > 1)) return withDefaultIndex(operand.table);
  throw invalidArgument(`${name} must be a Series, an Index of one level or an array, not ${quote(values)}.`);
}

function binSettings(method: "cut" | "qcut", options: CutOptions | undefined): BinSettings & RunOptions {
  const own = method === "cut" ? (["right", "includeLowest", "ordered"] as const) : [];
  const { labels = null, ...rest } = checkOptions(method, options, ["labels", "precision", "duplicates", ...own, ...RUN_OPTIONS]);
  return { ...rest, labels: labels === null ? undefined : labels === false ? false : toOperand(labels) };
}

function edgeValues(bins: unknown): [values: readonly unknown[], floats: boolean] {
  if (Array.isArray(bins)) return [bins, false];
  const table = seriesTable("bins, unless it is a count,", bins);
  const known = localArray(table, table.columns[0].expr);
  if (known) return [known, table.columns[0].expr.dtype.kind === "float"];
  throw invalidArgument("The edges of bins must be known at the call. Pass an array, as from await bins.toList().");
}

/**
 * The bin that each value falls in, as an ordered category. `bins` is the ascending edges, or a count of
 * bins of equal width; a count needs the data, and so gives a promise. Values outside all bins become missing.
 *
 * @example
 * await pt.cut(new pt.Series([1, 7, 30]), [0, 5, 10]).toList(); // => ["(0, 5]", "(5, 10]", null]
 */
export function cut<I = NoLevels, N extends string = string, L extends Labels = null>(
  x: Values<I, N>,
  bins: number,
  options?: CutOptions<L>,
): Promise<Binned<L, I, N>>;
export function cut<I = NoLevels, N extends string = string, L extends Labels = null>(
  x: Values<I, N>,
  bins: ArrayLike<Value> | Holds<unknown>,
  options?: CutOptions<L>,
): Binned<L, I, N>;
export function cut(x: unknown, bins: unknown, options?: CutOptions): unknown {
  if (typeof bins !== "number") return seriesOf(cutAt(seriesTable("x", x), ...edgeValues(bins), binSettings("cut", options)));
  const evenly = async (): Promise<Series> => {
    const settings = binSettings("cut", options);
    return seriesOf(await cutEvenly(seriesTable("x", x), bins, settings, fetcher(settings)));
  };
  return evenly();
}

/**
 * Like `cut`, with edges at quantiles: `q` is a count of bins with equally many values, or the levels from 0 to 1.
 *
 * @example
 * await (await pt.qcut(new pt.Series([1, 2, 30, 40]), 2, { labels: ["low", "high"] })).toList(); // => ["low", "low", "high", "high"]
 */
export async function qcut<I = NoLevels, N extends string = string, L extends Labels = null>(
  x: Values<I, N>,
  q: number | ArrayLike<number> | ListOf<number>,
  options?: QcutOptions<L>,
): Promise<Binned<L, I, N>> {
  const settings = binSettings("qcut", options);
  return seriesOf(await cutAtQuantiles(seriesTable("x", x), listed(q), settings, fetcher(settings)));
}

/**
 * A column of indicators for each different value, or for each category. In a frame they follow the columns
 * that are not encoded. The option `compute.max_rows` limits how many one column may give.
 *
 * @example
 * (await pt.getDummies(new pt.DataFrame({ k: ["b", "a"], n: [1, 2] }))).columns; // => ["n", "k_a", "k_b"]
 */
export function getDummies<S, I, K extends Label<S> = never>(
  data: HasRows<S, I>,
  options?: GetDummiesOptions<K>,
): Promise<DataFrame<Flat<Unencoded<S, K> & Row>, I>>;
export function getDummies<I = NoLevels, D extends DTypeName = "bool">(
  data: Values<I, string>,
  options?: GetDummiesOptions<never, D>,
): Promise<DataFrame<Record<string, TypeOfDType<D>>, I>>;
export async function getDummies(data: unknown, options?: GetDummiesOptions): Promise<unknown> {
  const settings = checkOptions("getDummies", options, [
    "prefix",
    "prefixSep",
    "dummyNa",
    "columns",
    "dropFirst",
    "dtype",
    ...RUN_OPTIONS,
  ]);
  const fetch = fetcher(settings);
  return frameOf(
    await (isDataFrame(data)
      ? frameDummies(tableOf(data), settings, fetch)
      : seriesDummies(seriesTable("data", data), settings, fetch)),
  );
}
