import { call, compare, countRows, int, over, plus, times, when } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber } from "../../plan/order.js";
import { lineage, type Plan } from "../../plan/relation.js";
import { named } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";

// Partitions are runs of neighbouring rows, the same on every engine.

/** Rows in each partition of a frame that nothing has repartitioned. */
export const PARTITION_ROWS = 250_000;

/** What `repartition` and `coalesce` have asked for. Without `exact`, `count` is only a bound on the default number. */
export function requestedPartitions(rows: Plan): { readonly count: number; readonly exact: boolean } | null {
  let count = Infinity;
  for (const step of lineage(rows)) {
    if (step.kind !== "repartition") continue;
    count = Math.min(count, step.count);
    if (step.shuffle) return { count, exact: true };
  }
  return count < Infinity ? { count, exact: false } : null;
}

/** The number of partitions that hold `length` rows. */
export function partitionCount(rows: Plan, length: number): number {
  const requested = requestedPartitions(rows);
  if (requested?.exact) return requested.count;
  return Math.min(requested?.count ?? Infinity, Math.max(1, Math.ceil(length / PARTITION_ROWS)));
}

/** Each row's partition, from 0, if `repartition` or `coalesce` decides it. Sizes differ by at most one row. */
export function partitionNumber(table: Table): Expr | null {
  const requested = requestedPartitions(table.rows);
  if (!requested) return null;
  if (requested.count === 1) return int(0);
  const divide = (a: Expr, b: Expr): Expr => call("int_floor_divide", [a, b], INT64);
  const [length, most] = [over(countRows(), { rows: table.rows }), int(requested.count)];
  const usual = divide(plus(length, int(PARTITION_ROWS - 1)), int(PARTITION_ROWS));
  const count = requested.exact ? most : when(compare("lt", usual, most), usual, most);
  return named(divide(times(rowNumber(table), count), length), "part");
}
