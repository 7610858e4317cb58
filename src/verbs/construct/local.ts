import { type ColumnAxis, labelledAs } from "../../plan/column-axis.js";
import type { DType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import type { Field, Table } from "../../plan/table.js";
import { type Batch, physicalAt, restated } from "../../plan/vector.js";
import { type Fetch, scalarQuery, wholeQuery } from "../queries.js";
import { categoryOf, type LocalColumn, localTable } from "./tables.js";

/** Rows in JavaScript's memory, with their labels: the state of a LocalFrame. */
export interface LocalData {
  readonly length: number;
  /** Empty for a default index that was never fetched. */
  readonly index: readonly LocalColumn[];
  readonly columns: readonly LocalColumn[];
  readonly columnAxis?: ColumnAxis;
}

/** The dtypes of `fields` with every lazy list of categories fetched, so that they no longer refer to a plan. */
export async function resolvedTypes(fields: readonly Field[], fetch: Fetch): Promise<DType[]> {
  const dtypes = fields.map(({ expr }) => expr.dtype);
  const lazy = dtypes.filter((dtype) => dtype.kind === "category").filter(({ categories }) => categories.kind !== "literal");
  if (!lazy.length) return dtypes;
  const { vectors } = await fetch(scalarQuery(lazy.map(({ categories }) => categories)));
  const resolved = new Map<DType, DType>(
    lazy.map((dtype, i) => [dtype, categoryOf((physicalAt(vectors[i], 0) ?? []) as Physical[], dtype.value, dtype.ordered)]),
  );
  return dtypes.map((dtype) => resolved.get(dtype) ?? dtype);
}

/** A batch of `wholeQuery(table)` under the table's labels. `dtypes` come from `resolvedTypes`. */
export function labelBatch(table: Table, { length, vectors }: Batch, dtypes: readonly DType[]): LocalData {
  const labelled = [...table.index, ...table.columns].map(({ label }, i) => ({
    label,
    vector: restated(vectors[i], dtypes[i]),
  }));
  const depth = table.index.length;
  return { length, index: labelled.slice(0, depth), columns: labelled.slice(depth), columnAxis: table.columnAxis };
}

/** Whether the index is unnamed and runs 0…n-1. */
export function hasDefaultIndex({ index }: LocalData): boolean {
  if (index.length !== 1) return index.length === 0;
  const [{ label, vector }] = index;
  if (label !== null || vector.dtype.kind !== "int" || vector.validity || !(vector.values instanceof BigInt64Array)) return false;
  const halves = new Uint32Array(vector.values.buffer, vector.values.byteOffset, vector.length * 2);
  for (let row = 0; row < vector.length; row++) if (halves[2 * row] !== row || halves[2 * row + 1]) return false;
  return true;
}

export function tableFromLocal(data: LocalData): Table {
  return labelledAs(localTable(data.columns, hasDefaultIndex(data) ? [] : data.index, data.length), data);
}

/** All rows of a table, with its index. */
export async function fetchLocal(table: Table, fetch: Fetch): Promise<LocalData> {
  const dtypes = await resolvedTypes([...table.index, ...table.columns], fetch);
  return labelBatch(table, await fetch(wholeQuery(table)), dtypes);
}
