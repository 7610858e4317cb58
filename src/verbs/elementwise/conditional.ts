import { invalidArgument, PintailError } from "../../errors.js";
import { and, cases, check, compare, FALSE, isLiteral, isNull, isTrue, not, notNull, retype, when } from "../../plan/build.js";
import { dtypeName, isNumber, sameType, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { describeField, type Field, field, mapColumns, type Table } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import type { Constant } from "../align/operand.js";
import { constantOf } from "../align/operand.js";
import { comparable, convert, plain, tryCast, unify } from "../convert.js";
import type { Inclusive } from "../time/date-range.js";
import { operateOn } from "./binary.js";
import { type AxisInput, broadcast, type Input } from "./broadcast.js";
import { categoryPosition } from "./category-order.js";
import { operate, valueBeside } from "./operators.js";

// Choosing between a column's values and others: where, mask, caseWhen, clip.

/** `value` as one of the column's categories. Any other is an error in a row where it is `used`. */
function asCategory(column: Field, value: Expr, used: Expr): Expr {
  const { dtype } = column.expr;
  if (dtype.kind !== "category" || sameType(value.dtype, dtype) || isLiteral(value, null)) return convert(value, dtype);
  const advice = ` is not a category of ${describeField(column)}. Add it with cat.addCategories first.`;
  const [held, given] = unify([plain(column.expr), value]);
  const isWider = !sameType(held.dtype, dtype.value);
  if (isWider && !isNumber(given.dtype)) return check(column.expr, and(used, notNull(value)), "INVALID_VALUE", value, advice);
  // A number of a wider dtype counts if narrowing it loses nothing, as with 6.0 among integers.
  const narrowed = isWider ? tryCast(given, dtype.value) : given;
  const exact = isWider ? when(compare("eq", convert(narrowed, given.dtype), given), narrowed) : given;
  return check(
    retype(exact, dtype),
    and(used, notNull(given), isNull(categoryPosition(dtype, exact))),
    "INVALID_VALUE",
    given,
    advice,
  );
}

/** The column and the values that may replace its own, in a dtype that holds them all. A category stays one. */
export function withReplacements(column: Field, branches: readonly (readonly [used: Expr, value: Constant])[]): Expr[] {
  const values = branches.map(([, cell]) =>
    cell.kind === "scalar" ? cell.expr : valueBeside(cell.value, valueType(column.expr.dtype)),
  );
  if (column.expr.dtype.kind !== "category") return unify([column.expr, ...values]);
  return [column.expr, ...values.map((value, i) => asCategory(column, value, branches[i][0]))];
}

/** The value of the first branch whose condition holds, else the column's own. */
export function replaceWhere(column: Field, given: readonly (readonly [Expr, Constant])[]): Expr {
  const branches = given.filter(([condition]) => !isLiteral(condition, false));
  const [own, ...values] = withReplacements(column, branches);
  return cases(
    branches.map(([condition], i) => [condition, values[i]]),
    own,
  );
}

export function conditionOf(method: string, cell: Constant | undefined): Expr {
  const expr = plain(constantOf(cell ?? { kind: "value", value: null }, FALSE.dtype));
  if (expr.dtype.kind === "bool") return expr;
  throw new PintailError(
    "WRONG_DTYPE",
    `The condition of ${method} must have dtype bool, not ${dtypeName(expr.dtype)}. Compare first, as in gt(0).`,
  );
}

/** On a frame, a Series could be matched to the rows or to the columns, and pandas does not guess. */
function along(name: string, input: Input, axis: 0 | 1 | null | undefined): AxisInput {
  if (axis === undefined && input.kind === "series")
    throw invalidArgument(`${name} is a Series, so pass { axis: 0 } to match it to the rows or { axis: 1 } to the columns.`);
  return { input, axis: axis === undefined ? 1 : axis };
}

const MISSING: Constant = { kind: "value", value: null };

/** `axis` is null for a Series. A cell with no condition is replaced, by `where` and by `mask` alike. */
export function keepWhere(
  method: "where" | "mask",
  given: Table,
  condition: Input,
  other: Input,
  axis: 0 | 1 | null | undefined,
): Table {
  if (condition.kind === "value" || condition.kind === "mapping")
    throw invalidArgument(`The condition of ${method} is a boolean Series, DataFrame or array, or a callback that gives one.`);
  const inputs = [{ input: condition, axis: axis === null ? null : (0 as const) }, along("other", other, axis)];
  const { table, spreads } = broadcast(given, inputs, "left");
  return mapColumns(table, (_, column, i) => {
    const holds = conditionOf(method, spreads[0].at(column.label, i));
    const kept = method === "where" ? holds : not(holds);
    const [own, value] = withReplacements(column, [[not(isTrue(kept)), spreads[1].at(column.label, i) ?? MISSING]]);
    return when(kept, own, value);
  });
}

export function caseWhen(series: Table, branches: readonly (readonly [Input, Input])[]): Table {
  const { table, spreads } = broadcast(
    series,
    branches.flat().map((input) => ({ input, axis: null })),
    "left",
  );
  const cells = spreads.map((spread) => spread.at(null, 0) as Constant);
  // As in `mask`, a row that a condition lacks counts as chosen.
  const chosen = (cell: Constant): Expr => not(isTrue(not(conditionOf("caseWhen", cell))));
  return mapColumns(table, (_, column) =>
    replaceWhere(
      column,
      branches.map((_, i) => [chosen(cells[2 * i]), cells[2 * i + 1]]),
    ),
  );
}

/** `inOrder`: the lower bound is known not to be above the upper one. Otherwise the upper one wins. */
function clipColumn(column: Field, lower: Constant, upper: Constant, inOrder: boolean): Expr {
  const beyond = (expr: Expr, op: "lt" | "gt", bound: Constant): [Expr, Constant] => [
    operateOn(expr, bound, { op }, describeField(column)),
    bound,
  ];
  const below = beyond(column.expr, "lt", lower);
  if (inOrder) return replaceWhere(column, [below, beyond(column.expr, "gt", upper)]);
  const raised = replaceWhere(column, [below]);
  return replaceWhere(field(column.label, raised), [beyond(raised, "gt", upper)]);
}

/** Two single bounds that are given the wrong way round are swapped, as in pandas. */
function ordered(lower: Input, upper: Input): [Input, Input] {
  if (lower.kind === "value" && upper.kind === "value") {
    const [low, high] = [lower.value, upper.value] as number[];
    return !isMissing(low) && !isMissing(high) && low > high ? [upper, lower] : [lower, upper];
  }
  if ((lower.kind !== "value" && lower.kind !== "scalar") || (upper.kind !== "value" && upper.kind !== "scalar"))
    return [lower, upper];
  const known = (lower.kind === "scalar" ? lower : (upper as Constant & { kind: "scalar" })).expr.dtype;
  const bounds = [constantOf(lower, known), constantOf(upper, known)];
  if (!comparable(bounds[0].dtype, bounds[1].dtype) || bounds.some((bound) => isLiteral(bound, null))) return [lower, upper];
  const [low, high] = unify(bounds);
  const swapped = operate("gt", low, high);
  return [
    { kind: "scalar", expr: when(swapped, high, low) },
    { kind: "scalar", expr: when(swapped, low, high) },
  ];
}

/** A missing bound is no bound. `axis` is null for a Series. */
export function clip(given: Table, lower: Input, upper: Input, axis: 0 | 1 | null | undefined): Table {
  const inputs = ordered(lower, upper).map((bound, i) => along(i ? "upper" : "lower", bound, axis));
  const { table, spreads } = broadcast(given, inputs, "left");
  const inOrder = inputs.every(({ input }) => input.kind === "value" || input.kind === "scalar");
  return mapColumns(table, (_, column, i) =>
    clipColumn(column, spreads[0].at(column.label, i) ?? MISSING, spreads[1].at(column.label, i) ?? MISSING, inOrder),
  );
}

export const INCLUSIVE = ["both", "neither", "left", "right"] as const;

export function isBetween(column: Field, left: Constant, right: Constant, inclusive: Inclusive): Expr {
  const subject = describeField(column);
  return and(
    operateOn(column.expr, left, { op: inclusive === "both" || inclusive === "left" ? "ge" : "gt" }, subject),
    operateOn(column.expr, right, { op: inclusive === "both" || inclusive === "right" ? "le" : "lt" }, subject),
  );
}

export function between(series: Table, left: Input, right: Input, inclusive: Inclusive): Table {
  const { table, spreads } = broadcast(
    series,
    [left, right].map((input) => ({ input, axis: null })),
    "left",
  );
  const [low, high] = spreads.map((spread) => spread.at(null, 0) as Constant);
  const [own] = table.columns;
  const agrees = [left, right].every((bound) => bound.kind !== "series" || bound.table.columns[0].label === own.label);
  return { ...table, columns: [field(agrees ? own.label : null, isBetween(own, low, high, inclusive))] };
}
