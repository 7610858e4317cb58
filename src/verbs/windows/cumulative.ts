import {
  aggregate,
  and,
  call,
  coalesce,
  compare,
  countOf,
  countRows,
  literal,
  notNull,
  over,
  TRUE,
  when,
} from "../../plan/build.js";
import { INT64, isNumeric, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { countAlong, reversed, rowPosition } from "../../plan/order.js";
import { describeField, exprsOf, type Field, mapColumns, seriesOn, type Table } from "../../plan/table.js";
import { convert, unify, wrongType } from "../convert.js";
import { operate } from "../operators.js";
import { REDUCTIONS } from "../reductions.js";
import { along, type Partitions, SO_FAR, transformColumns } from "./partitions.js";

const REDUCTION_OF = { cumsum: "sum", cummin: "min", cummax: "max" } as const;

export type Cumulative = keyof typeof REDUCTION_OF;

function checkType(name: Cumulative, column: Field): void {
  if (!REDUCTIONS[REDUCTION_OF[name]].accepts(column.expr.dtype))
    throw wrongType(name, column, "Select other columns, pass { numericOnly: true }, or convert it with astype.");
}

function runningValue(partitions: Partitions, name: Cumulative, x: Expr): Expr {
  const measure =
    name === "cumsum" && x.dtype.kind === "str"
      ? aggregate("window_concat", [x], STR)
      : REDUCTIONS[REDUCTION_OF[name]].build(x, { position: () => rowPosition(partitions.table) });
  return over(measure, along(partitions, SO_FAR));
}

/** A running total or extreme. A gap stays a gap; without `skipna`, so is all that follows it. */
export function accumulate(partitions: Partitions, name: Cumulative, skipna: boolean): Table {
  return transformColumns(partitions, (column) => {
    checkType(name, column);
    const x = column.expr;
    const known = skipna || !x.nullable ? notNull(x) : over(compare("eq", countOf(x), countRows()), along(partitions, SO_FAR));
    return when(known, runningValue(partitions, name, x));
  });
}

/** The columns in one dtype, for work along a row. Beside numbers, booleans count as 0 and 1. */
export function rowValues(operation: string, { columns }: Table, boolsAsNumbers = false): Expr[] {
  const counts = boolsAsNumbers || columns.some(({ expr }) => expr.dtype.kind !== "bool");
  const numeric = counts && columns.every(({ expr }) => isNumeric(expr.dtype));
  const values = unify(exprsOf(columns).map((x) => (numeric && x.dtype.kind === "bool" ? convert(x, INT64) : x)));
  if (values[0]?.dtype.kind !== "object") return values;
  const odd = columns.find(({ expr }) => !isNumeric(expr.dtype)) as Field;
  throw wrongType(`${operation} along a row`, odd, "Select columns of one kind first.");
}

/** The same from left to right in each row. */
export function accumulateAcross(table: Table, name: Cumulative, skipna: boolean): Table {
  const sums = name === "cumsum";
  const values = rowValues(name, table, sums);
  let carried: Expr | undefined;
  let started: Expr = TRUE;
  return mapColumns(table, (_expr, { label }, i) => {
    const given = values[i];
    checkType(name, { label, expr: given });
    const x = sums && given.dtype.kind === "int" && given.dtype.bits < 64 ? convert(given, INT64) : given;
    if (sums) {
      const neutral = neutralOf(x);
      const term = skipna ? coalesce(x, neutral) : x;
      carried = carried ? operate("add", carried, term, describeField({ label })) : term;
    } else carried = carried ? call(name === "cummin" ? "least" : "greatest", [carried, x], x.dtype) : x;
    started = skipna ? notNull(x) : and(started, notNull(x));
    return when(started, carried);
  });
}

function neutralOf({ dtype }: Expr): Expr {
  return literal(dtype.kind === "str" ? "" : dtype.kind === "float" ? 0 : 0n, dtype);
}

/** Numbers the rows of each group from 0, from its first row or from its last. */
export function numberRows({ table, keys, member }: Partitions, ascending: boolean): Table {
  return seriesOn(table, null, when(member, countAlong(table.rows, ascending ? table.order : reversed(table.order), keys)));
}
