import { listItem, literal } from "../../../plan/build.js";
import { type DType, listOf } from "../../../plan/dtype.js";
import type { Expr, Physical, SortKey } from "../../../plan/expr.js";
import { lowerExpr, lowerSortKey, type SelectScope } from "../../expression.js";
import { alias, fragment, joined, raw, reference, type SqlNode } from "../../nodes.js";
import { spark } from "../dialect.js";

// The statements of this folder read one view, by the names of its columns. Their expressions have no subqueries.

const SCOPE: Partial<SelectScope> = { dialect: spark, column: ({ name }) => reference(name) };

export const lowered = (expr: Expr): SqlNode => lowerExpr(expr, SCOPE as SelectScope);

export const sortKeys = (order: readonly SortKey[]): SqlNode =>
  joined(order.map((key) => lowerSortKey(key, lowered(key.expr), spark)));

/** The rows of `from`, with more columns. */
export function extended(from: SqlNode, columns: readonly (readonly [name: string, value: SqlNode])[]): SqlNode {
  return fragment`(select ${joined([raw("*"), ...columns.map(([name, value]) => alias(value, name))])} from ${from})`;
}

/** The one of some constants that is at `position`. Unlike a literal by itself, it may be NaN. */
export function constantAt(values: readonly Physical[], dtype: DType, position: Expr): Expr {
  return listItem(literal(values, listOf(dtype)), position);
}
