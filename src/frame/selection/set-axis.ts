import { invalidArgument } from "../../errors.js";
import { parseArguments } from "../../options/arguments.js";
import type { ColumnAxis } from "../../plan/column-axis.js";
import { exprsOf, type Table } from "../../plan/table.js";
import { axisOfParts, axisOfValues, columnsUnder } from "../../verbs/construct/column-labels.js";
import { indexFromValues } from "../../verbs/construct/from-values.js";
import { knownParts } from "../../verbs/construct/labelled-rows.js";
import { NEEDS_DATA } from "../../verbs/selection/column-keys.js";
import { columnIndexOf } from "../../verbs/selection/column-levels.js";
import { isLocal, type Labels } from "../../verbs/selection/keys.js";
import { setIndex } from "../../verbs/selection/levels.js";
import type { DataFrame } from "../dataframe.js";
import type { Index } from "../index-class.js";
import { frameOf, indexOf, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Series } from "../series.js";
import type { HasRows, NoLevels, Row, SeriesLike } from "../types.js";
import { axisIn, type OnColumns, type OnRows } from "./axes.js";
import type { LazyList } from "./key-types.js";
import { toList } from "./keys.js";

/** Labels in JavaScript. An array among them has a value for each level. */
type LocalLabels = readonly unknown[] | ArrayBufferView;

function withRowLabels(table: Table, labels: Labels): Table {
  const index = isLocal(labels) ? indexFromValues(labels, null) : labels;
  return setIndex(table, [{ ...index, columns: index.index }], false, false);
}

/** The column axis that a user's labels make: an array, or an Index or a Series in memory. */
export function toColumnAxis(name: string, given: unknown): ColumnAxis {
  const labels = toList(name, given);
  if (isLocal(labels)) return axisOfValues(labels);
  const known = knownParts(labels);
  if (!known) throw invalidArgument(NEEDS_DATA);
  return axisOfParts(
    labels.index.map(({ label }) => label),
    known.labels,
  );
}

function withColumnLabels(table: Table, axis: ColumnAxis): Table {
  if (axis.labels.size !== table.columns.length)
    throw invalidArgument(`setAxis has ${axis.labels.size} labels, but there are ${table.columns.length} columns.`);
  return { ...table, ...columnsUnder(axis, exprsOf(table.columns)) };
}

function setAxis(self: object, args: readonly unknown[]): Table {
  const { labels, axis } = parseArguments<{ labels: unknown; axis: unknown }>("setAxis", args, ["labels"], ["axis"]);
  const table = tableOf(self);
  return axisIn(self, axis) === 1
    ? withColumnLabels(table, toColumnAxis("labels", labels))
    : withRowLabels(table, toList("labels", labels));
}

export class FrameAxes {
  static readonly variadic = ["setAxis"];

  /**
   * The column labels as pandas has them: with their dtype, their levels and the levels' names. `columns` has them as text.
   *
   * @example
   * const stats = new pt.DataFrame({ k: ["a"], x: [1] }).groupby("k").agg(["min", "max"]);
   * await stats.columnIndex.toList(); // => [["x", "min"], ["x", "max"]]
   */
  get columnIndex(): Index {
    return indexOf(columnIndexOf(tableOf(this)));
  }

  /**
   * Replaces the row labels, or with `{ axis: 1 }` the column labels, position by position. An Index brings its names.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2] }).setAxis([["x", 1], ["x", 2]], { axis: 1 }).columns; // => ["x_1", "x_2"]
   */
  setAxis<S, I, const K extends string | number>(
    this: HasRows<S, I>,
    labels: readonly K[],
    options: OnColumns,
  ): DataFrame<string extends K ? Row : number extends K ? Row : { [P in `${K}`]: S[keyof S] }, I>;
  setAxis<I>(this: HasRows<unknown, I>, labels: LocalLabels | LazyList, options: OnColumns): DataFrame<Row, I>;
  setAxis<S>(this: HasRows<S, unknown>, labels: LocalLabels, options?: OnRows): DataFrame<S, NoLevels>;
  setAxis<S>(this: HasRows<S, unknown>, labels: LazyList, options?: OnRows): DataFrame<S, Row>;
  setAxis(...args: unknown[]): unknown {
    return frameOf(setAxis(this, args));
  }
}

export class SeriesAxes {
  static readonly variadic = ["setAxis"];

  /**
   * Replaces the labels, position by position. An Index brings its names.
   *
   * @example
   * await new pt.Series([1, 2]).setAxis(["a", "b"]).at("b"); // => 2
   */
  setAxis<T, N extends string>(this: SeriesLike<T, unknown, N>, labels: LocalLabels, options?: OnRows): Series<T, NoLevels, N>;
  setAxis<T, N extends string>(this: SeriesLike<T, unknown, N>, labels: LazyList, options?: OnRows): Series<T, Row, N>;
  setAxis(...args: unknown[]): unknown {
    return seriesOf(setAxis(this, args));
  }
}
