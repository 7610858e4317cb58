import { integer, oneOf } from "../../options/arguments.js";
import { compare, int, isNull, or, when, windowCall } from "../../plan/build.js";
import { INT64, isNumeric } from "../../plan/dtype.js";
import { reversed, rowPosition, sortBy, sortKey } from "../../plan/order.js";
import type { Field, Table } from "../../plan/table.js";
import { wrongType } from "../convert.js";
import { firstRows, keepRows } from "../project.js";
import { rowCount } from "./positions.js";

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
    const { dtype } = column.expr;
    if (!isNumeric(dtype) && !["datetime", "date", "timedelta"].includes(dtype.kind))
      throw wrongType(method, column, "Use sortValues and head.");
  }
  const keys = by.map(({ expr }) => sortKey(expr, method === "nlargest"));
  if (ties === "first") return firstRows(sortBy(table, keys), n);
  if (ties === "all") {
    const rank = windowCall("window_rank", [], INT64, { rows: table.rows, orderBy: keys }, { nullable: false });
    return sortBy(keepRows(table, compare("le", rank, int(n))), keys);
  }
  // pandas puts later rows first among ties, except among missing values and when every row is asked for.
  const inOrder = when(or(isNull(by[0].expr), compare("le", rowCount(table), int(n))), rowPosition(table));
  return firstRows(sortBy({ ...table, order: reversed(table.order) }, [...keys, sortKey(inOrder)]), n);
}
