import { aggregate, column, countRows } from "../../../plan/build.js";
import type { Aggregate, Expr, Physical, SortKey, Window } from "../../../plan/expr.js";
import { sameNodes, substitute } from "../../../plan/graph.js";
import { sameOrder } from "../../../plan/order.js";
import type { SqlNode } from "../../../sql/nodes.js";
import { changed } from "../../../sql/spark/passes/rule.js";
import { BUCKET } from "../../../sql/spark/spread/buckets.js";
import { withEarlierRanges } from "../../../sql/spark/spread/handover.js";
import { type Bucket, layOut } from "../../../sql/spark/spread/layout.js";
import { constantAt } from "../../../sql/spark/spread/nodes.js";
import { isRunning, mirrored, type Reach, reachOf, widest } from "../../../sql/spark/spread/reach.js";
import { inRanges, RANGE, selectByBucket, totalSoFar } from "../../../sql/spark/spread/statements.js";

/** Runs a SELECT whose columns have the dtypes of `columns`, and gives its rows. */
export type Ask = (select: SqlNode, columns: readonly Expr[]) => Promise<Physical[][]>;

/** What the ranges before a range hand on to it, or with `backward` those after it. */
interface HandedOn {
  readonly total: Aggregate;
  readonly backward: boolean;
  /** Stands for the value until it is known. */
  readonly standIn: Expr;
}

/** Each window in terms of one range, and the totals that those terms read. */
function withinRange(windows: readonly Window[], order: readonly SortKey[]): { values: Expr[]; handed: HandedOn[] } {
  const handed: HandedOn[] = [];
  const values = windows.map((window) => {
    const own = changed(window, { partitionBy: [RANGE] });
    if (!isRunning(window)) return own;
    const backward = !sameOrder(window.orderBy, order);
    return withEarlierRanges(own, (total) => {
      const known = handed.find((other) => other.backward === backward && sameNodes([other.total], [total]));
      const standIn = known?.standIn ?? column("earlier", total.dtype);
      if (!known) handed.push({ total, backward, standIn });
      return standIn;
    });
  });
  return { values, handed };
}

function reachAlong(windows: readonly Window[], order: readonly SortKey[]): Reach {
  return windows
    .map((window) => (sameOrder(window.orderBy, order) ? (reachOf(window) as Reach) : mirrored(reachOf(window) as Reach)))
    .reduce(widest);
}

/**
 * Counts and totals the rows of each bucket, and from those few figures cuts the rows into at most `count` ranges.
 * Gives the rows in their ranges, and an expression on them for each window.
 */
export async function cutIntoRanges(
  bucketed: SqlNode,
  { windows, order, count }: { readonly windows: readonly Window[]; readonly order: readonly SortKey[]; readonly count: number },
  ask: Ask,
): Promise<{ rows: SqlNode; values: Expr[] }> {
  const { values, handed } = withinRange(windows, order);
  const reach = reachAlong(windows, order);
  const [{ expr: key, descending }] = order;
  const extremes = reach.values ? [aggregate("min", [key], key.dtype), aggregate("max", [key], key.dtype)] : [];
  const asked = [...handed.map(({ total, backward }) => totalSoFar(total, backward)), BUCKET, countRows(), ...extremes];
  const summary = await ask(selectByBucket(bucketed, asked), asked);
  summary.sort((a, b) => Number(a[handed.length]) - Number(b[handed.length]));
  const buckets = summary.map((row): Bucket => {
    const [id, length, least, most] = row
      .slice(handed.length)
      .map((value) => (value === null ? undefined : BigInt(value as bigint)));
    const isKeyed = least !== undefined && most !== undefined;
    return { id: Number(id), count: Number(length), keys: isKeyed ? (descending ? [-most, -least] : [least, most]) : null };
  });
  const ranges = layOut(buckets, count, reach);
  const constants = handed.map(({ total, backward, standIn }, i): [Expr, Expr] => {
    // A range's own window counts its copies, so it is handed only what lies beyond them.
    const totals = ranges.map(({ held }) => summary[backward ? held[1] + 1 : held[0] - 1]?.[i] ?? null);
    return [standIn, constantAt(totals, total.dtype, RANGE)];
  });
  return { rows: inRanges(bucketed, buckets, ranges), values: substitute(values, new Map(constants)) };
}
