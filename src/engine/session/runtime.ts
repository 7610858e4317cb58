import { PintailError } from "../../errors.js";
import { currentOwner } from "../../options/owner.js";
import type { Scan } from "../../plan/relation.js";
import type { LocalSource } from "../../plan/source.js";
import type { Dialect } from "../../sql/dialect.js";
import { duckdb } from "../../sql/duckdb/dialect.js";
import type { Engine, RunOptions, StoredTable } from "../engine.js";
import { unlessAborted } from "../interrupt/abort.js";
import { observed } from "../observe/observed.js";
import type { RemoteStorage } from "../storage.js";
import { AllowedUrls, type RemoteAddress } from "./addresses.js";
import { Confinement } from "./confinement.js";
import { checkSettings, refuseDuckDBSettings, type SessionSettings } from "./settings.js";
import { Workspace } from "./workspace.js";

const unreachable = new FinalizationRegistry<Pick<StoredTable, "drop">>((table) => void table.drop().catch(() => {}));

// The garbage collector cannot see the engine's memory, and would let unused tables pile up while the heap stays small. So each
// table holds a buffer of about the least size that a table has. It is never written to, and takes next to no real memory.
const BALLAST_BYTES = 2 ** 19;
const ballast = new WeakMap<object, Buffer[]>();

/** Drops `table` once `holder` has been garbage-collected. */
export function dropWith(holder: object, table: Pick<StoredTable, "drop">): void {
  ballast.set(holder, [...(ballast.get(holder) ?? []), Buffer.allocUnsafeSlow(BALLAST_BYTES)]);
  unreachable.register(holder, table);
}

/** Queries that need the same local values share one upload, which stops when none of them waits for it. */
interface Upload {
  readonly table: Promise<StoredTable>;
  readonly stopper: AbortController;
  waiting: number;
  done: boolean;
}

/** All that a kind of engine supplies to a session. */
export interface Driver {
  readonly dialect: Dialect;
  open(runtime: Runtime): Promise<Engine>;
  /** An engine in this process has none: `io/` reads and writes for it. */
  readonly storage?: RemoteStorage;
}

/** The state behind a public `Session`: one engine, opened on first use, and the tables and files that it keeps. */
export class Runtime {
  readonly #open: Driver["open"];
  readonly #settings: SessionSettings;
  readonly #allowedUrls: AllowedUrls | undefined;
  readonly #uploads = new WeakMap<LocalSource, Upload>();
  #engine: Promise<Engine> | undefined;
  #confinement: Promise<Confinement | null> | undefined;
  readonly #closer = new AbortController();
  #closed: Promise<void> | undefined;
  /** Aborts when `close` starts. */
  readonly closing: AbortSignal = this.#closer.signal;
  /** Known before the engine opens, for `toSQL`. */
  readonly dialect: Dialect;
  readonly storage: RemoteStorage | undefined;
  readonly workspace: Workspace;

  constructor({ dialect, open, storage }: Driver, settings: SessionSettings = {}) {
    checkSettings(settings);
    this.dialect = dialect;
    this.storage = storage;
    this.workspace = new Workspace(settings.tempDirectory);
    this.#open = open;
    this.#settings = { ...settings, allowedDirectories: settings.allowedDirectories?.slice() };
    const urls = settings.allowedUrls ?? (settings.allowedDirectories && []);
    this.#allowedUrls = urls && new AllowedUrls(urls);
  }

  get closed(): boolean {
    return this.closing.aborted;
  }

  checkOpen(): void {
    if (this.closed)
      throw new PintailError("SESSION_CLOSED", "The session is closed. Connect again, and read the data in the new session.");
  }

  async engine(): Promise<Engine> {
    this.checkOpen();
    this.#engine ??= this.#open(this).then(
      (engine) => observed(engine, this.#settings),
      async (error) => {
        await this.workspace.remove();
        this.#engine = undefined;
        throw error;
      },
    );
    return this.#engine;
  }

  /** Null if the session may use any file. */
  confinement(): Promise<Confinement | null> {
    const folders = this.#settings.allowedDirectories;
    this.#confinement ??= folders ? Confinement.to(folders) : Promise.resolve(null);
    return this.#confinement;
  }

  /** Rejects if the session may not read or write there. JavaScript calls it before it touches a user's path. */
  async checkAccess(path: string): Promise<void> {
    await (await this.confinement())?.check(path);
  }

  /** Throws if the session may not reach this address. */
  checkAddress(address: RemoteAddress): void {
    this.#allowedUrls?.check(address);
  }

  /** A folder that the engine can read and write even when confined. It is removed with the session. */
  async scratchFolder(): Promise<string> {
    this.checkOpen();
    return this.workspace.folder();
  }

  #startUpload(source: LocalSource, scan: Scan): Upload {
    const stopper = new AbortController();
    const table = this.engine().then((engine) => engine.store(scan.columns, [source.batch], { signal: stopper.signal }));
    const upload = { table, stopper, waiting: 0, done: false };
    this.#uploads.set(source, upload);
    table.then(
      (stored) => {
        upload.done = true;
        dropWith(source, stored);
      },
      () => this.#uploads.get(source) === upload && this.#uploads.delete(source),
    );
    return upload;
  }

  /** The table that holds a local source, uploaded once and dropped when no frame uses it. */
  async upload(source: LocalSource, scan: Scan, { signal }: RunOptions = {}): Promise<StoredTable> {
    const upload = this.#uploads.get(source) ?? this.#startUpload(source, scan);
    upload.waiting++;
    try {
      return await unlessAborted(upload.table, signal);
    } finally {
      if (--upload.waiting === 0 && !upload.done) {
        this.#uploads.delete(source);
        upload.stopper.abort();
      }
    }
  }

  close(): Promise<void> {
    this.#closer.abort();
    this.#closed ??= (async () => {
      try {
        await (await this.#engine?.catch(() => undefined))?.close();
      } finally {
        await this.workspace.remove();
      }
    })();
    return this.#closed;
  }
}

/** A session on a DuckDB file, in memory, or on a `DuckDBInstance`. DuckDB itself loads with the first query. */
export function duckdbRuntime(target: string | object | undefined, settings: SessionSettings): Runtime {
  if (typeof target === "object") refuseDuckDBSettings(settings, "The owner of a DuckDBInstance sets it up when creating it.");
  const open = async (runtime: Runtime): Promise<Engine> =>
    (await import("../duckdb/open.js")).openDuckDB(target, settings, runtime.workspace, await runtime.confinement());
  return new Runtime({ dialect: duckdb, open }, settings);
}

let fallback: Runtime | undefined;

/** The runtime of the enclosing `session.use`, else the in-memory one that starts on first use. */
export function currentRuntime(): Runtime {
  const owner = currentOwner();
  if (owner) return owner as Runtime;
  if (!fallback || fallback.closed) fallback = duckdbRuntime(undefined, {});
  return fallback;
}
