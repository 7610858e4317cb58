import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import duckdb from "@duckdb/node-bindings";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { duckdb as dialect } from "../../sql/duckdb/dialect.js";
import { CONNECTION_SETTINGS } from "../../sql/duckdb/settings.js";
import { attachDatabase, confineTo, setting } from "../../sql/duckdb/statements.js";
import type { Engine } from "../engine.js";
import { throughGates } from "../interrupt/thread-gate.js";
import { type Confinement, destination } from "../session/confinement.js";
import type { DuckDBSettings } from "../session/settings.js";
import type { Workspace } from "../session/workspace.js";
import { type OpenDatabase, openFile, requireSoleWriter } from "./database-file.js";
import { DuckDBEngine, type EngineParts } from "./engine.js";
import { ORDER_SETTINGS, pinSettings, refuseSettings } from "./pin-settings.js";
import { Pool } from "./pool.js";

const size = (value: string | number): string => (typeof value === "number" ? `${value}B` : value);

async function openDatabase(
  path: string | undefined,
  { threads, memoryLimit, readOnly = false }: DuckDBSettings,
  workspace: Workspace,
): Promise<OpenDatabase> {
  const settings = {
    autoinstall_known_extensions: false,
    threads,
    memory_limit: memoryLimit === undefined ? undefined : size(memoryLimit),
    temp_directory: workspace.path,
    access_mode: readOnly ? "READ_ONLY" : undefined,
  };
  try {
    const config = duckdb.create_config();
    for (const [name, value] of Object.entries(settings)) if (value !== undefined) duckdb.set_config(config, name, String(value));
    if (!path || path.startsWith(":memory:")) {
      const database = await throughGates(() => duckdb.open(undefined, config));
      return { database, close: () => duckdb.close_sync(database) };
    }
    // As an absolute path, a name such as "md:sales" cannot call for an extension.
    const file = resolve(path);
    return await openFile((await destination(file)) ?? file, readOnly, () => duckdb.open(file, config));
  } catch (cause) {
    throw new PintailError("CONNECTION_FAILED", `Could not open "${path ?? ":memory:"}". ${(cause as Error).message}`, { cause });
  }
}

async function start(parts: EngineParts, setUp: (engine: Engine) => Promise<Engine>): Promise<Engine> {
  const engine = new DuckDBEngine(parts);
  try {
    await engine.execute(attachDatabase(":memory:", parts.catalog), {});
    return await setUp(engine);
  } catch (error) {
    await engine.close().catch(() => {});
    throw error;
  }
}

function joinInstance(instance: object, workspace: Workspace): Promise<Engine> {
  const database = (instance as { db?: duckdb.Database }).db;
  if (!database) throw invalidArgument(`connect takes a path, a Spark address or a DuckDBInstance, not ${quote(instance)}.`);
  const catalog = `pintail_temp_${randomUUID().slice(0, 8)}`;
  // The order settings that the owner has locked. The first connection finds them, and later ones may meet no others.
  let lockedOrder: string[] | undefined;
  const setUp = async (connection: duckdb.Connection): Promise<void> => {
    const differing = await pinSettings(connection);
    lockedOrder ??= ORDER_SETTINGS.some((name) => differing.has(name)) ? ORDER_SETTINGS : [];
    refuseSettings(differing, lockedOrder);
  };
  const parts = { pool: new Pool(database, { setUp }), dialect, catalog, workspace, outlivesSession: true };
  return start(parts, async (engine) => {
    await requireSoleWriter(engine, {});
    if (!lockedOrder?.length) return engine;
    return new DuckDBEngine({ ...parts, dialect: { ...dialect, keepsScanOrder: false, defaultNulls: null } });
  });
}

/** Opens a database file or an in-memory one, or joins a `DuckDBInstance` that the caller goes on owning. */
export async function openDuckDB(
  target: string | object | undefined,
  settings: DuckDBSettings,
  workspace: Workspace,
  confinement: Confinement | null,
): Promise<Engine> {
  if (typeof target === "object") return joinInstance(target, workspace);
  // DuckDB would make the folder readable by all. On a read-only system, queries that do not spill still run.
  await workspace.folder().catch((error) => (settings.tempDirectory === undefined ? null : Promise.reject(error)));
  const { database, close, watch } = await openDatabase(target, settings, workspace);
  const pool = new Pool(database, { watch });
  const setUp = [
    // The defaults of these two come from the process. Those of the other needed settings are right.
    ...["TimeZone", "Calendar"].map((name) => setting(name, CONNECTION_SETTINGS[name])),
    // DuckDB ignores this cap among the settings that it opens with.
    ...(settings.maxTempSize === undefined ? [] : [setting("max_temp_directory_size", size(settings.maxTempSize))]),
    ...(confinement ? confineTo(confinement.folders) : []),
  ];
  const parts = { pool, dialect, catalog: "pintail_temp", workspace, closeDatabase: close, outlivesSession: !!settings.readOnly };
  return start(parts, async (engine) => {
    await engine.execute({ text: setUp.map(({ text }) => text).join(";"), parameters: [] }, {});
    return engine;
  });
}
