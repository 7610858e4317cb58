import type * as arrow from "apache-arrow";
import { importArrow, loadArrow } from "../../engine/arrow/load.js";
import { arrowSchemaOf, batchToArrow, categoriesOf } from "../../engine/arrow/write.js";
import { cast } from "../../plan/build.js";
import { type CategoryType, type DType, holdsPeriods, INT32, INT64 } from "../../plan/dtype.js";
import type { Query } from "../../plan/relation.js";
import { mapColumns, type Table } from "../../plan/table.js";
import { type Batch, buildVector, packedVector, restated, sliceBatch, type Vector } from "../../plan/vector.js";
import { copyVectors } from "../../plan/vector-concat.js";
import { categoryCodes } from "../../verbs/category/edit.js";
import { knownItems } from "../../verbs/category/lists.js";
import { hasDefaultIndex, type LocalData } from "../../verbs/construct/local.js";
import { type Fetch, tableQuery } from "../../verbs/queries.js";
import {
  exportedType,
  isNumbered,
  levelFields,
  storedColumns,
  storedLayout,
  withKnownCategories,
} from "../interchange/layout.js";
import { ownMetadata, pandasMetadata, type StoredColumn } from "../interchange/metadata.js";
import { objectVectorAsText } from "../interchange/objects.js";

// Offsets have 32 bits, so long columns of text are cut up.
const ROWS_PER_BATCH = 1 << 20;
// The engine finds a code by searching the list. Past this, hashing the values here is faster.
const MOST_SEARCHED_CATEGORIES = 256;

function holdsObjects(dtype: DType): boolean {
  if (dtype.kind === "list") return holdsObjects(dtype.item);
  return dtype.kind === "struct" ? dtype.fields.some((field) => holdsObjects(field.dtype)) : dtype.kind === "object";
}

/** The schema of stored columns, with the metadata that makes them a frame. */
export function frameSchema(
  columns: readonly StoredColumn[],
  index: readonly string[],
  { length, inFolders = [] }: { readonly length?: number; readonly inFolders?: readonly StoredColumn[] },
): arrow.Schema {
  const metadata = new Map([["pandas", pandasMetadata([...columns, ...inFolders], index, length)]]);
  // Arrow's types say all the rest.
  const unsaid = [
    ...columns.filter(({ dtype, axis }) => axis || holdsObjects(dtype) || (dtype.kind === "category" && holdsPeriods(dtype))),
    ...inFolders,
  ];
  if (unsaid.length) metadata.set("pintail", ownMetadata(unsaid, []));
  return arrowSchemaOf(
    columns.map(({ field, dtype }) => ({ name: field, dtype: exportedType(dtype) })),
    { metadata },
  );
}

export function recordBatch({ length, vectors }: Batch, schema: arrow.Schema): arrow.RecordBatch {
  return batchToArrow(
    { length, vectors: vectors.map((vector) => (vector.dtype.kind === "object" ? objectVectorAsText(vector) : vector)) },
    schema,
  );
}

function arrowTable(batch: Batch, columns: readonly StoredColumn[], index: readonly string[]): arrow.Table {
  const schema = frameSchema(columns, index, batch);
  const parts = Array.from({ length: Math.ceil(batch.length / ROWS_PER_BATCH) || 1 }, (_, i) =>
    recordBatch(sliceBatch(batch, i * ROWS_PER_BATCH, Math.min(batch.length, (i + 1) * ROWS_PER_BATCH)), schema),
  );
  return new (loadArrow().Table)(schema, parts);
}

/** By default the index is stored unless it is unnamed and runs 0…n-1. The table has memory of its own. */
export function localToArrow(data: LocalData, withIndex = !hasDefaultIndex(data)): arrow.Table {
  const numbers = (): Vector => buildVector(INT64, data.length, BigInt);
  const index = !withIndex ? [] : data.index.length ? data.index : [{ label: null, vector: numbers() }];
  const levels = levelFields(
    index.map(({ label }) => label),
    data.columns.map(({ label }) => label),
  );
  const named = [...data.columns.map(({ label }) => ({ field: label as string, label })), ...levels];
  const vectors = [...data.columns, ...index].map(({ vector }) => copyVectors(vector.dtype, [vector]));
  return arrowTable(
    { length: data.length, vectors },
    named.map((one, i) => ({ ...one, dtype: vectors[i].dtype })),
    levels.map(({ field }) => field),
  );
}

/** The query for a table whose categories are known, and the way from its batches to vectors of the table's dtypes. */
export function arrowQuery(table: Table): { readonly query: Query; finish(batch: Batch): Batch } {
  const dtypes = table.columns.map(({ expr }) => expr.dtype);
  const isCoded = dtypes.map(
    (dtype) => dtype.kind === "category" && (knownItems(dtype.categories)?.length ?? Infinity) <= MOST_SEARCHED_CATEGORIES,
  );
  const coded = mapColumns(table, (expr, column, i) =>
    isCoded[i] ? cast(categoryCodes({ ...table, columns: [column] }), INT32) : expr,
  );
  const finished = (vector: Vector, i: number): Vector => {
    if (!isCoded[i]) return restated(vector, dtypes[i]);
    const dictionary = categoriesOf(dtypes[i] as CategoryType);
    return packedVector(dtypes[i], vector.length, vector.validity, {
      kind: "coded",
      codes: vector.values as Int32Array,
      dictionary,
    });
  };
  return { query: tableQuery(coded), finish: ({ length, vectors }) => ({ length, vectors: vectors.map(finished) }) };
}

export async function tableToArrow(table: Table, withIndex: boolean | undefined, fetch: Fetch): Promise<arrow.Table> {
  const { table: flat, levels } = storedLayout(table, withIndex ?? !isNumbered(table));
  const known = await withKnownCategories(flat, fetch);
  const { query, finish } = arrowQuery(known);
  const [batch] = await Promise.all([fetch(query), importArrow()]);
  const { length, vectors } = finish(batch);
  const index = levels.map(({ label }, i) => ({ label, vector: vectors[table.columns.length + i] }));
  const count = !withIndex && hasDefaultIndex({ length, index, columns: [] }) ? table.columns.length : vectors.length;
  const columns = storedColumns({ table: known, levels }).slice(0, count);
  return arrowTable(
    { length, vectors: vectors.slice(0, count) },
    columns,
    columns.slice(table.columns.length).map(({ field }) => field),
  );
}
