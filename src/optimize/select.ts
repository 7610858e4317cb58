import type { ColumnRef, Expr, SortKey, Subquery, Window } from "../plan/expr.js";
import type { KernelProgram } from "../plan/kernel.js";
import type { Binding, JoinKind, Repartition, Scan } from "../plan/relation.js";
import type { Source } from "../plan/source.js";

// The optimiser's output: plain SELECT blocks, which `sql/` translates one for one.

export interface ScanUse {
  readonly kind: "scan";
  readonly scan: Scan;
  /** The columns that are read, the position among them if it is. */
  readonly columns: readonly ColumnRef[];
}

/** The rows of `input`, in the order that they come, with the results of some kernels beside its columns. */
export interface KernelCalls {
  readonly kind: "kernels";
  readonly input: Select;
  readonly program: KernelProgram;
  /** For an as-of join: the scalar that the kernel on its right side gives. */
  readonly ticket: Expr | null;
  /** Counts the rows from 0, if a column of `input` does. */
  readonly count: ColumnRef | null;
  /** The columns of `input` that the program gets. */
  readonly position: readonly ColumnRef[];
  readonly keys: readonly ColumnRef[];
  readonly inputs: readonly ColumnRef[];
  /** One for each of the program's steps. */
  readonly results: readonly ColumnRef[];
}

export type From =
  | ScanUse
  | KernelCalls
  | { readonly kind: "unit" }
  | { readonly kind: "select"; readonly select: Select }
  | { readonly kind: "join"; readonly how: JoinKind; readonly left: Select; readonly right: Select; readonly on: Expr | null }
  | { readonly kind: "union"; readonly branches: readonly Select[] };

export interface Clauses {
  readonly from: From;
  readonly where: readonly Expr[];
  /** Null when the block does not aggregate. */
  readonly groupBy: readonly Expr[] | null;
  readonly having: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly limit: { readonly offset: number; readonly count: number | null } | null;
  readonly repartition: Pick<Repartition, "count" | "shuffle"> | null;
}

export interface Select extends Clauses {
  readonly outputs: readonly Binding[];
}

/** A stage in JavaScript: `input` is streamed through a function, and `scan` reads what was stored. */
export interface ExternalStep {
  readonly call: Window;
  /** The call's arguments, its partition keys, and then the columns that are stored beside its result. */
  readonly input: Select;
  /** Its last column is the result. */
  readonly scan: Scan;
}

export interface Statement {
  readonly root: Select;
  /** The number of expressions and steps in its plan. */
  readonly size: number;
  /** It has a join or a top-n, from which the engine may derive filters while it runs. */
  readonly filtersAtRunTime: boolean;
  /** The size of the arrays that it may group in, if not the engine's default. */
  readonly groupSlots?: number;
  /** Every read of a source. */
  readonly scans: readonly ScanUse[];
  /** The deferred sources whose row order matters, also where no sort was needed to keep it. */
  readonly ordered: ReadonlySet<Source>;
  /** By the source of their scans. */
  readonly externals: ReadonlyMap<Source, ExternalStep>;
  /** The kernels that the engine must be able to call. */
  readonly programs: readonly KernelProgram[];
  /** The one-column block behind a subquery expression. */
  subquery(expr: Subquery): Select;
}
