import type { DType } from "./dtype.js";
import type { AnyFunction, SqlFunction } from "./functions.js";
import type { BatchFunction, KernelSpec } from "./kernel.js";
import type { Plan } from "./relation.js";

/**
 * A value as the engine holds it. 64-bit integers, unscaled decimals, datetimes and timedeltas are
 * bigints; a date is a count of days; a list or a struct is an array.
 */
export type Physical = null | boolean | number | bigint | string | Uint8Array | readonly Physical[];

interface Typed {
  /** Grows with every node made, so a node's id is above those of everything it refers to. */
  readonly id: number;
  readonly dtype: DType;
  readonly nullable: boolean;
  /** For floats: known never to be infinite. NaN needs no flag, since verbs turn it into null. */
  readonly finite: boolean;
}

/** An output of a scan, aggregate, join, union or repeat. `name` is only a hint for readable SQL. */
export interface ColumnRef extends Typed {
  readonly kind: "column";
  readonly name: string;
}

export interface Literal extends Typed {
  readonly kind: "literal";
  readonly value: Physical;
}

/** A row-wise function. `functions.ts` has the names. */
export interface Call extends Typed {
  readonly kind: "call";
  readonly fn: SqlFunction;
  readonly args: readonly Expr[];
  /** It can raise an error on some values, and never does when its arguments are null. */
  readonly fallible: boolean;
  /** For a function of each item of a list. Its body reads only `item`, so it is no part of the graph that passes walk. */
  readonly lambda?: { readonly item: ColumnRef; readonly body: Expr };
}

/** One aggregate call. It ignores the rows in which its last argument is null. */
export interface Aggregate extends Typed {
  readonly kind: "aggregate";
  readonly fn: SqlFunction;
  readonly args: readonly Expr[];
}

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Offsets from the current row, negative before it; null is unbounded. */
export interface WindowFrame {
  readonly unit: "rows" | "range";
  readonly start: number | bigint | null;
  readonly end: number | bigint | null;
}

export interface WindowSpec {
  /** The rows that the window sees. Later filters do not change its values. */
  readonly rows: Plan;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly frame: WindowFrame | null;
}

export interface Window extends Typed, WindowSpec {
  readonly kind: "window";
  readonly fn: AnyFunction;
  readonly args: readonly Expr[];
  /**
   * Set when JavaScript computes the values: an `engine/` `RowFunction`. It sees the rows in the window's order,
   * partition by partition. `args[0]` then says which rows it sees at all; the others get null.
   */
  readonly external?: {
    readonly description: string;
    /** The function, if the engine may call it in the middle of a query, on batches of any size. */
    direct?(): BatchFunction | null;
  };
  /** Set when a loop in `kernels/` computes the values, and not SQL. See `kernel.ts`. */
  readonly kernel?: KernelSpec;
}

/** With no argument: `value` in the one row of `rows`. With one: whether it is among the values, or its look-up by `key`. */
export interface Subquery extends Typed {
  readonly kind: "subquery";
  readonly rows: Plan;
  readonly value: Expr;
  readonly key?: Expr;
  /** Set by the optimiser on a look-up whose keys may repeat: it gives whether there is a match. */
  readonly exists?: boolean;
  readonly args: readonly Expr[];
}

export type Expr = ColumnRef | Literal | Call | Aggregate | Window | Subquery;

let lastId = 0;

export function nextId(): number {
  return ++lastId;
}

/** The expressions that `expr` reads from its own rows. */
export function operands(expr: Expr): readonly Expr[] {
  if (expr.kind === "column" || expr.kind === "literal") return [];
  if (expr.kind !== "window") return expr.args;
  return [...expr.args, ...expr.partitionBy, ...expr.orderBy.map((key) => key.expr)];
}

export function mapKeys(keys: readonly SortKey[], map: (expr: Expr) => Expr): SortKey[] {
  return keys.map((key) => ({ ...key, expr: map(key.expr) }));
}

/** `expr` with each operand mapped; the same object if none changes. */
export function mapOperands(expr: Expr, map: (operand: Expr) => Expr): Expr {
  if (expr.kind === "column" || expr.kind === "literal") return expr;
  if (operands(expr).every((operand) => map(operand) === operand)) return expr;
  const args = expr.args.map(map);
  if (expr.kind !== "window") return { ...expr, args, id: nextId() };
  return { ...expr, args, partitionBy: expr.partitionBy.map(map), orderBy: mapKeys(expr.orderBy, map), id: nextId() };
}
