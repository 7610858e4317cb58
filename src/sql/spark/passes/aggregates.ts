import {
  aggregate,
  and,
  call,
  coalesce,
  compare,
  countOf,
  countWhere,
  float,
  int,
  isExternal,
  notNull,
  over,
  when,
  windowCall,
} from "../../../plan/build.js";
import { FLOAT64, INT64, valueType } from "../../../plan/dtype.js";
import type { Aggregate, Expr, SortKey, Window, WindowFrame } from "../../../plan/expr.js";
import { type ArgumentsOf, functionSet } from "../../../plan/functions.js";
import { reversed } from "../../../plan/order.js";
import { isWhole } from "../spread/reach.js";
import { asDouble } from "./arithmetic.js";
import { exactly, integerType } from "./ranges.js";
import { changed, type SparkTemplate, sparkCall } from "./rule.js";

// Spark counts a frame's rows in 32 bits, and adds the row's own number.
const FURTHEST_ROW = 2 ** 30;

const OFFSETS = functionSet("lag", "lead", "window_lag_or", "window_lead_or");

// Spark wants an order for these functions, also where any will do.
const NEEDS_ORDER = functionSet("row_number", "window_rank", "window_dense_rank", ...OFFSETS);
const SETS = functionSet("distinct_values", "spark_count_distinct");

/** Picks the template and the argument types that give exactly the measure's dtype. */
export function restateMeasure<M extends Aggregate | Window>(node: M): M {
  const { fn, args, dtype } = node;
  const x = args[args.length - 1];
  const parts = (changes: Partial<Aggregate>): M => changed(node, changes as Partial<M>);
  if (fn === "sum" && dtype.kind !== "float") {
    // A checked sum keeps three totals. That of 32-bit integers needs over four billion rows to overflow, which ANSI mode catches.
    const small =
      (integerType(x.dtype)?.bits ?? 64) <= 32 || (x.kind === "call" && x.args[0]?.dtype.kind === "bool" && x.fn === "cast");
    return small && integerType(dtype)?.signed ? node : parts({ fn: "spark_exact_sum" });
  }
  if (fn === "sum" && valueType(x.dtype).kind !== "float") return parts({ args: [exactly(x, FLOAT64)] });
  if (fn === "mean") return asDouble(x) === x ? node : parts({ args: [asDouble(x)] });
  // A set tells the two zeros apart, and their sum does not.
  if (SETS.has(fn) && valueType(x.dtype).kind === "float") return parts({ args: [exactly(call("add", [x, float(0)], x.dtype))] });
  return node;
}

const isRunning = ({ frame }: Window): boolean => frame?.unit === "rows" && frame.start === null && frame.end === 0;

/** The window's order, or any one. */
const someOrder = ({ orderBy }: Window): readonly SortKey[] =>
  orderBy.length ? orderBy : [{ expr: int(0), descending: false, nullsFirst: false }];

/** Spark takes no DISTINCT over a window. */
function distinctCount(node: Window): Expr {
  const [x] = node.args;
  const { rows, partitionBy } = node;
  if (!isWhole(node) && !isRunning(node)) return restateMeasure(changed(node, { fn: "spark_count_distinct" }));
  const orderBy = someOrder(node);
  const occurrence = changed(windowCall("row_number", [], INT64, { rows, partitionBy: [...partitionBy, x] }), { orderBy });
  return over(countWhere(and(notNull(x), compare("eq", occurrence, int(1)))), node);
}

// More factors than this overflow any integer, so no product that must be exact has more.
const EXACT_FACTORS = 64;

/** Listing every factor for every row would take quadratic time. So the later ones are added up as logarithms. */
function longProduct(node: Window): Expr {
  const [x] = node.args;
  const real = <F extends SparkTemplate>(fn: F, ...args: ArgumentsOf<F>): Expr => sparkCall(fn, args, FLOAT64);
  const size = real("abs", x);
  const matters = and(compare("ne", size, float(1)), compare("ne", size, float(0)));
  const frame = { unit: "rows", start: null, end: 0 } as const;
  const place = changed(over(countWhere(matters), node) as Window, { orderBy: someOrder(node), frame });
  const early = compare("le", place, int(EXACT_FACTORS));
  const head = aggregate("float_product", [when(and(matters, early), size)], FLOAT64);
  const logarithms = aggregate("sum", [when(matters, when(early, float(0), real("math_ln", size)))], FLOAT64);
  const root = real("math_exp", real("spark_divide", coalesce(logarithms, float(0)), float(2)));
  const odd = compare("eq", call("bit_and", [countWhere(compare("lt", x, float(0))), int(1)], INT64), int(1));
  const zero = compare("eq", aggregate("min", [size], FLOAT64), float(0));
  const factors = [coalesce(head, float(1)), root, root, when(odd, float(-1), float(1)), when(zero, float(0), float(1))];
  const product = factors.reduce((a, b) => real("multiply", a, b));
  return over(when(compare("gt", countOf(x), int(0)), product), node);
}

function withinReach(frame: WindowFrame): WindowFrame {
  if (frame.unit === "range") return frame;
  const clamped = (offset: WindowFrame["start"]): number | null =>
    offset === null ? null : Math.max(-FURTHEST_ROW, Math.min(Number(offset), FURTHEST_ROW));
  return { unit: "rows", start: clamped(frame.start), end: clamped(frame.end) };
}

/** Spark adds to a frame that only grows, but computes one that shrinks anew for each row. */
function growing(node: Window): Window {
  const { frame, orderBy } = node;
  if (!frame || frame.start === null || frame.end !== null || !orderBy.length || node.fn === "window_concat") return node;
  return changed(node, { orderBy: reversed(orderBy), frame: { unit: frame.unit, start: null, end: -frame.start } });
}

export function restateWindow(given: Window): Expr {
  if (isExternal(given)) return given;
  let node = given;
  if (!node.orderBy.length && NEEDS_ORDER.has(node.fn)) node = changed(node, { orderBy: someOrder(node) });
  // With no order, all rows are each other's peers.
  if (!node.orderBy.length && node.frame?.unit === "range") node = changed(node, { frame: null });
  if (node.frame) node = growing(changed(node, { frame: withinReach(node.frame) }));
  const distance = node.args[1];
  if (OFFSETS.has(node.fn) && distance.kind === "literal" && Number(distance.value) > FURTHEST_ROW)
    node = changed(node, { args: node.args.with(1, int(FURTHEST_ROW)) });
  if (node.fn === "count_distinct") return distinctCount(node);
  return node.fn === "float_product" && (isRunning(node) || isWhole(node)) ? longProduct(node) : restateMeasure(node);
}
