import type { Expr } from "./expr.js";

export interface IntType {
  readonly kind: "int";
  readonly bits: 8 | 16 | 32 | 64;
  readonly signed: boolean;
}

/** Held as a zoneless timestamp; with a zone, as the UTC instant. No session setting can shift it. */
export interface DatetimeType {
  readonly kind: "datetime";
  readonly zone: string | null;
  /** Set only by sources that carry nanoseconds. Everything else counts microseconds. */
  readonly nanos?: boolean;
}

/** Held as a 64-bit ordinal; see `period.ts`. */
export interface PeriodType {
  readonly kind: "period";
  /** As pandas names it, such as "M", "Q-DEC" or "15min". */
  readonly freq: string;
  readonly unit: "Y" | "Q" | "M" | "W" | "B" | "D" | "h" | "min" | "s" | "ms" | "us";
  /** How many units one period spans. */
  readonly count: number;
  /** Where the ordinal 0 starts, from 1970: in months for years and quarters, in microseconds for weeks. */
  readonly phase: bigint;
}

/** Held as the values themselves, so a category costs nothing until its categories matter. */
export interface CategoryType {
  readonly kind: "category";
  readonly value: DType;
  /** A list expression: a literal, or a subquery when the data decides. */
  readonly categories: Expr;
  /** The categories ascend by value, so sorting needs no codes. */
  readonly ascending: boolean;
  readonly ordered: boolean;
}

export interface StructField {
  readonly name: string;
  readonly dtype: DType;
}

export type DType =
  | IntType
  | DatetimeType
  | PeriodType
  | CategoryType
  | { readonly kind: "float"; readonly bits: 32 | 64 }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "bool" }
  | { readonly kind: "str" }
  | { readonly kind: "binary" }
  | { readonly kind: "date" }
  // Held as a 64-bit count of microseconds.
  | { readonly kind: "timedelta" }
  | { readonly kind: "list"; readonly item: DType }
  | { readonly kind: "struct"; readonly fields: readonly StructField[] }
  // Held as text behind a one-letter tag; see `object.ts`.
  | { readonly kind: "object" }
  // A bare `null` operand, which takes the dtype of what it meets.
  | { readonly kind: "null" };

export const INT8: DType = { kind: "int", bits: 8, signed: true };
export const INT32: DType = { kind: "int", bits: 32, signed: true };
export const INT64: DType = { kind: "int", bits: 64, signed: true };
export const UINT64: DType = { kind: "int", bits: 64, signed: false };
export const FLOAT32: DType = { kind: "float", bits: 32 };
export const FLOAT64: DType = { kind: "float", bits: 64 };
export const BOOL: DType = { kind: "bool" };
export const STR: DType = { kind: "str" };
export const BINARY: DType = { kind: "binary" };
export const DATE: DType = { kind: "date" };
export const DATETIME: DType = { kind: "datetime", zone: null };
export const TIMEDELTA: DType = { kind: "timedelta" };
export const OBJECT: DType = { kind: "object" };
export const NULL: DType = { kind: "null" };

export function listOf(item: DType): DType {
  return { kind: "list", item };
}

/** The dtype of a category's values; any other dtype unchanged. */
export function valueType(dtype: DType): DType {
  return dtype.kind === "category" ? dtype.value : dtype;
}

/** A list's item or a struct's fields. */
function partsOf(dtype: DType): DType[] {
  return dtype.kind === "list" ? [dtype.item] : dtype.kind === "struct" ? dtype.fields.map((field) => field.dtype) : [];
}

/** Whether the dtype, or any that is nested in it, passes the test. */
export function someDType(dtype: DType, test: (part: DType) => boolean): boolean {
  return test(dtype) || partsOf(dtype).some((part) => someDType(part, test));
}

/** How many lists and structs enclose the innermost values; with `only`, how many of that kind. */
export function depthOf(dtype: DType, only?: "list"): number {
  const own = Number(!only || dtype.kind === only);
  return partsOf(dtype).reduce((deepest, part) => Math.max(deepest, depthOf(part, only) + own), 0);
}

/** The dtype with `change` applied to each part that is neither a list nor a struct, from first to last. */
export function mapLeaves(dtype: DType, change: (leaf: DType) => DType): DType {
  if (dtype.kind === "list") return listOf(mapLeaves(dtype.item, change));
  if (dtype.kind !== "struct") return change(dtype);
  return { kind: "struct", fields: dtype.fields.map((field) => ({ ...field, dtype: mapLeaves(field.dtype, change) })) };
}

/** Integers, floats and decimals. */
export function isNumber(dtype: DType): boolean {
  return dtype.kind === "int" || dtype.kind === "float" || dtype.kind === "decimal";
}

/** What pandas' `numeric_only` keeps: numbers and booleans. */
export function isNumeric(dtype: DType): boolean {
  return isNumber(dtype) || dtype.kind === "bool";
}

/** Datetimes, dates and timedeltas. */
export function isTime({ kind }: DType): boolean {
  return kind === "datetime" || kind === "date" || kind === "timedelta";
}

/** The dtypes whose missing value is NaT in pandas, which prints and sorts unlike NaN. */
export function hasNaT({ kind }: DType): boolean {
  return kind === "datetime" || kind === "timedelta" || kind === "period";
}

/** Whether the dtype is a period, or has one among its categories, items or fields. */
export function holdsPeriods(dtype: DType): boolean {
  return someDType(valueType(dtype), ({ kind }) => kind === "period");
}

export function intRange({ bits, signed }: IntType): readonly [bigint, bigint] {
  const width = BigInt(bits);
  return signed ? [-(1n << (width - 1n)), (1n << (width - 1n)) - 1n] : [0n, (1n << width) - 1n];
}

/** The name that users see. */
export function dtypeName(dtype: DType): string {
  switch (dtype.kind) {
    case "int":
      return `${dtype.signed ? "" : "u"}int${dtype.bits}`;
    case "float":
      return `float${dtype.bits}`;
    case "decimal":
      return `decimal(${dtype.precision},${dtype.scale})`;
    case "datetime":
      return dtype.zone === null ? "datetime64" : `datetime64[${dtype.zone}]`;
    case "timedelta":
      return "timedelta64";
    case "period":
      return `period[${dtype.freq}]`;
    case "list":
      return `list<${dtypeName(dtype.item)}>`;
    case "struct": {
      const name = (text: string): string => (/^\w+$/.test(text) ? text : JSON.stringify(text));
      return `struct<${dtype.fields.map((field) => `${name(field.name)}: ${dtypeName(field.dtype)}`).join(", ")}>`;
    }
    case "null":
      return "object";
    default:
      return dtype.kind;
  }
}

/** Equal for dtypes whose values mean the same and are held alike. */
export function dtypeKey(dtype: DType): string {
  switch (dtype.kind) {
    case "datetime":
      return `${dtypeName(dtype)}${dtype.nanos ? "ns" : ""}`;
    case "category": {
      const { categories } = dtype;
      const identity = categories.kind === "literal" ? literalKey(categories.value) : categories.id;
      return `category<${dtypeKey(dtype.value)},${dtype.ordered},${identity}>`;
    }
    case "list":
      return `list<${dtypeKey(dtype.item)}>`;
    case "struct":
      return `struct<${dtype.fields.map((field) => JSON.stringify(field.name) + dtypeKey(field.dtype))}>`;
    case "null":
      return "null";
    default:
      return dtypeName(dtype);
  }
}

/** Equal for equal physical values of one dtype. */
export function literalKey(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literalKey)}]`;
  if (typeof value === "string") return JSON.stringify(value);
  if (value instanceof Uint8Array) return `<${value.join()}>`;
  return Object.is(value, -0) ? "-0" : String(value);
}

export function sameType(a: DType, b: DType): boolean {
  return a === b || (a.kind === b.kind && dtypeKey(a) === dtypeKey(b));
}

function commonInt(a: IntType, b: IntType): DType {
  if (a.signed === b.signed) return a.bits >= b.bits ? a : b;
  const [signed, unsigned] = a.signed ? [a, b] : [b, a];
  if (signed.bits > unsigned.bits) return signed;
  return unsigned.bits === 64 ? FLOAT64 : { kind: "int", bits: (unsigned.bits * 2) as IntType["bits"], signed: true };
}

function commonNumber(a: DType, b: DType): DType {
  if (a.kind === "int" && b.kind === "int") return commonInt(a, b);
  if (a.kind === "float" || b.kind === "float") {
    const narrow = (d: DType): boolean => (d.kind === "float" && d.bits === 32) || (d.kind === "int" && d.bits <= 16);
    return narrow(a) && narrow(b) ? FLOAT32 : FLOAT64;
  }
  const shape = (d: DType): { precision: number; scale: number } => (d.kind === "decimal" ? d : { precision: 20, scale: 0 });
  const [x, y] = [shape(a), shape(b)];
  const scale = Math.max(x.scale, y.scale);
  return { kind: "decimal", scale, precision: Math.min(38, Math.max(x.precision - x.scale, y.precision - y.scale) + scale) };
}

/** Whether one is `uint64` and the other a signed integer. No integer dtype holds both, and NumPy's choice, `float64`, rounds them. */
export function signsClash(a: DType, b: DType): boolean {
  const [x, y] = [valueType(a), valueType(b)];
  return x.kind === "int" && y.kind === "int" && x.signed !== y.signed && (x.signed ? y : x).bits === 64;
}

/** `commonType` for keys and for the parts of nested values, where pandas rounds no integer. */
export function exactCommonType(a: DType, b: DType): DType {
  return signsClash(a, b) ? OBJECT : commonType(a, b);
}

/** Structs with the same fields, in any order, meet field by field. Others stay apart, as Python's dicts do. */
function commonStruct(a: readonly StructField[], b: readonly StructField[]): DType {
  const others = new Map(b.map(({ name, dtype }) => [name, dtype]));
  if (a.length !== b.length || !a.every(({ name }) => others.has(name))) return OBJECT;
  return {
    kind: "struct",
    fields: a.map(({ name, dtype }) => ({ name, dtype: exactCommonType(dtype, others.get(name) as DType) })),
  };
}

/** The dtype that holds the values of both, as in `concat`; `object` when they are of different kinds. */
export function commonType(a: DType, b: DType): DType {
  if (sameType(a, b) || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (a.kind === "category" || b.kind === "category") return commonType(valueType(a), valueType(b));
  if (isNumber(a) && isNumber(b)) return commonNumber(a, b);
  if (a.kind === "datetime" && b.kind === "datetime" && (a.zone === null) === (b.zone === null)) {
    return { kind: "datetime", zone: a.zone === b.zone ? a.zone : "UTC", nanos: a.nanos || b.nanos };
  }
  if (a.kind === "date" && b.kind === "datetime" && b.zone === null) return b;
  if (b.kind === "date" && a.kind === "datetime" && a.zone === null) return a;
  if (a.kind === "list" && b.kind === "list") return listOf(exactCommonType(a.item, b.item));
  return a.kind === "struct" && b.kind === "struct" ? commonStruct(a.fields, b.fields) : OBJECT;
}
