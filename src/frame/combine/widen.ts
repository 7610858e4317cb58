import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument } from "../../errors.js";
import { asList, checkOptions, flag, isArrayLike, listed, parseArguments } from "../../options/arguments.js";
import { pivot, transpose, unstack } from "../../verbs/reshape/unstack.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isSeries, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { fetcher, onlyRunOptions, RUN_OPTIONS } from "../run.js";
import type { OneOrMany } from "../selection/key-types.js";
import type { Depth, LevelsLeft, NestedLevels } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { HasRows, Label, NoLevels, Only, Outright, Row, Value } from "../types.js";

/** Index levels, by name or position. */
type Levels = string | number | readonly (string | number)[];

export interface UnstackOptions extends RunOptions {
  /** For the cells that no row fills. A missing value that a row holds stays missing. */
  readonly fillValue?: Value;
  /** Sort the rows and the new columns, or else keep them in order of first appearance. Default: true. */
  readonly sort?: boolean | null;
}

export interface PivotOptions<K = string, Down = K> extends RunOptions {
  /** The columns whose values become the new column labels. */
  readonly columns: OneOrMany<K>;
  /** The columns whose values become the index. Default: the present index. */
  readonly index?: OneOrMany<Down> | null;
  /** The columns that fill the cells. Default: all others. */
  readonly values?: OneOrMany<K> | null;
}

async function unstacked(self: object, args: readonly unknown[]): Promise<unknown> {
  const options = parseArguments<UnstackOptions & { level: Levels }>(
    "unstack",
    args,
    ["level"],
    ["fillValue", "sort", ...RUN_OPTIONS],
  );
  const { level = -1, fillValue, sort = true } = options;
  const spec = { levels: asList(level), fillValue, sort: flag("sort", sort), isSeries: isSeries(self) };
  const result = await unstack(tableOf(self), spec, fetcher(options));
  return result.isSeries ? seriesOf(result.table) : frameOf(result.table);
}

/** Whether no level is left. Typed rows with no known levels are taken to have one, unless the call chooses among several. */
type LeavesNone<S, I, L> = [keyof I] extends [never]
  ? string extends keyof S
    ? false
    : [L] extends [-1]
      ? true
      : false
  : [keyof LevelsLeft<I, L>] extends [never]
    ? true
    : L extends { readonly length: infer Count } & readonly unknown[]
      ? number extends Count
        ? false
        : [Depth<I>] extends [Count]
          ? true
          : false
      : false;

/** `Stated` is the caller's type argument, if there is one. */
type Unstacked<Stated, S, I, L> = Outright<
  [Stated] extends [never]
    ? LeavesNone<S, I, L> extends true
      ? Series<S[keyof S] | null, NestedLevels<NoLevels, I>>
      : DataFrame<Row, LevelsLeft<I, L>>
    : Stated,
  L
>;

export class FrameWidening<I> {
  static readonly variadic = ["unstack"];

  /**
   * Turns the labels of index levels, by default the innermost, into columns called `column_label`.
   * With no level left the result is a Series. Where the compiler does not know the levels, a type argument tells it which.
   *
   * @example
   * const long = new pt.DataFrame({ n: [1, 2, 3] }, { index: [["a", "x"], ["a", "y"], ["b", "x"]] });
   * (await long.unstack()).columns; // => ["n_x", "n_y"]
   */
  unstack<R extends { readonly ndim: number } = never, const L extends Levels = -1, S = Row>(
    this: HasRows<S, unknown>,
    level?: L | null,
    options?: UnstackOptions,
  ): Promise<Unstacked<R, S, I, L>>;
  unstack<R extends { readonly ndim: number } = never, const L extends Levels = -1, S = Row>(
    this: HasRows<S, unknown>,
    options: UnstackOptions & { readonly level?: L | null },
  ): Promise<Unstacked<R, S, I, L>>;
  unstack(...args: unknown[]): Promise<unknown> {
    return unstacked(this, args);
  }

  /**
   * Spreads rows into a grid, with a column for each value of `columns`. Two rows for one cell are an error:
   * `pivotTable` aggregates them.
   *
   * @example
   * const long = new pt.DataFrame({ city: ["Oslo", "Oslo", "Lima"], month: ["jan", "feb", "jan"], rain: [49, 36, 1] });
   * const wide = await long.pivot({ index: "city", columns: "month", values: "rain" });
   * await wide.toRecords(); // => [{ feb: null, jan: 1 }, { feb: 36, jan: 49 }]
   */
  pivot<S, Down extends Label<S> | Label<I> = never>(
    this: HasRows<S, unknown>,
    options: PivotOptions<NoInfer<Label<S> | Label<I>>, Down>,
  ): Promise<Outright<DataFrame<Row, [Down] extends [never] ? I : Only<S & I, Down>>, Down>>;
  async pivot(given: PivotOptions): Promise<unknown> {
    const options = checkOptions("pivot", given, ["columns", "index", "values", ...RUN_OPTIONS]);
    const [columns, index, values] = [options.columns, options.index, options.values].map((labels) =>
      labels === undefined || labels === null ? undefined : asList(labels),
    );
    if (!columns) throw invalidArgument("pivot needs the option columns: the column whose values become the new labels.");
    const oneValue = values !== undefined && !isArrayLike(listed(options.values));
    return frameOf(await pivot(tableOf(this), { columns, index, values, oneValue }, fetcher(options)));
  }

  /**
   * Swaps rows and columns. The values take one common dtype.
   *
   * @example
   * const swapped = await new pt.DataFrame({ a: [1, 2], b: [3, 4] }, { index: ["x", "y"] }).transpose();
   * await swapped.toRecords(); // => [{ x: 1, y: 2 }, { x: 3, y: 4 }]
   */
  async transpose(options?: RunOptions): Promise<DataFrame> {
    return frameOf(await transpose(tableOf(this), fetcher(onlyRunOptions("transpose", options))));
  }
}

export class SeriesWidening<I> {
  static readonly variadic = ["unstack"];

  /**
   * A frame with a column for each label of some index levels, by default the innermost.
   *
   * @example
   * const long = new pt.Series([1, 2, 3], { index: [["a", "x"], ["a", "y"], ["b", "x"]] });
   * await (await long.unstack({ fillValue: 0 })).toRecords(); // => [{ x: 1, y: 2 }, { x: 3, y: 0 }]
   */
  unstack<const L extends Levels = -1>(level?: L | null, options?: UnstackOptions): Promise<DataFrame<Row, LevelsLeft<I, L>>>;
  unstack<const L extends Levels = -1>(
    options: UnstackOptions & { readonly level?: L | null },
  ): Promise<DataFrame<Row, LevelsLeft<I, L>>>;
  unstack(...args: unknown[]): Promise<unknown> {
    return unstacked(this, args);
  }
}
