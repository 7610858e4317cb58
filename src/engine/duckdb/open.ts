import { randomUUID } from "node:crypto";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import duckdb from "@duckdb/node-bindings";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { BOOL } from "../../plan/dtype.js";
import { physicalAt } from "../../plan/vector.js";
import { duckdb as dialect } from "../../sql/duckdb/dialect.js";
import { attach, detach, keepsInsertionOrder } from "../../sql/duckdb/statements.js";
import type { Engine } from "../engine.js";
import { removeNow, removeOnExit } from "../scratch.js";
import { DuckDBEngine } from "./engine.js";
import { Pool } from "./pool.js";

export interface DuckDBSettings {
  readonly threads?: number;
  readonly memoryLimit?: string | number;
  readonly tempDirectory?: string;
  readonly readOnly?: boolean;
}

async function openDatabase(
  path: string | undefined,
  { threads, memoryLimit, tempDirectory, readOnly }: DuckDBSettings,
): Promise<duckdb.Database> {
  const config = duckdb.create_config();
  const settings = {
    autoinstall_known_extensions: false,
    threads,
    memory_limit: typeof memoryLimit === "number" ? `${memoryLimit}B` : memoryLimit,
    // DuckDB makes the folder when it first spills, and removes it on closing.
    temp_directory: join(tempDirectory ?? tmpdir(), `pintail-${randomUUID()}`),
    access_mode: readOnly ? "READ_ONLY" : undefined,
  };
  try {
    for (const [name, value] of Object.entries(settings)) if (value !== undefined) duckdb.set_config(config, name, String(value));
    return await duckdb.open(path, config);
  } catch (cause) {
    throw new PintailError("CONNECTION_FAILED", `Could not open ${quote(path ?? ":memory:")}. ${(cause as Error).message}`, {
      cause,
    });
  }
}

/** Opens a database file or an in-memory one, or joins a `DuckDBInstance` that the caller goes on owning. */
export async function openDuckDB(target: string | object | undefined, settings: DuckDBSettings): Promise<Engine> {
  const borrowed = typeof target === "object";
  const database = borrowed ? (target as { db?: duckdb.Database }).db : await openDatabase(target, settings);
  if (!database) throw invalidArgument(`connect takes a path, a Spark address or a DuckDBInstance, not ${quote(target)}.`);
  const pool = new Pool(database);
  const catalog = borrowed ? `pintail_temp_${randomUUID().slice(0, 8)}` : "pintail_temp";
  let disk: Promise<string> | undefined;
  const attachDisk = async (): Promise<string> => {
    const folder = await mkdtemp(join(settings.tempDirectory ?? tmpdir(), "pintail-"));
    removeOnExit(folder);
    await engine.execute(attach(join(folder, "kept.duckdb"), `${catalog}_disk`), {});
    return folder;
  };
  const diskCatalog = async (): Promise<string> => {
    disk ??= attachDisk();
    await disk;
    return `${catalog}_disk`;
  };
  const dispose = async (): Promise<void> => {
    if (borrowed) for (const name of [catalog, `${catalog}_disk`]) await engine.execute(detach(name), {}).catch(() => {});
    await pool.close();
    if (!borrowed) duckdb.close_sync(database);
    await disk?.then(removeNow, () => {});
  };
  const parts = { pool, dialect, catalog, diskCatalog, dispose };
  const engine: Engine = new DuckDBEngine(parts);
  await engine.execute(attach(":memory:", catalog), {});
  if (!borrowed || physicalAt((await engine.fetch(keepsInsertionOrder(), [BOOL], {})).vectors[0], 0)) return engine;
  // The owner changed how rows are ordered, so every order is spelt out.
  return new DuckDBEngine({ ...parts, dialect: { ...dialect, keepsScanOrder: false, defaultNulls: null } });
}
