import { schemeOf } from "../../engine/session/addresses.js";
import type { StorageRequest } from "../../engine/storage.js";
import { PintailError } from "../../errors.js";
import type { Table } from "../../plan/table.js";
import { type Codec, FORMATS, type FormatName, type Tables } from "./formats.js";
import { placesIn, readSource } from "./sources.js";
import { deferErrors, isContent, isSink } from "./streams.js";
import { openTarget, type WriteRequest } from "./targets.js";
import { transfer, withLocalRuntime } from "./transfer.js";

// Decides who reads or writes a file. An engine with storage of its own does it for the formats that it has. Otherwise the
// format's codec does it in this process, and a temporary local session passes the rows to or from a remote engine.

/** Whether only this process can reach the place. An engine's own storage takes any other address, with its own credentials. */
function isOnlyHere({ place, given }: StorageRequest): boolean {
  const isHere = (entry: unknown): boolean => isContent(entry) || isSink(entry) || /^https?$/.test(schemeOf(entry) ?? "");
  return given.storageOptions !== undefined || placesIn(place).some(isHere);
}

function codecOf(format: FormatName, method: string, request: StorageRequest): Codec {
  const { codec } = FORMATS[format];
  if (codec) return codec;
  if (isOnlyHere(request))
    throw new PintailError("UNSUPPORTED", `${method} takes only paths on a Spark cluster: no bytes, streams or http: addresses.`);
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
  const { runtime, run } = request;
  const remote = runtime.storage?.reader(format);
  if (remote && !isOnlyHere(request)) return remote(request);
  const codec = codecOf(format, method, request);
  if (!runtime.storage || codec.storesRows) return readSource(request, codec);
  return withLocalRuntime(async () => mapTables(await readSource(request, codec), (table) => transfer(table, runtime, run)));
}

/** Gives the text or the bytes if the request has no target, and otherwise nothing. */
export async function writeFormat(format: FormatName, table: Table, request: WriteRequest): Promise<unknown> {
  const { runtime, method, place, given, run, isSeries } = request;
  deferErrors(place);
  const remote = runtime.storage?.writer(format);
  const givesContent = place === undefined && FORMATS[format].codec !== undefined;
  if (remote && !givesContent && !isOnlyHere(request)) return remote(table, request);
  const codec = codecOf(format, method, request);
  const writeHere = (rows: Table, local = runtime): Promise<unknown> =>
    openTarget({ ...request, runtime: local }, codec)((destination) => codec.output(rows, given, destination, isSeries));
  if (!runtime.storage) return writeHere(table);
  return withLocalRuntime(async (local) => writeHere(await transfer(table, local, run), local));
}
