import type { RunOptions } from "../../engine/engine.js";
import { withPrepared } from "../../engine/execute.js";
import type { Query } from "../../plan/relation.js";
import type { Table } from "../../plan/table.js";
import { type CopyOptions, copyTo } from "../../sql/duckdb/copy.js";
import { sourceTable } from "../../verbs/construct/tables.js";
import { tableQuery } from "../../verbs/queries.js";

/** Has DuckDB stream a query's rows into one file, in order. */
export function copyQuery(query: Query, path: string, options: CopyOptions, run: RunOptions): Promise<void> {
  return withPrepared(query, run, ({ engine, sql }) => engine.execute(copyTo(sql, path, options), run));
}

/** Runs a table's columns once and keeps them, in order, while `use` reads them as often as it likes. They spill to disk. */
export async function withStored<T>(table: Table, run: RunOptions, use: (stored: Table) => Promise<T>): Promise<T> {
  const query = tableQuery(table);
  const outputs = query.outputs.map(({ expr }, i) => ({ name: `c${i}`, expr }));
  const [runtime, kept] = await withPrepared(
    { ...query, outputs },
    run,
    async ({ runtime, engine, sql }) => [runtime, await engine.storeQuery(sql, run)] as const,
  );
  try {
    const specs = table.columns.map(({ label, expr }, i) => ({ name: `c${i}`, label, dtype: expr.dtype }));
    return await use(sourceTable({ ...kept.source, owner: runtime }, specs));
  } finally {
    await kept.drop();
  }
}
