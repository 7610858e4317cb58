import { invalidArgument, quote } from "../../errors.js";
import { DAY_NAMES, MONTH_NAMES } from "../../plan/date-grammar.js";

// Formats of Python's directives as patterns for lower-case text. `read-parts.ts` gives the groups their meaning.

const short = (names: readonly string[]): string => names.map((name) => name.slice(0, 3)).join("|");

const OFFSET = "(?<sign>[+-])(?<zoneHour>\\d\\d)(?::?(?<zoneMinute>[0-5]\\d))?";

const DIRECTIVES = new Map(
  Object.entries({
    Y: "(?<year>\\d{4})",
    y: "(?<shortYear>\\d\\d)",
    G: "(?<isoYear>\\d{4})",
    m: "(?<month>1[0-2]|0?[1-9])",
    b: `(?<name>${short(MONTH_NAMES)})`,
    B: `(?<name>${MONTH_NAMES.join("|")})`,
    d: "(?<day>3[01]|[12]\\d|[0 ]?[1-9])",
    j: "(?<yearDay>36[0-6]|3[0-5]\\d|[12]\\d\\d|0?[1-9]\\d|0?0?[1-9])",
    U: "(?<sundayWeek>5[0-3]|[0-4]?\\d)",
    W: "(?<mondayWeek>5[0-3]|[0-4]?\\d)",
    V: "(?<isoWeek>5[0-3]|[1-4]\\d|0?[1-9])",
    a: `(?<dayName>${short(DAY_NAMES)})`,
    A: `(?<dayName>${DAY_NAMES.join("|")})`,
    w: "(?<weekday>[0-6])",
    u: "(?<weekday>[1-7])",
    H: "(?<hour>2[0-3]|[01]?\\d)",
    I: "(?<dialHour>1[0-2]|0?[1-9])",
    p: "(?<half>[ap]m)",
    M: "(?<minute>[0-5]?\\d)",
    S: "(?<second>[0-5]?\\d)",
    f: "(?<fraction>\\d+)",
    z: `(?:(?<utc>z)|${OFFSET})`,
    Z: "(?<utc>utc|gmt)",
    "%": "%",
  }),
);

const SAME_FIELD: Readonly<Record<string, string>> = { y: "year", b: "month", B: "month", I: "hour" };

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  h: "%b",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

/** The format with each directive that stands for others written out, as in the C locale. */
export function expandFormat(format: string): string {
  return format.replace(/%(.)/gs, (directive, letter: string) => SHORTHANDS[letter] ?? directive);
}

/** The pattern for a format of Python's directives. */
export function formatPattern(format: string): string {
  const seen = new Set<string>();
  const refuse = (problem: string): never => {
    throw invalidArgument(`The format ${quote(format)} ${problem}.`);
  };
  const pattern = expandFormat(format).replace(/%(.?)|\s+|./gs, (token, given?: string) => {
    if (given === undefined) return token.trim() ? token.toLowerCase().replace(/[\\^$.*+?()[\]{}|]/, "\\$&") : "\\s+";
    const letter = given === "e" ? "d" : given;
    const directive = DIRECTIVES.get(letter) ?? refuse(`has ${quote(token)}, which is not a directive`);
    const meaning = SAME_FIELD[letter] ?? /<(\w+)>/.exec(directive)?.[1];
    if (meaning && seen.has(meaning) && meaning !== "utc") refuse(`gives the same field twice, at ${quote(token)}`);
    if (meaning) seen.add(meaning);
    return directive;
  });
  const hasWeekday = seen.has("weekday") || seen.has("dayName");
  if ((seen.has("isoYear") || seen.has("isoWeek")) && !(seen.has("isoYear") && seen.has("isoWeek") && hasWeekday))
    refuse("needs all of %G, %V and a weekday such as %u, or none of the first two");
  if ((seen.has("sundayWeek") || seen.has("mondayWeek")) && !hasWeekday)
    refuse("needs a weekday such as %w beside its week number");
  return pattern;
}
