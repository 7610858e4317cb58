import type { StoredTable, StoreOptions } from "../engine/engine.js";
import { type Prepared, withPrepared } from "../engine/execute.js";
import { dropWith, type Runtime } from "../engine/session/runtime.js";
import type { Dictionaries } from "../engine/stages/probe.js";
import type { Placement, Stage, StageRequest } from "../engine/stages/stage.js";
import { baseOf, type Plan, type Query } from "../plan/relation.js";
import type { TableSource } from "../plan/source.js";
import type { Share } from "./share.js";

/** The table in which a user's function has just stored its results, if the statement would only copy it. */
function alreadyStored({ statement: { root }, take }: Prepared): StoredTable | undefined {
  if (root.from.kind !== "scan" || root.where.length || root.groupBy || root.orderBy.length || root.limit || root.repartition)
    return undefined;
  const { columns, source } = root.from.scan;
  const copies = root.outputs.every(({ column: { name }, expr }, i) => expr === columns[i] && name === columns[i].name);
  return copies && root.outputs.length === columns.length ? take(source) : undefined;
}

async function storePrepared(query: Query, prepared: Prepared, options: StoreOptions): Promise<StoredTable> {
  const { engine, sql } = prepared;
  const taken = !options.level && engine.dialect.keepsScanOrder && alreadyStored(prepared);
  return taken || engine.storeQuery(sql, { ...options, unordered: !query.order.length });
}

/** Runs a query, and stores its rows in its order. */
export function store(query: Query, runtime: Runtime, options: StoreOptions): Promise<StoredTable> {
  return withPrepared(query, { ...options, runtime }, (prepared) => storePrepared(query, prepared, options));
}

/** `store`, except that text which was computed once for each entry of a dictionary is stored as codes. */
export function storeWithCodes(
  query: Query,
  runtime: Runtime,
  options: StoreOptions,
): Promise<{ table: StoredTable; dictionaries: Dictionaries }> {
  return withPrepared(query, { ...options, runtime, takesCodes: true }, async (prepared) => ({
    table: await storePrepared(query, prepared, options),
    dictionaries: prepared.takeDictionaries(),
  }));
}

async function sourceOf(shares: readonly Share[], readsPosition: boolean): Promise<TableSource> {
  const [{ table, names }] = shares;
  if (shares.length === 1 && [...names].every(([own, stored]) => own === stored))
    return (readsPosition && (await table.numbered?.())) || table.source;
  return { ...table.source, parts: shares.map((share) => ({ path: share.table.source.path, names: share.names })) };
}

/** Gives a query the stored rows of a cached frame. After `release`, each query computes them again. */
export class KeptStage implements Stage {
  readonly inputs: readonly Query[] = [];
  /** They are released with it. */
  readonly dependents: KeptStage[] = [];
  readonly #recompute: (request: StageRequest) => Promise<StoredTable>;
  readonly #shares: readonly Share[];
  #released = false;
  #holds = 0;
  #readers = 0;

  /** The tables of `shares` have the same rows in the same order, and between them all of the columns. */
  constructor(shares: readonly Share[], recompute: (request: StageRequest) => Promise<StoredTable>) {
    this.#shares = shares;
    this.#recompute = recompute;
    dropWith(this, dropperOf(shares));
  }

  get isKept(): boolean {
    return !this.#released || this.#holds > 0;
  }

  /** The shares that another frame may borrow from. Rows on disk were put there to stay out of memory, and lend none. */
  get lenders(): readonly Share[] {
    return this.isKept ? this.#shares.filter(({ table }) => table.dropColumns) : [];
  }

  async place(request: StageRequest): Promise<Placement> {
    if (this.isKept) this.#readers++;
    const fresh = this.isKept ? null : await this.#recompute(request);
    const release = async (): Promise<void> => {
      if (fresh) return fresh.drop();
      this.#readers--;
      await this.#dropIfUnused();
    };
    try {
      const { readsPosition } = request;
      const source = fresh
        ? (readsPosition && (await fresh.numbered?.())) || fresh.source
        : await sourceOf(this.#shares, readsPosition);
      return { source, release };
    } catch (error) {
      await release();
      throw error;
    }
  }

  /** Runs `work`, all of whose statements read the same kept rows, even if `release` is called meanwhile. */
  async holding<T>(work: () => Promise<T>): Promise<T> {
    this.#holds++;
    try {
      return await work();
    } finally {
      this.#holds--;
      await this.#dropIfUnused();
    }
  }

  release(): Promise<void> {
    this.#released = true;
    return this.#dropIfUnused();
  }

  async #dropIfUnused(): Promise<void> {
    if (this.isKept) return;
    const unread = this.#readers ? [] : this.#shares;
    await Promise.all([dropperOf(unread).drop(), ...this.dependents.map((stage) => stage.release())]);
  }
}

/** Defined outside the class so that the closure holds no stage, which could then never be garbage-collected. */
function dropperOf(shares: readonly Share[]): Pick<StoredTable, "drop"> {
  return { drop: async () => void (await Promise.all(shares.map((share) => share.drop()))) };
}

/** The stage of the kept rows that `rows` are a subset of, if they are. */
export function keptStageOf(rows: Plan): KeptStage | undefined {
  const base = baseOf(rows);
  return base.kind === "scan" && base.source.kind === "deferred" && base.source.stage instanceof KeptStage
    ? base.source.stage
    : undefined;
}
