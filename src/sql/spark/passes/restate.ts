import { isCall, TRUE, when } from "../../../plan/build.js";
import type { Call, Expr } from "../../../plan/expr.js";
import type { SqlFunction, TemplateOf } from "../../../plan/functions.js";
import { isExpr, rewriteExprs, rewriteQuery } from "../../../plan/graph.js";
import type { Query } from "../../../plan/relation.js";
import { keepName } from "../../../plan/rows.js";
import { restateMeasure, restateWindow } from "./aggregates.js";
import { ARITHMETIC } from "./arithmetic.js";
import { CASTS } from "./casts.js";
import { noteSize } from "./ranges.js";
import { changed, type SparkRule, sparkCall } from "./rule.js";
import { restateSlice } from "./slices.js";
import { TEXT } from "./text.js";
import { choosingPatterns } from "./time-text.js";
import { TIMES } from "./times.js";

/** Functions that Spark refuses. Only DuckDB's own readers, and the optimiser's rewrites for DuckDB, call them. */
type DuckdbOnly =
  | "bits_have"
  | "bits_length"
  | "bits_of"
  | "code_number"
  | "file_json_structure"
  | "file_json_type"
  | "float_var_pop_wide"
  | "float_var_samp_wide"
  | "has_nanoseconds"
  | "is_drawn"
  | "is_listed"
  | "largest_values"
  | "nan_to_null_wide"
  | "parquet_file_of"
  | "ranked_values"
  | "screen_nan_wide"
  | "smallest_values"
  | "zero_to_null";

/** A rule for each of the plan's functions that has no Spark template and is not declared above. */
export type CoversSpark = Record<Exclude<TemplateOf<"duckdb">, TemplateOf<"spark"> | DuckdbOnly>, SparkRule>;

/**
 * For the functions whose Spark form depends on dtypes or on a constant argument.
 * If the compiler misses a property here, give that function a Spark template or a rule, or add it to `DuckdbOnly`.
 */
const RULES: Partial<Record<SqlFunction, SparkRule>> = { ...ARITHMETIC, ...CASTS, ...TEXT, ...TIMES } satisfies CoversSpark;

/** Spark folds a CASE whose branches are equal constants, and the subquery that should raise an error goes with it. */
function keepingAlarm(node: Call): Expr {
  const [condition, ...values] = node.args;
  if (condition.kind !== "subquery" || !values.every((value) => value.kind === "literal" && !value.value)) return node;
  return changed(node, { args: node.args.with(-1, when(sparkCall("spark_never", [], node.dtype), TRUE, node.args.at(-1))) });
}

function restated(node: Expr): Expr {
  if (isCall(node, "case")) return node.dtype.kind === "bool" ? keepingAlarm(node) : (choosingPatterns(node) ?? node);
  if (node.kind === "call" && node.lambda)
    return changed(node, { lambda: { ...node.lambda, body: rewriteExprs([node.lambda.body], restated)[0] } });
  if (node.kind === "call") return RULES[node.fn]?.(node) ?? node;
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
