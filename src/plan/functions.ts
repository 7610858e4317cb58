import type { Expr } from "./expr.js";
import type { FunctionTable } from "./function-table.js";
import type { KernelSpec } from "./kernel.js";

// The functions that an expression can call, and how many arguments each takes. Nearly all are templates in `sql-templates/`.

/** The functions that the compiler handles itself, and so need no template. */
interface Intrinsics {
  /** Conditions and values in turn, and then the value for when none holds. */
  case: { arity: "0+" };
  /** Its argument under another dtype. */
  identity: { arity: 1 };
  /** SQL and a kernel that mean the same, of which the optimiser keeps one. */
  either: { arity: 2 };
}

/** A template that DuckDB's dialect builds at run time, from the shape of a nested type. It takes one argument. */
export type RunTimeFunction = `from_nested ${string}`;

/** The templates that a dialect has, in its own folder or in `common/`. */
export type TemplateOf<Dialect extends "duckdb" | "spark"> = {
  [F in keyof FunctionTable]: Dialect extends keyof FunctionTable[F] ? F : never;
}[keyof FunctionTable];

/** What verbs and the optimiser may call. `sql/spark/passes/restate.ts` proves that Spark has an answer to each. */
export type PlanFunction = TemplateOf<"duckdb"> | keyof Intrinsics | RunTimeFunction;

/** What only Spark's own passes may call. */
export type SparkFunction = Extract<TemplateOf<"spark">, `spark_${string}`>;

/** The function of a call or an aggregate. */
export type SqlFunction = PlanFunction | SparkFunction;

/** The function of any node. A window that JavaScript computes has a name of its own, or that of its kernel. */
export type AnyFunction = SqlFunction | `external_${number}` | KernelSpec["name"];

interface ArgumentLists {
  0: readonly [];
  1: readonly [Expr];
  2: readonly [Expr, Expr];
  3: readonly [Expr, Expr, Expr];
  4: readonly [Expr, Expr, Expr, Expr];
  5: readonly [Expr, Expr, Expr, Expr, Expr];
  6: readonly [Expr, Expr, Expr, Expr, Expr, Expr];
  "0+": readonly Expr[];
  "1+": readonly [Expr, ...Expr[]];
}

type Signatures = FunctionTable & Intrinsics;

// The last two parameters of list_map's template are filled from the call's lambda.
type Arity<F> = F extends "list_map" ? 1 : F extends keyof Signatures ? Signatures[F]["arity"] : 1;

type FitsAll<A> = (A extends keyof ArgumentLists ? (args: ArgumentLists[A]) => void : never) extends (
  args: infer Args extends readonly Expr[],
) => void
  ? Args
  : never;

/** The arguments of `F`. If `F` may be one of several functions, they must fit them all. */
export type ArgumentsOf<F extends SqlFunction> = FitsAll<Arity<F>>;

/** The functions of `Among` that take exactly `N` arguments. */
export type FunctionTaking<N extends number, Among = PlanFunction> = Among extends unknown
  ? Arity<Among> extends N
    ? Among
    : never
  : never;

/** A set of names that are checked by the compiler, in which any node's function can be looked up. */
export function functionSet(...names: AnyFunction[]): ReadonlySet<AnyFunction> {
  return new Set(names);
}

export const INEQUALITIES = functionSet("lt", "le", "gt", "ge");
