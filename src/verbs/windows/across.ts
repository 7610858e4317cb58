import { INT64, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { exprsOf, type Field, type Table } from "../../plan/table.js";
import { convert, unify, wrongType } from "../convert.js";

/** The columns in one dtype, to calculate along a row. Beside numbers, booleans count as 0 and 1. */
export function rowValues(operation: string, { columns }: Table): Expr[] {
  const counts = columns.every(({ expr }) => isNumeric(expr.dtype)) && columns.some(({ expr }) => expr.dtype.kind !== "bool");
  const values = unify(exprsOf(columns).map((x) => (counts && x.dtype.kind === "bool" ? convert(x, INT64) : x)));
  if (values[0]?.dtype.kind !== "object") return values;
  const odd = columns.find(({ expr }) => !isNumeric(expr.dtype)) as Field;
  throw wrongType(`${operation} along a row`, odd, "Select columns of one kind first.");
}

/** The running results of `step`, from the left. */
export function scanAcross(values: readonly Expr[], step: (carried: Expr, value: Expr) => Expr): Expr[] {
  const results: Expr[] = [];
  for (const [i, value] of values.entries()) results.push(i ? step(results[i - 1], value) : value);
  return results;
}
