import { invalidArgument, PintailError, quote } from "../../errors.js";
import {
  and,
  call,
  cases,
  cast,
  check,
  coalesce,
  compare,
  isNull,
  minus,
  nanToNull,
  notNull,
  or,
  when,
} from "../../plan/build.js";
import { DATETIME, dtypeName, FLOAT64, INT64, isNumeric, isTime } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { either, kernelCall } from "../../plan/kernel.js";
import { isSortedByIndex, sortBy, sortKey } from "../../plan/order.js";
import { type Field, mapColumns, type Table } from "../../plan/table.js";
import { convert, fromMicros, toMicros, wrongType } from "../convert.js";
import { floats } from "../statistics/moments.js";
import { ordinalOf } from "../time/periods.js";
import { rowValues } from "./across.js";
import { type FillLimits, type FillSide, withinArea, withinLimit } from "./fill.js";
import { type Neighbours, neighboursAcross, neighboursDown } from "./neighbours.js";
import { along, wholeTable } from "./partitions.js";

export const INTERPOLATE_METHODS = ["linear", "index", "values", "time", "nearest", "zero", "slinear"] as const;

export interface InterpolateSettings extends FillLimits {
  readonly method: (typeof INTERPOLATE_METHODS)[number];
  readonly limitDirection: "forward" | "backward" | "both";
}

const SIDES: Record<InterpolateSettings["limitDirection"], readonly FillSide[]> = {
  forward: ["before"],
  backward: ["after"],
  both: ["before", "after"],
};

/** The value on the straight line through both neighbours. */
function onLine({ position, before, after }: Neighbours): Expr {
  const { add, sub, mul, div } = floats;
  const distance = (to: Expr, from: Expr): Expr => cast(minus(to, from), FLOAT64);
  const slope = div(sub(after.value, before.value), distance(after.position, before.position));
  const from = (point: Neighbours["before"]): Expr => add(mul(slope, distance(position, point.position)), point.value);
  if (before.value.finite && after.value.finite) return nanToNull(from(before));
  // Beside an infinity, NumPy tries from each end in turn.
  return coalesce(nanToNull(from(before)), nanToNull(from(after)), when(compare("eq", before.value, after.value), before.value));
}

/** The estimate for a gap. The methods of NumPy hold the end values beyond the ends; those of SciPy give nothing there. */
function estimate(near: Neighbours, method: InterpolateSettings["method"]): Expr {
  const { position, before, after } = near;
  const exact = [compare("eq", position, before.position), before.value] as const;
  const inside = and(notNull(before.position), notNull(after.position));
  switch (method) {
    case "zero":
      return cases([exact, [inside, before.value]]);
    case "nearest": {
      const later = compare("lt", minus(after.position, position), minus(position, before.position));
      return cases([exact, [later, after.value], [inside, before.value]]);
    }
    case "slinear":
      return cases([exact], onLine(near));
    default:
      return cases([...(method === "linear" ? [] : [exact]), [inside, onLine(near)]], coalesce(before.value, after.value));
  }
}

/** `inOrder` decides which gaps are filled, and `byPosition` with what. */
function gapValue(inOrder: Neighbours, byPosition: Neighbours, settings: InterpolateSettings): Expr {
  const reached = SIDES[settings.limitDirection].map((side) =>
    and(notNull(inOrder[side].position), withinLimit(inOrder, side, settings)),
  );
  return when(and(or(...reached), withinArea(inOrder, settings)), estimate(byPosition, settings.method));
}

function asFloats(column: Field): Expr {
  const { dtype } = column.expr;
  if (!isNumeric(dtype) && !isTime(dtype)) throw wrongType("interpolate", column, "Select other columns, or use ffill.");
  return convert(isTime(dtype) ? toMicros(column.expr) : column.expr, FLOAT64);
}

/** `x` with its gaps filled by `gap`, which is in the units of `asFloats`. */
function withGapsFilled(x: Expr, gap: Expr): Expr {
  const { dtype } = x;
  if (!x.nullable || dtype.kind === "bool") return x;
  if (isTime(dtype)) {
    const time = dtype.kind === "date" ? convert(x, DATETIME) : x;
    return coalesce(time, convert(fromMicros(call("truncate_finite", [gap], INT64, { nullable: true }), time.dtype), time.dtype));
  }
  return dtype.kind === "float" ? coalesce(x, cast(gap, dtype)) : coalesce(convert(x, FLOAT64), gap);
}

/** The index as numbers to interpolate along. */
function indexPositions({ index }: Table, method: string): Expr {
  const isPeriod = index[0].expr.dtype.kind === "period";
  const labels = isPeriod ? ordinalOf(index[0].expr) : index[0].expr;
  const { dtype } = labels;
  if (index.length > 1)
    throw invalidArgument(`On an index of several levels, interpolate has only the method "linear", not ${quote(method)}.`);
  if (!isTime(dtype) && !isPeriod && (method === "time" || !isNumeric(dtype))) {
    const wanted = method === "time" ? "times" : "numbers or times";
    const message = `interpolate with the method ${quote(method)} needs an index of ${wanted}, not of ${dtypeName(dtype)}.`;
    throw new PintailError("WRONG_DTYPE", `${message} Use setIndex first.`);
  }
  const signed = dtype.kind === "int" && (dtype.signed || dtype.bits < 64);
  const numbers = isTime(dtype) ? toMicros(labels) : convert(labels, signed ? INT64 : FLOAT64);
  return check(
    numbers,
    isNull(labels),
    "INVALID_VALUE",
    "interpolate cannot follow an index with missing labels. Drop those rows first.",
  );
}

export function interpolateDown(table: Table, settings: InterpolateSettings): Table {
  const positions = settings.method === "linear" ? null : indexPositions(table, settings.method);
  const { method, limit, limitArea, limitDirection } = settings;
  const shape = method === "nearest" || method === "zero" || method === "slinear" ? method : "linear";
  const gaps = { name: "gaps", method: shape, sides: SIDES[limitDirection], limit, limitArea } as const;
  const sorted = table.uniqueIndex && isSortedByIndex(table);
  return mapColumns(table, (expr, column) => {
    const x = asFloats(column);
    const inOrder = neighboursDown(wholeTable(table), x);
    // Among equal labels the present values come first, so that a gap finds them before it.
    const byLabel = (labels: Expr): Table => (sorted ? table : sortBy(table, [sortKey(labels), sortKey(isNull(x))]));
    const byPosition = positions ? neighboursDown(wholeTable(byLabel(positions)), x, positions) : inOrder;
    const kernel = kernelCall(gaps, positions ? [x, positions] : [x], FLOAT64, along(wholeTable(table)));
    return withGapsFilled(expr, either(gapValue(inOrder, byPosition, settings), kernel));
  });
}

export function interpolateAcross(table: Table, settings: InterpolateSettings): Table {
  if (settings.method !== "linear")
    throw invalidArgument(
      `Column labels are text, so with axis 1 interpolate has only the method "linear", not ${quote(settings.method)}.`,
    );
  const values = rowValues("interpolate", table);
  const near = neighboursAcross(values.map((expr, i) => asFloats({ ...table.columns[i], expr })));
  const gaps = values.some((x) => x.nullable);
  return mapColumns(table, (_expr, _column, i) => {
    // Integers become floats in every column or in none.
    const x = gaps && ["int", "decimal"].includes(values[i].dtype.kind) ? convert(values[i], FLOAT64) : values[i];
    return withGapsFilled(x, gapValue(near[i], near[i], settings));
  });
}
