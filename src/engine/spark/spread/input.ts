import type { Select, Statement } from "../../../optimize/select.js";
import { getOption } from "../../../options/options.js";
import { column } from "../../../plan/build.js";
import type { ColumnRef, Expr } from "../../../plan/expr.js";
import { readsOwnRow } from "../../../plan/graph.js";
import type { Source } from "../../../plan/source.js";
import { toSql } from "../../../sql/compile.js";
import type { StoredTable } from "../../engine.js";
import type { EngineStep } from "../../stages/stage.js";

export type StepContext = Parameters<EngineStep["runInEngine"]>[1];

/** One of Spark's own steps. */
export interface SparkStep extends EngineStep {
  /** Reading its result again costs little more than a scan, and gives the same rows. */
  readonly isRereadable: boolean;
}

function isRereadable(source: Source, { externals, ordered }: Statement): boolean {
  const step = externals.get(source)?.call.external as Partial<SparkStep> | undefined;
  // A user's SQL may differ from run to run, and is kept only if its order is read.
  return step ? !!step.isRereadable : source.kind !== "deferred" || ordered.has(source);
}

/** Whether a block only scans, filters and computes row by row. */
function isPlainScan({ from, outputs, where, groupBy, limit, repartition }: Select, statement: Statement): boolean {
  if (groupBy || limit || repartition || !readsOwnRow([...outputs.map(({ expr }) => expr), ...where])) return false;
  if (from.kind === "scan") return isRereadable(from.scan.source, statement);
  const inputs = from.kind === "select" ? [from.select] : from.kind === "union" ? from.branches : null;
  return !!inputs?.every((input) => isPlainScan(input, statement));
}

/**
 * Gives a block a name, under which several statements read the same rows. Any but a plain scan is cached: a join or a
 * grouping is slow to repeat, and its sums of floats may not come out alike. `columns` has one for each output.
 */
export async function holdInput(
  input: Select,
  { statement, placements, engine, options }: StepContext,
): Promise<{ table: StoredTable; columns: ColumnRef[] }> {
  const distinct = [...new Set(input.outputs.map(({ expr }) => expr))];
  const names = new Map<Expr, ColumnRef>(distinct.map((expr, i) => [expr, column(`input${i}`, expr.dtype, expr)]));
  const root = { ...input, outputs: [...names].map(([expr, named]) => ({ column: named, expr })) };
  const level = isPlainScan(input, statement) ? "NONE" : getOption("compute.default_index_cache");
  const sql = toSql({ ...statement, root }, engine.dialect, placements);
  const table = await engine.storeQuery(sql, { ...options, level, unordered: true });
  return { table, columns: input.outputs.map(({ expr }) => names.get(expr) as ColumnRef) };
}
