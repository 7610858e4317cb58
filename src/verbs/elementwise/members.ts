import { PintailError } from "../../errors.js";
import { getOption } from "../../options/options.js";
import { aggregate, and, call, coalesce, FALSE, isNull, isTrue, literal, matches, or, TRUE } from "../../plan/build.js";
import { valueBehindText } from "../../plan/column-axis.js";
import { BOOL, type DType, isNumeric, valueType } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { memberOf, scalarOf } from "../../plan/rows.js";
import { labelIn, mapColumns, type Table } from "../../plan/table.js";
import { Timedelta } from "../../plan/time.js";
import { fromPhysical, isMissing, toPhysical } from "../../plan/value.js";
import { buildVector } from "../../plan/vector.js";
import { constantOf, LazyValue } from "../align/operand.js";
import { localTable } from "../construct/tables.js";
import { comparable, plain } from "../convert.js";
import { broadcast } from "./broadcast.js";
import { comparands, equalityKey, operate } from "./operators.js";

// Membership: `isin`, and the matching of values that `map` and `replace` share with it.

function isOfKind(value: unknown, dtype: DType): boolean {
  if (isNumeric(dtype)) return typeof value === "number" || typeof value === "bigint" || typeof value === "boolean";
  if (dtype.kind === "timedelta") return typeof value === "number" || value instanceof Timedelta;
  return dtype.kind !== "str" || typeof value === "string";
}

/** A present value as `dtype` holds it; undefined if no value of that dtype equals it. */
export function asHeldValue(given: unknown, dtype: DType): Physical | undefined {
  const value = valueBehindText(given, dtype);
  if (!isOfKind(value, dtype)) return undefined;
  try {
    const held = toPhysical(value, dtype);
    if (dtype.kind === "decimal") return Number(`${held}e-${dtype.scale}`) === Number(value) ? held : undefined;
    if (dtype.kind === "period") return fromPhysical(held, dtype) === value ? held : undefined;
    if (dtype.kind === "date")
      return toPhysical(value, { kind: "datetime", zone: null }) === BigInt(held as number) * 86_400_000_000n ? held : undefined;
    return held === 0 ? 0 : held;
  } catch (error) {
    if (error instanceof PintailError) return undefined;
    throw error;
  }
}

/** Values to look for: a user's own, or the one column of a lazy table. */
export type Candidates = readonly unknown[] | Table;

function amongRows(x: Expr, { rows, columns: [{ expr }] }: Table): Expr {
  const hasGap = expr.nullable && x.nullable ? scalarOf(rows, coalesce(aggregate("any", [isNull(expr)], BOOL), FALSE)) : FALSE;
  const gapFound = and(isNull(x), hasGap);
  if (!comparable(x.dtype, expr.dtype)) return gapFound;
  const [probe, member] = comparands(x, expr);
  return or(isTrue(memberOf(probe, rows, member)), gapFound);
}

function amongValues(x: Expr, members: readonly unknown[]): Expr {
  const dtype = valueType(x.dtype);
  const held = [...new Set(members.filter((value) => !isMissing(value)).map((value) => asHeldValue(value, dtype)))].filter(
    (value) => value !== undefined,
  );
  const gapFound = members.some(isMissing) ? isNull(x) : FALSE;
  if (!held.length) return gapFound;
  if (held.length > getOption("compute.isin_limit"))
    return or(amongRows(x, localTable([{ label: "member", vector: buildVector(dtype, held.length, (i) => held[i]) }])), gapFound);
  const [sought, ...listed] = [plain(x), ...held.map((value) => literal(value, dtype))].map(equalityKey);
  return or(isTrue(call("in", [sought, ...listed], BOOL)), gapFound);
}

/** Equality under which a missing value equals a missing value. */
export function agree(a: Expr, b: Expr): Expr {
  if (!comparable(a.dtype, b.dtype)) return and(isNull(a), isNull(b));
  const [x, y] = comparands(a, b);
  return x === y ? TRUE : matches(x, y);
}

/** Whether each value is among `members`. A missing value matches a missing value. */
export function isin(x: Expr, members: Candidates): Expr {
  if (!Array.isArray(members)) return amongRows(x, members as Table);
  const lazy = members.filter((member) => member instanceof LazyValue);
  const known = lazy.length ? members.filter((member) => !(member instanceof LazyValue)) : members;
  return or(amongValues(x, known), ...lazy.map(({ expr }) => agree(x, expr)));
}

/** Each column against its own members; a column that has none is false. */
export function isinByColumn(table: Table, members: readonly (readonly [unknown, Candidates])[]): Table {
  const byLabel = new Map<string | null, Candidates>(members.map(([label, values]) => [labelIn(table, label), values]));
  return mapColumns(table, (expr, { label }) => isin(expr, byLabel.get(label) ?? []));
}

/** A frame against a Series or a frame: the labels must match as well as the values. */
export function isinAligned(frame: Table, other: { readonly kind: "series" | "frame"; readonly table: Table }): Table {
  const { table, spreads } = broadcast(frame, [{ input: other, axis: 0 }], "left");
  return mapColumns(table, (expr, { label }, i) => {
    const cell = spreads[0].at(label, i);
    return cell ? operate("eq", expr, constantOf(cell)) : FALSE;
  });
}
