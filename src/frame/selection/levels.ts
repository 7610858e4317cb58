import { invalidArgument } from "../../errors.js";
import { type Axis, axisNumber, checkOptions, flag, isArrayLike, parseArguments } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import { axisOfValues, columnsUnder } from "../../verbs/construct/column-labels.js";
import { listTable } from "../../verbs/construct/tables.js";
import { arrangeColumnLevels } from "../../verbs/selection/column-levels.js";
import {
  dropLevels,
  type IndexKey,
  nameLevels,
  reorderLevels,
  resetIndex,
  setIndex,
  swapLevels,
} from "../../verbs/selection/levels.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isIndex, isSeries, seriesOf } from "../instances.js";
import { like, tableOf } from "../operands.js";
import type { Series } from "../series.js";
import type { Flat, HasRows, Label, NoLevels, Only, Row, Some, With, Without } from "../types.js";
import { axisIn, type OnColumns, type OnRows } from "./axes.js";
import type { LazyList, Level, Mapper, OneOrMany } from "./key-types.js";
import type { Depth, LevelsLeft, NestedLevels } from "./level-types.js";

export interface SetIndexOptions {
  /** Whether the columns leave the frame. Default: true. */
  readonly drop?: boolean | null;
  /** Whether the present levels stay, in front. */
  readonly append?: boolean | null;
}

export interface ResetIndexOptions {
  /** The levels to remove. Default: all. */
  readonly level?: OneOrMany<Level> | null;
  /** Whether they are thrown away instead of becoming columns. */
  readonly drop?: boolean | null;
}

type Items<K> = K extends readonly (infer Item)[] ? Item : K;

/** The columns that levels become. An index without names is taken to have one level. */
type LevelColumns<S, I> = [keyof I] extends [never] ? ("index" extends keyof S ? { level_0: unknown } : { index: unknown }) : I;

/** The levels that `level` names; some of them if it gives positions. */
type Chosen<I, L> = Items<L> extends keyof I ? Only<I, Items<L>> : Depth<I> extends 1 ? I : Some<I>;

/** The levels after `renameAxis`. */
export type Named<I, M> = M extends null
  ? NoLevels
  : M extends string
    ? { [K in M]: [keyof I] extends [never] ? unknown : I[keyof I] }
    : M extends readonly (infer K)[]
      ? { [P in Extract<K, string>]: unknown }
      : M extends Readonly<Record<string, string | null>>
        ? { [K in keyof I as K extends keyof M ? Extract<M[K], string> : K]: I[K] }
        : Row;

export type AxisNames = string | number | null | readonly (string | number | null)[] | Mapper;

function toIndexKey(key: unknown): IndexKey {
  if (isSeries(key)) return tableOf(key);
  if (isIndex(key)) return { ...tableOf(key), columns: tableOf(key).index };
  return isArrayLike(key) ? listTable(key) : { label: key };
}

function renameAxis(table: Table, args: readonly unknown[], known: readonly ("index" | "columns" | "axis")[]): Table {
  type Arguments = { mapper: unknown; index: unknown; columns: unknown; axis: unknown };
  const { mapper, index, columns, axis } = parseArguments<Arguments>("renameAxis", args, ["mapper"], known, ["mapper"]);
  if (mapper !== undefined && (index !== undefined || columns !== undefined))
    throw invalidArgument("renameAxis takes a name, or index and columns, but not both.");
  const [rows, across] =
    mapper === undefined ? [index, columns] : axisNumber(axis) === 0 ? [mapper, undefined] : [undefined, mapper];
  const named = across === undefined ? table : arrangeColumnLevels(table, (levels) => nameLevels(levels, across));
  return rows === undefined ? named : nameLevels(named, rows);
}

/** Arranges the levels of the index, or of a frame's columns. */
function arranged<F extends object>(self: F, axis: unknown, arrange: (index: Table) => Table): F {
  return like(self, axisIn(self, axis) === 1 ? arrangeColumnLevels(tableOf(self), arrange) : arrange(tableOf(self)));
}

function droplevel(self: object, args: readonly unknown[]): unknown {
  const { level, axis } = parseArguments<{ level: unknown; axis: unknown }>("droplevel", args, ["level"], ["axis"]);
  return arranged(self, axis, (index) => dropLevels(index, level));
}

export class FrameLevels<S, I> {
  static readonly variadic = ["setIndex", "renameAxis", "droplevel"];

  /**
   * Makes columns the index. A Series, an Index or an inner array gives a level by position.
   *
   * @example
   * await new pt.DataFrame({ k: ["x", "y"], v: [1, 2] }).setIndex("k").at("y", "v"); // => 2
   */
  setIndex<K extends Label<S> = never, const O extends SetIndexOptions = NoLevels>(
    keys: K | readonly K[],
    options?: O & SetIndexOptions,
  ): DataFrame<
    O extends { drop: false } ? S : Without<S, K>,
    O extends { append: true } ? NestedLevels<I, Only<S, K>> : Only<S, K>
  >;
  setIndex<
    K extends Label<S> | LazyList | ArrayBufferView | readonly unknown[] = never,
    const O extends SetIndexOptions = NoLevels,
  >(
    keys: LazyList | ArrayBufferView | readonly K[],
    options?: O & SetIndexOptions,
  ): DataFrame<O extends { drop: false } ? S : Without<S, string extends K ? never : Extract<K, string>>, Row>;
  setIndex(...args: unknown[]): unknown {
    const {
      keys,
      drop = true,
      append = false,
    } = parseArguments<SetIndexOptions & { keys: unknown }>("setIndex", args, ["keys"], ["drop", "append"]);
    const list = Array.isArray(keys) ? keys : keys === undefined ? [] : [keys];
    return frameOf(setIndex(tableOf(this), list.map(toIndexKey), flag("drop", drop), flag("append", append)));
  }

  /**
   * Turns index levels into the first columns. With none left, the rows are labelled 0…n-1.
   *
   * @example
   * new pt.DataFrame({ k: ["x"], v: [1] }).setIndex("k").resetIndex({ names: "key" }).columns; // => ["key", "v"]
   */
  resetIndex(options?: {
    readonly drop?: false | null;
    readonly level?: null | undefined;
    readonly names?: null | undefined;
  }): DataFrame<Flat<LevelColumns<S, I> & S>>;
  resetIndex(options: { readonly drop: true; readonly level?: null | undefined }): DataFrame<S>;
  resetIndex<const L extends OneOrMany<Level>>(options: {
    readonly drop: true;
    readonly level: L;
  }): DataFrame<S, LevelsLeft<I, L>>;
  resetIndex<const L extends OneOrMany<Level>>(options: {
    readonly drop?: false | null;
    readonly level: L;
    readonly names?: null | undefined;
  }): DataFrame<Flat<([keyof I] extends [never] ? Row : Chosen<I, L>) & S>, LevelsLeft<I, L>>;
  resetIndex<K extends string>(options: {
    readonly drop?: false | null;
    readonly level?: null | undefined;
    readonly names: OneOrMany<K>;
  }): DataFrame<Flat<{ [P in K]: [keyof I] extends [never] ? unknown : I[keyof I] } & S>>;
  resetIndex(options?: ResetIndexOptions & { readonly names?: OneOrMany<string> | null }): DataFrame<With<S, Row>, Row>;
  resetIndex(options?: ResetIndexOptions & { readonly names?: OneOrMany<string> | null }): unknown {
    const { level, drop = false, names } = checkOptions("resetIndex", options, ["level", "drop", "names"]);
    return frameOf(resetIndex(tableOf(this), level, flag("drop", drop), names));
  }

  /**
   * Names the index, or its levels; with `{ axis: 1 }` or `columns`, those of the column labels.
   *
   * @example
   * pt.range(2).renameAxis("row").index.names; // => ["row"]
   */
  renameAxis<const M extends AxisNames>(options: { readonly index: M; readonly columns?: AxisNames }): DataFrame<S, Named<I, M>>;
  renameAxis(options: { readonly columns: AxisNames }): DataFrame<S, I>;
  renameAxis(mapper: AxisNames, options: { readonly axis: 1 | "columns" }): DataFrame<S, I>;
  renameAxis<const M extends AxisNames>(mapper: M, options?: { readonly axis?: Axis | null }): DataFrame<S, Named<I, M>>;
  renameAxis(...args: unknown[]): unknown {
    return frameOf(renameAxis(tableOf(this), args, ["index", "columns", "axis"]));
  }

  /**
   * Throws away some levels of the index, or with `{ axis: 1 }` of the column labels.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2], v: [3] }).setIndex(["a", "b"]).droplevel("a").index.names; // => ["b"]
   */
  droplevel<const L extends OneOrMany<Level>>(level: L, options?: OnRows): DataFrame<S, LevelsLeft<I, L>>;
  droplevel(level: OneOrMany<Level>, options: OnColumns): DataFrame<Row, I>;
  droplevel(...args: unknown[]): unknown {
    return droplevel(this, args);
  }
}

const asFrame = (table: Table, name: unknown): Table => {
  const [{ label, expr }] = table.columns;
  if ((name ?? null) === null && label !== null) return table;
  return { ...table, ...columnsUnder(axisOfValues([name ?? 0]), [expr]) };
};

/** A Series as the one column of a frame. Without a known name, any name compiles. */
type Column<T, N extends string> = { [K in N]: T };

export class SeriesLevels<T, I, N extends string> {
  static readonly variadic = ["toFrame", "renameAxis", "droplevel"];

  /**
   * A frame with this Series as its one column, called `"0"` if it has no name.
   *
   * @example
   * new pt.Series([1], { name: "a" }).toFrame().columns; // => ["a"]
   */
  toFrame(): DataFrame<Column<T, N>, I>;
  toFrame<K extends string | number>(name: K | { readonly name: K }): DataFrame<Column<T, `${K}`>, I>;
  toFrame(...args: unknown[]): unknown {
    return frameOf(asFrame(tableOf(this), parseArguments<{ name: unknown }>("toFrame", args, ["name"], []).name));
  }

  /**
   * A frame of the index levels and the values, whose column `name` labels. With `{ drop: true }`, a Series.
   *
   * @example
   * await new pt.Series([5], { index: ["x"] }).resetIndex({ name: "v" }).toRecords(); // => [{ index: "x", v: 5 }]
   */
  resetIndex(options: {
    readonly drop: true;
    readonly level?: null | undefined;
    readonly name?: string | null;
  }): Series<T, NoLevels, N>;
  resetIndex<const L extends OneOrMany<Level>>(options: {
    readonly drop: true;
    readonly level: L;
  }): Series<T, LevelsLeft<I, L>, N>;
  resetIndex<K extends string = N>(options?: {
    readonly drop?: false | null;
    readonly level?: null | undefined;
    readonly name?: K | null;
  }): DataFrame<string extends K ? Row : Flat<LevelColumns<Column<T, K>, I> & Column<T, K>>>;
  resetIndex<const L extends OneOrMany<Level>, K extends string = N>(options: {
    readonly drop?: false | null;
    readonly level: L;
    readonly name?: K | null;
  }): DataFrame<string extends K ? Row : Flat<([keyof I] extends [never] ? Row : Chosen<I, L>) & Column<T, K>>, LevelsLeft<I, L>>;
  resetIndex(options?: ResetIndexOptions & { readonly name?: string | null }): unknown {
    const { level, drop = false, name } = checkOptions("resetIndex", options, ["level", "drop", "name"]);
    const table = tableOf(this);
    return flag("drop", drop)
      ? seriesOf(resetIndex(table, level, true))
      : frameOf(resetIndex(asFrame(table, name), level, false));
  }

  /**
   * Names the index, or its levels.
   *
   * @example
   * new pt.Series([1]).renameAxis("row").index.name; // => "row"
   */
  renameAxis<const M extends AxisNames>(options: { readonly index: M }): Series<T, Named<I, M>, N>;
  renameAxis<const M extends AxisNames>(mapper: M): Series<T, Named<I, M>, N>;
  renameAxis(...args: unknown[]): unknown {
    return seriesOf(renameAxis(tableOf(this), args, ["index"]));
  }

  /**
   * Throws away some levels of the index.
   *
   * @example
   * await new pt.Series([5], { index: [["a", 1]] }).droplevel(0).index.toList(); // => [1]
   */
  droplevel<const L extends OneOrMany<Level>>(level: L, options?: OnRows): Series<T, LevelsLeft<I, L>, N>;
  droplevel(...args: unknown[]): unknown {
    return droplevel(this, args);
  }
}

export class Swapping {
  static readonly variadic = ["swaplevel", "reorderLevels"];

  /**
   * Exchanges two levels of the index, or with `{ axis: 1 }` of a frame's column labels: by default the last two.
   *
   * @example
   * await new pt.Series([5], { index: [["a", 1]] }).swaplevel().index.toList(); // => [[1, "a"]]
   */
  swaplevel<I>(this: HasRows<unknown, I>, options: OnColumns): DataFrame<Row, I>;
  swaplevel<I>(this: HasRows<unknown, I>, i: Level | null, j: Level | null, options: OnColumns): DataFrame<Row, I>;
  swaplevel(i?: Level | null, j?: Level | null, options?: OnRows): this;
  swaplevel(...args: unknown[]): unknown {
    const { i, j, axis } = parseArguments<{ i: unknown; j: unknown; axis: unknown }>("swaplevel", args, ["i", "j"], ["axis"]);
    return arranged(this, axis, (index) => swapLevels(index, i, j));
  }

  /**
   * Puts the levels of the index, or with `{ axis: 1 }` of a frame's column labels, in this order.
   *
   * @example
   * await new pt.Series([5], { index: [["a", 1, true]] }).reorderLevels([2, 0, 1]).index.toList(); // => [[true, "a", 1]]
   */
  reorderLevels<I>(this: HasRows<unknown, I>, order: readonly Level[], options: OnColumns): DataFrame<Row, I>;
  reorderLevels(order: readonly Level[], options?: OnRows): this;
  reorderLevels(...args: unknown[]): unknown {
    const { order, axis } = parseArguments<{ order: unknown; axis: unknown }>("reorderLevels", args, ["order"], ["axis"]);
    return arranged(this, axis, (index) => reorderLevels(index, order));
  }
}
