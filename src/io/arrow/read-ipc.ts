import { createReadStream } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import type * as arrow from "apache-arrow";
import { importArrow, loadArrow } from "../../engine/arrow/load.js";
import { dtypeOfArrow } from "../../engine/arrow/types.js";
import type { RunOptions } from "../../engine/engine.js";
import { fetchBatch } from "../../engine/execute.js";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { dropWith } from "../../engine/session/runtime.js";
import { PintailError } from "../../errors.js";
import { cast, column, nanToNull, retype } from "../../plan/build.js";
import { INT32, INT64, NULL, sameType, someDType } from "../../plan/dtype.js";
import { storageNames } from "../../plan/names.js";
import { scanRows } from "../../plan/rows.js";
import { field, mapColumns, type Table } from "../../plan/table.js";
import type { Batch } from "../../plan/vector.js";
import { toCategory } from "../../verbs/category/encode.js";
import { scanTable } from "../../verbs/construct/tables.js";
import { badFile, fileError } from "../file-errors.js";
import { withStoredCategories } from "../interchange/categories.js";
import { typedPartition } from "../interchange/partitions.js";
import { type Choice, restoreFrame, splitIndex } from "../interchange/restore.js";
import { runsOf, stackFiles } from "../interchange/stack.js";
import type { Origin } from "../read/table.js";
import { registerCodecs } from "./codecs.js";
import { checkFraming } from "./framing.js";
import { ColumnReader, fieldNames, storedMetadata } from "./table.js";

const openFile = (path: string): Promise<FileHandle> =>
  open(path).catch((error) => Promise.reject(fileError(error, path, "read")));

function damaged(path: string, cause: unknown): unknown {
  const error = fileError(cause, path, "read");
  if (error instanceof PintailError)
    return error.code === "INVALID_VALUE" ? badFile(path, `is damaged. ${error.message}`, error) : error;
  return badFile(path, `is not an Arrow IPC file, or is damaged or cut short. ${(cause as Error).message}`, cause);
}

/** Gives the schema, and then each record batch, of a file in either of Arrow's formats. */
async function* messagesOf(path: string, format: IpcFile["format"]): AsyncGenerator<arrow.Schema | arrow.RecordBatch> {
  const file = await openFile(path);
  let stream: ReturnType<typeof createReadStream> | undefined;
  try {
    stream = format === "file" ? undefined : createReadStream(path, { highWaterMark: 1 << 20 });
    const reader = await (await loadArrow().RecordBatchReader.from((stream ?? file) as AsyncIterable<Uint8Array>)).open();
    if (!reader.schema) throw badFile(path, "is not an Arrow IPC file: it has no schema.");
    yield reader.schema;
    yield* reader as AsyncIterable<arrow.RecordBatch>;
  } catch (cause) {
    throw damaged(path, cause);
  } finally {
    stream?.destroy();
    await file.close();
  }
}

interface IpcFile {
  readonly path: string;
  readonly position: number;
  readonly format: "file" | "stream";
  readonly schema: arrow.Schema;
}

async function inspect(path: string, position: number, { signal }: RunOptions): Promise<IpcFile> {
  const file = await openFile(path);
  const format = await checkFraming(path, file, signal)
    .catch((cause) => Promise.reject(damaged(path, cause)))
    .finally(() => file.close());
  const messages = messagesOf(path, format);
  const { value: schema } = await messages.next();
  await messages.return(undefined);
  return { path, position, format, schema };
}

/** Streams the wanted columns of files with one schema into the engine. */
async function load(
  origin: Origin,
  files: readonly IpcFile[],
  wanted: ReadonlySet<string>,
  run: RunOptions,
): Promise<{ table: Table; length: number; readers: ColumnReader[] }> {
  const [{ schema }] = files;
  const stored = storedMetadata(schema);
  const own = fieldNames(schema, stored);
  const positions = [...own.keys()].filter((i) => wanted.has(own[i]));
  const readers = positions.map((i) => new ColumnReader(own[i], schema.fields[i], stored));
  const names = storageNames([...readers.map(({ name }) => name), "file"]);
  const held = [...readers.map(({ dtype }) => dtype), ...(origin.partitions.size ? [INT32] : [])].map((dtype, i) =>
    column(names[i], dtype),
  );
  let length = 0;
  async function* batches(): AsyncGenerator<Batch> {
    for (const { path, position, format } of files) {
      for await (const message of messagesOf(path, format)) {
        throwIfAborted(run.signal);
        if (!("data" in message)) continue;
        const count = message.numRows;
        let vectors: Batch["vectors"];
        try {
          vectors = readers.map((reader, i) => reader.read(message.data.children[positions[i]]));
        } catch (cause) {
          throw damaged(path, cause);
        }
        const file = origin.partitions.size
          ? [{ dtype: INT32, length: count, values: new Int32Array(count).fill(position), validity: null }]
          : [];
        length += count;
        if (count) yield { length: count, vectors: [...vectors, ...file] };
      }
    }
  }
  const kept = await (await origin.runtime.engine()).store(held, batches(), run);
  const source = { ...kept.source, name: origin.name, owner: origin.runtime };
  dropWith(source, kept);
  // Arrow's null type leaves the dtype to the other files.
  const fields = readers.map(({ name }, i) => {
    const open = dtypeOfArrow(schema.fields[positions[i]].type, NULL);
    return field(name, someDType(open, ({ kind }) => kind === "null") ? retype(held[i], open) : nanToNull(held[i]));
  });
  for (const [name, values] of origin.partitions)
    if (!readers.some((reader) => reader.name === name))
      fields.push(field(name, typedPartition(values, cast(held[readers.length], INT64), stored.dtypes.get(name))));
  return { table: scanTable(scanRows(source, held), fields), length, readers };
}

/** A table of Arrow IPC files. The engine has no reader for them, so their rows are streamed into it now. */
export async function ipcTable(origin: Origin, choice: Choice, run: RunOptions): Promise<Table> {
  await registerCodecs(await importArrow());
  const files: IpcFile[] = [];
  for (const [position, path] of origin.paths.entries()) files.push(await inspect(path, position, run));
  const repeating = files.find(({ schema: { fields } }) => new Set(fields.map(({ name }) => name)).size < fields.length);
  if (repeating) throw badFile(repeating.path, "has two columns of one name. Column labels must be unique.");
  const stored = storedMetadata(files[0].schema);
  const names = [...new Set([...files.flatMap(({ schema }) => fieldNames(schema, stored)), ...origin.partitions.keys()])];
  const { index, columns } = splitIndex(
    names.map((name) => ({ label: name, name })),
    stored,
    choice,
  );
  const wanted = new Set([...index, ...columns].map(({ name }) => name));
  const loaded = [];
  for (const group of runsOf(files, ({ schema }) => `${schema.fields} ${schema.metadata.get("pintail")}`))
    loaded.push(await load(origin, group, wanted, run));
  const flat = stackFiles(
    loaded.map(({ table }) => table),
    names,
  );
  const readers = loaded.flatMap((one) => one.readers).filter(({ isDictionary }) => isDictionary);
  const table = mapColumns(flat, (expr, { label }) => {
    const own = readers.filter(({ name }) => name === label);
    const dtype =
      own.length === loaded.length && own.every((reader) => sameType(reader.dtype, expr.dtype))
        ? own[0].finalType(own.slice(1))
        : null;
    return dtype?.kind === "category" ? retype(expr, dtype) : own.length ? toCategory(flat, expr) : expr;
  });
  return restoreFrame(
    await withStoredCategories(table, stored, (query) => fetchBatch(query, run)),
    stored,
    choice,
    loaded.reduce((sum, { length }) => sum + length, 0),
  );
}
