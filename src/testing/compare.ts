import { type DType, isNumeric, valueType } from "../plan/dtype.js";
import type { Physical } from "../plan/expr.js";
import { MICROS_PER_DAY } from "../plan/time.js";
import { fromPhysical } from "../plan/value.js";

export interface Tolerance {
  /** Undefined: exact for integers only, as in pandas. */
  readonly exact: boolean | undefined;
  readonly rtol: number;
  readonly atol: number;
}

/** A value as the engine holds it. */
export interface Held {
  readonly value: Physical;
  readonly dtype: DType;
}

function closeNumbers(a: number | bigint, b: number | bigint, exact: boolean, { rtol, atol }: Tolerance): boolean {
  if (a <= b && a >= b) return true;
  const [x, y] = [Number(a), Number(b)];
  return (
    !exact &&
    Number.isFinite(x) &&
    Number.isFinite(y) &&
    Math.abs(x - y) <= Math.max(atol, rtol * Math.max(Math.abs(x), Math.abs(y)))
  );
}

function nanoseconds({ value, dtype }: Held): bigint | null {
  if (dtype.kind === "date") return BigInt(value as number) * MICROS_PER_DAY * 1000n;
  return dtype.kind === "datetime" ? (value as bigint) * (dtype.nanos ? 1n : 1000n) : null;
}

/** Values that JavaScript holds, as in an `object` column. */
function sameObjects(a: unknown, b: unknown, tolerance: Tolerance): boolean {
  const isNumber = (value: unknown): value is number | bigint => typeof value === "number" || typeof value === "bigint";
  if (isNumber(a) && isNumber(b)) return closeNumbers(a, b, tolerance.exact === true, tolerance);
  if (a instanceof Date || b instanceof Date) return a instanceof Date && b instanceof Date && a.getTime() === b.getTime();
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const others = new Map(Object.entries(b));
  return (
    Array.isArray(a) === Array.isArray(b) &&
    Object.keys(a).length === others.size &&
    Object.entries(a).every(([key, item]) => others.has(key) && sameObjects(item, others.get(key), tolerance))
  );
}

/** Lists match item by item, and structs field by field, by name. */
function sameNested(a: Held, b: Held, tolerance: Tolerance): boolean {
  const [x, y] = [a.dtype, b.dtype];
  const [items, others] = [a.value, b.value] as Physical[][];
  if (x.kind === "list" && y.kind === "list")
    return (
      items.length === others.length &&
      items.every((value, i) => sameValues({ value, dtype: x.item }, { value: others[i], dtype: y.item }, tolerance))
    );
  if (x.kind === "struct" && y.kind === "struct") {
    return (
      items.length === others.length &&
      x.fields.every(({ name, dtype }, i) => {
        const j = y.fields.findIndex((field) => field.name === name);
        return j >= 0 && sameValues({ value: items[i], dtype }, { value: others[j], dtype: y.fields[j].dtype }, tolerance);
      })
    );
  }
  return false;
}

export function sameValues(left: Held, right: Held, tolerance: Tolerance): boolean {
  const [a, b] = [left, right].map(({ value, dtype }) => ({
    value: Number.isNaN(value) ? null : value,
    dtype: valueType(dtype),
  }));
  if (a.value === null || b.value === null) return a.value === b.value;
  const [x, y] = [a.dtype, b.dtype];
  const shown = ({ value, dtype }: Held): unknown => fromPhysical(value, dtype);
  if (x.kind === "object" || y.kind === "object") return sameObjects(shown(a), shown(b), tolerance);
  if (x.kind === "decimal" && y.kind === "decimal")
    return (a.value as bigint) * 10n ** BigInt(y.scale) === (b.value as bigint) * 10n ** BigInt(x.scale);
  if (isNumeric(x) && isNumeric(y)) {
    const number = (held: Held): number | bigint => (held.dtype.kind === "bool" ? Number(held.value) : (shown(held) as number));
    return closeNumbers(number(a), number(b), tolerance.exact ?? (x.kind === "int" && y.kind === "int"), tolerance);
  }
  if (nanoseconds(a) !== null) {
    const isZoned = (dtype: DType): boolean => dtype.kind === "datetime" && dtype.zone !== null;
    return nanoseconds(a) === nanoseconds(b) && isZoned(x) === isZoned(y);
  }
  if (x.kind === "list" || x.kind === "struct") return sameNested(a, b, tolerance);
  return (
    x.kind === y.kind &&
    (x.kind === "binary" ? Buffer.compare(a.value as Uint8Array, b.value as Uint8Array) === 0 : a.value === b.value)
  );
}
