import { quote } from "../../errors.js";
import {
  aggregate,
  and,
  check,
  coalesce,
  compare,
  FALSE,
  int,
  isLiteral,
  isNull,
  isTrue,
  literal,
  matches,
  minus,
  not,
  notNull,
  or,
  text,
  when,
} from "../../plan/build.js";
import { applyRewrites, readDateText, tidyText } from "../../plan/date-text.js";
import { DATETIME, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { firstText } from "../../plan/first-texts.js";
import { filterRows, named, scalarOf, sliceRows } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { fixedZone, MICROS_PER_DAY } from "../../plan/time.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { localValues } from "../construct/tables.js";
import { fromMicros, tryCast } from "../convert.js";
import { constantValue, folded } from "./constant.js";
import {
  CLOCK_LAYOUTS,
  DATE_LAYOUT_STEPS,
  FIELD_ORDER_STEPS,
  LAYOUT_STEPS,
  orderSetBy,
  preferredOrder,
  SETS_NO_LAYOUT,
} from "./layouts.js";
import { isMissingText, MISSING_TEXTS, matchesRegex, rewritten } from "./patterns.js";
import {
  commonFormatNumber,
  isoMask,
  NAIVE_ISO,
  naive,
  type Reader,
  readCommon,
  readInTurn,
  readIsoByMask,
  readNaiveIso,
  readUsual,
  readZonedIso,
  shortcut,
} from "./quick-read.js";
import { parseWithFormat } from "./read-format.js";
import type { ParsedTime } from "./read-parts.js";
import { readSpelt, tidy } from "./read-spelt.js";
import { expandFormat } from "./spellings.js";
import { toTicks, withZone } from "./ticks.js";
import { noteWholeDays } from "./whole-days.js";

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

/** Something computed from the first value that is not missing. */
type OfFirst = (name: string, compute: (first: Expr) => Expr) => Expr;

/** The texts that are not missing, in row order, if they are in memory. */
function knownTexts(value: Expr, table: Table | undefined): string[] | null {
  const vector = table && localValues(table, value);
  const texts = value.kind === "literal" ? [value.value] : vector ? vectorToArray(vector) : null;
  return texts?.filter((found): found is string => typeof found === "string" && !MISSING_TEXTS.includes(found)) ?? null;
}

const ofKnown =
  (known: Expr): OfFirst =>
  (_name, compute) =>
    folded(compute(known));

/** Gives literals if the first value is known now, and otherwise subqueries that stop at its row. */
function ofFirst(value: Expr, known: Expr | null, table: Table | undefined): OfFirst | null {
  if (known) return ofKnown(known);
  if (!table) return null;
  const kept = firstText(table, value);
  if (kept !== undefined && !MISSING_TEXTS.includes(kept)) return ofKnown(text(kept));
  const row = sliceRows(filterRows(table.rows, not(isMissingText(value))), table.order, 0, 1);
  return (name, compute) => {
    const computed = compute(value);
    return named(scalarOf(row, named(aggregate("min", [computed], computed.dtype), name)), name);
  };
}

/** Whether the texts are ISO times of one precision with no offset, so that a cast alone reads them. */
function allPlainIso(texts: readonly string[]): boolean {
  const plain = new RegExp(NAIVE_ISO);
  return texts.every((found) => found.length === texts[0].length && plain.test(found));
}

/** Reads the ISO text that has the precision of the first value, and an offset if that has one. */
function isoLikeFirst(first: OfFirst): Reader {
  const hasOffset = first("iso_offset", (model) => matchesRegex(model, ":.*[-+ZC]"));
  return (value) => readIsoByMask(value, first("iso_mask", isoMask), hasOffset);
}

/** As pandas with no format: the first value sets the spelling and the day order. */
function readLikeFirst(value: Expr, first: OfFirst, dayfirst: boolean): ParsedTime {
  const layoutOf = (found: Expr): Expr => named(rewritten(tidy(found), LAYOUT_STEPS), "layout");
  const layout = first("layout", layoutOf);
  const order = first("day_order", (model) => orderSetBy(tidy(model), dayfirst));
  const anyLayout = first("any_layout", (model) => matchesRegex(tidy(model), SETS_NO_LAYOUT));
  const usual = (rest: Expr): Expr =>
    layout.kind === "literal" && order.kind === "literal"
      ? readUsual(rest, layout.value as string, order.value as string)
      : readCommon(
          rest,
          first("format_number", (model) =>
            commonFormatNumber(layoutOf(model), named(orderSetBy(tidy(model), dayfirst), "day_order"), preferredOrder(dayfirst)),
          ),
        );
  return readInTurn(value, [
    isoLikeFirst(first),
    (rest) => naive(usual(rest)),
    (rest) => readSpelt(when(or(anyLayout, compare("eq", layoutOf(rest), layout)), tidy(rest)), order),
  ]);
}

/**
 * For the readers of files, which have seen a value: reads those whose date has the same fields in the same order, with any clock or none.
 * `order` is a letter of `DAY_ORDER`.
 */
export function readLikeExample(value: Expr, example: string, order: string): ParsedTime {
  const [layout, dateLayout, fields] = [LAYOUT_STEPS, DATE_LAYOUT_STEPS, FIELD_ORDER_STEPS].map((steps) =>
    applyRewrites(tidyText(example), steps),
  );
  const hasFields = (rest: Expr): Expr => compare("eq", rewritten(tidy(rest), FIELD_ORDER_STEPS), text(fields));
  const usual =
    (like: string): Reader =>
    (rest) =>
      naive(readUsual(rest, like, order));
  const otherClocks = CLOCK_LAYOUTS.map((clock) => dateLayout + clock).filter((other) => other !== layout);
  const quick =
    dateLayout === "#-0-0"
      ? [shortcut(isoLikeFirst(ofKnown(text(example)))), readNaiveIso, readZonedIso]
      : [usual(layout), ...otherClocks.map((other) => shortcut(usual(other)))];
  return readInTurn(value, [...quick, (rest) => readSpelt(when(hasFields(rest), tidy(rest)), text(order))]);
}

/** The spellings that `format: "ISO8601"` allows, as tidy text. */
const ISO_8601 =
  "^(?:(?:\\d{4}[-/. ]\\d\\d?[-/. ]\\d\\d?|\\d{8})(?:[t ]\\d[\\d:.,]* ?(?:z|[+-][\\d:]+)?)?|\\d{4}(?:[-/]\\d\\d?)?)$";

function readConstant(value: string, isoOnly: boolean, dayfirst: boolean): ParsedTime {
  const allowed = !isoOnly || new RegExp(ISO_8601).test(tidyText(value));
  const found = allowed ? readDateText(value, preferredOrder(dayfirst)) : null;
  return { wall: literal(found?.wall ?? null, DATETIME), offset: literal(found?.offset ?? null, INT64) };
}

function read(value: Expr, { format, dayfirst = false }: DatetimeParsing, first: OfFirst | null): ParsedTime {
  const isoOnly = format === "ISO8601";
  if (format !== undefined && format !== "mixed" && !isoOnly) return parseWithFormat(value, format);
  if (value.kind === "literal") return readConstant((value.value as string | null) ?? "", isoOnly, dayfirst);
  if (format === undefined && first) return readLikeFirst(value, first, dayfirst);
  const allowed = (rest: Expr): Expr => (isoOnly ? when(matchesRegex(tidy(rest), ISO_8601), tidy(rest)) : tidy(rest));
  return readInTurn(value, [
    ...(first ? [shortcut(isoLikeFirst(first))] : []),
    readNaiveIso,
    shortcut(readZonedIso),
    (rest) => readSpelt(allowed(rest), text(preferredOrder(dayfirst))),
  ]);
}

/** What each text says, read on its own. */
export const readDatetimes = (value: Expr, options: DatetimeParsing = {}): ParsedTime => read(value, options, null);

/** The instants of a reading, under a zone. Text with no offset is taken to be in UTC. */
export function instantsIn({ wall, offset }: ParsedTime, zone: string | null): Expr {
  if (isLiteral(offset, null)) return withZone(wall, zone);
  return fromMicros(minus(toTicks(wall), coalesce(offset, int(0))), { kind: "datetime", zone });
}

/** Whether each text is a midnight, and no two are the same. */
function areDifferentDays(texts: readonly string[], format: string | undefined): boolean {
  const isDay = (found: string): boolean => (readDateText(found)?.wall ?? 0n) % MICROS_PER_DAY === 0n;
  return (
    new Set(texts).size === texts.length && (format?.includes("%") ? !/%[HIMSf]/.test(expandFormat(format)) : texts.every(isDay))
  );
}

function unreadable({ format }: DatetimeParsing, first: OfFirst | null): (string | Expr)[] {
  const coerce = 'errors: "coerce" to make it null.';
  if (format !== undefined && format !== "mixed") return [`with the format ${quote(format)}. Give another format, or ${coerce}`];
  if (format !== undefined || !first) return [`as a datetime. Give toDatetime its format, or ${coerce}`];
  const model = first("first_text", (found) => found);
  return ['as a datetime spelt like the first one, "', model, `". Give a format, dayfirst, format: "mixed" or ${coerce}`];
}

/**
 * Text as datetimes. A dtype is fixed before any query runs, so written offsets give the result its zone
 * only when the first value is in memory. Otherwise an offset other than zero needs `utc`.
 */
export function parseDatetimes(value: Expr, options: DatetimeParsing = {}): Expr {
  const { format, utc = false, errors = "raise", subject } = options;
  const texts = knownTexts(value, options.table);
  const known = texts && text(texts[0] ?? "");
  const first = ofFirst(value, known, options.table);
  const needsNoPatterns = format === undefined && value.kind !== "literal" && texts && allPlainIso(texts);
  const { wall, offset } = needsNoPatterns ? naive(tryCast(value, DATETIME)) : read(value, options, first);
  const place = subject ? ` in ${subject}` : "";
  const failed = errors === "raise" ? not(isMissingText(named(when(isNull(wall), value), "unread"))) : FALSE;
  const problem = unreadable(options, value.kind === "literal" ? null : first);
  const checked = check(wall, failed, "INVALID_VALUE", 'Cannot read "', value, `"${place} `, ...problem);
  const instant = (zone: string): Expr => instantsIn({ wall: checked, offset }, zone);
  if (utc) return instant("UTC");
  const noted = (times: Expr): Expr => (texts ? noteWholeDays(times, () => areDifferentDays(texts, format)) : times);
  if (isLiteral(offset, null)) return noted(checked);

  const expected = known ? (constantValue(read(known, options, first).offset) as bigint | null) : null;
  const zone = expected !== null ? fixedZone(expected) : /%[zZ]/.test(format ?? "") ? "UTC" : null;
  const differs = expected !== null ? not(matches(offset, int(expected))) : isTrue(compare("ne", offset, int(0)));
  const why = known ? "is not in the time zone of the first value" : "has an offset from UTC";
  const advice = "Pass utc: true to toDatetime, and then use tzConvert for local times.";
  const times = check(
    zone ? instant(zone) : checked,
    and(notNull(wall), differs),
    "INVALID_VALUE",
    '"',
    value,
    `"${place} ${why}. ${advice}`,
  );
  return noted(times);
}
