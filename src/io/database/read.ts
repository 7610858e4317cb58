import type { RunOptions } from "../../engine/engine.js";
import { fetchBatch } from "../../engine/execute.js";
import { dropWith, type Runtime } from "../../engine/session/runtime.js";
import type { StorageRequest } from "../../engine/storage.js";
import { PintailError, quote } from "../../errors.js";
import { column, nanToNull } from "../../plan/build.js";
import { storageNames } from "../../plan/names.js";
import { scanRows } from "../../plan/rows.js";
import { field, requireUniqueLabels, type Table } from "../../plan/table.js";
import type { Batch } from "../../plan/vector.js";
import { scanTable } from "../../verbs/construct/tables.js";
import { tryCast } from "../../verbs/convert.js";
import { withStoredCategories } from "../interchange/categories.js";
import { readMetadata } from "../interchange/metadata.js";
import { restoreFrame } from "../interchange/restore.js";
import { Database, schemaAndName } from "./database.js";
import { QUERY_ID, type ServerStatement } from "./link.js";
import { asWritten, storedIn } from "./notes.js";
import { DigitCounter } from "./numbers.js";
import { labelsFor, tableToRead } from "./plugins.js";
import type { Entry, ServerColumn } from "./server.js";
import { type Spool, spool } from "./spool.js";
import { TableStage } from "./stage.js";
import { tableIn } from "./statements.js";

// A server's tables and queries as frames.

async function* countingDigits(batches: AsyncIterable<Batch>, counters: readonly (DigitCounter | null)[]): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    for (const [i, counter] of counters.entries())
      if (counter) for (const text of batch.vectors[i].values) if (text !== null) counter.add(text as string);
    yield batch;
  }
}

/** Runs a query now, and keeps its rows for as long as a frame uses them. */
export async function keptQuery(database: Database, query: ServerStatement, runtime: Runtime, run: RunOptions): Promise<Table> {
  let kept: Spool | undefined;
  const take = async (columns: readonly ServerColumn[], rows: AsyncIterable<Batch>): Promise<Table> => {
    const labels = await labelsFor(
      database,
      columns.map(({ name }) => name),
    );
    requireUniqueLabels(labels.map((label) => ({ label })));
    const held = storageNames(labels).map((name, i) => column(name, columns[i].dtype));
    const counters = columns.map(({ isWide }) => (isWide ? new DigitCounter() : null));
    kept = await spool(runtime, held, countingDigits(rows, counters), run);
    const keepAlive = {};
    dropWith(keepAlive, kept);
    const fields = counters.map((counter, i) => field(labels[i], counter ? nanToNull(tryCast(held[i], counter.dtype)) : held[i]));
    return scanTable(scanRows({ ...kept.source, name: "query", owner: runtime, keepAlive }, held), fields);
  };
  try {
    return await database.use("run the query", run.signal, (link) => database.server.query(link, query, take));
  } catch (error) {
    await kept?.drop();
    throw error;
  }
}

async function measuredEntry(database: Database, path: readonly string[], { signal }: RunOptions): Promise<Entry> {
  const { server } = database;
  const name = quote(path.join("."));
  return database.use(`read ${name}`, signal, (link) =>
    server.reading(link, async () => {
      const entry = await server.describe(link, path);
      if (!entry) throw new PintailError("FILE_NOT_FOUND", `The ${server.title} database has no table ${name}.`);
      return { ...entry, columns: await server.measure(link, tableIn(server.name, path), entry.columns) };
    }),
  );
}

/** A lazy table, which reads the server's on each query. */
export async function readServerTable({ runtime, place, given, run }: StorageRequest): Promise<Table> {
  const database = new Database(given.con);
  const found = tableToRead(database, schemaAndName(place));
  if ("query" in found) {
    const table = await keptQuery(database, database.executor.compileQuery(found.query, QUERY_ID), runtime, run);
    return restoreFrame(table, readMetadata(null, null), given);
  }
  const entry = await measuredEntry(database, found.path, run);
  const names = entry.columns.map(({ name }) => name);
  const stage = new TableStage({ database, entry }, runtime);
  const description = `${entry.path.join(".")}, from ${database.server.title}`;
  const scan = scanRows(
    { kind: "deferred", name: entry.path[entry.path.length - 1], owner: runtime, description, stage },
    entry.columns.map(({ dtype }, i) => column(stage.names[i], dtype)),
  );
  const stored = storedIn(database.server, entry.comment, entry.columns);
  const fields = names.map((name, i) => field(name, asWritten(scan.columns[i], name, stored.dtypes.get(name))));
  const table = await withStoredCategories(scanTable(scan, fields), stored, (query) => fetchBatch(query, run));

  const labels = new Map((await labelsFor(database, names)).map((label, i) => [names[i], label]));
  const levels = stored.levels.map(({ field: name, label }) => ({
    field: name,
    label: label === name ? (labels.get(name) ?? name) : label,
  }));
  return restoreFrame(table, { ...stored, labels, levels }, given);
}
