import type { RunOptions } from "../engine/engine.js";
import { fetchBatch } from "../engine/execute.js";
import type { Expr, Physical } from "../plan/expr.js";
import type { Plan } from "../plan/relation.js";
import { groupRows } from "../plan/rows.js";
import { physicalAt } from "../plan/vector.js";

/** The values of some aggregates, from one parallel pass over the rows. */
export async function fetchAggregates(rows: Plan, aggregates: readonly Expr[], run: RunOptions): Promise<Physical[]> {
  if (!aggregates.length) return [];
  const grouped = groupRows(rows, [], aggregates);
  const outputs = grouped.values.map((expr, i) => ({ name: `check_${i}`, expr }));
  const { vectors } = await fetchBatch({ rows: grouped.rows, order: [], outputs }, run);
  return vectors.map((vector) => physicalAt(vector, 0));
}
