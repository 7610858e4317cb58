import { PintailError } from "../../errors.js";
import { retype } from "../../plan/build.js";
import type { PeriodType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { periodType, UNIT_MICROS, UNIT_MONTHS } from "../../plan/period.js";
import { MICROS_PER_DAY } from "../../plan/time.js";
import { BIN_OPTIONS, type BinOptions, type Bins, stepDown, type TimeRange } from "./bins.js";
import { convertPeriods, ordinalOf, typeOfPeriods } from "./periods.js";

/** No period of the dtype is longer than this, in microseconds. */
function longest({ unit, count }: PeriodType): bigint {
  return BigInt(count) * (UNIT_MICROS[unit] ?? (UNIT_MONTHS[unit] as bigint) * 31n * MICROS_PER_DAY);
}

/** Bins that are the periods of the frequency `rule`. `time` is the unit of that frequency in which each of `periods` starts. */
export function periodBins(periods: Expr, rule: unknown, options: BinOptions): { time: Expr; bins: Bins } {
  const refused = BIN_OPTIONS.find((name) => options[name] !== undefined);
  if (refused) throw new PintailError("UNSUPPORTED", `Bins of periods take no ${refused}. Convert them with toTimestamp first.`);
  const [own, dtype] = [typeOfPeriods(periods), periodType(rule)];
  const unit = periodType(dtype.freq.replace(/^\d+/, ""));
  const [step, shorter] = [BigInt(dtype.count), longest(dtype) < longest(own)];
  const floor = (time: Expr, { first }: TimeRange): Expr => stepDown(ordinalOf(time), ordinalOf(first), step);
  // Shorter bins go on to the end of the last period.
  const end = (last: Expr): Expr => (shorter ? convertPeriods(convertPeriods(last, own, "end"), unit, "end") : last);
  const bins: Bins = {
    step,
    closed: "left",
    label: "left",
    floor,
    binOf: floor,
    range: (extent) => [ordinalOf(extent.first), floor(end(extent.last), extent)],
    timeAt: (edge) => retype(edge, dtype),
    perPeriod: shorter ? longest(own) / longest(dtype) + 2n : undefined,
  };
  return { time: convertPeriods(periods, unit, "start"), bins };
}
