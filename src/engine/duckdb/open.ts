import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import duckdb from "@duckdb/node-bindings";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { BOOL } from "../../plan/dtype.js";
import { physicalAt } from "../../plan/vector.js";
import { duckdb as dialect } from "../../sql/duckdb/dialect.js";
import { attachMemory, detach, keepsInsertionOrder } from "../../sql/duckdb/statements.js";
import type { Engine } from "../engine.js";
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
  const dispose = async (): Promise<void> => {
    if (borrowed) await engine.execute(detach(catalog), {}).catch(() => {});
    await pool.close();
    if (!borrowed) duckdb.close_sync(database);
  };
  const engine: Engine = new DuckDBEngine({ pool, dialect, catalog, dispose });
  await engine.execute(attachMemory(catalog), {});
  if (!borrowed || physicalAt((await engine.fetch(keepsInsertionOrder(), [BOOL], {})).vectors[0], 0)) return engine;
  // The owner changed how rows are ordered, so every order is spelt out.
  return new DuckDBEngine({ pool, dialect: { ...dialect, keepsScanOrder: false, defaultNulls: null }, catalog, dispose });
}
