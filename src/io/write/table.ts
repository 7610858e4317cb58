import { copyFile, link, mkdir, readdir } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { RunOptions } from "../../engine/engine.js";
import { fetchBatch } from "../../engine/execute.js";
import { currentRuntime, type Runtime } from "../../engine/session/runtime.js";
import { runtimeOf } from "../../engine/stages/stage.js";
import { invalidArgument, quote } from "../../errors.js";
import { aggregate, and, compare, countRows, int } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import { rowNumber, sortBy, sortKey } from "../../plan/order.js";
import { filterRows, groupRows } from "../../plan/rows.js";
import { field, getColumn, type Table } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { plain } from "../../verbs/convert.js";
import { asText } from "../../verbs/elementwise/as-text.js";
import { astype } from "../../verbs/elementwise/astype.js";
import { tableQuery } from "../../verbs/queries.js";
import { partitionCount, requestedPartitions } from "../../verbs/selection/partitions.js";
import { fileError, showPath } from "../file-errors.js";
import { partitionFolder } from "../files/hive.js";
import { checkWritable, type Mode, replaceAtomically } from "./atomic.js";
import { withStored } from "./query.js";

/** Writes the files of one format, with the options of one call. */
export interface FileWriter {
  /** Of the files in a folder, such as `csv.gz`. */
  readonly extension: string;
  /** Writes a table's columns, in order, to a new file: after the content of the file `existing`, if there is one. */
  write(table: Table, path: string, existing: string | null): Promise<void>;
}

/** The columns to write, and how. */
export interface FileOutput {
  readonly table: Table;
  readonly writer: FileWriter;
}

export interface Destination {
  readonly path: string;
  readonly mode: Mode;
  readonly partitionCols: readonly string[];
  readonly run: RunOptions;
}

/** The most files that `repartition` and `coalesce` ask for, if the rows have been through one. */
export function requestedFiles({ rows }: Table): number | undefined {
  return requestedPartitions(rows)?.count;
}

/** A run of stored rows that makes one file. */
interface Part {
  readonly folders: readonly string[];
  readonly start: number;
  readonly end: number;
}

/** `stored` is sorted by its last `keys` columns. */
async function partsOf(stored: Table, keys: number, filesFor: (length: number) => number, run: RunOptions): Promise<Part[]> {
  const fields = keys ? stored.columns.slice(-keys) : [];
  const grouped = groupRows(
    stored.rows,
    fields.map(({ expr }) => expr),
    [aggregate("min", [rowNumber(stored)], INT64), countRows()],
  );
  const outputs = [...grouped.values, ...grouped.keys].map((expr) => ({ name: "value", expr }));
  const { vectors } = await fetchBatch({ rows: grouped.rows, order: [sortKey(grouped.values[0])], outputs }, run);
  const [starts, counts, ...values] = vectors.map((vector) => vectorToArray(vector)) as [
    number[],
    number[],
    ...(string | null)[][],
  ];
  const files = filesFor(counts[0]);
  const edge = (file: number): number => Math.ceil((counts[0] * file) / files);
  if (!keys) return Array.from({ length: files }, (_, i) => ({ folders: [], start: edge(i), end: edge(i + 1) }));
  return starts.map((start, i) => ({
    folders: fields.map(({ label }, k) => partitionFolder(label as string, values[k][i])),
    start,
    end: start + counts[i],
  }));
}

/** A write obeys the confinement of the frame's session, and that of the session in use. */
export const sessionsOf = (table: Table): Runtime[] => [...new Set([runtimeOf(tableQuery(table)), currentRuntime()])];

/** -1 for a name that has none. */
export const partNumber = (name: string): number => Number(/^part-(\d+)/.exec(name)?.[1] ?? -1);

/** Gives the new folder the old one's files, and returns the first part number that is free. */
async function keepFiles(from: string, to: string, sessions: readonly Runtime[]): Promise<number> {
  let next = 0;
  for (const entry of await readdir(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isSymbolicLink()) for (const session of sessions) await session.checkAccess(source);
    if (entry.isDirectory()) await mkdir(target);
    else await link(source, target).catch(() => copyFile(source, target));
    next = Math.max(next, entry.isDirectory() ? await keepFiles(source, target, sessions) : partNumber(entry.name) + 1);
  }
  return next;
}

/** When appending, `keepOld` is called once the folder is there, and gives the first part number that is free. */
export async function writeFolder(
  table: Table,
  { partitionCols, run }: Destination,
  writer: FileWriter,
  folder: string,
  keepOld: (() => Promise<number>) | null,
): Promise<void> {
  const keys = partitionCols.map((label) => {
    const key = getColumn(table, label);
    return field(label, key.expr.dtype.kind === "object" ? astype(key, "str") : asText(plain(key.expr)));
  });
  const data = table.columns.filter(({ label }) => !partitionCols.includes(label as string));
  if (keys.length && !data.length) throw invalidArgument("partitionCols names every column, which leaves none for the files.");
  await mkdir(folder);
  let number = (await keepOld?.()) ?? 0;
  // The engine's own partitioned writer does not keep the order of rows.
  const sorted = sortBy(
    { ...table, columns: [...data, ...keys] },
    keys.map(({ expr }) => sortKey(expr)),
  );
  await withStored(sorted, run, async (stored) => {
    const position = rowNumber(stored);
    const write = async ({ folders, start, end }: Part, columns = stored.columns.slice(0, data.length)): Promise<void> => {
      const rows = filterRows(stored.rows, and(compare("ge", position, int(start)), compare("lt", position, int(end))));
      await mkdir(join(folder, ...folders), { recursive: true });
      await writer.write(
        { ...stored, rows, columns },
        join(folder, ...folders, `part-${String(number++).padStart(5, "0")}.${writer.extension}`),
        null,
      );
    };
    const filesFor = (length: number): number => (requestedFiles(table) ? partitionCount(table.rows, length) : 1);
    const parts = await partsOf(stored, keys.length, filesFor, run);
    for (const part of parts) await write(part);
    // With no rows there are no partitions, and one empty file keeps the columns.
    if (!parts.length && !keepOld) await write({ folders: [], start: 0, end: 0 }, [...stored.columns]);
  });
}

/** Whether `partitionCols` or a `repartition` asks for a folder of files. */
export function wantsFolder(table: Table, { partitionCols }: Destination): boolean {
  if (new Set(partitionCols).size < partitionCols.length)
    throw invalidArgument(`partitionCols ${quote(partitionCols)} repeats a column.`);
  return partitionCols.length > 0 || requestedFiles(table) !== undefined;
}

/**
 * Writes a table's columns atomically: as one file, or as a folder of files. Appending to a folder adds files to it.
 */
export async function writeTable(table: Table, destination: Destination, writer: FileWriter): Promise<void> {
  const { path, mode, run } = destination;
  const asFolder = wantsFolder(table, destination);
  for (const session of sessionsOf(table)) await checkWritable(path, session);
  if (asFolder)
    await mkdir(dirname(resolve(path)), { recursive: true }).catch((error) => Promise.reject(fileError(error, path, "written")));
  await replaceAtomically(path, mode, run.signal, (scratch, existing) => {
    if (asFolder && existing && !existing.isFolder)
      throw invalidArgument(`${showPath(path)} is one file, so partitions cannot be appended to it.`);
    return asFolder || existing?.isFolder
      ? writeFolder(table, destination, writer, scratch, existing && (() => keepFiles(existing.path, scratch, sessionsOf(table))))
      : writer.write(table, scratch, existing?.path ?? null);
  });
}
