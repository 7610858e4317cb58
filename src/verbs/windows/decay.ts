import { invalidArgument, PintailError, quote } from "../../errors.js";
import { and, call, cast, check, coalesce, compare, float, int, isNull, minus } from "../../plan/build.js";
import { dtypeName, FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { toMicros } from "../convert.js";
import { floats } from "../statistics/moments.js";
import type { Moving } from "./moving.js";
import type { Partitions } from "./partitions.js";
import { lagged } from "./shift.js";

// How fast older rows fade in an exponentially weighted window: by a factor for each row, or by the time that passes.

export interface Decay {
  readonly com?: number | null;
  readonly span?: number | null;
  readonly halflife?: number | null;
  readonly alpha?: number | null;
}

/** The state of an exponentially weighted window. */
export interface Weighted extends Moving {
  readonly alpha: number;
  readonly minPeriods: number;
  readonly adjust: boolean;
  readonly ignoreNa: boolean;
  /** Set if weights fade with time. They fade by 1 - `alpha` in each `halflife` microseconds. */
  readonly clock?: { readonly times: Expr; readonly halflife: number };
}

const DECAYS = {
  com: { rule: "0 or more", allows: (n: number) => n >= 0, centerOfMass: (n: number) => n },
  span: { rule: "1 or more", allows: (n: number) => n >= 1, centerOfMass: (n: number) => (n - 1) / 2 },
  halflife: { rule: "above 0", allows: (n: number) => n > 0, centerOfMass: (n: number) => 1 / (1 - Math.exp(-Math.LN2 / n)) - 1 },
  alpha: { rule: "above 0 and at most 1", allows: (n: number) => n > 0 && n <= 1, centerOfMass: (n: number) => (1 - n) / n },
};

/** The smoothing factor, from whichever one of its four forms is given. */
export function smoothingFactor(decay: Decay): number {
  const given = (Object.keys(DECAYS) as (keyof Decay)[]).filter((name) => decay[name] != null);
  if (given.length !== 1)
    throw invalidArgument(
      `ewm takes exactly one of com, span, halflife and alpha${given.length ? `, not ${given.join(" and ")}` : ""}.`,
    );
  const [value, { rule, allows, centerOfMass }] = [decay[given[0]], DECAYS[given[0]]];
  if (typeof value !== "number" || !allows(value))
    throw invalidArgument(`${given[0]} must be a number, ${rule}, not ${quote(value)}.`);
  return 1 / (1 + centerOfMass(value));
}

/** A weight that has faded by e to this power is 0 as a float. */
export const FULL_FADE = 1200;

/** Returns `times` if it can be the clock of a window. */
export function clockTimes(times: Expr): Expr {
  if (times.dtype.kind === "datetime" || times.dtype.kind === "date") return times;
  throw new PintailError("WRONG_DTYPE", `times must hold datetimes, not ${dtypeName(times.dtype)}. Convert it with toDatetime.`);
}

/** The microseconds from the row before to each row, which are 0 in a partition's first. */
function intervals(partitions: Partitions, times: Expr): Expr {
  const { member, keys } = partitions;
  const gaps = "ewm needs times to have no missing values. Drop those rows first.";
  const unsorted = `ewm needs times to be sorted${keys.length ? " within each group" : ""}, oldest first. Sort by them first.`;
  const micros = check(toMicros(times), and(member, isNull(times)), "INVALID_VALUE", gaps);
  const interval = coalesce(minus(micros, lagged(partitions, micros, 1)), int(0));
  return check(interval, and(member, compare("lt", interval, int(0))), "INVALID_VALUE", unsorted);
}

/** For a window with a clock: older weights fade by e to the minus this between the row before and each row. */
export function fadeByTime({ partitions, alpha, clock }: Weighted): Expr | null {
  if (!clock) return null;
  const rate = Math.min(-Math.log(1 - alpha) / clock.halflife, FULL_FADE);
  const fade = floats.mul(cast(intervals(partitions, clock.times), FLOAT64), float(rate));
  return call("least", [fade, float(FULL_FADE)], FLOAT64, { nullable: false, finite: true });
}
