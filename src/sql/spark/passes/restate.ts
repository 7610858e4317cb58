import { call, isCall, TRUE, when } from "../../../plan/build.js";
import type { Call, Expr } from "../../../plan/expr.js";
import { isExpr, rewriteExprs, rewriteQuery } from "../../../plan/graph.js";
import type { Query } from "../../../plan/relation.js";
import { keepName } from "../../../plan/rows.js";
import { restateMeasure, restateWindow } from "./aggregates.js";
import { ARITHMETIC } from "./arithmetic.js";
import { CASTS } from "./casts.js";
import { noteSize } from "./ranges.js";
import { changed } from "./rule.js";
import { restateSlice } from "./slices.js";
import { TEXT } from "./text.js";
import { choosingPatterns } from "./time-text.js";
import { TIMES } from "./times.js";

/** By the name of the template, for those whose Spark form depends on dtypes or on a constant argument. */
export const RULES = new Map(Object.entries({ ...ARITHMETIC, ...CASTS, ...TEXT, ...TIMES }));

/** Spark folds a CASE whose branches are equal constants, and the subquery that should raise an error goes with it. */
function keepingAlarm(node: Call): Expr {
  const [condition, ...values] = node.args;
  if (condition.kind !== "subquery" || !values.every((value) => value.kind === "literal" && !value.value)) return node;
  return changed(node, { args: node.args.with(-1, when(call("spark_never", [], node.dtype), TRUE, node.args.at(-1))) });
}

function restated(node: Expr): Expr {
  if (isCall(node, "case")) return node.dtype.kind === "bool" ? keepingAlarm(node) : (choosingPatterns(node) ?? node);
  if (node.kind === "call" && node.lambda)
    return changed(node, { lambda: { ...node.lambda, body: rewriteExprs([node.lambda.body], restated)[0] } });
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
