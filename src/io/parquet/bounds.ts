import { type DType, valueType } from "../../plan/dtype.js";
import type { Call, ColumnRef, Expr, Physical } from "../../plan/expr.js";

// Decides from bounds on its columns whether any row of a piece of a file can pass a filter. Whatever is not understood may pass.

/** Text is held as its UTF-8 bytes, one in each character, so that `<` orders it as the engine does. */
export type Bound = number | bigint | string;

export interface ValueBounds {
  /** Every value but null and NaN lies in it. A plan compares no NaN: it has turned each into null, or tests for it as well. */
  readonly range?: readonly [Bound, Bound];
  readonly mayBeNull: boolean;
  readonly isAllNull?: boolean;
}

export type BoundsOf = (column: ColumnRef) => ValueBounds;

export const UNBOUNDED: ValueBounds = { mayBeNull: true };

/** A position's bits below these count the rows of one file. */
export const FILE_SHIFT = 33n;

function constant(value: Physical | undefined, dtype: DType): ValueBounds {
  if (value === null) return { mayBeNull: true, isAllNull: true };
  if (value === undefined || typeof value === "object" || Number.isNaN(value)) return UNBOUNDED;
  const held = valueType(dtype);
  const exact = held.kind === "float" && held.bits === 32 ? Math.fround(Number(value)) : value;
  const bound =
    typeof exact === "string" ? Buffer.from(exact).toString("latin1") : typeof exact === "boolean" ? Number(exact) : exact;
  return { range: [bound, bound], mayBeNull: false };
}

/** Equal for dtypes whose held values compare as JavaScript compares their bounds. Undefined for the others. */
function scaleOf(dtype: DType): string | undefined {
  const held = valueType(dtype);
  if (held.kind === "float") return `float${held.bits}`;
  if (held.kind === "datetime") return held.nanos ? "nanoseconds" : "microseconds";
  return ["int", "bool", "str", "date", "timedelta"].includes(held.kind) ? held.kind : undefined;
}

/** `change` must never decrease. */
const mapped = (bounds: ValueBounds, change: (bound: Bound) => Bound): ValueBounds => ({
  ...bounds,
  range: bounds.range && [change(bounds.range[0]), change(bounds.range[1])],
});

const onlyValue = ({ range, mayBeNull }: ValueBounds): Bound | undefined =>
  range && !mayBeNull && !(range[0] < range[1]) ? range[0] : undefined;

function castBounds(bounds: ValueBounds, from: DType, to: DType): ValueBounds {
  const step = `${scaleOf(from)} ${scaleOf(to)}`;
  if (step === "int int") return bounds;
  return step === "int float64" || step === "float32 float64" ? mapped(bounds, Number) : UNBOUNDED;
}

/** A chain of additions can be thousands deep, and no filter that bounds can decide is. */
const MOST_DEPTH = 8;

function callBounds({ fn, args: [x, y], dtype }: Call, of: (expr: Expr) => ValueBounds): ValueBounds {
  switch (fn) {
    case "identity":
      return of(x);
    case "nan_to_null":
      return { ...of(x), mayBeNull: true };
    case "from_zoned":
      return scaleOf(x.dtype) === "microseconds" ? of(x) : UNBOUNDED;
    case "cast":
      return castBounds(of(x), x.dtype, dtype);
    // A partition column is an item of a list, at the position of the row's file.
    case "parquet_file_of":
      return mapped(of(x), (position) => BigInt(position) >> FILE_SHIFT);
    case "add": {
      const term = [x, y].every((arg) => scaleOf(arg.dtype) === "int") ? onlyValue(of(y)) : undefined;
      return term === undefined ? UNBOUNDED : mapped(of(x), (bound) => BigInt(bound) + BigInt(term));
    }
    case "list_item": {
      const position = onlyValue(of(y));
      return x.kind === "literal" && Array.isArray(x.value) ? constant(x.value[Number(position)], dtype) : UNBOUNDED;
    }
    default:
      return UNBOUNDED;
  }
}

function boundsOfExpr(expr: Expr, columns: BoundsOf, depth = 0): ValueBounds {
  if (expr.kind === "literal") return constant(expr.value, expr.dtype);
  if (expr.kind === "column") return columns(expr);
  return expr.kind === "call" && depth < MOST_DEPTH
    ? callBounds(expr, (arg) => boundsOfExpr(arg, columns, depth + 1))
    : UNBOUNDED;
}

type Range = NonNullable<ValueBounds["range"]>;

const COMPARISONS: Readonly<Record<string, ((a: Range, b: Range) => boolean) | undefined>> = {
  eq: (a, b) => a[0] <= b[1] && b[0] <= a[1],
  ne: (a, b) => a[0] < b[1] || b[0] < a[1],
  lt: (a, b) => a[0] < b[1],
  le: (a, b) => a[0] <= b[1],
  gt: (a, b) => a[1] > b[0],
  ge: (a, b) => a[1] >= b[0],
};

function mayCompare(fn: string, left: Expr, right: Expr, columns: BoundsOf): boolean {
  const [a, b] = [boundsOfExpr(left, columns), boundsOfExpr(right, columns)];
  if (a.isAllNull || b.isAllNull) return false;
  // The engine compares an integer with a float as two floats.
  const asFloats =
    [left, right]
      .map(({ dtype }) => scaleOf(dtype))
      .sort()
      .join() === "float64,int";
  const isAlike = asFloats || (scaleOf(left.dtype) !== undefined && scaleOf(left.dtype) === scaleOf(right.dtype));
  const [x, y] = [a, b].map((bounds) => (asFloats ? mapped(bounds, Number) : bounds).range);
  return !isAlike || !x || !y || (COMPARISONS[fn]?.(x, y) ?? true);
}

/** False only if `condition` is true for no row within the bounds. */
export function mayHold(condition: Expr, columns: BoundsOf, depth = 0): boolean {
  if (condition.kind === "call" && depth < 8 * MOST_DEPTH) {
    const { fn, args } = condition;
    const inner = (arg: Expr): boolean => mayHold(arg, columns, depth + 1);
    if (fn === "and" || fn === "is_true") return args.every(inner);
    if (fn === "or") return args.some(inner);
    if (fn === "is_null") return boundsOfExpr(args[0], columns).mayBeNull;
    if (fn === "is_not_null") return !boundsOfExpr(args[0], columns).isAllNull;
    if (fn === "in") return args.slice(1).some((value) => mayCompare("eq", args[0], value, columns));
    if (Object.hasOwn(COMPARISONS, fn)) return mayCompare(fn, args[0], args[1], columns);
  }
  const { range, isAllNull } = boundsOfExpr(condition, columns);
  return !isAllNull && range?.[1] !== 0;
}

/** Bounds that cover those of all the parts. */
export function unionOfBounds(parts: readonly ValueBounds[]): ValueBounds {
  const filled = parts.filter(({ isAllNull }) => !isAllNull);
  const ranges = filled.flatMap(({ range }) => (range ? [range] : []));
  const widest = (a: Range, b: Range): Range => [(a[0] < b[0] ? a : b)[0], (a[1] > b[1] ? a : b)[1]];
  return {
    range: ranges.length && ranges.length === filled.length ? ranges.reduce(widest) : undefined,
    mayBeNull: parts.some(({ mayBeNull }) => mayBeNull),
    isAllNull: !filled.length,
  };
}
