import { asAggregate } from "../../../optimize/adaptive/totals.js";
import {
  coalesce,
  compare,
  countOf,
  countRows,
  int,
  isNull,
  or,
  over,
  plus,
  uncheckedAggregate,
  uncheckedWindow,
  when,
} from "../../../plan/build.js";
import { type DType, FLOAT64, INT64 } from "../../../plan/dtype.js";
import type { Aggregate, Expr, Window, WindowSpec } from "../../../plan/expr.js";
import { type AnyFunction, functionSet } from "../../../plan/functions.js";
import { fitted, orOverflow } from "../passes/ranges.js";
import { attempt, sparkCall } from "../passes/rule.js";

// A running window is the same window within the row's own range, joined with totals of the ranges before it.
// Totals are only ever combined, never taken apart by subtraction, so no digits cancel.

/** The value of an aggregate over all rows before those that the range holds; null if there are none. */
export type Earlier = (total: Aggregate) => Expr;

/** `window` is partitioned by range already. */
type Handover = (window: Window, earlier: Earlier) => Expr;

/** For a function that is null where it has no value to read. */
const joining =
  (join: (before: Expr, own: Expr) => Expr): Handover =>
  (window, earlier) => {
    const before = earlier(asAggregate(window));
    return coalesce(join(before, window), before, window);
  };

const counting =
  (total: (window: Window) => Aggregate): Handover =>
  (window, earlier) =>
    plus(coalesce(earlier(total(window)), int(0)), window);

const extreme =
  (fn: "least" | "greatest"): Handover =>
  (window, earlier) =>
    attempt(fn, [earlier(asAggregate(window)), window], window.dtype);

const keyOfExtreme = ({ fn, args: [, key] }: Aggregate | Window): Aggregate =>
  uncheckedAggregate(fn === "min_by" ? "min" : "max", [key], key.dtype);

const valueAtExtreme: Handover = (window, earlier) => {
  const [before, own] = [earlier(keyOfExtreme(window)), over(keyOfExtreme(window), window)];
  const beatsOwn = compare(window.fn === "min_by" ? "lt" : "gt", before, own);
  return when(or(isNull(own), beatsOwn), earlier(asAggregate(window)), window);
};

const mean: Handover = (window, earlier) => {
  const [sum, count] = [uncheckedAggregate("sum", window.args, FLOAT64), countOf(window.args[0])].map((total) =>
    withEarlierRanges(over(total, window) as Window, earlier),
  );
  return attempt("spark_divide", [sum, when(compare("gt", count, int(0)), count)], FLOAT64);
};

/** As a struct, a missing key counts too. */
function distinctKeys({ orderBy }: Window): Aggregate {
  const keys = orderBy.map(({ expr }) => expr);
  const dtype: DType = { kind: "struct", fields: keys.map((key, i) => ({ name: `key${i}`, dtype: key.dtype })) };
  return uncheckedAggregate("count_distinct", [sparkCall("struct_of", keys, dtype)], INT64);
}

const HANDOVERS: Partial<Record<AnyFunction, Handover>> = {
  count: counting(asAggregate),
  count_rows: counting(countRows),
  window_rank: counting(countRows),
  window_dense_rank: counting(distinctKeys),
  sum: joining(plus),
  spark_exact_sum: joining((a, b) => orOverflow(fitted(attempt("spark_try_add", [a, b], b.dtype), b.dtype), [a, b])),
  float_product: joining((a, b) => attempt("multiply", [a, b], FLOAT64)),
  mean,
  min: extreme("least"),
  all: extreme("least"),
  max: extreme("greatest"),
  any: extreme("greatest"),
  min_by: valueAtExtreme,
  max_by: valueAtExtreme,
};

export const hasHandover = ({ fn }: Window): boolean => fn in HANDOVERS;

/** The value of a running window over all rows, from the same window within one range. */
export const withEarlierRanges: Handover = (window, earlier) => (HANDOVERS[window.fn] as Handover)(window, earlier);

const COUNTS = functionSet("count", "count_rows", "count_distinct");

/** In a SELECT that groups rows: a window over the groups that gives `total` of all their rows. No key is in two groups. */
export function acrossGroups(total: Aggregate, spec: WindowSpec): Expr {
  const args = total.fn === "min_by" || total.fn === "max_by" ? [total, keyOfExtreme(total)] : [total];
  return uncheckedWindow(COUNTS.has(total.fn) ? "sum" : total.fn, args, total.dtype, spec);
}
