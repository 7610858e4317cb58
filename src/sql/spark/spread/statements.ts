import { check, column, compare, int, isNull, or, TRUE, text } from "../../../plan/build.js";
import { INT64, listOf } from "../../../plan/dtype.js";
import type { Aggregate, Expr, Physical, SortKey } from "../../../plan/expr.js";
import { subexpressions, substitute } from "../../../plan/graph.js";
import { sortKey } from "../../../plan/order.js";
import { UNIT } from "../../../plan/rows.js";
import { alias, fragment, func, joined, raw, type SqlNode } from "../../nodes.js";
import { exactly } from "../passes/ranges.js";
import { sparkCall } from "../passes/rule.js";
import { BUCKET } from "./buckets.js";
import { acrossGroups } from "./handover.js";
import type { Bucket, RowRange } from "./layout.js";
import { constantAt, extended, lowered, sortKeys } from "./nodes.js";

/** Numbers the ranges from 0, in order. */
export const RANGE = column("range_id", INT64, { nullable: false });
/** Tells apart the shares of a range whose rows all tie; 0 in any other. */
const SHARE = column("share_id", INT64, { nullable: false });
const OWNER = column("owner_id", INT64);

export const partitionKeys = (hasCrowds: boolean): Expr[] => (hasCrowds ? [RANGE, SHARE] : [RANGE]);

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

/** Rows to compute windows on, and which of them to keep afterwards. */
export interface WindowRows {
  readonly from: SqlNode;
  readonly keep: Expr;
}

/** The rows, with the range of each. Each range is a partition, and holds its copies too. A crowded one is several. */
export function inRanges(bucketed: SqlNode, buckets: readonly Bucket[], ranges: readonly RowRange[], count: number): WindowRows {
  const size = buckets[buckets.length - 1].id + 1;
  const [owners, holders] = [Array<Physical>(size).fill(null), Array.from({ length: size }, (): bigint[] => [])];
  for (const [range, { own, held }] of ranges.entries()) {
    for (const { id } of buckets.slice(own[0], own[1] + 1)) owners[id] = BigInt(range);
    for (const { id } of buckets.slice(held[0], held[1] + 1)) holders[id].push(BigInt(range));
  }
  const crowded = buckets.filter((bucket) => bucket.crowded).map(({ id }) => compare("eq", BUCKET, int(id)));
  const share = crowded.length ? fragment`if(${lowered(or(...crowded))}, spark_partition_id(), 0)` : raw("0");
  const owned = extended(bucketed, [
    [OWNER.name, lowered(constantAt(owners, INT64, BUCKET))],
    [SHARE.name, share],
  ]);
  const changed = "The rows changed while a window was computed. Call cache() on the frame first.";
  const checked = (value: Expr): SqlNode => lowered(check(value, isNull(OWNER), "INVALID_VALUE", changed));
  const copies = holders.some(({ length }) => length > 1);
  const range = copies ? func("explode", [checked(constantAt(holders, listOf(INT64), BUCKET))]) : checked(OWNER);
  // Spark knows this partitioning to be in order, so a result in row order needs no second shuffle. It cuts by a sample,
  // and asking for twice as many partitions gives each range one of its own.
  const keys = joined([raw(String(2 * count)), ...partitionKeys(crowded.length > 0).map(lowered)]);
  return {
    from: fragment`(select /*+ repartition_by_range(${keys}) */ * from ${extended(owned, [[RANGE.name, range]])})`,
    keep: copies ? compare("eq", OWNER, RANGE) : TRUE,
  };
}

/**
 * Sorts each partition by the keys alone. Spark's sort is fast only where its first key tells rows apart, and a window's first
 * key is the range. Rows that come sorted cost that second sort one comparison each.
 */
export function presorted({ from, keep }: WindowRows, order: readonly SortKey[]): WindowRows {
  return { from: fragment`(select * from ${from} sort by ${sortKeys(order)})`, keep };
}

function structOf(members: readonly Expr[]): Expr {
  const fields = members.map(({ dtype }, i) => ({ name: `field${i}`, dtype }));
  return sparkCall(
    "spark_named_struct",
    members.flatMap((member, i) => [text(fields[i].name), member]),
    { kind: "struct", fields },
  );
}

/**
 * One value that holds a step's results: the windows' values, and the keys that sort its rows. Spark takes a struct apart
 * again, and so sees that the rows are sorted, only if all members but one are plain columns. So the values nest.
 */
export const packResults = (values: readonly Expr[], keys: readonly Expr[]): Expr => structOf([structOf(values), ...keys]);

/** The parts of `packed`, which has the shape that `packResults` gave these. */
export function unpackResults(packed: Expr, values: readonly Expr[], keys: readonly Expr[]): { values: Expr[]; keys: Expr[] } {
  const membersOf = (struct: Expr, members: readonly Expr[]): Expr[] =>
    members.map((member, i) => sparkCall("struct_field", [struct, int(i), text(`field${i}`)], member.dtype, member));
  const [nested, ...rest] = membersOf(packed, [structOf(values), ...keys]);
  return { values: membersOf(nested, values), keys: rest };
}

/** A column for each of `outputs`, under `names`. */
export function selectResults({ from, keep }: WindowRows, outputs: readonly Expr[], names: readonly string[]): SqlNode {
  // Only the windows go into the inner SELECT. Under another name there, a sort key would no longer count as sorted.
  const windows = subexpressions(outputs).filter(({ kind }) => kind === "window");
  const columns = windows.map((window, i) => column(`window${i}`, window.dtype, window));
  const computed = extended(
    from,
    windows.map((window, i) => [columns[i].name, lowered(window)]),
  );
  const values = substitute(outputs, new Map(windows.map((window, i) => [window, columns[i]])));
  return fragment`select ${joined(values.map((value, i) => alias(lowered(value), names[i])))} from ${computed} where ${lowered(keep)}`;
}

/**
 * The same rows, read back from a shuffle. A sort reads its input twice, first for a sample, and would otherwise compute
 * the windows both times. Each partition stays whole.
 */
export function afterShuffle(results: SqlNode): SqlNode {
  return fragment`select /*+ repartition(__pt_part) */ * from (select *, spark_partition_id() as __pt_part from (${results}))`;
}
