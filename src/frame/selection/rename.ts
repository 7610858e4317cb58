import { invalidArgument } from "../../errors.js";
import { type Axis, entriesOf, mapped, parseArguments } from "../../options/arguments.js";
import { dtypeName, valueType } from "../../plan/dtype.js";
import { seriesOn } from "../../plan/table.js";
import { alignByPosition } from "../../verbs/align/by-position.js";
import { withGivenLabels } from "../../verbs/construct/column-labels.js";
import { toName } from "../../verbs/selection/levels.js";
import { type LazyMap, renameColumns, renameLabels } from "../../verbs/selection/rename.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, indexOf, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Series } from "../series.js";
import type { DTypeName, Flat, Row } from "../types.js";
import { byAxis, raises } from "./axes.js";
import type { LazyList, Level } from "./key-types.js";

export interface RenameOptions {
  /** The only level to rename. */
  readonly level?: Level | null;
  /** Whether an old label that does not exist is an error. Default: `"ignore"`. */
  readonly errors?: "raise" | "ignore" | null;
  /** The dtype of the new row labels. Without it, labels that are not in memory keep their dtype under a function. */
  readonly returns?: DTypeName | null;
}

/** The type of a label, where the levels' names tell it. */
type LabelOf<I> = [keyof I] extends [never] ? never : I[keyof I];

type RowMapper<I> =
  | Readonly<Record<string, unknown>>
  | ReadonlyMap<unknown, unknown>
  | LazyList
  | { map(label: [LabelOf<I>] extends [never] ? unknown : LabelOf<I>): unknown }["map"];
type ColumnMapper =
  LazyList<string | number> | ReadonlyMap<string | number, string | number> | ((label: string) => string | number);
type Renaming<S> = { readonly [K in keyof S]?: string | number };

type Renamed<S, M> = string extends keyof M
  ? Row
  : string extends keyof S
    ? Flat<S & { -readonly [K in keyof M as `${Extract<M[K], string | number>}`]: K extends keyof S ? S[K] : unknown }>
    : { [K in keyof S as K extends keyof M ? `${Extract<M[K], string | number>}` : K]: S[K] };

/** Refuses a key that is no column. */
type Known<S, M> = string extends keyof M | keyof S ? unknown : { readonly [K in Exclude<keyof M, keyof S>]: never };

/** The call must stay lazy, so without `returns` the new labels are taken to have the dtype of the old ones. */
const mapLazily: LazyMap = (table, position, mapper, returns) => {
  const { label, expr } = table.index[position];
  const labels = indexOf({ ...table, index: [{ label, expr }] }).map(mapper, {
    returns: returns ?? dtypeName(valueType(expr.dtype)),
  });
  const [kept, beside] = alignByPosition(table, { ...tableOf(labels), columns: tableOf(labels).index });
  return { ...kept, index: kept.index.with(position, beside.columns[0]), uniqueIndex: false };
};

type Arguments = RenameOptions & { mapper: unknown; index: unknown; columns: unknown; axis: unknown };

export class FrameRenaming<S, I> {
  static readonly variadic = ["rename"];

  /**
   * Changes column or row labels, through an object, a Map or a function. Others stay as they are.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2] }).rename({ columns: { a: "x" } }).columns; // => ["x", "b"]
   */
  rename(options: RenameOptions & { readonly columns: ColumnMapper; readonly index?: RowMapper<I> | null }): DataFrame<Row, I>;
  rename(options: RenameOptions & { readonly mapper: ColumnMapper; readonly axis: 1 | "columns" }): DataFrame<Row, I>;
  rename<const M extends Renaming<S>>(
    options: RenameOptions & { readonly mapper: M & Known<S, M>; readonly axis: 1 | "columns" },
  ): DataFrame<Renamed<S, M>, I>;
  rename(
    options: RenameOptions & { readonly mapper: RowMapper<I>; readonly axis?: Exclude<Axis, 1 | "columns"> | null },
  ): DataFrame<S, I>;
  rename(options: RenameOptions & { readonly index: RowMapper<I>; readonly columns?: null | undefined }): DataFrame<S, I>;
  rename<const M extends Readonly<Record<string, string | number>>>(
    options: RenameOptions & { readonly columns: M; readonly index?: RowMapper<I> | null; readonly errors: "ignore" },
  ): DataFrame<Renamed<S, M>, I>;
  rename<const M extends Renaming<S>>(
    options: RenameOptions & { readonly columns: M & Known<S, M>; readonly index?: RowMapper<I> | null },
  ): DataFrame<Renamed<S, M>, I>;
  rename(...args: unknown[]): unknown {
    const known = ["mapper", "index", "columns", "axis", "level", "errors", "returns"] as const;
    // A lone object is always the options: `rename({ a: "b" })` would rename rows, which is rarely what is meant.
    const options = parseArguments<Arguments>("rename", args, ["mapper"], known);
    const given = byAxis("rename", options.mapper, options);
    const [index, columns] = [mapped(given.index), mapped(given.columns)];
    if (index === undefined && columns === undefined)
      throw invalidArgument('rename needs a mapping, as in rename({ columns: { old: "new" } }).');
    if (index === undefined && options.returns !== undefined)
      throw invalidArgument("returns is the dtype of new row labels. Column labels take theirs from the values.");
    const strict = raises(options.errors ?? "ignore");
    const table = columns === undefined ? tableOf(this) : renameColumns(tableOf(this), columns, strict, options.level);
    return frameOf(
      index === undefined
        ? table
        : renameLabels(table, index, { level: options.level, strict, returns: options.returns }, mapLazily),
    );
  }
}

export class SeriesRenaming<T, I, N extends string> {
  static readonly variadic = ["rename"];

  /**
   * Gives the Series a name, or none. An object, a Map or a function changes its labels instead.
   *
   * @example
   * new pt.Series([1]).rename("total").name; // => "total"
   */
  rename<K extends string | number>(name: K): Series<T, I, `${K}`>;
  rename(name?: null): Series<T, I>;
  rename(index: RowMapper<I>, options?: RenameOptions): Series<T, I, N>;
  rename(...args: unknown[]): unknown {
    const {
      index,
      level,
      returns,
      errors = "ignore",
    } = parseArguments<Arguments>("rename", args, ["index"], ["index", "level", "errors", "returns"], ["index"]);
    const table = tableOf(this);
    const strict = raises(errors);
    const mapper = mapped(index);
    if (typeof mapper === "function" || entriesOf(mapper))
      return seriesOf(renameLabels(table, mapper, { level, strict, returns }, mapLazily));
    return seriesOf(
      withGivenLabels(seriesOn({ ...table, columnAxis: undefined }, toName(index), table.columns[0].expr), [index]),
    );
  }
}
