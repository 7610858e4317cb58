import { DATETIME, INT64, type PeriodType, STR } from "./dtype.js";
import type { Expr } from "./expr.js";
import { call, int, retype, text } from "./nodes.js";
import { DAYS_SINCE_MONDAY, TEXT_WIDTHS, UNIT_MICROS, UNIT_MONTHS } from "./period.js";
import { MICROS_PER_DAY } from "./time.js";

// What `formatPeriod` does for one period, as expressions. `cast` uses it, so that no ordinal ever shows as a period's text.

function linear(count: Expr, factor: bigint, term: bigint): Expr {
  const product = factor === 1n ? count : call("multiply", [count, int(factor)], INT64);
  return term ? call(term < 0n ? "subtract" : "add", [product, int(term < 0n ? -term : term)], INT64) : product;
}

const quotient = (count: Expr, divisor: number): Expr => call("time_floor_divide", [count, int(divisor)], INT64);
const fromOne = (count: Expr, cycle: number): Expr => linear(call("time_floor_mod", [count, int(cycle)], INT64), 1n, 1n);
const joined = (...parts: Expr[]): Expr => parts.reduce((a, b) => call("concat", [a, b], STR));

/** The clock reading at which the period with this ordinal starts. */
export function ordinalStart(ordinal: Expr, { unit, phase }: PeriodType): Expr {
  const length = UNIT_MONTHS[unit];
  if (length) {
    const months = linear(ordinal, length, phase + 1970n * 12n);
    return call("time_month_start", [quotient(months, 12), fromOne(months, 12)], DATETIME);
  }
  const weekends = (): Expr => linear(quotient(linear(ordinal, 1n, DAYS_SINCE_MONDAY), 5), 2n, 0n);
  const count = unit === "B" ? call("add", [ordinal, weekends()], INT64) : ordinal;
  return call("from_micros", [linear(count, UNIT_MICROS[unit] as bigint, phase)], DATETIME);
}

const FORMAT = "%Y-%m-%d %H:%M:%S.%f";

/** Periods as pandas prints them. */
export function periodText(period: Expr, dtype: PeriodType): Expr {
  const { unit, phase } = dtype;
  const ordinal = retype(period, INT64);
  // The format is two characters shorter than the text, up to the fraction.
  const written = (start: bigint): Expr =>
    call("time_format", [ordinalStart(ordinal, { ...dtype, phase: start }), text(FORMAT.slice(0, TEXT_WIDTHS[unit] - 2))], STR);
  if (unit === "W") return joined(written(phase), text("/"), written(phase + 6n * MICROS_PER_DAY));
  if (unit === "Q") return joined(written(0n), text("Q"), call("cast", [fromOne(ordinal, 4)], STR));
  return unit === "ms" ? call("time_pad_right", [written(0n), int(TEXT_WIDTHS.ms), text("0")], STR) : written(0n);
}
