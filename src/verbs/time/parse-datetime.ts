import { quote } from "../../errors.js";
import {
  aggregate,
  and,
  call,
  check,
  coalesce,
  compare,
  FALSE,
  int,
  isNull,
  isTrue,
  matches,
  minus,
  not,
  notNull,
  nullOf,
  or,
  TRUE,
  text,
  when,
} from "../../plan/build.js";
import { DATETIME, INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { filterRows, named, scalarOf, sliceRows } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { fixedZone } from "../../plan/time.js";
import { physicalAt } from "../../plan/vector.js";
import { localValues } from "../construct.js";
import { fromMicros } from "../convert.js";
import { constantValue } from "./constant.js";
import { Captures, isOneOf, lowerTrimmed, MISSING_TEXTS, matchesPattern, replacePattern, textLength } from "./patterns.js";
import { type Reading, readParts } from "./read-parts.js";
import { COMMON_SPELLINGS, formatPattern, ISO_SPELLINGS, PLAIN_ISO } from "./spellings.js";
import { toTicks, withZone } from "./ticks.js";

export interface DatetimeParsing {
  /** Python's directives, "ISO8601" or "mixed". */
  readonly format?: string;
  readonly dayfirst?: boolean;
  readonly utc?: boolean;
  /** `"coerce"` gives null for text that is not a time. */
  readonly errors?: "raise" | "coerce";
  /** The rows of the text. With them and no format, the first value sets the spelling; without, each is read on its own. */
  readonly table?: Table;
  /** How messages name the text, such as `column "when"`. */
  readonly subject?: string;
}

const tidy = (value: Expr): Expr => named(replacePattern(lowerTrimmed(value), "\\s+", " "), "tidy_text");

/** The first value that is not missing: a literal if it is known now, else a subquery that stops at that row. */
function firstValue(value: Expr, table: Table | undefined): Expr | null {
  if (value.kind === "literal") return value;
  if (!table) return null;
  const vector = localValues(table, value);
  if (!vector) {
    const row = sliceRows(filterRows(table.rows, not(isOneOf(value, MISSING_TEXTS))), table.order, 0, 1);
    return named(scalarOf(row, aggregate("min", [value], STR)), "first_text");
  }
  for (let row = 0; row < vector.length; row++) {
    const found = physicalAt(vector, row) as string | null;
    if (found !== null && !MISSING_TEXTS.includes(found)) return text(found);
  }
  return text("");
}

/** Equal for tidy texts that are spelt alike: what is left when numbers, names and offsets are blanked. */
function layoutOf(value: Expr): Expr {
  const marked = replacePattern(replacePattern(value, "^\\d{4}", "#"), "(?:z|[+-]\\d\\d:?\\d\\d)$", "~");
  return replacePattern(marked, "\\d+(?:st|nd|rd|th)?|[a-z]{2,}", "0");
}

/** As pandas, takes the preferred day order unless the numbers rule it out. */
function ownDayOrder(dayfirst: boolean): (former: Expr, latter: Expr) => Expr {
  return (former, latter) => (dayfirst ? compare("le", latter, int(12)) : compare("gt", former, int(12)));
}

function readByFirst(value: Expr, first: Expr, dayfirst: boolean): Reading {
  const [own, model] = [tidy(value), tidy(first)];
  const over12 = "(?:1[3-9]|[23]\\d)[-/. ]";
  const swapped = dayfirst ? not(matchesPattern(model, `^\\D*\\d\\d?[-/. ]${over12}`)) : matchesPattern(model, `^\\D*${over12}`);
  const { wall, offset } = readParts(new Captures(own, COMMON_SPELLINGS), () => swapped);
  // pandas cannot tell a format from a value that has no full year, and then accepts any.
  const alike = or(compare("eq", layoutOf(own), layoutOf(model)), not(matchesPattern(model, "\\d{4}")));
  return { wall: when(alike, wall), offset };
}

function readByPattern(value: Expr, { format, dayfirst = false }: DatetimeParsing, first: Expr | null): Reading {
  if (format === "ISO8601") return readParts(new Captures(tidy(value), ISO_SPELLINGS));
  if (format !== undefined && format !== "mixed")
    return readParts(new Captures(lowerTrimmed(value), formatPattern(format.trim())));
  if (format === undefined && first) return readByFirst(value, first, dayfirst);
  return readParts(new Captures(tidy(value), COMMON_SPELLINGS), ownDayOrder(dayfirst));
}

/** Numbers only, each field once, and one separator between them: an engine's own parser reads such a format as Python does. */
const isSimpleFormat = (format: string): boolean =>
  /^%[YmdHMS](?:[-/:.T ]%[YmdHMS])*$/.test(format) && ["%Y", "%m", "%d"].every((directive) => format.includes(directive));

function read(value: Expr, options: DatetimeParsing, first: Expr | null): Reading {
  const { format } = options;
  if (value.kind === "literal") return readByPattern(value, options, first);
  if (format !== undefined && format !== "ISO8601" && format !== "mixed") {
    if (!isSimpleFormat(format)) return readByPattern(value, options, first);
    const pattern = formatPattern(format)
      .replace(/\(\?<\w+>/g, "(?:")
      .replaceAll("t", "T");
    const parsed = call("time_parse", [value, text(format)], DATETIME, { nullable: true });
    return { wall: when(matchesPattern(value, `^ *${pattern} *$`), parsed), offset: nullOf(INT64) };
  }
  // Plain ISO text takes the engine's fast cast, and reaches the patterns only as null.
  const likeFirst =
    format === undefined && first
      ? and(matchesPattern(first, PLAIN_ISO), compare("eq", textLength(value), textLength(first)))
      : TRUE;
  const quick = named(
    when(and(likeFirst, matchesPattern(value, PLAIN_ISO)), call("try_cast", [value], DATETIME, { nullable: true })),
    "iso_time",
  );
  const { wall, offset } = readByPattern(when(isNull(quick), value), options, first);
  return { wall: coalesce(quick, wall), offset };
}

function unreadable({ format }: DatetimeParsing, first: Expr | null): (string | Expr)[] {
  const coerce = 'errors: "coerce" to make it null.';
  if (format === "mixed" || (format === undefined && !first)) return [`as a datetime. Give toDatetime its format, or ${coerce}`];
  if (format !== undefined) return [`with the format ${quote(format)}. Give another format, or ${coerce}`];
  return ['as a datetime spelt like the first one, "', first as Expr, `". Give a format, dayfirst, format: "mixed" or ${coerce}`];
}

/**
 * Text as datetimes. A dtype is fixed before any query runs, so written offsets give the result its zone
 * only when the first value is in memory. Otherwise an offset other than zero needs `utc`.
 */
export function parseDatetimes(value: Expr, options: DatetimeParsing = {}): Expr {
  const { format, utc = false, errors = "raise", subject } = options;
  const first = firstValue(value, options.table);
  const { wall, offset } = read(value, options, first);
  const place = subject ? ` in ${subject}` : "";
  const failed = errors === "raise" ? and(isNull(wall), not(isOneOf(value, MISSING_TEXTS))) : FALSE;
  const problem = unreadable(options, first === value ? null : first);
  const checked = check(wall, failed, "INVALID_VALUE", 'Cannot read "', value, `"${place} `, ...problem);
  const instant = (zone: string): Expr =>
    offset.kind === "literal"
      ? withZone(checked, zone)
      : fromMicros(minus(toTicks(checked), coalesce(offset, int(0))), { kind: "datetime", zone });
  if (utc) return instant("UTC");
  if (offset.kind === "literal") return checked;

  const known = first?.kind === "literal";
  const expected = known ? (constantValue(read(first, options, first).offset) as bigint | null) : null;
  const zone = expected !== null ? fixedZone(expected) : /%[zZ]/.test(format ?? "") ? "UTC" : null;
  const differs = expected !== null ? not(matches(offset, int(expected))) : isTrue(compare("ne", offset, int(0)));
  const why = known ? "is not in the time zone of the first value" : "has an offset from UTC";
  const advice = "Pass utc: true to toDatetime, and then use tzConvert for local times.";
  return check(
    zone ? instant(zone) : checked,
    and(notNull(wall), differs),
    "INVALID_VALUE",
    '"',
    value,
    `"${place} ${why}. ${advice}`,
  );
}
