import {
  call,
  cast,
  coalesce,
  countOf,
  float,
  int,
  literal,
  minus,
  notNull,
  over,
  plus,
  when,
  windowCall,
} from "../../plan/build.js";
import { FLOAT64, INT64, listOf } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { isTrailing, type MovingRank } from "../../plan/kernel.js";
import { floats } from "../statistics/moments.js";
import type { WindowExtent } from "./extent.js";

// SQL for the statistics of a moving window that no aggregate sums up: they look at its values one by one.

const FLOATS = listOf(FLOAT64);

/** The values in each window, in row order, the missing ones too. */
export function frameValues({ spec, empty }: WindowExtent, x: Expr): Expr {
  const none = literal([], FLOATS);
  return empty ? none : coalesce(windowCall("window_values", [x], FLOATS, spec), none);
}

export function distinctInFrame({ spec }: WindowExtent, x: Expr): Expr {
  return cast(windowCall("window_count_distinct", [x], INT64, spec, { nullable: false }), FLOAT64);
}

/** How many of a window's values are below its last one. Null if that one is missing. */
function belowLast(extent: WindowExtent, x: Expr): Expr {
  if (isTrailing(extent.span)) return when(notNull(x), windowCall("window_count_below", [x], INT64, extent.spec));
  const values = frameValues(extent, x);
  const last = call("list_item", [values, minus(call("list_length", [values], INT64), int(1))], FLOAT64, { nullable: true });
  return call("list_position", [call("sorted_items", [values], FLOATS), last], INT64, { nullable: true });
}

/** As in pandas, it is the rank of the window's last value, which in a centred window is not the row's own. */
export function rankInFrame(extent: WindowExtent, x: Expr, { method, ascending, pct }: MovingRank): Expr {
  const count = over(countOf(x), extent.spec);
  const negated = call("negate", [x], FLOAT64, x);
  const [rising, falling] = ascending ? [x, negated] : [negated, x];
  const lowest = cast(plus(belowLast(extent, rising), int(1)), FLOAT64);
  const highest = cast(minus(count, belowLast(extent, falling)), FLOAT64);
  const rank = { min: lowest, max: highest, average: floats.div(floats.add(lowest, highest), float(2)) }[method];
  return pct ? floats.div(rank, count) : rank;
}
