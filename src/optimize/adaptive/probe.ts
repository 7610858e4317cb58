import type { Query } from "../../plan/relation.js";
import type { Batch } from "../../plan/vector.js";

/** How an adaptive pass learns about the data, just before a query runs. */
export interface Probe {
  /** Runs a query with a small result. */
  fetch(query: Query): Promise<Batch>;
  /** The same object for every query of one engine, under which a pass may remember what does not change. */
  readonly engine: object;
  /** Notes that the rewritten query is valid only if `holds` is still true once its sources are in place. */
  assume(holds: () => boolean): void;
}
