import { integer, oneOf } from "../../options/arguments.js";
import { aggregate, and, compare, countRows, int, isNull, matches, notNull, or, TRUE, when } from "../../plan/build.js";
import { INT64, isNumeric, isTime } from "../../plan/dtype.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { reversed, rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { scalarOf } from "../../plan/rows.js";
import type { Field, Table } from "../../plan/table.js";
import { assuming, wrongType } from "../convert.js";
import { firstRows, keepRows } from "../project.js";
import { reverse, rowCount } from "./positions.js";

/** Whether a row sorts no later than the last row of `top`. Ranking every row instead would sort them all. */
function reachesLast(top: Table, keys: readonly SortKey[]): Expr {
  const last = firstRows(reverse(top), 1).rows;
  const reaches = keys.reduceRight((rest: Expr, { expr, descending }) => {
    const bound = scalarOf(last, aggregate("min", [expr], expr.dtype));
    const earlier = or(compare(descending ? "gt" : "lt", expr, bound), and(notNull(expr), isNull(bound)));
    return or(earlier, and(matches(expr, bound), rest));
  }, TRUE);
  return and(reaches, compare("gt", scalarOf(last, countRows()), int(0)));
}

/** The `n` rows with the largest or smallest values of `by`. Missing values come last. */
export function topRows(
  table: Table,
  method: "nlargest" | "nsmallest",
  given: unknown,
  by: readonly Field[],
  keep: unknown = "first",
): Table {
  const n = Math.max(0, integer("n", given));
  const ties = oneOf("keep", keep, ["first", "last", "all"]);
  for (const column of by) {
    const { dtype } = assuming(INT64, column).expr;
    if (!isNumeric(dtype) && !isTime(dtype) && dtype.kind !== "period")
      throw wrongType(method, column, "Use sortValues and head.");
  }
  const keys = by.map(({ expr }) => sortKey(expr, method === "nlargest"));
  if (ties === "first") return firstRows(sortBy(table, keys), n);
  if (ties === "all") return sortBy(keepRows(table, reachesLast(firstRows(sortBy(table, keys), n), keys)), keys);
  // pandas puts later rows first among ties, except among missing values and when every row is asked for.
  const inOrder = when(or(isNull(by[0].expr), compare("le", rowCount(table), int(n))), rowPosition(table));
  return firstRows(sortBy({ ...table, order: reversed(table.order) }, [...keys, sortKey(inOrder)]), n);
}
