import type { ErrorCode } from "../errors.js";
import { BOOL, type DType, INT64, listOf, STR, sameType, valueType } from "./dtype.js";
import { type Aggregate, type Expr, nextId, type Window, type WindowSpec } from "./expr.js";
import type { AnyFunction, ArgumentsOf, PlanFunction, SqlFunction } from "./functions.js";
import { rewriteExprs } from "./graph.js";
import {
  alwaysFinite,
  bool,
  call,
  FALSE,
  type Facts,
  int,
  isCall,
  isLiteral,
  literal,
  nullOf,
  TRUE,
  text,
  uncheckedCall,
} from "./nodes.js";
import { periodText } from "./period-exprs.js";

// Constructors for expressions. They have SQL's semantics and convert nothing: pandas' rules are in `verbs/`.

export * from "./nodes.js";

/** SQL's own cast, but a period gives its text. pandas' conversions are in `verbs/convert.ts`. */
export function cast(expr: Expr, dtype: DType, facts: Facts = {}): Expr {
  if (sameType(expr.dtype, dtype)) return expr;
  if (isLiteral(expr, null)) return nullOf(dtype);
  const own = valueType(expr.dtype);
  if (own.kind === "period" && dtype.kind === "str") return periodText(expr, own);
  return call("cast", [expr], dtype, { finite: expr.finite && expr.dtype.kind !== "str", ...facts });
}

/** The text of a dictionary-encoded column. */
export function decoded(codes: Expr): Expr {
  return call("decode", [codes], codes.dtype);
}

/** The codes behind `decoded`, else `expr` itself. They group, sort and are null as the text does, only faster. */
export function codesOf(expr: Expr): Expr {
  return isCall(expr, "decode") ? expr.args[0] : expr;
}

export function isNull(expr: Expr): Expr {
  if (expr.kind === "literal" || !expr.nullable) return bool(expr.nullable);
  return call("is_null", [codesOf(expr)], BOOL, { nullable: false });
}

export function notNull(expr: Expr): Expr {
  if (expr.kind === "literal" || !expr.nullable) return bool(!expr.nullable);
  return call("is_not_null", [codesOf(expr)], BOOL, { nullable: false });
}

/** False where `condition` is null. */
export function isTrue(condition: Expr): Expr {
  if (isLiteral(condition, null)) return FALSE;
  return condition.nullable ? call("is_true", [condition], BOOL, { nullable: false }) : condition;
}

const OPPOSITES: Partial<Record<SqlFunction, Comparison>> = { eq: "ne", ne: "eq", lt: "ge", ge: "lt", gt: "le", le: "gt" };

export function not(condition: Expr): Expr {
  if (condition.kind === "literal") return condition.value === null ? condition : bool(!condition.value);
  if (condition.kind === "call") {
    if (condition.fn === "not") return condition.args[0];
    const opposite = OPPOSITES[condition.fn];
    if (opposite && !condition.nullable) return uncheckedCall(opposite, condition.args, BOOL);
    if (condition.fn === "is_null") return notNull(condition.args[0]);
    if (condition.fn === "is_not_null") return isNull(condition.args[0]);
  }
  return call("not", [condition], BOOL);
}

/** Combines in a balanced tree, so that thousands of terms stay shallow. Short lists go left to right. */
export function fold(terms: readonly Expr[], combine: (a: Expr, b: Expr) => Expr): Expr {
  if (terms.length <= 8) return terms.reduce((a, b) => combine(a, b));
  const middle = terms.length >> 1;
  return combine(fold(terms.slice(0, middle), combine), fold(terms.slice(middle), combine));
}

function connective(fn: "and" | "or", terms: readonly Expr[]): Expr {
  const neutral = fn === "and";
  if (terms.some((term) => isLiteral(term, !neutral))) return bool(!neutral);
  const rest = terms.filter((term) => !isLiteral(term, neutral));
  return rest.length ? fold(rest, (a, b) => call(fn, [a, b], BOOL)) : bool(neutral);
}

export const and = (...terms: Expr[]): Expr => connective("and", terms);
export const or = (...terms: Expr[]): Expr => connective("or", terms);

export type Comparison = "eq" | "ne" | "lt" | "le" | "gt" | "ge";

/** SQL's comparison: null if either side is. */
export function compare(op: Comparison, a: Expr, b: Expr): Expr {
  // A position is a row number less one, and engines recognise only a bound on the row number itself.
  if (
    isCall(a, "subtract") &&
    a.args[0].kind === "window" &&
    a.args[0].fn === "row_number" &&
    isLiteral(a.args[1], 1n) &&
    b.kind === "literal" &&
    typeof b.value === "bigint"
  ) {
    return op === "lt" ? call("le", [a.args[0], b], BOOL) : call(op, [a.args[0], int(b.value + 1n)], BOOL);
  }
  return call(op, [a, b], BOOL);
}

/** Equality under which null matches null, as pandas' keys do. Plain equality where that is enough. */
export function matches(a: Expr, b: Expr): Expr {
  if (isLiteral(a, null) || isLiteral(b, null)) return and(isNull(a), isNull(b));
  return a.nullable && b.nullable ? call("not_distinct", [a, b], BOOL, { nullable: false }) : isTrue(compare("eq", a, b));
}

/** `condition` for a place where null counts as false anyway, so the engine can push it into a scan. */
export function asPredicate(condition: Expr): Expr {
  const transparent = (expr: Expr): boolean => isCall(expr, "and") || isCall(expr, "or") || isCall(expr, "is_true");
  const strip = (expr: Expr, original: Expr): Expr => {
    if (expr.kind !== "call" || !transparent(expr)) return expr;
    if (expr.fn === "is_true") return expr.args[0];
    return expr === original ? expr : uncheckedCall(expr.fn, expr.args, BOOL);
  };
  return rewriteExprs([condition], strip, (expr) => !transparent(expr))[0];
}

/**
 * The value of the first branch whose condition holds. All values have one dtype.
 * A branch does not shield a fallible value, which may be computed in an earlier SELECT: guard its arguments.
 */
export function cases(branches: readonly (readonly [Expr, Expr])[], otherwise?: Expr): Expr {
  const { dtype } = otherwise ?? branches[0][1];
  const args: Expr[] = [];
  let last = otherwise ?? nullOf(dtype);
  for (const [condition, value] of branches) {
    if (condition.kind !== "literal") args.push(asPredicate(condition), value);
    else if (condition.value) {
      last = value;
      break;
    }
  }
  if (!args.length) return last;
  const values = [...args.filter((_, i) => i % 2), last];
  return call("case", [...args, last], dtype, {
    nullable: values.some((v) => v.nullable),
    finite: values.every((v) => v.finite),
  });
}

/** `value` where `condition` holds, else `otherwise` or null. */
export function when(condition: Expr, value: Expr, otherwise?: Expr): Expr {
  // Two guards of one value read better as one. A fallible inner condition needs the outer one to run first.
  if (
    !otherwise &&
    isCall(value, "case") &&
    value.args.length === 3 &&
    isLiteral(value.args[2], null) &&
    isCall(value.args[0], "is_not_null")
  ) {
    if (value.args[0].args[0].kind === "column") return cases([[and(condition, value.args[0]), value.args[1]]]);
  }
  return cases([[condition, value]], otherwise);
}

export function coalesce(...values: Expr[]): Expr {
  const present = values.filter((value) => !isLiteral(value, null));
  const end = present.findIndex((value) => !value.nullable);
  const args = end < 0 ? present : present.slice(0, end + 1);
  if (args.length <= 1) return args[0] ?? values[0];
  return call("coalesce", args, values[0].dtype, { nullable: end < 0, finite: args.every((arg) => arg.finite) });
}

/** Wraps a float computation that can give NaN. */
export function nanToNull(expr: Expr): Expr {
  return expr.dtype.kind === "float" ? call("nan_to_null", [expr], expr.dtype, { nullable: true, finite: expr.finite }) : expr;
}

/** The same for a column that the engine may wrongly hold to have no NaN, as when a user's SQL reads a Parquet file. */
export function screenNan(expr: Expr): Expr {
  return expr.dtype.kind === "float" ? call("screen_nan", [expr], expr.dtype, { nullable: true }) : expr;
}

/** Undoes `nanToNull` and `screenNan`, for an operation that passes NaN on and is wrapped itself. */
export function withNan(expr: Expr): Expr {
  return isCall(expr, "nan_to_null") || isCall(expr, "screen_nan") ? expr.args[0] : expr;
}

// Bare arithmetic on counts and positions, with the dtype of the left operand.
export const plus = (a: Expr, b: Expr): Expr => (isLiteral(b, 0n) ? a : call("add", [a, b], a.dtype));
export const minus = (a: Expr, b: Expr): Expr => (isLiteral(b, 0n) ? a : call("subtract", [a, b], a.dtype));
export const times = (a: Expr, b: Expr): Expr => call("multiply", [a, b], a.dtype);

export function concatText(...parts: (string | Expr)[]): Expr {
  const exprs = parts.map((part) => (typeof part === "string" ? text(part) : cast(part, STR)));
  return fold(exprs, (a, b) => call("concat", [a, b], STR));
}

export function listFrom(items: readonly Expr[], item: DType): Expr {
  if (items.every((expr) => expr.kind === "literal"))
    return literal(
      items.map((expr) => expr.value),
      listOf(item),
    );
  return call("list", items, listOf(item), { nullable: false });
}

/** The item at a position from 0; null past the end. */
export function listItem(list: Expr, position: Expr): Expr {
  return call("list_item", [list, position], list.dtype.kind === "list" ? list.dtype.item : list.dtype, { nullable: true });
}

/** Marks the errors that `check` raises, so that an engine can give them back their code. */
export const RAISED = { open: "pintail[", close: "]pintail" } as const;

/** `value`, or a `PintailError` at run time in a row where `failed` holds. Expression parts show their value. */
export function check(value: Expr, failed: Expr, code: ErrorCode, ...message: (string | Expr)[]): Expr {
  if (failed.kind === "literal" && !failed.value) return value;
  const shown = message.map((part) => (typeof part === "string" ? part : coalesce(cast(part, STR), text("null"))));
  const parts: (string | Expr)[] = [`${RAISED.open}${code}:`];
  for (const part of [...shown, RAISED.close]) {
    if (typeof part === "string" && typeof parts[parts.length - 1] === "string") parts[parts.length - 1] += part;
    else parts.push(part);
  }
  const facts = { nullable: value.nullable, finite: value.finite, fallible: true };
  return call("check", [asPredicate(failed), concatText(...parts), value], value.dtype, facts);
}

/** Calls the aggregate template `fn`. It is placed later: in a grouping, a window or a scalar. */
export const aggregate: <F extends PlanFunction>(fn: F, args: ArgumentsOf<F>, dtype: DType, facts?: Facts) => Aggregate =
  uncheckedAggregate;

/** `aggregate` for a function and arguments that come from another node. */
export function uncheckedAggregate(fn: SqlFunction, args: readonly Expr[], dtype: DType, facts: Facts = {}): Aggregate {
  const { nullable = true, finite = false } = facts;
  return { kind: "aggregate", id: nextId(), fn, args, dtype, nullable, finite: finite || alwaysFinite(dtype) };
}

export const countRows = (): Aggregate => aggregate("count_rows", [], INT64, { nullable: false });

/** The number of rows in which `expr` is not null. */
export const countOf = (expr: Expr): Aggregate =>
  expr.nullable ? aggregate("count", [expr], INT64, { nullable: false }) : countRows();

export const countWhere = (condition: Expr): Aggregate => countOf(when(condition, int(1)));

/** The aggregate over only the rows where `condition` holds. */
export function restrict(measure: Aggregate, condition: Expr): Aggregate {
  if (isLiteral(condition, true)) return measure;
  if (!measure.args.length) return countWhere(condition);
  const args = [...measure.args.slice(0, -1), when(condition, measure.args[measure.args.length - 1])];
  return { ...measure, args, id: nextId() };
}

export type PartialWindowSpec = Pick<WindowSpec, "rows"> & Partial<WindowSpec>;

/** Calls the window or aggregate template `fn` over a window. */
export const windowCall: <F extends PlanFunction>(
  fn: F,
  args: ArgumentsOf<F>,
  dtype: DType,
  spec: PartialWindowSpec,
  facts?: Facts,
) => Window = uncheckedWindow;

/** `windowCall` for a function that has no template, or that comes with its arguments from another node. */
export function uncheckedWindow(
  fn: AnyFunction,
  args: readonly Expr[],
  dtype: DType,
  spec: PartialWindowSpec,
  facts: Facts = {},
): Window {
  const { rows, partitionBy = [], orderBy = [], frame = null } = spec;
  const { nullable = true, finite = false } = facts;
  return {
    kind: "window",
    id: nextId(),
    fn,
    args,
    dtype,
    nullable,
    finite: finite || alwaysFinite(dtype),
    rows,
    partitionBy: partitionBy.filter((key) => key.kind !== "literal").map(codesOf),
    orderBy: orderBy.filter((key) => key.expr.kind !== "literal"),
    frame,
  };
}

/** One value for each row, computed in JavaScript. It is an expression like any other, so it aligns with no join. */
export function externalCall(
  external: NonNullable<Window["external"]>,
  args: readonly Expr[],
  dtype: DType,
  spec: PartialWindowSpec,
): Window {
  const made = uncheckedWindow("external_0", [TRUE, ...args], dtype, spec);
  return { ...made, fn: `external_${made.id}`, external };
}

export function isExternal(expr: Expr): expr is Window & Required<Pick<Window, "external">> {
  return expr.kind === "window" && expr.external !== undefined;
}

/** Turns every aggregate in `expr` into the same function over a window. */
export function over(expr: Expr, spec: PartialWindowSpec): Expr {
  return allOver([expr], spec)[0];
}

/** `over` for many expressions, in one walk. */
export function allOver(exprs: readonly Expr[], spec: PartialWindowSpec): Expr[] {
  return rewriteExprs(exprs, (node) =>
    node.kind === "aggregate" ? uncheckedWindow(node.fn, node.args, node.dtype, spec, node) : node,
  );
}
