import { and, call, isCall, isTrue, listFrom, not, or, withNan } from "../plan/build.js";
import { BOOL, STR } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";

// Conditions in the forms that engines test fastest. Each runs once for every row and check.

const LONGEST_SEARCHED_LIST = 16;

/**
 * `x` as if it were never missing, so that no guard is built for gaps or NaN.
 * What is computed from it means nothing where `x` is missing, and must be masked there.
 */
export function assumePresent(x: Expr): Expr {
  return x.nullable ? call("identity", [withNan(x)], x.dtype, { nullable: false, finite: x.finite }) : x;
}

/** An IN of five texts becomes a join in DuckDB, while a list is searched once for each entry of a file's dictionary. */
function searched(test: Expr): Expr {
  if (!isCall(test, "in")) return test;
  const [x, ...values] = test.args;
  const isShort = values.length <= LONGEST_SEARCHED_LIST && values.every((value) => value.kind === "literal" && !value.nullable);
  return x.dtype.kind === "str" && isShort ? call("file_among", [x, listFrom(values, STR)], BOOL) : test;
}

/** True unless `verdict` is. The negation goes inside, since engines short-circuit only bare comparisons. */
export function unless(verdict: Expr): Expr {
  if (isCall(verdict, "and")) return or(...verdict.args.map(unless));
  if (isCall(verdict, "or")) return and(...verdict.args.map(unless));
  if (isCall(verdict, "not") && !verdict.nullable) return searched(verdict.args[0]);
  return not(isTrue(searched(verdict)));
}
