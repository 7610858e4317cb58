import duckdb from "@duckdb/node-bindings";
import { PintailError } from "../../errors.js";
import type { RunOptions } from "../engine.js";
import { abortedError, throwIfAborted } from "../raised.js";
import { translateError } from "./errors.js";

// A running query holds one of libuv's threads, which file I/O needs too. The limit is the process's.
const MOST_RUNNING = Math.max(1, (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 2);
const MOST_IDLE = 4;

let running = 0;
const waiting = new Set<() => void>();

async function takeSlot(signal: AbortSignal | undefined): Promise<void> {
  throwIfAborted(signal);
  if (running < MOST_RUNNING) {
    running++;
    return;
  }
  await new Promise<void>((resolve, reject) => {
    const start = (): void => {
      signal?.removeEventListener("abort", leave);
      resolve();
    };
    const leave = (): void => {
      waiting.delete(start);
      reject(abortedError(signal as AbortSignal));
    };
    waiting.add(start);
    signal?.addEventListener("abort", leave, { once: true });
  });
}

function returnSlot(): void {
  const [next] = waiting;
  if (next) {
    waiting.delete(next);
    next();
  } else running--;
}

/** Connections to one database. Each has one user at a time, since a second query would end an open stream. */
export class Pool {
  readonly #database: duckdb.Database;
  readonly #idle: duckdb.Connection[] = [];
  readonly #lent = new Set<duckdb.Connection>();
  readonly #working = new Map<duckdb.Connection, Promise<unknown>>();
  #closed = false;

  constructor(database: duckdb.Database) {
    this.#database = database;
  }

  #checkOpen(): void {
    if (this.#closed) throw new PintailError("SESSION_CLOSED", "The session was closed before the query finished.");
  }

  async acquire(): Promise<duckdb.Connection> {
    this.#checkOpen();
    const connection = this.#idle.pop() ?? (await duckdb.connect(this.#database));
    if (this.#closed) duckdb.disconnect_sync(connection);
    this.#checkOpen();
    this.#lent.add(connection);
    return connection;
  }

  /** `reusable` is false for a connection that may still hold an unfinished result. */
  release(connection: duckdb.Connection, reusable = true): void {
    if (!this.#lent.delete(connection)) return;
    if (reusable && this.#idle.length < MOST_IDLE) this.#idle.push(connection);
    else duckdb.disconnect_sync(connection);
  }

  /** One piece of native work on a connection: it waits for a slot, stops on abort, and fails in the user's terms. */
  async step<T>(connection: duckdb.Connection, options: RunOptions, work: () => Promise<T>): Promise<T> {
    await takeSlot(options.signal);
    try {
      return await this.#watched(connection, options, work);
    } finally {
      returnSlot();
    }
  }

  /** The same on any connection. */
  async run<T>(options: RunOptions, work: (connection: duckdb.Connection) => Promise<T>): Promise<T> {
    await takeSlot(options.signal);
    let connection: duckdb.Connection | undefined;
    try {
      const taken = await this.acquire();
      connection = taken;
      return await this.#watched(taken, options, () => work(taken));
    } finally {
      if (connection) this.release(connection);
      returnSlot();
    }
  }

  async #watched<T>(connection: duckdb.Connection, { signal }: RunOptions, work: () => Promise<T>): Promise<T> {
    this.#checkOpen();
    throwIfAborted(signal);
    let timer: NodeJS.Timeout | undefined;
    // An interrupt that arrives before the query starts is lost, so it is repeated.
    const interrupt = (): void => {
      duckdb.interrupt(connection);
      timer = setTimeout(interrupt, 10);
    };
    signal?.addEventListener("abort", interrupt, { once: true });
    try {
      const pending = work();
      this.#working.set(connection, pending);
      const result = await pending;
      throwIfAborted(signal);
      return result;
    } catch (error) {
      throwIfAborted(signal);
      this.#checkOpen();
      throw translateError(error);
    } finally {
      this.#working.delete(connection);
      signal?.removeEventListener("abort", interrupt);
      clearTimeout(timer);
    }
  }

  /** Interrupts what is running, and disconnects. */
  async close(): Promise<void> {
    this.#closed = true;
    const timer = setInterval(() => {
      for (const connection of this.#working.keys()) duckdb.interrupt(connection);
    }, 5);
    await Promise.allSettled(this.#working.values());
    clearInterval(timer);
    for (const connection of [...this.#idle.splice(0), ...this.#lent]) duckdb.disconnect_sync(connection);
    this.#lent.clear();
  }
}
