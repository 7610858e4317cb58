import type { ColumnRef } from "../../plan/expr.js";
import type { AnyFunction } from "../../plan/functions.js";
import type { Query, Scan } from "../../plan/relation.js";
import type { DeferredSource } from "../../plan/source.js";
import type { Batch } from "../../plan/vector.js";

/** How an adaptive pass learns about the data, and stores small tables that last as long as the query. */
export interface Probe {
  /** Runs a query with a small result. */
  fetch(query: Query): Promise<Batch>;
  /** Stores the result of a query. */
  store(query: Query): Promise<Scan>;
  /** A copy of what `store` gave, with these text columns as dictionary codes. */
  encode(stored: Scan, columns: readonly ColumnRef[]): Promise<Scan>;
  /** A source that reads `query` as a subquery, whose rows must come in the order of its last output, 0…n-1. */
  view(query: Query): DeferredSource;
  /** Null if `work` fails on some value. The query as written then raises the error, if it meets that value at all. */
  attempt<T>(work: () => Promise<T>): Promise<T | null>;
  /** Notes that the rewritten query is valid only if `holds` is still true once its sources are in place. */
  assume(holds: () => boolean): void;
  /** Whether a template costs as much as a regular expression. */
  isSlow(fn: AnyFunction): boolean;
  /** Set if the result is to be stored: notes that an output gives the codes of a column of `encode` in place of its text. */
  readonly giveCodes?: (output: string, codes: ColumnRef) => void;
  /** The same object for every query of one engine, under which a pass may remember what does not change. */
  readonly engine: object;
}
