import type { Aggregate, ColumnRef, Expr, SortKey } from "./expr.js";
import type { Source } from "./source.js";

/** A new column and the expression that fills it. */
export interface Binding<E extends Expr = Expr> {
  readonly column: ColumnRef;
  readonly expr: E;
}

/** Expressions evaluated on some rows and handed on under new columns. */
export interface Projection {
  readonly rows: Plan;
  readonly outputs: readonly Binding[];
}

interface Identified {
  readonly id: number;
}

/** One row with no columns. */
export interface Unit extends Identified {
  readonly kind: "unit";
}

export interface Scan extends Identified {
  readonly kind: "scan";
  readonly source: Source;
  /** In the source's order; each `name` is the source's own name for it. */
  readonly columns: readonly ColumnRef[];
  /** Increases in scan order, perhaps with gaps. */
  readonly position: ColumnRef;
  /** 0…n-1 in scan order. The same column as `position` when that has no gaps. */
  readonly rowNumber: ColumnRef;
}

export interface Filter extends Identified {
  readonly kind: "filter";
  readonly input: Plan;
  readonly predicate: Expr;
  /** Stands for "one group" while a group callback builds its expression; see `lift.ts`. */
  readonly scope?: boolean;
}

export interface RowSlice extends Identified {
  readonly kind: "slice";
  readonly input: Plan;
  readonly order: readonly SortKey[];
  readonly offset: number;
  readonly count: number | null;
  /** `sorted` keeps the sort even where scan order would do. `any` lets an engine with no scan order skip it. */
  readonly ordering: "exact" | "sorted" | "any";
}

/** Leaves the rows as they are, and sets how many partitions hold them. */
export interface Repartition extends Identified {
  readonly kind: "repartition";
  readonly input: Plan;
  readonly count: number;
  readonly shuffle: boolean;
}

/** One row for each distinct key, null included; exactly one row when there are no keys. */
export interface Grouping extends Identified {
  readonly kind: "aggregate";
  readonly input: Plan;
  readonly keys: readonly Binding[];
  readonly measures: readonly Binding<Aggregate>[];
}

/** `positional` is the optimiser's form of a full join on the row numbers of two scans. */
export type JoinKind = "inner" | "left" | "full" | "cross" | "semi" | "anti" | "positional";

export interface Join extends Identified {
  readonly kind: "join";
  readonly how: JoinKind;
  readonly left: Projection;
  readonly right: Projection;
  /** Over the output columns of both sides. */
  readonly on: Expr | null;
  /** For a cross join of a long scan with a table of one row: the scan's position, in whose order the rows leave the join. */
  readonly orderedBy?: ColumnRef;
}

export interface Union extends Identified {
  readonly kind: "union";
  readonly columns: readonly ColumnRef[];
  /** Each has one expression for each column. */
  readonly branches: readonly { readonly rows: Plan; readonly exprs: readonly Expr[] }[];
}

/** Each input row `count` times, numbered from 0. A null or negative count gives no row. */
export interface Repeat extends Identified {
  readonly kind: "repeat";
  readonly input: Projection;
  /** Over the input's output columns. */
  readonly count: Expr;
  readonly position: ColumnRef;
}

/** Keeps some of its input's rows. Every expression on the input stays valid on it. */
export type Subset = Filter | RowSlice | Repartition;

/** Makes new rows and new columns. */
export type Base = Unit | Scan | Grouping | Join | Union | Repeat;

/** A set of rows. Expressions are not nodes of it, so only what a query reads is ever computed. */
export type Plan = Base | Subset;

/** What an engine runs: expressions on some rows, in an order. */
export interface Query {
  readonly rows: Plan;
  readonly outputs: readonly { readonly name: string; readonly expr: Expr }[];
  readonly order: readonly SortKey[];
}

export function isSubset(plan: Plan): plan is Subset {
  return plan.kind === "filter" || plan.kind === "slice" || plan.kind === "repartition";
}

/** `plan`, its input, and so on down to its base. */
export function lineage(plan: Plan): Plan[] {
  const chain = [plan];
  for (let step = plan; isSubset(step); step = step.input) chain.push(step.input);
  return chain;
}

export function baseOf(plan: Plan): Base {
  let step = plan;
  while (isSubset(step)) step = step.input;
  return step;
}

/** The nearest rows of which both are subsets, if they share a base. */
export function commonAncestor(a: Plan, b: Plan): Plan | null {
  if (a === b) return a;
  const chain = new Set(lineage(a));
  return lineage(b).find((step) => chain.has(step)) ?? null;
}

/** If `codes` is a dictionary-encoded column of the scan behind `rows`: a scan that has each present code once. */
export function dictionaryOf(rows: Plan, codes: Expr): Scan | undefined {
  const base = baseOf(rows);
  return base.kind === "scan" && base.source.kind === "deferred" && codes.kind === "column"
    ? base.source.dictionary?.(codes)
    : undefined;
}
