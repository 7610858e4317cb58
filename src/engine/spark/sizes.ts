import { isExpr, queryNodes } from "../../plan/graph.js";
import { baseOf, lineage, type Plan, type Query } from "../../plan/relation.js";
import { expectedLength, type Source } from "../../plan/source.js";

// Decides which windows are worth more than one task. Only speed depends on it.

/** One task computes a window over this many rows sooner than the jobs that would share the work can start. */
export const MOST_IN_ONE_TASK = 100_000;

const counted = new WeakMap<Source, number>();

/** Remembers a count of `rows` for later queries, if they are all the rows of a source. */
export function noteLength(rows: Plan, length: number): void {
  const base = baseOf(rows);
  if (base.kind === "scan" && lineage(rows).every(({ kind }) => kind === "scan" || kind === "repartition"))
    counted.set(base.source, length);
}

/** The most rows that a plan can have, given the same for its inputs. */
function mostRows(plan: Plan, of: (input: Plan) => number): number {
  switch (plan.kind) {
    case "unit":
      return 1;
    case "scan":
      return counted.get(plan.source) ?? expectedLength(plan.source);
    case "slice":
      return Math.min(plan.count ?? Infinity, of(plan.input));
    case "aggregate":
      return plan.keys.length ? of(plan.input) : 1;
    case "join":
      return (of(plan.left.rows) + 1) * (plan.how === "semi" || plan.how === "anti" ? 1 : of(plan.right.rows) + 1);
    case "union":
      return plan.branches.reduce((sum, { rows }) => sum + of(rows), 0);
    case "repeat":
      return Infinity;
    default:
      return of(plan.input);
  }
}

/** How many partitions the last `repartition` of these rows asked for; 1 if there was none. */
export function requestedRanges(rows: Plan): number {
  const last = lineage(rows).find((step) => step.kind === "repartition");
  return last?.shuffle ? last.count : 1;
}

/** Tells which of a query's sets of rows may be too long for one task, or were repartitioned on purpose. */
export function needsManyTasks(query: Query): (rows: Plan) => boolean {
  const sizes = new Map<Plan, number>();
  const sizeOf = (plan: Plan): number => sizes.get(plan) as number;
  for (const node of queryNodes(query)) if (!isExpr(node)) sizes.set(node, mostRows(node, sizeOf));
  return (rows) => sizeOf(rows) > MOST_IN_ONE_TASK || requestedRanges(rows) > 1;
}
