import { call, cast, compare, countOf, countRows, float, int, nullOf, over, TRUE, when } from "../../plan/build.js";
import { BOOL, FLOAT64, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition } from "../../plan/order.js";
import type { Field } from "../../plan/table.js";
import { convert, plain, wrongType } from "../convert.js";
import { reduce } from "../reductions.js";
import type { Extent } from "./extent.js";
import type { Moving } from "./moving.js";

/** The state of a rolling or an expanding window. */
export interface Windowed extends Moving {
  readonly extent: Extent;
  readonly minPeriods: number;
}

export type WindowStatistic = "count" | "sum" | "mean" | "min" | "max" | "median" | "std" | "var";

/** A column as windows read it: `float64`, in which an infinity counts as missing. */
export function observations(operation: string, column: Field): Expr {
  const values = plain(column.expr);
  if (!isNumeric(values.dtype))
    throw wrongType(
      `A window's ${operation}`,
      column,
      "Select other columns, pass { numericOnly: true }, or convert it with astype.",
    );
  const x = convert(values, FLOAT64);
  return x.finite ? x : { ...when(call("is_finite", [x], BOOL), x), finite: true };
}

export function windowStatistic(window: Windowed, name: WindowStatistic, column: Field, options: { ddof?: number }): Expr {
  const { extent, minPeriods, partitions } = window;
  const x = name === "count" ? column.expr : observations(name, column);
  const startsAtZero = name === "count" || name === "sum";
  if (extent.empty) return startsAtZero && minPeriods === 0 ? float(0) : nullOf(FLOAT64);
  const measure = cast(
    reduce(name, { ...column, expr: x }, { ...options, position: () => rowPosition(partitions.table) }),
    FLOAT64,
  );
  const seen = name === "count" ? countRows() : countOf(x);
  return over(when(minPeriods > (startsAtZero ? 0 : 1) ? compare("ge", seen, int(minPeriods)) : TRUE, measure), extent.spec);
}
