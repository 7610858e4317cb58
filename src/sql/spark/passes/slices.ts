import { and, compare, int, TRUE, windowCall } from "../../../plan/build.js";
import { INT64 } from "../../../plan/dtype.js";
import { isScanOrder } from "../../../plan/order.js";
import type { Plan, RowSlice } from "../../../plan/relation.js";
import { filterRows, named } from "../../../plan/rows.js";
import { restateWindow } from "./aggregates.js";

// For a sorted LIMIT, each task sets aside room for twice this many rows.
const LONGEST_LIMIT = 1_000_000;

/**
 * A long or open slice as a filter on the row number. Spark's OFFSET without a LIMIT gathers sorted partitions
 * in the order in which they arrive, and both clauses count in 32 bits.
 */
export function restateSlice(slice: RowSlice): Plan {
  const { input, order, offset, count } = slice;
  if (count !== null && offset + count <= LONGEST_LIMIT) return slice;
  const numbered = input.kind === "scan" && isScanOrder({ rows: input, order });
  const counted = windowCall("row_number", [], INT64, { rows: input, orderBy: order }, { nullable: false });
  const [number, first] = numbered ? [input.rowNumber, offset] : [named(restateWindow(counted), "row_num"), offset + 1];
  const end = count === null ? TRUE : compare("lt", number, int(first + count));
  return filterRows(input, and(compare("ge", number, int(first)), end));
}
