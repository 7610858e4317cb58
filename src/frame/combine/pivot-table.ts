import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { asList, checkOptions, flag, isArrayLike, listed, mappedOrListed, oneOf, string } from "../../options/arguments.js";
import { toLabel } from "../../plan/table.js";
import { type CrosstabKey, crosstabTable } from "../../verbs/reshape/crosstab.js";
import { pivotTable } from "../../verbs/reshape/pivot-table.js";
import type { Grouper } from "../../verbs/time/grouper.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isIndex, isSeries } from "../instances.js";
import { tableOf, toOperand } from "../operands.js";
import { fetcher, RUN_OPTIONS } from "../run.js";
import type { OneOrMany } from "../selection/key-types.js";
import { invokeCallback } from "../statistics/group-agg.js";
import type { AggFunc } from "../statistics/results.js";
import type { Flat, HasRows, Label, Only, Outright, Row, Value } from "../types.js";
import { keyList } from "./merge-arguments.js";
import type { Keys, KeyValues } from "./merge-types.js";

type AggFuncs = AggFunc | readonly AggFunc[];

interface MarginOptions extends RunOptions {
  /** Add a last row and column that aggregate across the others. */
  readonly margins?: boolean | null;
  /** Their label. Default: `"All"`. */
  readonly marginsName?: string | null;
  /** Leave out missing keys, and rows and columns with no value. If false, every combination of labels appears. Default: true. */
  readonly dropna?: boolean | null;
}

export interface PivotTableOptions<K extends string = string, Down = K> extends MarginOptions {
  /** The columns to aggregate. Default: all that are not keys. */
  readonly values?: OneOrMany<K> | null;
  /** The keys of the rows. */
  readonly index?: Keys<Down | Grouper<Down & string>> | null;
  /** The keys of the columns. */
  readonly columns?: Keys<K | Grouper<K>> | null;
  /** A name or an expression callback, a list of those, or some for each column. Default: `"mean"`. */
  readonly aggfunc?: AggFuncs | { readonly [P in K]?: AggFuncs } | ReadonlyMap<K | number, AggFuncs> | null;
  /** Stands in for missing cells. */
  readonly fillValue?: Value;
  /** Show only the categories that occur. Default: true. */
  readonly observed?: boolean | null;
  /** Sort the rows and columns, or else keep them in order of first appearance. Default: true. */
  readonly sort?: boolean | null;
}

export interface CrosstabOptions extends MarginOptions {
  /** Values to aggregate with `aggfunc`, in place of counting rows. */
  readonly values?: KeyValues | null;
  readonly aggfunc?: AggFuncs | null;
  /** The names of the index levels. */
  readonly rownames?: readonly string[] | null;
  /** The names of the levels of the column labels. */
  readonly colnames?: readonly string[] | null;
  /** Divide by the sum of each row (`"index"`), of each column (`"columns"`), or of all cells (`"all"`, true). */
  readonly normalize?: boolean | "all" | "index" | "columns" | 0 | 1 | null;
}

const MARGIN_OPTIONS = ["margins", "marginsName", "dropna", ...RUN_OPTIONS] as const;

function marginSpec({ margins = false, marginsName = "All", dropna = true }: MarginOptions): {
  margins: string | null;
  dropna: boolean;
} {
  const name = string("marginsName", marginsName);
  return { margins: flag("margins", margins) ? name : null, dropna: flag("dropna", dropna) };
}

function factorOf(name: string, value: unknown): CrosstabKey {
  const operand = toOperand(value);
  if (operand.kind === "series" || operand.kind === "list") return operand;
  throw invalidArgument(`In crosstab, ${name} takes a Series or an array of values, not ${quote(value)}.`);
}

function factorsOf(name: string, given: unknown): CrosstabKey[] {
  const nested =
    Array.isArray(given) && given.length > 0 && given.every((item) => isArrayLike(item) || isSeries(item) || isIndex(item));
  return (nested ? given : [given]).map((value) => factorOf(name, value));
}

function levelNames(option: string, names: unknown, factors: readonly CrosstabKey[]): string[] | undefined {
  if (names === undefined) return undefined;
  const labels = asList(names).map(toLabel);
  if (labels.length === factors.length) return labels;
  throw invalidArgument(`${option} needs ${factors.length} names, one for each factor, not ${labels.length}.`);
}

const NORMALIZATIONS = new Map<unknown, "all" | "index" | "columns" | null>([
  [false, null],
  [true, "all"],
  ["all", "all"],
  ["index", "index"],
  ["columns", "columns"],
  [0, "index"],
  [1, "columns"],
]);

/**
 * Counts the rows for each pair of labels. `index` and `columns` are each a Series or an array, or a list of those.
 *
 * @example
 * const counts = await pt.crosstab(["a", "a", "b"], ["x", "y", "x"]);
 * await counts.toRecords(); // => [{ x: 1, y: 1 }, { x: 1, y: 0 }]
 */
export async function crosstab(index: KeyValues, columns: KeyValues, options?: CrosstabOptions): Promise<DataFrame> {
  const given = checkOptions("crosstab", options, ["values", "rownames", "colnames", "aggfunc", "normalize", ...MARGIN_OPTIONS]);
  const [down, across] = [factorsOf("index", index), factorsOf("columns", columns)];
  const spec = {
    ...marginSpec(given),
    index: down,
    columns: across,
    values: given.values === undefined ? undefined : factorOf("values", given.values),
    rownames: levelNames("rownames", given.rownames, down),
    colnames: levelNames("colnames", given.colnames, across),
    aggfunc: given.aggfunc,
    normalize: NORMALIZATIONS.get(oneOf("normalize", given.normalize ?? false, [...NORMALIZATIONS.keys()])) ?? null,
  };
  return frameOf(await crosstabTable(spec, invokeCallback, fetcher(given)));
}

/** The margin's label is text. If the keys are not labels, the compiler takes `Down` for all of them. */
type PivotLevels<S, I, Down extends string, Margins> = [Label<S>] extends [Down]
  ? Row
  : Flat<{ [K in Down]: Only<S & I, Down>[K] | (true extends Margins ? string : never) }>;

export class PivotTables {
  /**
   * Aggregates values into a grid, with a row for each `index` key and a column for each `columns` key.
   * With several values or aggfuncs, the labels are joined, as in `sum_rain_jan`.
   *
   * @example
   * const sales = new pt.DataFrame({ shop: ["a", "a", "b"], item: ["tea", "tea", "jam"], n: [1, 2, 5] });
   * const grid = await sales.pivotTable({ values: "n", index: "shop", columns: "item", aggfunc: "sum", fillValue: 0 });
   * await grid.toRecords(); // => [{ jam: 0, tea: 3 }, { jam: 5, tea: 0 }]
   */
  pivotTable<S, I, Down extends Label<S> | Label<I> = never, Margins extends boolean = false>(
    this: HasRows<S, I>,
    options: PivotTableOptions<NoInfer<Label<S> | Label<I>>, Down> & { readonly margins?: Margins | null },
  ): Promise<Outright<DataFrame<Row, PivotLevels<S, I, Down, Margins>>, Down>>;
  async pivotTable(given: PivotTableOptions): Promise<unknown> {
    const known = ["values", "index", "columns", "aggfunc", "fillValue", "observed", "sort", ...MARGIN_OPTIONS] as const;
    const options = checkOptions("pivotTable", given, known);
    const { values, aggfunc = "mean", fillValue, observed = true, sort = true } = options;
    const labels = values === undefined ? undefined : asList(values);
    const spec = {
      ...marginSpec(options),
      index: keyList(options.index, tableOf(this)) ?? [],
      columns: keyList(options.columns, tableOf(this)) ?? [],
      values: labels,
      oneValue: labels !== undefined && !isArrayLike(listed(values)),
      aggfunc: mappedOrListed(aggfunc),
      fillValue,
      observed: flag("observed", observed),
      sort: flag("sort", sort),
    };
    return frameOf((await pivotTable(tableOf(this), spec, invokeCallback, fetcher(options))).table);
  }
}
