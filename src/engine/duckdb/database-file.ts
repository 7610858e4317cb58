import { BroadcastChannel } from "node:worker_threads";
import duckdb from "@duckdb/node-bindings";
import { PintailError } from "../../errors.js";
import { STR } from "../../plan/dtype.js";
import { isInMemory, shrink, skipLastCheckpoint, writableFiles } from "../../sql/duckdb/statements.js";
import type { Sql } from "../../sql/printer.js";
import type { Engine, RunOptions } from "../engine.js";
import { throughGates } from "../interrupt/thread-gate.js";
import { aloneAmongThreads, descriptorsOf, isWritable } from "./descriptors.js";
import { FileWatch } from "./file-watch.js";

// DuckDB locks a database file against other processes only. Within one, two writers overwrite each other's tables,
// and closing any instance unlocks the file for all. This module keeps the instances of one process apart.

export interface OpenDatabase {
  readonly database: duckdb.Database;
  readonly watch?: FileWatch;
  close(): Promise<void> | void;
}

/** What this thread has open of one file. */
interface Holding {
  sessions: number;
  readOnly: boolean;
  /** Read-only instances that no session uses. They stay open for the sake of the lock. */
  readonly spare: duckdb.Database[];
  /** Opening and closing go one at a time. */
  last: Promise<unknown>;
}

const MOST_SPARE = 8;
const holdings = new Map<string, Holding>();

function inTurn<T>(file: string, work: (holding: Holding) => Promise<T>): Promise<T> {
  const holding = holdings.get(file) ?? { sessions: 0, readOnly: false, spare: [], last: Promise.resolve() };
  holdings.set(file, holding);
  const result = holding.last.then(() => throughGates(() => work(holding)));
  const last: Promise<unknown> = Promise.allSettled([result]).then(
    () => holding.last === last && !holding.sessions && holdings.delete(file),
  );
  holding.last = last;
  return result;
}

async function runOnce(database: duckdb.Database, { text }: Sql): Promise<duckdb.Result> {
  const connection = await duckdb.connect(database);
  return duckdb.query(connection, text).finally(() => duckdb.disconnect_sync(connection));
}

/** Takes the lock again after a close has dropped it. If another process was faster, the sessions' watches will tell. */
async function relock(file: string, { sessions, readOnly, spare }: Holding): Promise<void> {
  if (!sessions || !readOnly) return;
  if (spare.length >= MOST_SPARE) spare.splice(0).forEach(duckdb.close_sync);
  const config = duckdb.create_config();
  for (const [name, value] of Object.entries({ access_mode: "READ_ONLY", threads: "1", autoinstall_known_extensions: "false" }))
    duckdb.set_config(config, name, value);
  await aloneAmongThreads(file, async () => void spare.push(await duckdb.open(file, config))).catch(() => {});
}

let unlockings: BroadcastChannel | undefined;

/** A thread names each file that it has unlocked here, and the threads that still read it lock it again. */
function unlockedFiles(): BroadcastChannel {
  if (unlockings) return unlockings;
  unlockings = new BroadcastChannel("pintail.unlocked");
  unlockings.onmessage = (message): void => {
    const { data: file } = message as { data: string };
    if (holdings.has(file)) void inTurn(file, (holding) => relock(file, holding));
  };
  unlockings.unref();
  return unlockings;
}

async function closeReader(file: string, holding: Holding, database: duckdb.Database): Promise<void> {
  holding.spare.push(database);
  if (!holding.sessions) {
    holding.spare.splice(0).forEach(duckdb.close_sync);
    unlockedFiles().postMessage(file);
  } else if (holding.spare.length > MOST_SPARE) await relock(file, holding);
  // A confined session's settings are locked.
  else await runOnce(database, shrink()).catch(() => {});
}

async function closeWriter(file: string, database: duckdb.Database, watch: FileWatch | undefined): Promise<void> {
  // The log has all that was committed. A checkpoint would write this instance's view over what another has added.
  if (watch?.changed || descriptorsOf(file).length > 1) await runOnce(database, skipLastCheckpoint()).catch(() => {});
  duckdb.close_sync(database);
}

const OPEN_ELSEWHERE =
  "Another session, thread or DuckDBInstance of this process has it open already, and tables could be lost. " +
  "Share that session or instance, close it and its connections first, or open all with readOnly.";

async function openAlone(
  file: string,
  readOnly: boolean,
  open: () => Promise<duckdb.Database>,
): Promise<Omit<OpenDatabase, "close">> {
  const before = descriptorsOf(file);
  if (readOnly ? before.some(isWritable) : before.length) throw new Error(OPEN_ELSEWHERE);
  const database = await open();
  const added = descriptorsOf(file).filter((descriptor) => !before.includes(descriptor));
  try {
    // DuckDB takes a Parquet, CSV or JSON file for a view in a database that is in memory, and holds no descriptor of it.
    if (!added.length && duckdb.row_count(await runOnce(database, isInMemory())))
      throw new Error("It is not a DuckDB database. Read a file of data with readParquet, readCsv or readJson.");
    return { database, watch: added.length === 1 ? new FileWatch(file, added[0], readOnly) : undefined };
  } catch (error) {
    duckdb.close_sync(database);
    throw error;
  }
}

/** Calls `open` unless that would put tables at risk. `file` is absolute and free of links. */
export function openFile(file: string, readOnly: boolean, open: () => Promise<duckdb.Database>): Promise<OpenDatabase> {
  return inTurn(file, async (holding) => {
    if (holding.sessions && !(holding.readOnly && readOnly)) throw new Error(OPEN_ELSEWHERE);
    if (readOnly) unlockedFiles();
    const { database, watch } = await aloneAmongThreads(file, () => openAlone(file, readOnly, open));
    holding.sessions++;
    holding.readOnly = readOnly;
    const close = (): Promise<void> =>
      inTurn(file, () => {
        holding.sessions--;
        return readOnly ? closeReader(file, holding, database) : closeWriter(file, database, watch);
      });
    return { database, watch, close };
  });
}

/** Rejects if another instance of this process has opened a file that the engine can write. */
export async function requireSoleWriter(engine: Engine, { signal }: RunOptions): Promise<void> {
  const { vectors } = await engine.fetch(writableFiles(), [STR], { signal });
  const shared = (vectors[0].values as string[]).find((path) => descriptorsOf(path).length > 1);
  if (shared === undefined) return;
  throw new PintailError(
    "IO_ERROR",
    `This process has "${shared}" open twice, so what is written now could be lost. Close the other instance and its connections.`,
  );
}
