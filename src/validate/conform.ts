import { PintailError, quote } from "../errors.js";
import { and, call, compare, FALSE, isNull, isTrue, literal, not, notNull, TRUE, when } from "../plan/build.js";
import { dtypeName, valueType } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { parseDType } from "../plan/parse-dtype.js";
import { type Field, field, type Table } from "../plan/table.js";
import { toPhysical } from "../plan/value.js";
import { plain } from "../verbs/convert.js";
import { spellsMissing, tryAstype } from "../verbs/elementwise/astype.js";
import { fillColumn } from "../verbs/elementwise/missing.js";
import { textOf } from "../verbs/text/values.js";
import type { FieldRules } from "./column.js";
import { fault, type RuleScope, type ValidationRule } from "./rules.js";

/** A column or a level, brought as near to its declared dtype as it goes. */
export interface Conformed {
  readonly field: Field;
  /** False where a present value became null, since it does not fit the dtype. */
  readonly readable: Expr;
  /** Whether it has the declared dtype. */
  readonly fits: boolean;
  readonly rules: readonly ValidationRule[];
}

function hasDType({ dtype }: Expr, wanted: string | null): boolean {
  return wanted === null || dtypeName(dtype) === (wanted === "category" ? wanted : dtypeName(parseDType(wanted)));
}

/** The values as `dtype`, null where they cannot be. As in pandas, "int64" cuts a fraction off and "Int64" refuses it. */
function coerced(given: Field, dtype: string, table: Table): Expr {
  const x = plain(given.expr);
  const exact = /^U?Int/.test(dtype.trim()) && x.dtype.kind === "float";
  const source = exact ? when(compare("eq", x, call("cast_trunc", [x], x.dtype)), x) : given.expr;
  return tryAstype({ label: given.label, expr: source }, dtype, table);
}

function withDefault(column: Field, { default: value, dtype }: FieldRules, readable: Expr): Field {
  if (value === null) return column;
  const own = valueType(column.expr.dtype);
  if (dtype === null || dtype === "category") return field(column.label, fillColumn(column, { kind: "value", value }, readable));
  return field(column.label, when(and(isNull(column.expr), readable), literal(toPhysical(value, own), own), column.expr));
}

/** Coerces if asked, checks the dtype, and fills in the default. */
export function conform(given: Field, declared: FieldRules, coerce: boolean, table: Table, scope: RuleScope): Conformed {
  const { label, expr } = given;
  const { dtype } = declared;
  const whole = (result: Field): Conformed => ({ field: result, readable: TRUE, fits: true, rules: [] });
  const misfit = (check: string, found: string): Conformed => ({
    ...whole(given),
    fits: false,
    rules: [fault(scope, label, check, found)],
  });
  const converted = (check: string, result: Expr, meansMissing: Expr): Conformed => {
    const lost = and(notNull(expr), isNull(result), not(isTrue(meansMissing)));
    const test = { kind: "row", failed: and(scope.mask, lost), tested: scope.mask, value: plain(expr) } as const;
    const readable = not(lost);
    const filled = withDefault(field(label, result), declared, readable);
    return { field: filled, readable, fits: true, rules: [{ column: label, check, test }] };
  };

  if (dtype === null || hasDType(expr, dtype)) return whole(withDefault(given, declared, TRUE));
  if (!coerce) {
    const check = `dtype(${quote(dtype)})`;
    // Mixed values are text or not one by one.
    const mixed = expr.dtype.kind === "object" && dtype !== "category" && parseDType(dtype).kind === "str";
    return mixed ? converted(check, textOf("validate", given), FALSE) : misfit(check, dtypeName(expr.dtype));
  }
  if (dtype === "category") return whole(field(label, tryAstype(withDefault(given, declared, TRUE), dtype, table)));
  const check = `coerce(${quote(dtype)})`;
  let result: Expr;
  try {
    result = coerced(given, dtype, table);
  } catch (error) {
    if (!(error instanceof PintailError)) throw error;
    return misfit(check, error.message);
  }
  return converted(check, result, spellsMissing(when(isNull(result), plain(expr)), result.dtype));
}
