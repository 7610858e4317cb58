import {
  and,
  call,
  cases,
  coalesce,
  compare,
  concatText,
  int,
  isLiteral,
  listFrom,
  literal,
  notNull,
  nullOf,
  text,
  when,
} from "../../plan/build.js";
import { DAY_ORDER, EARLIEST_SHORT_YEAR } from "../../plan/date-grammar.js";
import { BOOL, DATETIME, INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { named } from "../../plan/rows.js";
import { utcMillis } from "../../plan/time.js";
import { tryCast } from "../convert.js";
import { layoutOfFormat } from "./layouts.js";
import { lowerTrimmed, matchesRegex, replacePattern } from "./patterns.js";
import type { ParsedTime } from "./read-parts.js";
import { offsetIn } from "./read-spelt.js";

// An engine's own parsers are many times faster than the grammar, but more lenient than pandas.
// These readers use them only on text that both read alike, and give null for the rest.

export type Reader = (value: Expr) => ParsedTime;

export const naive = (wall: Expr): ParsedTime => ({ wall, offset: nullOf(INT64) });

/** Each reader gets the values that those before it could not read, and null in the other rows, which costs next to nothing. */
export function readInTurn(value: Expr, [reader, ...others]: readonly Reader[]): ParsedTime {
  const first = reader(value);
  if (!others.length) return first;
  if (isLiteral(first.wall, null)) return readInTurn(value, others);
  const unread = call("time_unread", [value, named(first.wall, "parsed")], STR, { nullable: true });
  const rest = readInTurn(named(unread, "unread"), others);
  return {
    wall: named(coalesce(first.wall, rest.wall), "parsed"),
    offset: named(coalesce(first.offset, rest.offset), "utc_offset"),
  };
}

/** Marks a reader that only saves time. Spark skips it, since a longer statement costs it more than the reader saves. */
export const shortcut =
  (reader: Reader): Reader =>
  (value) => {
    const mark = (part: Expr): Expr =>
      part.kind === "literal" ? part : call("time_shortcut", [part], part.dtype, { nullable: true });
    const { wall, offset } = reader(value);
    return { wall: mark(wall), offset: mark(offset) };
  };

export const parsed = (value: Expr, format: string): Expr =>
  call("time_parse", [value, text(format)], DATETIME, { nullable: true });

/** The times from the start of a year on. The engine's readings of a short year, and of words such as "epoch", come before 1901. */
function since(year: number, time: Expr): Expr {
  return when(compare("ge", named(time, "parsed"), literal(BigInt(utcMillis(year, 1, 1)) * 1000n, DATETIME)), time);
}

const ISO_DAY = "[1-9]\\d{3}-\\d\\d-\\d\\d";
const ISO_MINUTE = "[T ](?:[01]\\d|2[0-3]):\\d\\d";
const ISO_SECOND = ":\\d\\d(?:\\.\\d{1,9})?";
const ISO_ZONE = "Z| UTC|[+-][01]\\d:[0-5]\\d";

/** The usual ISO text, which an engine's own cast reads as pandas does. It gives the clock reading, whatever offset follows. */
export const NAIVE_ISO = `^${ISO_DAY}(?:${ISO_MINUTE}(?:${ISO_SECOND})?)?$`;
const ZONED_ISO = `^${ISO_DAY}${ISO_MINUTE}${ISO_SECOND}(?:${ISO_ZONE}|[+-][01]\\d)$`;

export const readNaiveIso: Reader = (value) => naive(when(matchesRegex(value, NAIVE_ISO), tryCast(value, DATETIME)));

export const readZonedIso: Reader = (value) => {
  const zoned = named(when(matchesRegex(value, ZONED_ISO), value), "zoned_text");
  return { wall: tryCast(zoned, DATETIME), offset: offsetIn(replacePattern(lowerTrimmed(zoned), "^.{19}[.\\d]* ?", "Z")) };
};

/** The text with _ for each digit, as a mask for SQL's LIKE; null unless it is the usual ISO text. */
export function isoMask(model: Expr): Expr {
  const pattern = `^${ISO_DAY}(?:${ISO_MINUTE}(?:${ISO_SECOND}(?:${ISO_ZONE})?)?)?$`;
  return when(matchesRegex(model, pattern), replacePattern(model, "\\d", "_"));
}

/** The clock reading of ISO text that fits a mask. Testing a mask takes a fraction of the time of a regular expression. */
function readMaskedIso(value: Expr, mask: Expr): Expr {
  if (isLiteral(mask, null)) return nullOf(DATETIME);
  return since(1000, call("time_parse_iso", [value, mask], DATETIME, { nullable: true }));
}

/** The same, with the offset where `hasOffset` holds of the mask. */
export function readIsoByMask(value: Expr, mask: Expr, hasOffset: Expr): ParsedTime {
  const wall = readMaskedIso(value, mask);
  const zoned = named(when(and(hasOffset, notNull(wall)), value), "zoned_text");
  return isLiteral(zoned, null) ? naive(wall) : { wall, offset: call("time_iso_offset", [zoned], INT64, { nullable: true }) };
}

const WIDTHS: Readonly<Record<string, number>> = { Y: 4, y: 2, m: 2, b: 3, d: 2, H: 2, I: 2, p: 2, M: 2, S: 2 };

/** Reads the values in which each field of the format has its full width. The format has a whole date, and only directives of `WIDTHS`. */
export function readFullWidth(value: Expr, format: string): Expr {
  const mask = text(format.replace(/%(.)/g, (_, letter: string) => "_".repeat(WIDTHS[letter])));
  if (/^%Y-%m-%d(?:[T ]%H:%M(?::%S)?)?$/.test(format)) return readMaskedIso(value, mask);
  return since(1901, when(call("time_like", [value, mask], BOOL), parsed(value, format)));
}

const CLOCKS = ["", " %H:%M", " %H:%M:%S"];
const withClocks = (dates: readonly string[], clocks: readonly string[]): string[][] =>
  dates.flatMap((date) => clocks.map((clock) => [...new Set([date + clock, date.replace("%b", "%B") + clock])]));

/** The commonest spellings besides ISO: those that a query holds when only it can see the first value. The formats of one list share a layout. */
const COMMONEST = [
  ...withClocks(["%Y/%m/%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y"], CLOCKS),
  ...withClocks(["%d %b %Y", "%b %d, %Y"], [""]),
  ["%b %d %Y"],
  ["%d-%b-%Y"],
];

const NUMBERED = ["/", ".", "-"].flatMap((mark) =>
  ["%Y %m %d", "%m %d %Y", "%d %m %Y"].map((date) => date.replaceAll(" ", mark)),
);
const DATES = [...NUMBERED, "%d %b %Y", "%d-%b-%Y", "%d/%b/%Y", "%b %d %Y", "%b %d, %Y"];

/** The spellings from which one is picked when the first value is known. */
const USUAL = withClocks(
  [...DATES, ...DATES.filter((date) => date.endsWith("%Y")).map((date) => date.replace("%Y", "%y"))],
  [...CLOCKS, " %H:%M:%S.%f", " %I:%M %p", " %I:%M:%S %p", ", %H:%M", ", %H:%M:%S", ", %I:%M:%S %p"],
);

/** The letter of `DAY_ORDER` that a format needs; null if any will do. */
const orderOf = (format: string): string | null =>
  /^%d.%m/.test(format) ? DAY_ORDER.day : format.startsWith("%m") ? DAY_ORDER.month : null;

const byFormats = (value: Expr, formats: readonly string[]): Expr => coalesce(...formats.map((format) => parsed(value, format)));

let usualByLayout: Map<string, readonly string[]> | undefined;

/** Reads by the usual format that has this layout and day order, if there is one. */
export function readUsual(value: Expr, layout: string, order: string): Expr {
  usualByLayout ??= new Map(USUAL.map((formats) => [`${orderOf(formats[0]) ?? ""}${layoutOfFormat(formats[0])}`, formats]));
  if (layout === "##") return when(matchesRegex(value, "^\\d{8}$"), readFullWidth(value, "%Y%m%d"));
  const formats = usualByLayout.get(order + layout) ?? usualByLayout.get(layout);
  // The engine's century for two digits turns at 1969, and the grammar's later.
  return formats ? since(formats[0].includes("%y") ? EARLIEST_SHORT_YEAR : 1901, byFormats(value, formats)) : nullOf(DATETIME);
}

/** The number of the commonest format that has this layout and day order; null if none has. `preferred` is the order of other dates. */
export function commonFormatNumber(layout: Expr, order: Expr, preferred: string): Expr {
  const keys = COMMONEST.map(([format]) => text((orderOf(format) ?? preferred) + layoutOfFormat(format)));
  return call("list_position", [listFrom(keys, STR), concatText(order, layout)], INT64, { nullable: true });
}

/** Reads by the commonest format with this number. */
export function readCommon(value: Expr, number: Expr): Expr {
  // Text that depends on the number keeps the parsers in the same SELECT as the CASE, where only the chosen one runs.
  const chosen = named(when(notNull(number), value, nullOf(STR)), "usual_text");
  const read = cases(COMMONEST.map((formats, i) => [compare("eq", number, int(i)), byFormats(chosen, formats)]));
  return since(1901, when(notNull(chosen), read));
}
