import { PintailError } from "../errors.js";
import { currentOwner } from "../options/owner.js";
import type { Scan } from "../plan/relation.js";
import type { LocalSource } from "../plan/source.js";
import type { Dialect } from "../sql/dialect.js";
import { duckdb } from "../sql/duckdb/dialect.js";
import type { Engine, StoredTable } from "./engine.js";

const unreachable = new FinalizationRegistry<StoredTable>((table) => void table.drop().catch(() => {}));

/** Drops `table` once `holder` has been collected. */
export function dropWith(holder: object, table: StoredTable): void {
  unreachable.register(holder, table);
}

/** The inside of a session: one engine, opened on first use, and the tables that it keeps for local data. */
export class Runtime {
  readonly #open: () => Promise<Engine>;
  readonly #uploads = new WeakMap<LocalSource, Promise<StoredTable>>();
  #engine: Promise<Engine> | undefined;
  #closed = false;
  /** Known before the engine opens, for `toSQL`. */
  readonly dialect: Dialect;

  constructor(dialect: Dialect, open: () => Promise<Engine>) {
    this.dialect = dialect;
    this.#open = open;
  }

  get closed(): boolean {
    return this.#closed;
  }

  async engine(): Promise<Engine> {
    if (this.#closed)
      throw new PintailError("SESSION_CLOSED", "The session is closed. Connect again, and read the data in the new session.");
    this.#engine ??= this.#open();
    return this.#engine;
  }

  /** The table that holds a local source, uploaded once and dropped when no frame uses it. */
  upload(source: LocalSource, scan: Scan): Promise<StoredTable> {
    let table = this.#uploads.get(source);
    if (!table) {
      table = this.engine().then((engine) => engine.store(scan.columns, [source.batch], {}));
      this.#uploads.set(source, table);
      table.then(
        (stored) => dropWith(source, stored),
        () => this.#uploads.delete(source),
      );
    }
    return table;
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await (await this.#engine?.catch(() => undefined))?.close();
  }
}

let fallback: Runtime | undefined;

/** The runtime of the enclosing `session.use`, else the in-memory one that starts on first use. */
export function currentRuntime(): Runtime {
  const owner = currentOwner();
  if (owner) return owner as Runtime;
  if (!fallback || fallback.closed)
    fallback = new Runtime(duckdb, async () => (await import("./duckdb/open.js")).openDuckDB(undefined, {}));
  return fallback;
}
