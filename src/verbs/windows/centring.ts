import { aggregate, call, cases, column, compare, int, notNull, over, plus, when } from "../../plan/build.js";
import { FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rewriteExprs, substitute } from "../../plan/graph.js";
import type { CenterOf } from "../statistics/moments.js";
import type { WindowExtent } from "./extent.js";
import { type Partitions, risingKey, throughout } from "./partitions.js";

// A moment keeps its digits if it is taken of the distances from one of the window's own values. Any other centre,
// such as the column's mean or a spike that has just left, can be so far away that the distances all round alike.
//
// An aggregate's argument cannot depend on which window reads it, so each row offers a few centres, and each window
// picks the one that it holds. The rows are cut into blocks as long as the window, so a window lies in two at most:
// - If it has a value in the earlier block, it holds that block's last value. Even and odd blocks take turns at this.
// - Otherwise it holds the first value of the later block.

/** A way to centre values, and the windows in which all rows get the same centre by it, one of their own values. */
interface Centring {
  readonly suits: Expr;
  readonly centerOf: CenterOf;
}

interface Centrings {
  readonly special: readonly Centring[];
  /** For the windows that none of the special ones suits. */
  readonly otherwise: CenterOf;
}

/** The first or the last present `x` among the rows where `among` holds, in each part of a partition. */
function edgeValue(partitions: Partitions, fn: "min_by" | "max_by", x: Expr, among: Expr, parts: readonly Expr[]): Expr {
  const value = aggregate(fn, [x, when(notNull(x), when(among, risingKey(partitions)))], FLOAT64);
  return over(value, { ...throughout(partitions), partitionBy: [...partitions.keys, ...parts] });
}

/** `present` is null in the rows that the statistic skips. */
function centringsOf(partitions: Partitions, { spec, reach }: WindowExtent, present: Expr): Centrings {
  if (!reach) return { special: [], otherwise: (x) => edgeValue(partitions, "min_by", x, notNull(x), []) };

  const length = reach.end - reach.start + 1n;
  // Row positions are never negative, but times before 1970 are.
  const divide = spec.frame?.unit === "rows" ? "int_quotient" : "int_floor_divide";
  const blockOf = (position: Expr): Expr => call(divide, [position, int(length)], INT64);
  const hasParity = (n: Expr, parity: number): Expr => compare("eq", call("bit_and", [n, int(1)], INT64), int(parity));
  const block = blockOf(reach.position);
  // Pair 0 joins each even block to the next one, and pair 1 each odd block.
  const pairs = [0, 1].map((parity) => [call("shifted_right", [plus(block, int(parity)), int(1)], INT64)]);
  const edge = (fn: "min_by" | "max_by", x: Expr, parity: number): Expr =>
    edgeValue(partitions, fn, x, hasParity(block, parity), pairs[parity]);

  const earliest = over(aggregate("min", [when(notNull(present), block)], INT64), spec);
  const inOneBlock = compare("eq", earliest, blockOf(plus(reach.position, int(reach.end))));
  return {
    special: [
      { suits: inOneBlock, centerOf: (x) => when(hasParity(block, 0), edge("min_by", x, 0), edge("min_by", x, 1)) },
      { suits: hasParity(earliest, 0), centerOf: (x) => edge("max_by", x, 0) },
    ],
    otherwise: (x) => edge("max_by", x, 1),
  };
}

/**
 * Like `over`, for an expression over aggregates that asks for centres. All the values that it centres
 * must be missing in the same rows. The cost does not grow with the window's length.
 */
export function overCentred(partitions: Partitions, extent: WindowExtent, measure: (centerOf: CenterOf) => Expr): Expr {
  const standIns = new Map<Expr, Expr>();
  const built = measure((x) => {
    if (!standIns.has(x)) standIns.set(x, column("center", FLOAT64));
    return standIns.get(x) as Expr;
  });
  const [present] = standIns.keys();
  const { special, otherwise } = centringsOf(partitions, extent, present);
  const centers = [...special.map(({ centerOf }) => centerOf), otherwise].map(
    (centerOf) => new Map([...standIns].map(([x, standIn]) => [standIn, centerOf(x)])),
  );
  const place = (node: Expr): Expr => {
    if (node.kind !== "aggregate") return node;
    const variants = centers.map((replacements) => substitute([node], replacements)[0]);
    if (variants[0] === node) return over(node, extent.spec);
    const windows = variants.map((variant) => over(variant, extent.spec));
    return cases(
      special.map(({ suits }, i) => [suits, windows[i]]),
      windows[special.length],
    );
  };
  return rewriteExprs([built], place, (node) => node.kind === "aggregate")[0];
}
