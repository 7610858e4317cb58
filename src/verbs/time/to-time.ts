import { invalidArgument, quote } from "../../errors.js";
import { flag, oneOf, string } from "../../options/arguments.js";
import {
  and,
  call,
  cast,
  check,
  coalesce,
  compare,
  FALSE,
  isNull,
  literal,
  notNull,
  retype,
  text,
  when,
} from "../../plan/build.js";
import { readDateText } from "../../plan/date-text.js";
import { DATETIME, FLOAT64, INT64, isNumber, STR, TIMEDELTA } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { OBJECT_TAG } from "../../plan/object.js";
import { describeField, type Field, type Table } from "../../plan/table.js";
import { fixedZone, MICROS_PER_DAY } from "../../plan/time.js";
import { isMissing } from "../../plan/value.js";
import { assuming, fromMicros, literalFor, plain, wrongType } from "../convert.js";
import { constantValue, folded } from "./constant.js";
import { type DatetimeParsing, parseDatetimes } from "./parse-datetime.js";
import { countMicros, parseTimedeltas, requireRead, type TimedeltaParsing, unitLength } from "./parse-timedelta.js";
import { Captures, textAsNumber } from "./patterns.js";
import { midnightOn } from "./read-parts.js";
import { asDatetime, fromTicks, shifted, sumOf, wholeMicros, withZone } from "./ticks.js";
import { localize } from "./zones.js";

export type Errors = "raise" | "coerce";

export interface ToDatetimeOptions<E extends Errors = Errors> {
  /** `"coerce"` gives null for a value that is not a time. Default `"raise"`. */
  readonly errors?: E;
  /** Read 03/04/2024 as 3 April. */
  readonly dayfirst?: boolean;
  /** Give UTC times: those with an offset are converted, and the others are taken to be in UTC. */
  readonly utc?: boolean;
  /** Python's directives, such as `"%d/%m/%Y"`; `"ISO8601"` for ISO text of any precision; or `"mixed"` to read each value on its own. */
  readonly format?: string;
  /** What numbers count: `"D"`, `"h"`, `"m"`, `"s"`, `"ms"`, `"us"` or, by default, `"ns"`. */
  readonly unit?: string;
  /** What numbers count from: `"unix"` (the default), `"julian"`, a time, or a number of units since 1970. */
  readonly origin?: string | number | Date;
}

export interface ToTimedeltaOptions<E extends Errors = Errors> {
  /** What numbers count: `"W"`, `"D"`, `"h"`, `"m"`, `"s"`, `"ms"`, `"us"` or, by default, `"ns"`. */
  readonly unit?: string;
  /** `"coerce"` gives null for a value that is not a length of time. Default `"raise"`. */
  readonly errors?: E;
}

// A JavaScript Date reaches twice as far, which leaves room for an origin.
const MOST_EPOCH_MICROS = 4e18;
const JULIAN_EPOCH = 2_440_587.5;

const errorsOption = (errors: unknown = "raise"): Errors => oneOf("errors", errors, ["raise", "coerce"]);

/** One time that a user passed as an option: a Date, or text in any spelling that `toDatetime` reads. */
export function timeArgument(name: string, value: unknown): { micros: bigint; zone: string | null } {
  if (value instanceof Date && !isMissing(value)) return { micros: BigInt(value.getTime()) * 1000n, zone: null };
  const found = typeof value === "string" ? readDateText(value) : null;
  if (!found) throw invalidArgument(`${name} must be a Date or text such as "2024-03-04 10:15", not ${quote(value)}.`);
  return { micros: found.wall - (found.offset ?? 0n), zone: found.offset === null ? null : fixedZone(found.offset) };
}

/** The same as an instant in `zone`. A Date is that instant, and text with no offset is a local time. */
export function instantArgument(name: string, value: unknown, zone: string | null): bigint {
  const given = timeArgument(name, value);
  if (given.zone !== null && zone === null)
    throw invalidArgument(`${name} ${quote(value)} has a time zone, but the times have none.`);
  if (given.zone !== null || value instanceof Date) return given.micros;
  return constantValue(localize(literal(given.micros, DATETIME), zone, {}, `Add its UTC offset to ${name}.`)) as bigint;
}

function originMicros(origin: unknown, nanos: bigint): bigint {
  if (origin === "unix") return 0n;
  if (origin === "julian") {
    if (nanos !== MICROS_PER_DAY * 1000n) throw invalidArgument('origin: "julian" counts days, so it needs unit: "D".');
    return BigInt(-JULIAN_EPOCH * 2) * (MICROS_PER_DAY / 2n);
  }
  const counted = typeof origin === "number" ? constantValue(countMicros(literalFor(origin), nanos, MOST_EPOCH_MICROS)) : null;
  const { micros, zone } = counted === null ? timeArgument("origin", origin) : { micros: counted as bigint, zone: null };
  if (zone !== null) throw invalidArgument(`origin must have no time zone, but is ${quote(origin)}.`);
  return micros;
}

function fromCounts(
  count: Expr,
  shown: Expr,
  { unit = "ns", origin = "unix" }: ToDatetimeOptions,
  parsing: TimedeltaParsing,
): Expr {
  const nanos = unitLength(unit);
  const start = originMicros(origin, nanos);
  const exact = nanos === 1n && !start && count.dtype.kind === "int" && count.dtype.signed;
  if (exact) return fromTicks(cast(count, INT64), { kind: "datetime", zone: null, nanos: true });
  const time = fromMicros(shifted(countMicros(count, nanos, MOST_EPOCH_MICROS), start), DATETIME);
  return requireRead(time, shown, `as a datetime counted in the unit ${quote(unit)}.`, parsing);
}

/** The values of one kind in an `object` column, as text; null in the other rows. */
function tagged(value: Expr): (kind: keyof typeof OBJECT_TAG) => Expr {
  const parts = new Captures(retype(value, STR), "(?<tag>.)(?<rest>[\\s\\S]*)");
  return (kind) => when(compare("eq", parts.text("tag"), text(OBJECT_TAG[kind])), parts.text("rest"));
}

/** An `object` column through `convert`, one kind of value at a time. */
function fromObjects(
  value: Expr,
  own: "datetime" | "timedelta",
  convert: (values: Expr) => Expr,
  parsing: TimedeltaParsing,
): Expr {
  const only = tagged(value);
  const [texts, ...others] = [
    only("str"),
    fromMicros(textAsNumber(only(own)), own === "datetime" ? DATETIME : TIMEDELTA),
    textAsNumber(only("int")),
    textAsNumber(only("float"), FLOAT64),
  ].map((values) => wholeMicros(convert(values)));
  const result = coalesce(texts, ...others.map((other) => retype(other, texts.dtype)));
  const foreign = coalesce(only("bool"), only("json"), only(own === "datetime" ? "timedelta" : "datetime"));
  const message = `A value${parsing.subject ? ` in ${parsing.subject}` : ""} is not text, a number or a ${own}. Pass errors: "coerce" to make it null.`;
  return check(result, parsing.errors === "coerce" ? FALSE : notNull(foreign), "INVALID_VALUE", message);
}

/** pandas' `to_datetime` on a column of `table`, or with no table on one literal. */
export function toDatetimes(column: Field, options: ToDatetimeOptions, table?: Table): Expr {
  const { format, unit, origin = "unix" } = options;
  const parsing: DatetimeParsing = {
    format: format === undefined ? undefined : string("format", format),
    dayfirst: flag("dayfirst", options.dayfirst ?? false),
    utc: flag("utc", options.utc ?? false),
    errors: errorsOption(options.errors),
    subject: table && describeField(column),
  };
  if (format !== undefined && unit !== undefined)
    throw invalidArgument("toDatetime takes a format for text or a unit for numbers, not both.");
  const inZone = (time: Expr): Expr => (parsing.utc ? withZone(time, "UTC") : time);
  const convert = (value: Expr): Expr => {
    const { dtype } = value;
    if (isNumber(dtype) && format === undefined) return inZone(fromCounts(value, value, options, parsing));
    if (origin !== "unix") throw wrongType("toDatetime with an origin", column, "An origin is for numbers.");
    if (dtype.kind === "datetime" || dtype.kind === "date") return inZone(asDatetime(value));
    if (dtype.kind === "period") throw wrongType("toDatetime", column, "Use dt.toTimestamp.");
    if (dtype.kind === "object") return fromObjects(value, "datetime", convert, parsing);
    if (dtype.kind === "str" && unit !== undefined)
      return inZone(fromCounts(textAsNumber(value, FLOAT64), value, options, parsing));
    if (dtype.kind === "str") return parseDatetimes(value, { ...parsing, table });
    if (!isNumber(dtype)) throw wrongType("toDatetime", column, "It reads text, numbers and dates.");
    const digits = cast(dtype.kind === "int" ? value : call("truncate_finite", [value], INT64, { nullable: true }), STR);
    return parseDatetimes(value.kind === "literal" ? folded(digits) : digits, { ...parsing, table });
  };
  return convert(plain(assuming(format === undefined ? FLOAT64 : STR, column).expr));
}

/** pandas' `to_timedelta` on a column, or with no `subject` on one literal. */
export function toTimedeltas(column: Field, { unit, errors }: ToTimedeltaOptions, subject?: string): Expr {
  const parsing = { errors: errorsOption(errors), subject };
  const nanos = unitLength(unit ?? "ns");
  const convert = (value: Expr): Expr => {
    const { dtype } = value;
    if (dtype.kind === "timedelta") return value;
    if (dtype.kind === "object") return fromObjects(value, "timedelta", convert, parsing);
    if (dtype.kind === "str") return parseTimedeltas(value, parsing);
    if (!isNumber(dtype)) throw wrongType("toTimedelta", column, "It reads text and numbers.");
    return requireRead(
      retype(countMicros(value, nanos), TIMEDELTA),
      value,
      `as a timedelta counted in the unit ${quote(unit ?? "ns")}.`,
      parsing,
    );
  };
  const value = plain(column.expr);
  if (value.dtype.kind === "str" && unit !== undefined)
    throw invalidArgument('unit is for numbers. Text names its own, as in "36h".');
  return convert(value);
}

const DATE_PARTS = ["year", "month", "day"];

/** Whether two labels name one part of a time, as "h" and "hour" do. */
function isSamePart(a: string, b: string): boolean {
  return DATE_PARTS.includes(a) || DATE_PARTS.includes(b) ? a === b : unitLength(a) === unitLength(b);
}

/** Datetimes from the columns year, month and day, and perhaps hour, minute, second, ms, us and ns. */
export function assembleDatetimes({ columns }: Table, options: ToDatetimeOptions): Expr {
  const misplaced = (["format", "unit", "origin"] as const).find((name) => options[name] !== undefined);
  if (misplaced) throw invalidArgument(`toDatetime takes no ${misplaced} for a frame, whose column labels name the units.`);
  const parts = new Map<string, Expr>();
  const needed = "toDatetime needs the columns year, month and day, and may have hour, minute, second, ms, us and ns";
  for (const column of columns) {
    const match = /^(?:(year|month|day|hour|minute|second|(?:milli|micro|nano)second)s?|(h|m|s|ms|us|ns))$/.exec(
      String(column.label).toLowerCase(),
    );
    const name = match?.[1] ?? match?.[2];
    if (!name || [...parts.keys()].some((earlier) => isSamePart(earlier, name)))
      throw invalidArgument(`${needed}, but not ${quote(column.label)}. Select them first.`);
    const value = plain(column.expr);
    if (value.dtype.kind !== "str" && !isNumber(value.dtype)) throw wrongType("toDatetime", column);
    parts.set(name, value);
  }
  const absent = DATE_PARTS.filter((name) => !parts.has(name));
  if (absent.length) throw invalidArgument(`${needed}. The frame has no ${absent.map(quote).join(" or ")}.`);
  const numeric = (value: Expr): Expr => (value.dtype.kind === "str" ? textAsNumber(value, FLOAT64) : value);
  const date = DATE_PARTS.map((name) => parts.get(name) as Expr);
  const [year, month, day] = date.map((value) => countMicros(numeric(value), 1000n));
  const clock = [...parts].flatMap(([name, value]) =>
    DATE_PARTS.includes(name) ? [] : [countMicros(numeric(value), unitLength(name), MOST_EPOCH_MICROS / 8)],
  );
  const time = fromMicros(sumOf([midnightOn(year, month, day), ...clock]), {
    kind: "datetime",
    zone: flag("utc", options.utc ?? false) ? "UTC" : null,
  });
  const failed = errorsOption(options.errors) === "raise" ? and(isNull(time), ...[...parts.values()].map(notNull)) : FALSE;
  const shown = [...parts].flatMap(([name, value], i) => [`${i ? ", " : ""}${name} `, value]);
  return check(time, failed, "INVALID_VALUE", "There is no time with ", ...shown, '. Pass errors: "coerce" to make it null.');
}
