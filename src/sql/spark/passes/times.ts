import { call, coalesce, compare, int, isLiteral, listFrom, listItem, nullOf, text, when } from "../../../plan/build.js";
import { DATETIME, type DType, INT64, STR, valueType } from "../../../plan/dtype.js";
import type { Call, Expr } from "../../../plan/expr.js";
import { notOnSpark } from "../refusal.js";
import { quoteForJava } from "./java-pattern.js";
import { exactly, orOverflow } from "./ranges.js";
import { attempt, changed, constantText, type SparkRule, type SparkRules, sparkCall } from "./rule.js";

// Spark's own functions that print, read or cut a time go through the session's zone, so none of them is used.

/** Spark's timestamps stop at microseconds, so such a datetime is held as its count since 1970. */
export function isHeldAsNanos(dtype: DType): boolean {
  const held = valueType(dtype);
  return held.kind === "datetime" && !!held.nanos;
}

/** A date or a datetime as Spark's zoneless timestamp. */
export function asTimestamp(time: Expr): Expr {
  if (isHeldAsNanos(time.dtype)) return call("from_micros", [call("time_floor_divide", [time, int(1000)], INT64)], DATETIME);
  return valueType(time.dtype).kind === "date" ? exactly(time, DATETIME) : time;
}

function micros(time: Expr): Expr {
  const held = asTimestamp(time);
  return held.kind === "call" && held.fn === "from_micros" ? held.args[0] : call("to_micros", [held], INT64);
}

export function asNanos(timestamp: Expr, dtype: DType): Expr {
  return orOverflow(attempt("spark_try_multiply", [micros(timestamp), int(1000)], dtype), [timestamp]);
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
const DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
const short = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));

/** A directive of strftime as one of printf, and its value. */
function printed(letter: string, time: Expr): readonly [string, Expr] {
  const part = (name: string): Expr => call("time_part", [text(name), time], INT64);
  const plus = (x: Expr, n: number): Expr => call("add", [x, int(n)], INT64);
  const mod = (x: Expr, n: number): Expr => sparkCall("spark_positive_mod", [x, int(n)], INT64);
  const named = (names: readonly string[], position: Expr): Expr => listItem(listFrom(names.map(text), STR), position);
  const [weekday, month] = [call("time_weekday", [time], INT64), plus(part("month"), -1)];
  const directives: Record<string, readonly [string, Expr]> = {
    Y: ["%04d", part("year")],
    y: ["%02d", mod(part("year"), 100)],
    m: ["%02d", part("month")],
    d: ["%02d", part("day")],
    j: ["%03d", part("doy")],
    H: ["%02d", part("hour")],
    I: ["%02d", plus(mod(plus(part("hour"), 11), 12), 1)],
    M: ["%02d", part("minute")],
    S: ["%02d", part("second")],
    f: ["%06d", mod(micros(time), 1_000_000)],
    g: ["%03d", call("time_floor_divide", [mod(micros(time), 1_000_000), int(1000)], INT64)],
    p: ["%s", when(compare("lt", part("hour"), int(12)), text("AM"), text("PM"))],
    a: ["%s", named(short(DAYS), weekday)],
    A: ["%s", named(DAYS, weekday)],
    b: ["%s", named(short(MONTHS), month)],
    B: ["%s", named(MONTHS, month)],
  };
  if (!directives[letter]) throw notOnSpark(`Writing times with %${letter}`);
  return directives[letter];
}

function format({ args }: Call): Expr {
  const time = asTimestamp(args[0]);
  const parts: Expr[] = [];
  const printf = constantText(args[1], "A format").replace(/%(.?)/gs, (whole, letter: string) => {
    if (letter === "%") return whole;
    const [directive, value] = printed(letter, time);
    parts.push(value);
    return directive;
  });
  return sparkCall("spark_time_format", [time, text(printf), ...(parts.length ? parts : [text("")])], STR);
}

// Each directive of strptime: its place among the fields of the template spark_time_parse, and its pattern.
const READ: Readonly<Record<string, readonly [number, string]>> = {
  Y: [0, String.raw`\d{1,4}+`],
  m: [1, String.raw`\d\d?+`],
  b: [1, short(MONTHS).join("|")],
  B: [1, MONTHS.join("|")],
  d: [2, String.raw`\d\d?+`],
  H: [3, String.raw`\d\d?+`],
  I: [3, "1[0-2]|0?[1-9]"],
  M: [4, String.raw`\d\d?+`],
  S: [5, String.raw`[0-5]?\d`],
  p: [6, "[ap]m"],
  y: [7, String.raw`\d\d`],
};

function parse(value: Expr, written: string): Expr {
  const fields = ["1900", "1", "1", "0", "0", "0", "", ""];
  let [groups, fraction, offset] = [0, "", 0];
  const pattern = written.trim().replace(/%(.?)|\s+|[^%\s]+/gs, (whole, letter?: string) => {
    if (letter === undefined) return whole.trim() ? quoteForJava(whole) : String.raw`\s+`;
    if (letter === "%") return letter;
    if (letter === "f") {
      fraction = `.$${++groups}`;
      return String.raw`(\d{1,6})\d*`;
    }
    if (letter === "z") {
      offset = ++groups;
      return String.raw`([+-](?:0\d|1[0-7])(?::?[0-5]\d)?)`;
    }
    if (letter === "a" || letter === "A") return `(?i:${(letter === "a" ? short(DAYS) : DAYS).join("|")})`;
    if (!READ[letter]) throw notOnSpark(`Reading times with %${letter}`);
    fields[READ[letter][0]] = `$${++groups}`;
    return `((?i)${READ[letter][1]})`;
  });
  fields[5] += fraction;
  const whole = text(String.raw`^\s*${pattern}\s*\z`);
  const wall = attempt("spark_time_parse", [value, whole, text(fields.join())], DATETIME);
  if (!offset) return wall;
  // With an offset, the result is Spark's own zoned timestamp.
  const instant = sparkCall("spark_from_offset", [wall, call("regex_first", [value, whole, int(offset)], STR)], DATETIME);
  return call("to_zoned", [instant], DATETIME);
}

/** What `plan/date-grammar.ts` leaves of a time. An hour beside AM or PM is at most 12. */
const GRAMMAR_FIELDS = [
  String.raw`^Y(\d{4}),M(\d\d?|${[...short(MONTHS), ...MONTHS].join("|").toLowerCase()}),D(\d\d?)`,
  String.raw`H(?!(?:1[3-9]|[2-9]\d).*P[ap])(\d\d?),I(\d\d?),S(\d\d?),F(\d+),P(?:m|([ap]m))\z`,
].join(",");

const UNITS: Readonly<Record<string, number>> = { second: 1e6, minute: 6e7, hour: 3.6e9, day: 8.64e10 };

/** For a template that takes a timestamp at this position. */
const timeAt =
  (position: number): SparkRule =>
  (node) =>
    isHeldAsNanos(node.args[position].dtype) || valueType(node.args[position].dtype).kind === "date"
      ? changed(node, { args: node.args.with(position, asTimestamp(node.args[position])) })
      : node;

export const TIMES = {
  to_micros: ({ args }) => micros(args[0]),
  to_zoned: timeAt(0),
  wall_clock: timeAt(0),
  time_part: timeAt(1),
  time_weekday: timeAt(0),
  time_month_end: timeAt(0),
  time_truncate: (node) => changed(node, { args: [int(UNITS[constantText(node.args[0], "A unit")]), asTimestamp(node.args[1])] }),
  time_format: format,
  file_format_time: format,
  time_parse: ({ args }) => parse(args[0], constantText(args[1], "A format")),
  // What is built on a shortcut falls away with it.
  time_shortcut: ({ dtype }) => nullOf(dtype),
  time_unread: (node) => (isLiteral(node.args[1], null) ? node.args[0] : node),
  coalesce: (node) => (node.args.some((arg) => isLiteral(arg, null)) ? coalesce(...node.args) : node),
  time_parse_fields: ({ args }) =>
    attempt("spark_time_parse", [args[0], text(GRAMMAR_FIELDS), text("$1,$2,$3,$4,$5,$6.$7,$8,")], DATETIME),
} satisfies SparkRules;
