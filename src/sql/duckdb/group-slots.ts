import type { Sql } from "../printer.js";

// DuckDB counts the slots of one thread, in binary digits. Past the upper bound, an array outgrows the processor's caches.
const [DEFAULT_BITS, MOST_BITS] = [12, 21];

/** Lets a connection's groupings have this many slots over all threads, or with none, as many as by default. */
export function allowGroupSlots(slots: number | undefined): Sql {
  if (slots === undefined) return { text: "reset session perfect_ht_threshold", parameters: [] };
  const bits = `floor(log2(${Math.max(slots, 1)} / current_setting('threads')))`;
  return { text: `set session perfect_ht_threshold = least(greatest(${bits}, ${DEFAULT_BITS}), ${MOST_BITS})`, parameters: [] };
}
