import { formatColumn } from "../display/cells.js";
import { invalidArgument, PintailError, quote } from "../errors.js";
import { asList } from "../options/arguments.js";
import { float } from "../plan/build.js";
import { type DType, FLOAT64, isNumber } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { type Field, getColumnOrLevel, type Table } from "../plan/table.js";
import { formatTimestamp } from "../plan/time.js";
import { physicalAt, type Vector } from "../plan/vector.js";
import { vectorToArray } from "../plan/vector-values.js";
import { convert, plain, toMicros, wrongType } from "../verbs/convert.js";
import { floats } from "../verbs/statistics/moments.js";
import { startTime } from "../verbs/time/periods.js";
import { wallClock, zoneOf } from "../verbs/time/zones.js";
import type { AxisContent } from "./layout.js";
import type { Datum, PlotAxis } from "./request.js";

// Which columns a plot draws, and how their values reach an axis.

/** One column, or the levels of an index, as values along an axis. */
export interface Channel extends AxisContent {
  readonly exprs: readonly Expr[];
  /** Turns the fetched `exprs` into what is drawn. */
  read(vectors: readonly Vector[]): Datum[];
}

export function axisType(dtype: DType): PlotAxis["type"] {
  if (isNumber(dtype) || dtype.kind === "timedelta") return "number";
  return ["datetime", "date", "period"].includes(dtype.kind) ? "time" : "category";
}

/** A column of numbers as float64; a timedelta in seconds. */
export function asQuantity({ expr }: Field): Expr {
  return expr.dtype.kind === "timedelta" ? floats.div(convert(toMicros(expr), FLOAT64), float(1e6)) : convert(expr, FLOAT64);
}

export const legendName = ({ label }: Field): string => label ?? "value";

/** The label, with the unit or the zone that the values do not show. */
function titleOf({ label, expr: { dtype } }: Field): string | null {
  const unit = dtype.kind === "timedelta" ? "seconds" : zoneOf(dtype);
  return unit === null ? label : label === null ? unit : `${label} (${unit})`;
}

/** The axis that the columns' values share. Several columns are named in the legend instead. */
export function sharedAxis(columns: readonly Field[]): AxisContent {
  const [first] = columns;
  return { type: axisType(first.expr.dtype), label: titleOf(columns.length === 1 ? first : { ...first, label: null }) };
}

/** Values as text, one category each. Several levels read as a tuple. */
export function labelChannel(levels: readonly Field[]): Channel {
  const names = levels.flatMap(({ label }) => label ?? []);
  return {
    type: "category",
    label: names.length ? names.join(", ") : null,
    exprs: levels.map(({ expr }) => plain(expr)),
    read(vectors) {
      const texts = vectors.map(formatColumn);
      return texts.length === 1 ? texts[0] : texts[0].map((_, row) => `(${texts.map((level) => level[row]).join(", ")})`);
    },
  };
}

/** Numbers and times keep their distances. An infinity has no place on an axis, so it is a gap. */
export function channelOf(levels: readonly Field[]): Channel {
  const [column] = levels;
  const type = levels.length > 1 ? "category" : axisType(column.expr.dtype);
  if (type === "category") return labelChannel(levels);
  const label = titleOf(column);
  if (type === "number") {
    const read = ([vector]: readonly Vector[]): Datum[] =>
      vectorToArray(vector).map((value) => (Number.isFinite(value) ? (value as number) : null));
    return { type, label, exprs: [asQuantity(column)], read };
  }
  const read = ([vector]: readonly Vector[]): Datum[] =>
    Array.from({ length: vector.length }, (_, row) => {
      const micros = physicalAt(vector, row);
      return micros === null ? null : formatTimestamp(micros as bigint);
    });
  const wall = column.expr.dtype.kind === "period" ? startTime(column.expr) : wallClock(column.expr);
  return { type, label, exprs: [toMicros(wall)], read };
}

/** The column named `x`, or else the index. */
export function placesOf(table: Table, x: unknown): readonly Field[] {
  return x === undefined ? table.index : [getColumnOrLevel(table, x)];
}

/** Columns that can share an axis, in order of preference. */
const FAMILIES: readonly ((dtype: DType) => boolean)[] = [
  isNumber,
  ({ kind }) => kind === "timedelta",
  (dtype) => axisType(dtype) === "time",
];

/** The columns named `y`, or else all that hold numbers and are not `used` for something else. */
export function drawnColumns(method: string, table: Table, y: unknown, used: readonly Field[] = [], times = false): Field[] {
  const families = times ? FAMILIES : FAMILIES.slice(0, -1);
  if (y === undefined && table.columns.length !== 1) {
    const free = table.columns.filter((column) => !used.includes(column));
    const found = families.map((holds) => free.filter(({ expr }) => holds(expr.dtype))).find(({ length }) => length);
    if (found) return found;
    throw new PintailError("WRONG_DTYPE", `${method} has no column of numbers to draw. Convert one with astype.`);
  }
  const columns = y === undefined ? [...table.columns] : asList(y).map((label) => getColumnOrLevel(table, label));
  if (!columns.length) throw invalidArgument("y must name at least one column.");
  if (new Set(columns).size < columns.length) throw invalidArgument(`y ${quote(y)} repeats a column.`);
  const holds = families.find((family) => family(columns[0].expr.dtype));
  const odd = columns.find(({ expr }) => !holds?.(expr.dtype));
  if (!odd) return columns;
  throw wrongType(method, odd, holds && `It cannot share an axis with ${quote(columns[0].label)}. Convert it with astype first.`);
}
