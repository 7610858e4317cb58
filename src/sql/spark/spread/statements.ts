import { check, column, compare, isNull, TRUE } from "../../../plan/build.js";
import { INT64, listOf } from "../../../plan/dtype.js";
import type { Aggregate, Expr, Physical } from "../../../plan/expr.js";
import { sortKey } from "../../../plan/order.js";
import { UNIT } from "../../../plan/rows.js";
import { alias, fragment, func, joined, raw, type SqlNode, stringNode } from "../../nodes.js";
import { exactly } from "../passes/ranges.js";
import { BUCKET } from "./buckets.js";
import { acrossGroups } from "./handover.js";
import type { Bucket, RowRange } from "./layout.js";
import { constantAt, extended, lowered } from "./nodes.js";

/** Numbers the ranges from 0, in order. */
export const RANGE = column("range_id", INT64, { nullable: false });
const OWNER = column("owner_id", INT64);

const typed = (exprs: readonly Expr[]): SqlNode => joined(exprs.map((expr) => lowered(exactly(expr))));

export const selectTotals = (from: SqlNode, totals: readonly Expr[]): SqlNode => fragment`select ${typed(totals)} from ${from}`;

/** A row for each bucket, in no certain order. */
export function selectByBucket(bucketed: SqlNode, values: readonly Expr[]): SqlNode {
  return fragment`${selectTotals(bucketed, values)} group by ${lowered(BUCKET)}`;
}

/** For `selectByBucket`: the total of this bucket and all before it, or with `backward` all after it. */
export function totalSoFar(total: Aggregate, backward: boolean): Expr {
  const frame = { unit: "rows", start: null, end: 0 } as const;
  return acrossGroups(total, { rows: UNIT, partitionBy: [], orderBy: [sortKey(BUCKET, backward)], frame });
}

/** The rows, with the range of each. Each range is a partition, and holds its copies too. */
export function inRanges(bucketed: SqlNode, buckets: readonly Bucket[], ranges: readonly RowRange[]): SqlNode {
  const size = buckets[buckets.length - 1].id + 1;
  const [owners, holders] = [Array<Physical>(size).fill(null), Array.from({ length: size }, (): bigint[] => [])];
  for (const [range, { own, held }] of ranges.entries()) {
    for (const { id } of buckets.slice(own[0], own[1] + 1)) owners[id] = BigInt(range);
    for (const { id } of buckets.slice(held[0], held[1] + 1)) holders[id].push(BigInt(range));
  }
  const owned = extended(bucketed, [[OWNER.name, lowered(constantAt(owners, INT64, BUCKET))]]);
  const changed = "The rows changed while a window was computed. Call cache() on the frame first.";
  const targets = check(constantAt(holders, listOf(INT64), BUCKET), isNull(OWNER), "INVALID_VALUE", changed);
  const copied = extended(owned, [[RANGE.name, func("explode", [lowered(targets)])]]);
  // Spark knows this partitioning to be in order, so a result in row order needs no second shuffle. It cuts by a sample,
  // and asking for twice as many partitions gives each range one of its own.
  return fragment`(select /*+ repartition_by_range(${raw(String(2 * ranges.length))}, ${lowered(RANGE)}) */ * from ${copied})`;
}

/** False in the copies that `inRanges` made. */
export const IS_OWN_ROW = compare("eq", OWNER, RANGE);

/** The name of a field in the last column of `selectResults`. */
export const fieldName = (position: number): string => `field${position}`;

/** A column for each of `names`: one of `carried`, and last a struct of `fields`. These are computed before `keep` is. */
export function selectResults(
  from: SqlNode,
  {
    carried,
    fields,
    names,
  }: { readonly carried: readonly Expr[]; readonly fields: readonly Expr[]; readonly names: readonly string[] },
  keep: Expr = TRUE,
): SqlNode {
  const computed = extended(
    from,
    fields.map((field, i) => [fieldName(i), lowered(field)]),
  );
  const members = fields.flatMap((_, i) => [stringNode(fieldName(i)), raw(fieldName(i))]);
  const outputs = [...carried.map(lowered), func("named_struct", members)];
  return fragment`select ${joined(outputs.map((output, i) => alias(output, names[i])))} from ${computed} where ${lowered(keep)}`;
}
