import { open } from "node:fs/promises";
import { importArrow } from "../../engine/arrow/load.js";
import type { RunOptions } from "../../engine/engine.js";
import { fetchBatch, streamBatches } from "../../engine/execute.js";
import { runtimeOf } from "../../engine/stages/stage.js";
import { rebatch } from "../../engine/streams/rebatch.js";
import { PintailError } from "../../errors.js";
import { oneOf } from "../../options/arguments.js";
import { findColumn, type Table } from "../../plan/table.js";
import { concatBatches } from "../../plan/vector-concat.js";
import { type Fetch, tableQuery } from "../../verbs/queries.js";
import { appended } from "../interchange/append.js";
import { type StoredLayout, storedColumns, typedPart, withKnownCategories } from "../interchange/layout.js";
import { type Given, typedLayout } from "../write/options.js";
import type { Destination, FileOutput, FileWriter } from "../write/table.js";
import { canWriteZstd, registerCodecs, withOriginalSizes } from "./codecs.js";
import { arrowQuery, frameSchema, recordBatch } from "./export.js";
import { ipcTable } from "./read-ipc.js";

const ROWS_PER_BATCH = 65_536;

export interface IpcSettings {
  /** Default: `"stream"` if the path ends in `.arrows`, else `"file"`, which is Feather. */
  readonly format?: "file" | "stream";
  /** Default: none, which every reader can open. `"zstd"` needs Node 22.15. */
  readonly compression?: "lz4" | "zstd" | "uncompressed" | "none" | null;
}

/** Writes `part`, which has some of the layout's rows and all of its columns but those in folder names. */
async function writeFile(
  part: Table,
  layout: StoredLayout,
  path: string,
  { format, compression }: IpcSettings,
  run: RunOptions,
): Promise<void> {
  const library = await importArrow();
  const compressionType =
    compression === "lz4" ? library.CompressionType.LZ4_FRAME : compression === "zstd" ? library.CompressionType.ZSTD : null;
  if (compressionType !== null) await registerCodecs(library);
  const inFolders = storedColumns(layout).filter(({ field }) => !findColumn(part, field));
  const schema = frameSchema(
    storedColumns({ ...layout, table: part }),
    layout.levels.map(({ field }) => field),
    { inFolders },
  );
  // The writer's own queue has no bound, so its output is taken after each batch.
  const pending: Uint8Array[] = [];
  const sink = Object.assign(new library.AsyncByteQueue(), { write: (bytes: Uint8Array) => void pending.push(bytes) });
  const writer = new library[format === "stream" ? "RecordBatchStreamWriter" : "RecordBatchFileWriter"]({
    compressionType,
  }).reset(sink, schema);
  if (compressionType !== null) withOriginalSizes(writer);
  const file = await open(path, "wx");
  const flush = (): Promise<void> => file.writeFile(Buffer.concat(pending.splice(0)));
  try {
    const { query, finish } = arrowQuery(part);
    let isEmpty = true;
    for await (const batch of rebatch(streamBatches(query, run), ROWS_PER_BATCH)) {
      writer.write(recordBatch(finish(batch), schema));
      isEmpty = false;
      await flush();
    }
    // Categories are written with the first batch.
    if (isEmpty)
      writer.write(
        recordBatch(
          finish(
            concatBatches(
              query.outputs.map(({ expr }) => expr.dtype),
              [],
            ),
          ),
          schema,
        ),
      );
    writer.finish();
    await flush();
  } finally {
    await file.close();
  }
}

export async function ipcOutput(frame: Table, given: Given, destination: Destination): Promise<FileOutput> {
  const flat = typedLayout(frame, given);
  const format = oneOf("format", given.format ?? (/\.arrows$/i.test(destination.path) ? "stream" : "file"), ["file", "stream"]);
  const compression = oneOf("compression", given.compression ?? null, ["lz4", "zstd", "uncompressed", "none", null]);
  if (compression === "zstd" && !canWriteZstd())
    throw new PintailError("UNSUPPORTED", 'Writing zstd needs Node 22.15 or later. Use { compression: "lz4" }.');
  const { run } = destination;
  const fetch: Fetch = (query) => fetchBatch(query, run);
  const layout = { ...flat, table: await withKnownCategories(flat.table, fetch) };
  const writer: FileWriter = {
    extension: format === "stream" ? "arrows" : "arrow",
    async write(part, path, existing) {
      if (existing === null)
        return writeFile(typedPart(part, layout, destination.partitionCols), layout, path, { format, compression }, run);
      const origin = { runtime: runtimeOf(tableQuery(part)), name: "existing", paths: [existing], partitions: new Map() };
      const whole = await appended(await ipcTable(origin, {}, run), layout, existing, fetch);
      await writeFile(whole.table, whole, path, { format, compression }, run);
    },
  };
  return { table: layout.table, writer };
}
