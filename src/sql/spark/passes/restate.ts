import type { Expr } from "../../../plan/expr.js";
import { isExpr, rewriteQuery } from "../../../plan/graph.js";
import type { Query } from "../../../plan/relation.js";
import { keepName } from "../../../plan/rows.js";
import { restateMeasure, restateWindow } from "./aggregates.js";
import { ARITHMETIC } from "./arithmetic.js";
import { CASTS } from "./casts.js";
import { noteSize } from "./ranges.js";
import { restateSlice } from "./slices.js";
import { TEXT } from "./text.js";
import { TIMES } from "./times.js";

/** By the name of the template, for those whose Spark form depends on dtypes or on a constant argument. */
export const RULES = new Map(Object.entries({ ...ARITHMETIC, ...CASTS, ...TEXT, ...TIMES }));

function restated(node: Expr): Expr {
  if (node.kind === "call") return RULES.get(node.fn)?.(node) ?? node;
  if (node.kind === "window") return restateWindow(node);
  return node.kind === "aggregate" ? restateMeasure(node) : node;
}

/** Says the query in terms that Spark accepts, and that mean the same under every setting of a session. */
export function restate(query: Query): Query {
  return rewriteQuery(query, (node, original) => {
    if (!isExpr(node)) return node.kind === "slice" ? restateSlice(node) : node;
    const result = restated(node);
    noteSize(result, node);
    return keepName(result, original as Expr);
  });
}
