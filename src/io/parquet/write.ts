import { importArrow } from "../../engine/arrow/load.js";
import { arrowSchemaOf } from "../../engine/arrow/write.js";
import { fetchBatch, withPrepared } from "../../engine/execute.js";
import { runtimeOf } from "../../engine/stages/stage.js";
import { quote } from "../../errors.js";
import { oneOf } from "../../options/arguments.js";
import { call, countWhere } from "../../plan/build.js";
import { BOOL, type DType, depthOf, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { Namer } from "../../plan/names.js";
import { listsTooDeep, MOST_LIST_NESTING } from "../../plan/nesting.js";
import { scalarOf } from "../../plan/rows.js";
import { labelsOf, type Table } from "../../plan/table.js";
import { physicalAt } from "../../plan/vector.js";
import { copyTo } from "../../sql/duckdb/copy.js";
import { withEnums } from "../../sql/duckdb/parquet.js";
import { knownItems } from "../../verbs/category/lists.js";
import { type Fetch, scalarQuery, tableQuery } from "../../verbs/queries.js";
import { appended } from "../interchange/append.js";
import {
  exportedExpr,
  exportedType,
  indexFields,
  type StoredLayout,
  storedColumns,
  typedPart,
  withKnownCategories,
} from "../interchange/layout.js";
import { ownMetadata, pandasMetadata, type StoredColumn } from "../interchange/metadata.js";
import { restoreFrame } from "../interchange/restore.js";
import { type Given, typedLayout } from "../write/options.js";
import type { Destination, FileOutput, FileWriter } from "../write/table.js";
import { flatParquet } from "./read.js";

const CODECS = ["snappy", "zstd", "gzip", "brotli", "lz4", "uncompressed", "none", null] as const;
export type ParquetCompression = (typeof CODECS)[number];

/** A column's members as an enum, if it is a category of text that one can hold. */
function enumMembers(dtype: DType): readonly string[] | null {
  const members =
    dtype.kind === "category" && dtype.value.kind === "str" ? (knownItems(dtype.categories) as string[] | null) : null;
  return members && !members.some((member) => member.includes("\0")) ? members : null;
}

/** DuckDB's zoned type counts microseconds. A column that needs nanoseconds is written as UTC, and only the metadata has its zone. */
async function storedExpr(table: Table, given: Expr, fetch: Fetch): Promise<Expr> {
  const [expr, dtype] = [exportedExpr(given), valueType(given.dtype)];
  if (dtype.kind !== "datetime" || dtype.zone === null) return expr;
  const finer = dtype.nanos ? scalarOf(table.rows, countWhere(call("has_nanoseconds", [expr], BOOL))) : null;
  return finer && physicalAt((await fetch(scalarQuery([finer]))).vectors[0], 0) ? expr : call("to_zoned", [expr], dtype);
}

/** The schema from which pyarrow restores zones, timedeltas, periods and categories. */
async function arrowSchema(columns: readonly StoredColumn[], pandas: string): Promise<string> {
  const { RecordBatchStreamWriter } = await importArrow();
  const specs = columns.map(({ field, dtype }) => ({
    name: field,
    dtype: enumMembers(dtype) ? dtype : exportedType(valueType(dtype)),
  }));
  const writer = new RecordBatchStreamWriter().reset(
    undefined,
    arrowSchemaOf(specs, { metadata: new Map([["pandas", pandas]]) }),
  );
  return Buffer.from(writer.toUint8Array(true)).toString("base64");
}

/** Whether Parquet's own types leave out something that Arrow's readers need. */
function needsArrowSchema(dtype: DType): boolean {
  if (dtype.kind === "list") return needsArrowSchema(dtype.item);
  if (dtype.kind === "struct") return dtype.fields.some((field) => needsArrowSchema(field.dtype));
  return ["category", "timedelta", "period"].includes(dtype.kind) || (dtype.kind === "datetime" && dtype.zone !== null);
}

/** Writes `part`, which has some of the layout's rows and all of its columns but those in folder names. */
async function writeFile(
  part: Table,
  layout: StoredLayout,
  { path, partitionCols, run }: Destination,
  codec: string,
): Promise<void> {
  // DuckDB cannot write an empty name, or two that differ only in case. The metadata has the labels.
  const namer = new Namer(partitionCols);
  const labels = labelsOf(layout.table);
  const columns = storedColumns(
    layout,
    labels.map((label) => (partitionCols.includes(label) ? label : namer.take(label))),
  );
  const index = indexFields(layout, columns);
  const byLabel = new Map<string | null, StoredColumn>(labels.map((label, i) => [label, columns[i]]));
  const inFile = part.columns.map(({ label, expr }) => ({ ...(byLabel.get(label) as StoredColumn), dtype: expr.dtype }));
  const outputs = [];
  for (const [i, { expr }] of part.columns.entries())
    outputs.push({ name: inFile[i].field, expr: await storedExpr(part, expr, (query) => fetchBatch(query, run)) });
  const pandas = pandasMetadata(columns, index);
  const kv_metadata = new Map([
    ["pandas", pandas],
    ["pintail", ownMetadata(columns, index)],
  ]);
  if (inFile.some(({ dtype }) => needsArrowSchema(dtype))) kv_metadata.set("ARROW:schema", await arrowSchema(inFile, pandas));
  const enums = new Map(
    inFile.flatMap(({ field, dtype }) => (enumMembers(dtype)?.length ? [[field, enumMembers(dtype) as string[]]] : [])),
  );
  await withPrepared({ ...tableQuery(part), outputs }, run, ({ engine, sql }) =>
    engine.execute(copyTo(withEnums(sql, enums), path, { format: "parquet", compression: codec, kv_metadata }), run),
  );
}

export async function parquetOutput(frame: Table, given: Given, destination: Destination): Promise<FileOutput> {
  const flat = typedLayout(frame, given);
  const { compression = "snappy" } = given;
  const chosen = oneOf("compression", typeof compression === "string" ? compression.toLowerCase() : compression, CODECS);
  const codec = chosen === null || chosen === "none" ? "uncompressed" : chosen === "lz4" ? "lz4_raw" : chosen;
  const deep = flat.table.columns.find(({ expr }) => depthOf(expr.dtype, "list") > MOST_LIST_NESTING);
  if (deep) throw listsTooDeep(`Column ${quote(deep.label)}`, "for Parquet");
  const { run } = destination;
  const layout = { ...flat, table: await withKnownCategories(flat.table, (query) => fetchBatch(query, run)) };
  const writer: FileWriter = {
    extension: "parquet",
    async write(part, path, existing) {
      if (existing === null)
        return writeFile(typedPart(part, layout, destination.partitionCols), layout, { ...destination, path }, codec);
      const origin = { runtime: runtimeOf(tableQuery(part)), name: "existing", paths: [existing], partitions: new Map() };
      const { table, stored, length } = await flatParquet(origin, run);
      const whole = await appended(restoreFrame(table, stored, {}, length), layout, existing, (query) => fetchBatch(query, run));
      await writeFile(whole.table, whole, { ...destination, path }, codec);
    },
  };
  return { table: layout.table, writer };
}
