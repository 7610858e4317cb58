import { PintailError } from "../../errors.js";
import type { Probe } from "../../optimize/adaptive/probe.js";
import { column } from "../../plan/build.js";
import type { ColumnRef } from "../../plan/expr.js";
import type { AnyFunction } from "../../plan/functions.js";
import type { Query, Scan } from "../../plan/relation.js";
import { scanRows } from "../../plan/rows.js";
import type { DeferredSource } from "../../plan/source.js";
import type { Batch } from "../../plan/vector.js";
import type { SelectNode } from "../../sql/nodes.js";
import type { Engine, StoredTable } from "../engine.js";
import type { Stage } from "./stage.js";

// Lets the passes in `optimize/adaptive/` run small queries of their own, such as a key's range, before a query is compiled.

/** Runs other queries in the session, and with the signal, of the one that is being prepared. */
export interface ProbeRunner {
  fetch(query: Query): Promise<Batch>;
  store(query: Query): Promise<StoredTable>;
  /** The SQL of a query, with its sources in place and no adaptive pass. */
  place(query: Query): Promise<{ readonly node: SelectNode; release(): Promise<void> }>;
}

/** By name, the outputs that give codes in place of text. Of those with the same codes, the first has a table of the entries. */
export type Dictionaries = ReadonlyMap<string, StoredTable | undefined>;

const CAUSED_BY_A_VALUE = new Set(["INVALID_VALUE", "OUT_OF_RANGE", "ENGINE_ERROR"]);

/** Serves the adaptive passes of one query, and owns the tables that they store. */
export class QueryProbe implements Probe {
  readonly engine: Engine;
  readonly giveCodes: Probe["giveCodes"];
  readonly #runner: ProbeRunner;
  readonly #signal: AbortSignal | undefined;
  readonly #assumptions: (() => boolean)[] = [];
  readonly #owned = new Set<StoredTable>();
  readonly #tables = new Map<Scan, StoredTable>();
  readonly #entries = new Map<ColumnRef, StoredTable>();
  readonly #encodedOutputs = new Map<string, ColumnRef>();

  /** `takesCodes`: whoever runs the query accepts dictionary codes in place of text. */
  constructor(engine: Engine, runner: ProbeRunner, { signal, takesCodes }: { signal?: AbortSignal; takesCodes?: boolean }) {
    this.engine = engine;
    this.#runner = runner;
    this.#signal = signal;
    this.giveCodes = takesCodes ? (output, codes) => void this.#encodedOutputs.set(output, codes) : undefined;
  }

  fetch(query: Query): Promise<Batch> {
    return this.#runner.fetch(query);
  }

  #scan(table: StoredTable, columns: readonly ColumnRef[]): Scan {
    const scan = scanRows(table.source, columns);
    this.#owned.add(table);
    this.#tables.set(scan, table);
    return scan;
  }

  async store(query: Query): Promise<Scan> {
    const columns = query.outputs.map(({ name, expr }) => column(name, expr.dtype));
    return this.#scan(await this.#runner.store(query), columns);
  }

  async encode(stored: Scan, columns: readonly ColumnRef[]): Promise<Scan> {
    const [table, names] = [this.#tables.get(stored) as StoredTable, columns.map(({ name }) => name)];
    // Only an engine that can encode has dictionaries to look values up by.
    const [copy, ...entries] = await (this.engine as Required<Engine>).encode(table, names, { signal: this.#signal });
    for (const [i, held] of entries.entries()) {
      this.#owned.add(held);
      this.#entries.set(columns[i], held);
    }
    return this.#scan(copy, stored.columns);
  }

  view(query: Query): DeferredSource {
    const place: Stage["place"] = async () => {
      const { node, release } = await this.#runner.place(query);
      return { source: { kind: "query", node, position: query.outputs.at(-1)?.name }, release };
    };
    return { kind: "deferred", name: "looked_up", owner: null, description: "look-ups", stage: { inputs: [query], place } };
  }

  async attempt<T>(work: () => Promise<T>): Promise<T | null> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof PintailError && CAUSED_BY_A_VALUE.has(error.code)) return null;
      throw error;
    }
  }

  assume(holds: () => boolean): void {
    this.#assumptions.push(holds);
  }

  /** Kept rows can be freed while a query is being prepared, but not once they are in place. */
  get isValid(): boolean {
    return this.#assumptions.every((holds) => holds());
  }

  isSlow(fn: AnyFunction): boolean {
    return this.engine.dialect.templates.isSlow(fn);
  }

  /** The caller then owns their tables. */
  takeDictionaries(): Dictionaries {
    const take = (table: StoredTable): StoredTable | undefined => (this.#owned.delete(table) ? table : undefined);
    return new Map([...this.#encodedOutputs].map(([name, codes]) => [name, take(this.#entries.get(codes) as StoredTable)]));
  }

  async release(): Promise<void> {
    const tables = [...this.#owned];
    this.#owned.clear();
    await Promise.allSettled(tables.map((table) => table.drop()));
  }
}
