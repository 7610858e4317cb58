import { coalesce, isNull, TRUE } from "../../plan/build.js";
import { commonAxis } from "../../plan/column-axis.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, field, findColumn, mapColumns, type Table } from "../../plan/table.js";
import { align } from "../align/align.js";
import { unify } from "../convert.js";
import { scalarOperand } from "./broadcast.js";
import { withReplacements } from "./conditional.js";

// Taking values from a second frame or Series: combineFirst and update.

const firstPresent = (own: Expr, other: Expr): Expr => coalesce(...unify([own, other]));

export function combineSeries(a: Table, b: Table): Table {
  const [left, right] = align(a, b, "outer");
  return mapColumns(left, (expr) => firstPresent(expr, right.columns[0].expr));
}

/** The columns of `a`, then those that only `b` has. */
export function combineFrames(a: Table, b: Table): Table {
  const [left, right] = align(a, b, "outer");
  const own = left.columns.map(({ label, expr }) => {
    const other = findColumn(right, label as string);
    return field(label, other ? firstPresent(expr, other.expr) : expr);
  });
  const others = right.columns.filter(({ label }) => !findColumn(left, label as string));
  return { ...left, columns: [...own, ...others], columnAxis: commonAxis([a, b]) };
}

function updated(column: Field, other: Expr, overwrite: boolean): Expr {
  const [own, value] = withReplacements(column, [[overwrite ? TRUE : isNull(column.expr), scalarOperand(other)]]);
  return overwrite ? coalesce(value, own) : coalesce(own, value);
}

/** `asked`: the values were passed as plain data, so joining them needs no option. */
export function updateSeries(a: Table, b: Table, asked: boolean): Table {
  const [left, right] = align(a, b, "left", asked);
  return mapColumns(left, (_, column) => updated(column, right.columns[0].expr, true));
}

export function updateFrame(a: Table, b: Table, overwrite: boolean, asked: boolean): Table {
  if (!b.columns.some(({ label }) => findColumn(a, label as string))) return a;
  const [left, right] = align(a, b, "left", asked);
  return mapColumns(left, (expr, column) => {
    const other = findColumn(right, column.label as string);
    return other ? updated(column, other.expr, overwrite) : expr;
  });
}
