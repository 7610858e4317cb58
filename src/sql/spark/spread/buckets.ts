import {
  and,
  coalesce,
  column,
  compare,
  int,
  isNull,
  listItem,
  literal,
  matches,
  notNull,
  or,
  plus,
  TRUE,
  when,
} from "../../../plan/build.js";
import { INT64, listOf } from "../../../plan/dtype.js";
import type { Expr, Physical, SortKey } from "../../../plan/expr.js";
import { fragment, joined, raw, type SqlNode } from "../../nodes.js";
import { exactly } from "../passes/ranges.js";
import { extended, lowered, sortKeys } from "./nodes.js";

// Numbers short runs of rows in order, called buckets. A row's bucket follows from its own sort keys and from constants in the
// statement, so it is the same however often Spark computes the row, and in whichever partition. Rows that tie share a bucket.

export const BUCKET = column("bucket", INT64, { nullable: false });

/** Cuts the span of an integer key into equal parts. That suits row positions, which never crowd together. */
export function evenBuckets(from: SqlNode, key: Expr, [least, most]: readonly [bigint, bigint], count: number): SqlNode {
  const width = (most - least) / BigInt(count) + 1n;
  return extended(from, [[BUCKET.name, fragment`(${lowered(key)} - ${lowered(int(least))}) div ${lowered(int(width))}`]]);
}

/** The sort keys of about `count` of `length` rows, in order. The limit spares Spark a second pass to sort them. */
export function sampleKeys(from: SqlNode, order: readonly SortKey[], count: number, length: number): SqlNode {
  const keys = joined(order.map(({ expr }) => lowered(exactly(expr))));
  return fragment`select ${keys} from ${from} where rand(0) < ${raw(`${count / length}D`)} order by ${sortKeys(order)} limit ${raw(String(2 * count))}`;
}

/** Whether a row sorts with or after the one whose keys are `bounds`. */
function reaches(order: readonly SortKey[], bounds: readonly Expr[]): Expr {
  return order.reduceRight((later: Expr, { expr, descending, nullsFirst }, i) => {
    const byNull = nullsFirst ? and(notNull(expr), isNull(bounds[i])) : and(isNull(expr), notNull(bounds[i]));
    return or(coalesce(compare(descending ? "lt" : "gt", expr, bounds[i]), byNull), and(matches(expr, bounds[i]), later));
  }, TRUE);
}

/** Starts a bucket at each of some rows, by a binary search. `bounds` has a list of their values for each sort key. */
export function searchedBuckets(from: SqlNode, order: readonly SortKey[], bounds: readonly (readonly Physical[])[]): SqlNode {
  const lists = order.map(({ expr }, i) => column(`bounds${i}`, listOf(expr.dtype)));
  let rows = extended(
    from,
    lists.map(({ name, dtype }, i) => [name, lowered(literal(bounds[i], dtype))]),
  );
  const { length } = bounds[0];
  let passed: Expr = int(0);
  for (let step = 2 ** Math.floor(Math.log2(Math.max(length, 1))); step >= 1; step /= 2) {
    const probe = plus(passed, int(step - 1));
    const bound = lists.map((list) => listItem(list, probe));
    const advances = and(compare("lt", probe, int(length)), reaches(order, bound));
    const next = step === 1 ? BUCKET : column(`passed${step}`, INT64, { nullable: false });
    rows = extended(rows, [[next.name, lowered(when(advances, plus(passed, int(step)), passed))]]);
    passed = next;
  }
  return rows;
}
