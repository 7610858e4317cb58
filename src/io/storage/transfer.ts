import type { RunOptions } from "../../engine/engine.js";
import { fetchBatch, streamBatches } from "../../engine/execute.js";
import { dropWith, duckdbRuntime, type Runtime } from "../../engine/session/runtime.js";
import { withOwner } from "../../options/owner.js";
import { column, retype } from "../../plan/build.js";
import { storageNames } from "../../plan/names.js";
import { isRowNumber } from "../../plan/order.js";
import { scanRows } from "../../plan/rows.js";
import { mapFields, type Table } from "../../plan/table.js";
import { resolvedTypes } from "../../verbs/construct/local.js";
import { scanTable } from "../../verbs/construct/tables.js";
import { tableQuery } from "../../verbs/queries.js";

/** The same table on rows that `runtime` keeps. They stream through this process. */
export async function transfer(table: Table, runtime: Runtime, run: RunOptions): Promise<Table> {
  const numbered = table.index.length === 1 && table.index[0].label === null && isRowNumber(table.index[0].expr, table);
  const fields = [...(numbered ? [] : table.index), ...table.columns];
  const dtypes = await resolvedTypes(fields, (query) => fetchBatch(query, run));
  const names = storageNames(fields.map((_, i) => `c${i}`));
  const columns = fields.map(({ expr }, i) => column(names[i], dtypes[i], expr));
  const stored = await (await runtime.engine()).store(columns, streamBatches(tableQuery(table, fields), run), run);
  const source = { ...stored.source, owner: runtime };
  dropWith(source, stored);
  const moved = mapFields(fields, (_, __, i) => retype(columns[i], dtypes[i]));
  const levels = fields.length - table.columns.length;
  const result = scanTable(scanRows(source, columns), moved.slice(levels));
  return numbered ? result : { ...result, index: moved.slice(0, levels), uniqueIndex: table.uniqueIndex };
}

/** Runs `use` in a temporary session in this process, which is the current one meanwhile. It spills to disk. */
export async function withLocalRuntime<T>(use: (runtime: Runtime) => Promise<T>): Promise<T> {
  const runtime = duckdbRuntime(undefined, {});
  try {
    return await withOwner(runtime, () => use(runtime));
  } finally {
    await runtime.close();
  }
}
