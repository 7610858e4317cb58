import { BOOL, type DType, FLOAT64, INT64, STR, sameType, valueType } from "./dtype.js";
import { type Call, type ColumnRef, type Expr, type Literal, nextId, type Physical } from "./expr.js";
import type { ArgumentsOf, PlanFunction, SqlFunction } from "./functions.js";

// Columns, literals and calls: the nodes that all other constructors are made of. Import them from `build.ts`.

export interface Facts {
  /** Default: when any argument is. */
  readonly nullable?: boolean;
  readonly finite?: boolean;
  readonly fallible?: boolean;
}

export const alwaysFinite = (dtype: DType): boolean => valueType(dtype).kind !== "float";

export function column(name: string, dtype: DType, { nullable = true, finite = false }: Facts = {}): ColumnRef {
  return { kind: "column", id: nextId(), name, dtype, nullable, finite: finite || alwaysFinite(dtype) };
}

export function literal(value: Physical, dtype: DType): Literal {
  const held = Number.isNaN(value) ? null : value;
  const finite = typeof held !== "number" || Number.isFinite(held);
  return { kind: "literal", id: nextId(), value: held, dtype, nullable: held === null, finite };
}

export const int = (value: number | bigint): Literal => literal(BigInt(value), INT64);
export const float = (value: number): Literal => literal(value, FLOAT64);
export const text = (value: string): Literal => literal(value, STR);
export const nullOf = (dtype: DType): Literal => literal(null, dtype);
export const TRUE: Literal = literal(true, BOOL);
export const FALSE: Literal = literal(false, BOOL);
export const bool = (value: boolean): Literal => (value ? TRUE : FALSE);

/** Builds a call of one of the functions `Among`, with as many arguments as it takes. */
export type CallBuilder<Among extends SqlFunction> = <F extends Among>(
  fn: F,
  args: ArgumentsOf<F>,
  dtype: DType,
  facts?: Facts,
) => Call;

/** Calls the template `fn`. */
export const call: CallBuilder<PlanFunction> = uncheckedCall;

/** `call` for a function and arguments that come from another node, whose types no longer say how many there are. */
export function uncheckedCall(fn: SqlFunction, args: readonly Expr[], dtype: DType, facts: Facts = {}): Call {
  const { nullable = args.some((arg) => arg.nullable), finite = false, fallible = false } = facts;
  return { kind: "call", id: nextId(), fn, args, dtype, nullable, finite: finite || alwaysFinite(dtype), fallible };
}

export function isCall<F extends SqlFunction>(expr: Expr, fn: F): expr is Call & { readonly fn: F } {
  return expr.kind === "call" && expr.fn === fn;
}

export function isLiteral(expr: Expr, value: Physical): boolean {
  return expr.kind === "literal" && expr.value === value;
}

/** The same held values under another dtype, such as a timedelta as its microseconds. No SQL is emitted. */
export function retype(expr: Expr, dtype: DType): Expr {
  if (sameType(expr.dtype, dtype)) return expr;
  if (expr.kind === "literal") return literal(expr.value, dtype);
  if (expr.kind === "call" && expr.fn === "identity") return retype(expr.args[0], dtype);
  return call("identity", [expr], dtype, { finite: expr.finite });
}
