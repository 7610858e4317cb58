import type { StorageRequest } from "../../engine/storage.js";
import { PintailError } from "../../errors.js";
import type { Table } from "../../plan/table.js";
import { type Codec, FORMATS, type FormatName, type Tables } from "./formats.js";
import { openSource } from "./sources.js";
import { isInProcess, openTarget, type WriteRequest } from "./targets.js";
import { transfer, withLocalRuntime } from "./transfer.js";

// Decides who reads or writes a file. An engine with storage of its own does it for the formats that it has. Otherwise the
// format's codec does it in this process, and a temporary local session passes the rows to or from a remote engine.

function codecOf(format: FormatName, method: string): Codec {
  const { codec } = FORMATS[format];
  if (codec) return codec;
  const advice = 'Connect with pt.connect("sc://host:15002"), or use Parquet.';
  throw new PintailError("UNSUPPORTED", `${method} needs a Spark session, and this one is on DuckDB. ${advice}`);
}

async function mapTables(tables: Tables, change: (table: Table) => Promise<Table>): Promise<Tables> {
  if (!(tables instanceof Map)) return change(tables);
  const changed = new Map<unknown, Table>();
  for (const [key, table] of tables) changed.set(key, await change(table));
  return changed;
}

export async function readFormat(format: FormatName, method: string, request: StorageRequest): Promise<Tables> {
  const { runtime, place, given, run } = request;
  const remote = runtime.storage?.reader(format);
  if (remote) return remote(request);
  const codec = codecOf(format, method);
  const read = codec.reader(given, run);
  const readHere = async (): Promise<Tables> => read(await openSource(place, codec.pattern));
  if (!runtime.storage || codec.storesRows) return readHere();
  return withLocalRuntime(async () => mapTables(await readHere(), (table) => transfer(table, runtime, run)));
}

/** Gives the text if the request has no target, and otherwise nothing. */
export async function writeFormat(format: FormatName, table: Table, request: WriteRequest): Promise<unknown> {
  const { runtime, method, given, run, isSeries } = request;
  const remote = runtime.storage?.writer(format);
  if (remote && !isInProcess(request, FORMATS[format].codec)) return remote(table, request);
  const codec = codecOf(format, method);
  const writeHere = (rows: Table, local = runtime): Promise<unknown> =>
    openTarget({ ...request, runtime: local }, codec)((destination) => codec.output(rows, given, destination, isSeries));
  if (!runtime.storage) return writeHere(table);
  return withLocalRuntime(async (local) => writeHere(await transfer(table, local, run), local));
}
