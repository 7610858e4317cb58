import { sliceRows } from "../plan/rows.js";
import type { Table } from "../plan/table.js";
import { sliceVector } from "../plan/vector.js";
import { fetchLocal, type LocalData } from "../verbs/construct/local.js";
import type { Fetch } from "../verbs/queries.js";

/** The rows that are shown, and whether there are more. */
export interface FirstRows {
  readonly data: LocalData;
  readonly more: boolean;
}

export function firstOf(data: LocalData, limit: number | null): FirstRows {
  if (limit === null || data.length <= limit) return { data, more: false };
  const cut = (columns: LocalData["columns"]): LocalData["columns"] =>
    columns.map(({ label, vector }) => ({ label, vector: sliceVector(vector, 0, limit) }));
  return { data: { ...data, length: limit, index: cut(data.index), columns: cut(data.columns) }, more: true };
}

/** One row past the limit is fetched, which tells whether there are more without counting them. */
export async function fetchFirst(table: Table, limit: number | null, fetch: Fetch): Promise<FirstRows> {
  const rows = sliceRows(table.rows, table.order, 0, limit === null ? null : limit + 1);
  return firstOf(await fetchLocal({ ...table, rows }, fetch), limit);
}
