import { functionSet } from "../plan/functions.js";
import { isExpr, queryNodes } from "../plan/graph.js";
import { LONG, scanLength } from "../plan/long-scans.js";
import type { Grouping, Query } from "../plan/relation.js";

// Where the keys are integers or dictionary codes of a narrow range, DuckDB groups in an array with a slot for every
// possible key, two to four times as fast as in a hash table. By default it allows only 4,096 slots, since each thread
// must set up and merge all of its own, in memory that cannot spill. A long scan repays far more.

const ROWS_FOR_EACH_SLOT = 2;
/** A filter may leave few rows. */
const FILTERED_ROWS_FOR_EACH_SLOT = 8;
const MOST_BYTES_FOR_EACH_ROW = 128;
const MOST_BYTES = 2 ** 28;
const SMALL_STATES = functionSet("count", "count_rows", "min", "max", "sum", "mean");
/** These hold all of a group's values. Arrays are merged and finished on one thread, which makes them slower. */
const HOLISTIC = new Set(["median", "linear_quantile", "linear_quantiles", "sorted_values", "distinct_values", "collect"]);

const bytesForEachSlot = ({ measures }: Grouping): number =>
  measures.reduce((sum, { expr }) => sum + (SMALL_STATES.has(expr.fn) ? 16 : 48), 1);

/** How many slots, over all threads, a grouping of `query` may have. Undefined leaves the engine's default. */
export function groupSlots(query: Query): number | undefined {
  const nodes = queryNodes(query);
  const groupings = nodes.filter((node): node is Grouping => node.kind === "aggregate" && !isExpr(node) && node.keys.length > 0);
  const long = groupings.filter(({ input }) => scanLength(input) >= LONG);
  // The limit holds for the whole statement, and nothing is known of the groupings in a user's own SQL.
  if (!long.length || nodes.some((node) => node.kind === "scan" && node.source.kind === "deferred" && node.source.inline))
    return undefined;
  if (groupings.some(({ measures }) => measures.some(({ expr }) => HOLISTIC.has(expr.fn)))) return undefined;
  const most = (measure: (rows: Grouping["input"]) => number): number => Math.max(...long.map(({ input }) => measure(input)));
  const repaid = most((rows) => scanLength(rows) / (rows.kind === "scan" ? ROWS_FOR_EACH_SLOT : FILTERED_ROWS_FOR_EACH_SLOT));
  const bytes = Math.min(most(scanLength) * MOST_BYTES_FOR_EACH_ROW, MOST_BYTES);
  return Math.floor(Math.min(repaid, bytes / Math.max(...groupings.map(bytesForEachSlot))));
}
