import type { Expr } from "../../plan/expr.js";
import { baseOf } from "../../plan/relation.js";
import type { Table } from "../../plan/table.js";

// As a label, "2024-03-01" is one row of an index of whole days, and a period of any finer index. For labels that are
// computed in the query, the verbs that make them note here which of the two they are.

const notes = new WeakMap<Expr, () => boolean>();

/** Notes that the times are all different midnights, if `holds`, which is called only when that matters. */
export function noteWholeDays(times: Expr, holds: () => boolean = () => true): Expr {
  let known: boolean | undefined;
  if (times.dtype.kind === "datetime" && times.dtype.zone === null) notes.set(times, () => (known ??= holds()));
  return times;
}

/** An index level as it was before a join that has repeated no label, so that a note on it still holds. */
export function sourceOfLevel(table: Table, level: Expr): Expr {
  const base = baseOf(table.rows);
  const outputs = base.kind === "join" && table.uniqueIndex ? [...base.left.outputs, ...base.right.outputs] : [];
  return outputs.find(({ column }) => column === level)?.expr ?? level;
}

export function hasWholeDays(table: Table, level: Expr): boolean {
  return notes.get(sourceOfLevel(table, level))?.() ?? false;
}
