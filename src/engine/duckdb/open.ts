import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import duckdb from "@duckdb/node-bindings";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { BOOL } from "../../plan/dtype.js";
import { physicalAt } from "../../plan/vector.js";
import { duckdb as dialect } from "../../sql/duckdb/dialect.js";
import { attach, confineTo, keepsInsertionOrder, setting } from "../../sql/duckdb/statements.js";
import { type Confinement, destination } from "../access.js";
import type { Engine } from "../engine.js";
import type { DuckDBSettings } from "../settings.js";
import type { Workspace } from "../workspace.js";
import { DuckDBEngine, type EngineParts } from "./engine.js";
import { Pool } from "./pool.js";

const size = (value: string | number): string => (typeof value === "number" ? `${value}B` : value);

// A file's lock belongs to the process, so DuckDB would let two sessions write to one file and damage it.
const openFiles = new Set<{ readonly file: string; readonly readOnly: boolean }>();

/** The result gives the file up. */
function claim(file: string, readOnly: boolean): () => void {
  if ([...openFiles].some((other) => other.file === file && !(other.readOnly && readOnly)))
    throw new Error("Another session of this process has it open. Share that session, or open both with readOnly.");
  const entry = { file, readOnly };
  openFiles.add(entry);
  return () => openFiles.delete(entry);
}

async function openDatabase(
  path: string | undefined,
  { threads, memoryLimit, readOnly = false }: DuckDBSettings,
  workspace: Workspace,
): Promise<{ database: duckdb.Database; close(): void }> {
  const settings = {
    autoinstall_known_extensions: false,
    threads,
    memory_limit: memoryLimit === undefined ? undefined : size(memoryLimit),
    temp_directory: workspace.path,
    access_mode: readOnly ? "READ_ONLY" : undefined,
  };
  let unclaim: (() => void) | undefined;
  try {
    // As an absolute path, a name such as "md:sales" cannot call for an extension.
    const file = !path || path.startsWith(":memory:") ? undefined : resolve(path);
    if (file) unclaim = claim((await destination(file)) ?? file, readOnly);
    const config = duckdb.create_config();
    for (const [name, value] of Object.entries(settings)) if (value !== undefined) duckdb.set_config(config, name, String(value));
    const database = await duckdb.open(file, config);
    const close = (): void => {
      duckdb.close_sync(database);
      unclaim?.();
    };
    return { database, close };
  } catch (cause) {
    unclaim?.();
    throw new PintailError("CONNECTION_FAILED", `Could not open "${path ?? ":memory:"}". ${(cause as Error).message}`, { cause });
  }
}

async function start(parts: EngineParts, setUp: (engine: Engine) => Promise<Engine>): Promise<Engine> {
  const engine = new DuckDBEngine(parts);
  try {
    await engine.execute(attach(":memory:", parts.catalog), {});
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
  const parts = { pool: new Pool(database), dialect, catalog, workspace, closeDatabase: null };
  return start(parts, async (engine) => {
    if (physicalAt((await engine.fetch(keepsInsertionOrder(), [BOOL], {})).vectors[0], 0)) return engine;
    // The owner changed how rows are ordered, so every order is spelt out.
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
  const { database, close } = await openDatabase(target, settings, workspace);
  const pool = new Pool(database);
  const setUp = [
    // Users' own SQL must not depend on the machine's zone.
    setting("TimeZone", "UTC"),
    // DuckDB ignores this cap among the settings that it opens with.
    ...(settings.maxTempSize === undefined ? [] : [setting("max_temp_directory_size", size(settings.maxTempSize))]),
    ...(confinement ? confineTo(confinement.folders) : []),
  ];
  return start({ pool, dialect, catalog: "pintail_temp", workspace, closeDatabase: close }, async (engine) => {
    for (const statement of setUp) await engine.execute(statement, {});
    return engine;
  });
}
