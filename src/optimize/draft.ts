import { column } from "../plan/build.js";
import { type ColumnRef, type Expr, mapKeys, type SortKey } from "../plan/expr.js";
import { subexpressions } from "../plan/graph.js";
import type { Binding } from "../plan/relation.js";
import { nameOf } from "../plan/rows.js";
import type { Arrival } from "./arrival.js";
import { readsOtherRows } from "./layers.js";
import type { Clauses, From, Select } from "./select.js";

// SELECT blocks while `build-blocks.ts` builds them.

/** A block that can still take clauses. `values` stand for the `wanted` expressions, in terms of its FROM. */
export interface DraftBlock extends Clauses {
  readonly wanted: readonly Expr[];
  readonly values: readonly Expr[];
  /** The order in which its rows are known to come, in a statement that has kernels. */
  readonly arrival?: Arrival;
}

const NO_CLAUSES = { where: [], groupBy: null, having: [], orderBy: [], limit: null, repartition: null };

export const draft = (from: From, wanted: readonly Expr[], values = wanted): DraftBlock => ({
  ...NO_CLAUSES,
  from,
  wanted,
  values,
});
export const contains = (exprs: readonly Expr[], kind: Expr["kind"]): boolean =>
  subexpressions(exprs).some((expr) => expr.kind === kind);
export const canFail = (exprs: readonly Expr[]): boolean =>
  subexpressions(exprs).some((expr) => expr.kind === "call" && expr.fallible);
export const pairs = (block: DraftBlock): Map<Expr, Expr> => new Map(block.wanted.map((expr, i) => [expr, block.values[i]]));

export function finish(
  { wanted: _wanted, arrival: _arrival, values, ...clauses }: DraftBlock,
  columns: readonly ColumnRef[],
): Select {
  return { ...clauses, outputs: columns.map((output, i) => ({ column: output, expr: values[i] })) };
}

/** Ends the block, and starts one that reads it. */
export function close(block: DraftBlock): DraftBlock {
  const outputs = new Map<Expr, Binding>();
  const values = block.values.map((expr, i) => {
    const wanted = block.wanted[i];
    const target = wanted.kind === "column" ? wanted : column(nameOf(wanted), wanted.dtype, wanted);
    if (!outputs.has(expr)) outputs.set(expr, { column: target, expr });
    return (outputs.get(expr) as Binding).column;
  });
  const { wanted, arrival, values: _values, ...clauses } = block;
  return { ...draft({ kind: "select", select: { ...clauses, outputs: [...outputs.values()] } }, wanted, values), arrival };
}

/** Whether the rows that leave the block are the rows that its FROM and WHERE give, with nothing computed across them. */
export function isPlain(block: DraftBlock): boolean {
  return !block.groupBy && !block.limit && !block.repartition && !subexpressions(block.values).some(readsOtherRows);
}

export function sorted(input: DraftBlock, order: readonly SortKey[]): DraftBlock {
  const block = input.limit || input.repartition ? close(input) : input;
  const known = pairs(block);
  return { ...block, orderBy: mapKeys(order, (expr) => known.get(expr) as Expr).filter((key) => key.expr.kind !== "literal") };
}
