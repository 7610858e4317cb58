import duckdb from "@duckdb/node-bindings";
import { PintailError } from "../../errors.js";
import { trackProgress } from "../../sql/duckdb/statements.js";
import type { Sql } from "../../sql/printer.js";
import type { RunOptions } from "../engine.js";
import { onAbort } from "../interrupt/abort.js";
import { throwIfAborted } from "../interrupt/raised.js";
import { throughGates } from "../interrupt/thread-gate.js";
import { translateDuckDBError } from "./errors.js";
import { interruptOnExit } from "./exit.js";
import type { FileWatch } from "./file-watch.js";
import { Lane } from "./lane.js";

// A running query holds one of libuv's threads, which file I/O needs too. Worker threads share those, but not this count.
const { PINTAIL_MAX_QUERIES, UV_THREADPOOL_SIZE } = process.env;
const queries = new Lane(Math.max(1, Math.floor(Number(PINTAIL_MAX_QUERIES) || (Number(UV_THREADPOOL_SIZE) || 4) - 2)));
// Freeing is brief, and an aborted call waits for it, so it does not queue behind long queries.
const chores = new Lane(1);

const MOST_IDLE = 4;
const REPORT_EVERY = 100;
const INTERRUPT_EVERY = 10;

/** A connection while it has one user, since a second query would end an open stream. */
export interface Lease {
  readonly connection: duckdb.Connection;
  /** Frees what the user has open on it. It runs when the lease ends, or when the pool closes first. */
  tidy?(): Promise<void> | void;
  reportedAt: number;
}

export interface StepOptions extends RunOptions {
  /** For a brief statement that frees something. */
  readonly chore?: boolean;
}

export interface PoolOptions {
  /** Runs on each new connection before its first use. */
  setUp?(connection: duckdb.Connection): Promise<void>;
  readonly watch?: FileWatch;
}

/** Connections to one database, and the turns that their work takes. */
export class Pool {
  readonly #database: duckdb.Database;
  readonly #options: PoolOptions;
  readonly #idle: duckdb.Connection[] = [];
  readonly #leases = new Set<Lease>();
  readonly #tracking = new WeakSet<duckdb.Connection>();
  readonly #busy = new Set<Promise<unknown>>();
  readonly #closer = new AbortController();

  constructor(database: duckdb.Database, options: PoolOptions = {}) {
    this.#database = database;
    this.#options = options;
  }

  async #connect(): Promise<duckdb.Connection> {
    const connection = await duckdb.connect(this.#database);
    try {
      await this.#options.setUp?.(connection);
      return connection;
    } catch (error) {
      duckdb.disconnect_sync(connection);
      throw error;
    }
  }

  checkOpen(): void {
    if (this.#closer.signal.aborted)
      throw new PintailError("SESSION_CLOSED", "The session was closed before the query finished.");
  }

  /** `close` waits for all native work that is held here. */
  async #hold<T>(start: () => Promise<T>, interrupt?: () => void): Promise<T> {
    const work = throughGates(start, interrupt);
    this.#busy.add(work);
    try {
      return await work;
    } finally {
      this.#busy.delete(work);
    }
  }

  async acquire(): Promise<Lease> {
    this.checkOpen();
    const lend = (connection: duckdb.Connection): Lease => {
      const lease = { connection, reportedAt: performance.now() };
      this.#leases.add(lease);
      return lease;
    };
    const idle = this.#idle.pop();
    const lease = idle ? lend(idle) : await this.#hold(() => this.#connect().then(lend));
    this.checkOpen();
    return lease;
  }

  async release(lease: Lease): Promise<void> {
    if (!this.#leases.delete(lease)) return;
    const keep = (): void => {
      if (this.#idle.length < MOST_IDLE) this.#idle.push(lease.connection);
      else duckdb.disconnect_sync(lease.connection);
    };
    if (!lease.tidy) return keep();
    const tidy = (): Promise<void> => chores.run([], async () => lease.tidy?.());
    await this.#hold(() => tidy().then(keep, () => duckdb.disconnect_sync(lease.connection)));
  }

  /** One piece of native work on a lease: it waits for a turn, stops on abort, and fails in the user's terms. */
  step<T>(lease: Lease, options: StepOptions, work: () => Promise<T>): Promise<T> {
    return this.#inTurn(options, () => this.#watched(lease, options, work));
  }

  /** The same on any connection. */
  run<T>(options: StepOptions, work: (connection: duckdb.Connection) => Promise<T>): Promise<T> {
    return this.#inTurn(options, async () => {
      const lease = await this.acquire();
      try {
        return await this.#watched(lease, options, () => work(lease.connection));
      } finally {
        await this.release(lease);
      }
    });
  }

  async #inTurn<T>({ signal, chore }: StepOptions, task: () => Promise<T>): Promise<T> {
    try {
      const result = await (chore ? chores : queries).run([signal, this.#closer.signal], task);
      throwIfAborted(signal);
      return result;
    } catch (error) {
      throwIfAborted(signal);
      this.checkOpen();
      throw translateDuckDBError(error);
    }
  }

  async #watched<T>(lease: Lease, { signal, onProgress }: RunOptions, work: () => Promise<T>): Promise<T> {
    const { connection } = lease;
    const signals = [signal, this.#closer.signal];
    signals.forEach(throwIfAborted);
    let interrupting: NodeJS.Timeout | undefined;
    const interrupt = (): void => {
      duckdb.interrupt(connection);
      // An interrupt that arrives before the query starts is lost, so it is repeated.
      interrupting ??= setInterval(interrupt, INTERRUPT_EVERY);
    };
    const report = (): void => {
      lease.reportedAt = performance.now();
      onProgress?.({ fraction: Math.max(0, duckdb.query_progress(connection).percentage / 100) });
    };
    const subscriptions = [...signals.map((each) => onAbort(each, interrupt)), interruptOnExit(connection)];
    const reporting = onProgress && setInterval(report, REPORT_EVERY);
    try {
      const tracked = (): Promise<T> => (onProgress ? this.#track(connection).then(work) : work());
      const result = await this.#hold(
        () => this.#options.watch?.around(tracked) ?? tracked(),
        () => duckdb.interrupt(connection),
      );
      // A stream's steps are too short for the timer.
      if (onProgress && performance.now() - lease.reportedAt >= REPORT_EVERY) report();
      return result;
    } finally {
      for (const unsubscribe of subscriptions) unsubscribe();
      clearInterval(interrupting);
      clearInterval(reporting);
    }
  }

  async #track(connection: duckdb.Connection): Promise<void> {
    if (this.#tracking.has(connection)) return;
    await duckdb.query(connection, trackProgress().text);
    this.#tracking.add(connection);
  }

  /** Interrupts what is running, turns away what is waiting, and disconnects. `last` runs when all else has stopped. */
  async close(last: readonly Sql[]): Promise<void> {
    this.#closer.abort();
    while (this.#busy.size || this.#leases.size) {
      await Promise.allSettled(this.#busy);
      await Promise.all([...this.#leases].map((lease) => this.release(lease)));
    }
    try {
      if (last.length && !this.#idle.length) this.#idle.push(await throughGates(() => duckdb.connect(this.#database)));
      for (const { text } of last) await throughGates(() => duckdb.query(this.#idle[0], text));
    } catch {
      // The database's owner has closed it already.
    }
    for (const connection of this.#idle.splice(0)) duckdb.disconnect_sync(connection);
  }
}
