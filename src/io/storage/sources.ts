import { resolve } from "node:path";
import { schemeOf } from "../../engine/session/addresses.js";
import { currentRuntime, dropWith } from "../../engine/session/runtime.js";
import type { StorageRequest } from "../../engine/storage.js";
import { invalidArgument } from "../../errors.js";
import { asList } from "../../options/arguments.js";
import { queryNodes } from "../../plan/graph.js";
import type { Table } from "../../plan/table.js";
import { wholeQuery } from "../../verbs/queries.js";
import type { PartFilter } from "../files/folder-parts.js";
import { partitionValues } from "../files/hive.js";
import { expandPaths, sourceName, toPath } from "../files/paths.js";
import type { Origin } from "../read/table.js";
import { storageOptionsFor } from "../remote/requests.js";
import { Copies } from "./copies.js";
import { type Codec, FORMATS, type Tables } from "./formats.js";
import { inHalves } from "./progress.js";
import { deferErrors, isContent } from "./streams.js";

const hasKnownName = (path: string): boolean => Object.values(FORMATS).some(({ codec }) => codec?.pattern.named.test(path));

/** Unlike `asList`, this leaves bytes whole. */
export const placesIn = (source: unknown): readonly unknown[] => (Array.isArray(source) ? source : [source]);

/** To be called before a reader first waits for anything. */
export function holdStreams(source: unknown): void {
  for (const entry of placesIn(source)) deferErrors(entry);
}

async function localFiles(source: unknown, format: PartFilter): Promise<Origin> {
  const runtime = currentRuntime();
  const paths = await expandPaths(source, format);
  // The working folder may be another by the time that the files are listed again.
  const absolute = asList(source).map((path) => resolve(toPath(path)));
  const listAgain = (): Promise<Origin> => localFiles(absolute, format);
  return { runtime, name: sourceName(source), paths, partitions: partitionValues(source, paths), listAgain };
}

/** Whether later queries will read the copies. The rows of a workbook, for one, have been stored elsewhere by now. */
function scansCopies(tables: Tables, copies: Copies): boolean {
  const scans = (table: Table): boolean =>
    queryNodes(wholeQuery(table)).some(
      (node) => node.kind === "scan" && node.source.kind === "file" && node.source.paths.some((path) => copies.has(path)),
    );
  return tables instanceof Map ? [...tables.values()].some(scans) : scans(tables);
}

async function readCopies(
  { runtime: owner, place, given, run }: StorageRequest,
  codec: Codec,
  format: PartFilter,
): Promise<Tables> {
  const { first, second, end } = inHalves(run);
  const [read, runtime] = [codec.reader(given, second), currentRuntime()];
  const copies = new Copies(runtime);
  try {
    const { copySources } = await import("./copied-sources.js");
    const request = { runtime, owner, format, onDemand: !!codec.fetchesOnDemand, storageOptions: given.storageOptions, copies };
    const keepAlive = {};
    const origin = { ...(await copySources(placesIn(place), { ...request, run: first })), keepAlive };
    const tables = await read(origin);
    if (origin.remotes || scansCopies(tables, copies)) dropWith(keepAlive, copies);
    else await copies.drop();
    end();
    return tables;
  } catch (error) {
    await copies.drop();
    throw error;
  }
}

/** Has a codec read a source, in the current session. Every format gets its files from here. */
export async function readSource(request: StorageRequest, codec: Codec): Promise<Tables> {
  const { place, given, run } = request;
  const format = { ...codec.pattern, hasKnownName };
  const elsewhere = placesIn(place).map((entry) => isContent(entry) || schemeOf(entry) !== undefined);
  if (!elsewhere.includes(true)) {
    storageOptionsFor(given.storageOptions, []);
    return codec.reader(given, run)(await localFiles(place, format));
  }
  if (elsewhere.includes(false))
    throw invalidArgument("A list cannot mix local paths with addresses or bytes. Read them apart, and use concat.");
  return readCopies(request, codec, format);
}
