import { aggregate, and, coalesce, compare, int, isNull, isTrue, notNull, or, TRUE, windowCall } from "../../plan/build.js";
import { BOOL } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { isOrderedBy, sortable } from "../../plan/order.js";
import { scalarOf } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";

/** Over aggregates of the table's rows: whether `keys`, read as a tuple, never fall (or rise) and are never missing. */
export function monotonicity(table: Table, given: readonly Expr[], descending: boolean): Expr {
  const keys = given.map(sortable);
  let inOrder: Expr = TRUE;
  if (!isOrderedBy(table, given, descending)) {
    const before = keys.map((key) => windowCall("lag", [key, int(1)], key.dtype, { rows: table.rows, orderBy: table.order }));
    const from = (i: number): Expr => {
      const [a, b] = descending ? [keys[i], before[i]] : [before[i], keys[i]];
      return i === keys.length - 1 ? compare("le", a, b) : or(compare("lt", a, b), and(compare("eq", a, b), from(i + 1)));
    };
    inOrder = or(isNull(before[0]), isTrue(from(0)));
  }
  const fine = and(...keys.map(notNull), inOrder);
  return fine === TRUE ? TRUE : coalesce(aggregate("all", [fine], BOOL), TRUE);
}

/** The same as a scalar. */
export function isMonotonic(table: Table, keys: readonly Expr[], descending = false): Expr {
  return scalarOf(table.rows, monotonicity(table, keys, descending));
}
