import { runtimeOn } from "../engine/session/connect.js";
import type { Runtime } from "../engine/session/runtime.js";
import { SESSION_SETTING_NAMES, type SessionSettings } from "../engine/session/settings.js";
import { checkOptions, integer } from "../options/arguments.js";
import { withOwner } from "../options/owner.js";
import { rangeTable } from "../verbs/construct/tables.js";
import type { DataFrame } from "./dataframe.js";
import { SessionClusterReading } from "./files/orc-delta.js";
import { SessionFileReading } from "./files/read.js";
import { frameOf, register } from "./instances.js";
import { SessionTypedReading } from "./interchange/files.js";
import { SessionSql } from "./interchange/sql.js";
import { SessionTableReading } from "./interchange/tables.js";
import { create, stateOf } from "./state.js";
import { mixIn } from "./topics.js";

export interface ConnectOptions extends SessionSettings {}

/** An engine and the data that it holds. `connect` makes one. */
export class Session {
  private constructor() {}

  /**
   * Makes this session the default for all that `fn` does, and returns what `fn` returns.
   *
   * @example
   * const session = await pt.connect();
   * await session.use(() => pt.range(3).len());
   * await session.close();
   */
  use<T>(fn: () => T): T {
    return withOwner(stateOf(this), fn);
  }

  /**
   * `pt.range` in this session.
   *
   * @example
   * const session = await pt.connect();
   * await session.range(3).len();
   * await session.close();
   */
  range(startOrEnd: number, end?: number | null, step?: number | null): DataFrame<{ id: number }> {
    return this.use(() => range(startOrEnd, end, step));
  }

  /**
   * Stops what is running and frees everything. The session's frames can no longer run.
   *
   * @example
   * const session = await pt.connect();
   * await session.close();
   */
  close(): Promise<void> {
    return stateOf<Runtime>(this).close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

// The topics of Session: the interface gives it their types, and `mixIn` their code. Keep the two lists alike.
export interface Session
  extends SessionClusterReading,
    SessionFileReading,
    SessionSql,
    SessionTableReading,
    SessionTypedReading {}

mixIn(Session, [SessionClusterReading, SessionFileReading, SessionSql, SessionTableReading, SessionTypedReading]);
register({ Session });

/**
 * Opens a session: in memory, on a DuckDB database file, on a `DuckDBInstance` that you go on owning, or on a Spark
 * cluster, given as `sc://host:15002`.
 *
 * @example
 * const session = await pt.connect(":memory:", { threads: 2, memoryLimit: "1GB" });
 * await session.close();
 */
export function connect(options?: ConnectOptions): Promise<Session>;
export function connect(target: string | { connect(): unknown } | undefined, options?: ConnectOptions): Promise<Session>;
export async function connect(first?: string | object, second?: ConnectOptions): Promise<Session> {
  const optionsFirst = typeof first === "object" && first !== null && !("connect" in first) && second === undefined;
  const target = optionsFirst ? undefined : (first ?? undefined);
  const settings = checkOptions<ConnectOptions>("connect", optionsFirst ? first : second, SESSION_SETTING_NAMES);
  const runtime = await runtimeOn(target, settings);
  await runtime.engine();
  return create(Session, runtime);
}

/**
 * A frame of one column, `id`, from 0 or `start` up to but not including `end`.
 *
 * @example
 * await pt.range(2, 8, 3).col("id").toList(); // => [2, 5]
 */
export function range(startOrEnd: number, end?: number | null, step?: number | null): DataFrame<{ id: number }> {
  const [first, last] = end === undefined || end === null ? [0, startOrEnd] : [startOrEnd, end];
  return frameOf(rangeTable(integer("start", first), integer("end", last), integer("step", step ?? 1)));
}
