import type { Query } from "../../plan/relation.js";
import type { RunOptions } from "../engine.js";

// A user's query may take several statements: probes, the inputs of stages, the query itself. Rows that others can change
// meanwhile, such as a database server's, are read once and held here for all of them. It travels in `RunOptions`, under a symbol.

const SNAPSHOT = Symbol("pintail.snapshot");

export class Snapshot {
  /** The user's query. */
  readonly query: Query;
  /** What stages hold, under keys of their own. All of it is dropped when the query ends. */
  readonly held = new Map<unknown, { drop(): Promise<void> }>();
  #isOpen = true;

  constructor(query: Query) {
    this.query = query;
  }

  /** The snapshot of the running query that these options come from, if any. */
  static of(options: RunOptions): Snapshot | undefined {
    const snapshot = (options as { readonly [SNAPSHOT]?: Snapshot })[SNAPSHOT];
    if (!snapshot) return undefined;
    return snapshot.#isOpen ? snapshot : undefined;
  }

  /** The options for a statement that must see the same rows. */
  share<O extends RunOptions>(options: O): O {
    return { ...options, [SNAPSHOT]: this };
  }

  async close(): Promise<void> {
    this.#isOpen = false;
    await Promise.allSettled([...this.held.values()].map((rows) => rows.drop()));
  }
}
