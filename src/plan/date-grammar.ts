// The one grammar of dates that are written with no format given. It is a list of regular-expression rewrites, which
// JavaScript applies to single values (`date-text.ts`) and the engines to columns (`verbs/time/read-spelt.ts`):
//
//   text          Sat, 13th Jan '24 at 3:04 PM +01
//   CLOCK_STEPS    , 13  jan  24   ,H3,I04,S,F,Ppm,Z+01
//   DATE_STEPS    Y2024,Mjan,D13,H3,I04,S,F,Ppm,Z+01
//
// The text is put in lower case first, so the capitals that mark the fields cannot come from it.
// Patterns keep to what JavaScript, RE2 and Java read alike: no look-around, and at most nine groups.

/** A pattern, and what replaces each match. `\1` to `\9` stand for its groups. */
export type Rewrite = readonly [pattern: string, replacement: string];

export const MONTH_NAMES = "january february march april may june july august september october november december".split(" ");
export const DAY_NAMES = "monday tuesday wednesday thursday friday saturday sunday".split(" ");

/** How 03/04/2024 is read. `DATE_STEPS` expect one of these letters in front of the text. */
export const DAY_ORDER = {
  day: "A",
  month: "B",
  /** The day is first, unless the numbers rule that out. */
  preferDay: "C",
  preferMonth: "E",
  /** Such dates are not read at all. */
  neither: "G",
} as const;

/** As in pandas, a year of two digits is the one within the hundred years from this one. */
export const EARLIEST_SHORT_YEAR = new Date().getUTCFullYear() - 50;

/** A rewrite by named groups, which the replacement cites as `<name>`. A name may stand in several alternatives, or in none. */
function rewrite(pattern: string, replacement: string): Rewrite {
  const names = [...pattern.matchAll(/\(\?<(\w+)>/g)].map(([, name]) => name);
  const cite = (_: string, wanted: string): string => names.map((name, i) => (name === wanted ? `\\${i + 1}` : "")).join("");
  return [pattern.replace(/\(\?<\w+>/g, "("), replacement.replace(/<(\w+)>/g, cite)];
}

/** Any run of white space as one space. Formatters put no-break spaces into dates, as before "PM". */
export const ONE_SPACE: Rewrite = ["[\\t\\n\\f\\r \u00a0\u2000-\u200a\u202f\u3000]+", " "];

const GAP = "[-/., ]+";
const OPTIONAL_GAP = "[-/., ]*";
const NUMBER_GAP = " *[-/.\\\\ ] *";
const WORD = "[a-z]{3,9}";

const IGNORED = `${DAY_NAMES.join("|")}|mon|tues?|weds?|thu(?:rs?)?|fri|sat|sun|at|on|of`;
const WORDS = rewrite(
  [
    `\\b(?:${IGNORED})\\b|'`,
    "(?<kept>\\d)(?:st|nd|rd|th)\\b",
    "(?<kept>sep)t(?:ember)?",
    // The zone's name after its offset: "+0100 (CET)".
    "(?<kept>[+-]\\d\\d:?\\d\\d) ?\\([a-z ]+\\)$",
    // A date and a clock with nothing between them: "20240113150405".
    "^(?<kept>\\d{8})(?<clock>\\d{4}(?:\\d\\d)?(?:z|[+-][\\d:]+)?)$",
  ].join("|"),
  "<kept> <clock>",
);

const SECONDS = "(?<second>[0-5]?\\d)";
const FRACTION = "(?:[.,](?<fraction>\\d{0,6})\\d*)?";
const HALF = " ?(?<half>[ap])(?:m|\\.m\\.?)?";
// "GMT+1" is left out: pandas takes it for an hour behind UTC, and most who write it mean an hour ahead.
const ZONE = "(?: ?(?<zone>z|utc|gmt|(?:utc|gmt)?[+-](?:[01]\\d|2[0-3]):?[0-5]\\d|[+-](?:[01]?\\d|2[0-3]|\\d:[0-5]\\d)))?";
const WHOLE_DATE = `\\d+${GAP}\\d+${GAP}\\d+|\\d+${OPTIONAL_GAP}${WORD}${OPTIONAL_GAP}\\d+|${WORD}${OPTIONAL_GAP}\\d+${GAP}\\d+|\\d{8}`;

const clock = (pattern: string): Rewrite =>
  rewrite(`^${pattern}$`, "<date>,H<hour>,I<minute>,S<second>,F<fraction>,P<half>m,Z<zone>");
const anywhere = (pattern: string): Rewrite => clock(`(?<date>|[^A-Z:]*?[ ,;t])${pattern}${ZONE}(?<date>|[ ,;][^A-Z]*)`);

/** From trimmed, lower-case text with single spaces: drops the words that say nothing, and moves the clock to the end. */
export const CLOCK_STEPS: readonly Rewrite[] = [
  WORDS,
  anywhere(`(?<hour>\\d\\d?)[:h](?<minute>[0-5]?\\d)(?:[:m]${SECONDS}${FRACTION}s?|m)?(?:${HALF})?`),
  anywhere(`(?<hour>\\d\\d?)(?:h|${HALF})`),
  // Bare digits are a clock only after a whole date.
  clock(
    `(?<date>[ ,.]*(?:${WHOLE_DATE}))(?:t|[, ]+)(?<hour>\\d\\d|\\d\\b)(?:(?<minute>[0-5]\\d)(?:(?<second>[0-5]\\d)${FRACTION})?)?(?:${HALF})?${ZONE}`,
  ),
  clock("(?<date>[^A-Z]+)"),
];

const YEAR = "(?<year>\\d{4})";
const ANY_YEAR = "(?<year>\\d{4}|\\d\\d?)";
/** Two digits that cannot be a day. */
const HIGH_YEAR = "3[2-9]|[4-9]\\d";
const SURE_YEAR = `(?<year>\\d{4}|${HIGH_YEAR})`;
const MONTH = "(?<month>\\d\\d?)";
const NAME = `(?<month>${WORD})`;
const DAY = "(?<day>\\d\\d?)";
export const UP_TO_12 = "0?\\d|1[0-2]";
export const DAY_OVER_12 = "1[3-9]|2\\d|3[01]";

/** The date has one of these shapes, under one of these day orders. */
function date(orders: string, shapes: readonly string[], fields = "Y<year>,M<month>,D<day>"): Rewrite {
  return rewrite(`^[${orders}](?:[ ,.;]|- )*(?:${shapes.join("|")})[-,.;t ]*,H`, `${fields},H`);
}

const { day, month, preferDay, preferMonth, neither } = DAY_ORDER;
const ANY_ORDER = `${day}-${neither}`;
const numbers = (...fields: string[]): string => fields.join(NUMBER_GAP);

function centuries(): Rewrite[] {
  const [century, tens, units] = [Math.floor(EARLIEST_SHORT_YEAR / 100), ...String(EARLIEST_SHORT_YEAR).slice(2)].map(Number);
  const early = `${tens}[${units}-9]${tens < 9 ? `|[${tens + 1}-9]\\d` : ""}`;
  return [
    ["^Y(\\d),", "Y0\\1,"],
    [`^Y(${early}),`, `Y${century}\\1,`],
    ["^Y(\\d\\d),", `Y${century + 1}\\1,`],
  ];
}

/** From a day order and the result of `CLOCK_STEPS`: names the fields of the date. Text that is no date keeps its first letter. */
export const DATE_STEPS: readonly Rewrite[] = [
  date(ANY_ORDER, [
    numbers(YEAR, MONTH, DAY),
    `${YEAR}(?<month>\\d\\d)(?<day>\\d\\d)`,
    `${SURE_YEAR}${GAP}${NAME}${OPTIONAL_GAP}${DAY}`,
  ]),
  date(ANY_ORDER, [
    `(?<day>${UP_TO_12}|${DAY_OVER_12})${OPTIONAL_GAP}${NAME}${OPTIONAL_GAP}${ANY_YEAR}`,
    `${NAME}${OPTIONAL_GAP}${DAY}${GAP}${ANY_YEAR}`,
    `${YEAR}${GAP}${DAY}${GAP}${NAME}`,
  ]),
  date(preferDay + preferMonth + neither, [numbers(`(?<year>${HIGH_YEAR})`, MONTH, DAY)]),
  date(day + preferDay, [numbers(DAY, `(?<month>${UP_TO_12})`, ANY_YEAR)]),
  date(month + preferDay + preferMonth, [numbers(`(?<month>${UP_TO_12})`, DAY, ANY_YEAR)]),
  date(preferMonth, [numbers(DAY, MONTH, ANY_YEAR)]),
  // Years, months and quarters.
  date(ANY_ORDER, [
    `${YEAR}(?:${NUMBER_GAP}${MONTH}|-?(?<month>q[1-4]))?`,
    `${SURE_YEAR}${GAP}${NAME}`,
    `${NAME}${OPTIONAL_GAP}${SURE_YEAR}`,
    `${MONTH}[-/ ]${YEAR}`,
  ]),
  date(ANY_ORDER, [`(?<quarter>[1-4])q-?${YEAR}`], "Y<year>,Mq<quarter>,D"),
  date(ANY_ORDER, ["(?<year>\\d\\d)-?q(?<quarter>[1-4])", "(?<quarter>[1-4])q-?(?<year>\\d\\d)"], "Y20<year>,Mq<quarter>,D"),
  ...centuries(),
  // "0:30 AM" and "15:04 PM" are on no dial, but are plain enough.
  ["H00?(,.*P[ap])", "H12\\1"],
  ["(H(?:1[3-9]|2\\d),.*P)p", "\\1"],
];

/** From the result of `DATE_STEPS`: a period as its first moment. */
export const START_STEPS: readonly Rewrite[] = [
  ["M(?:q1)?,", "M1,"],
  ["Mq2", "M4"],
  ["Mq3", "M7"],
  ["Mq4", "M10"],
  ["D,", "D1,"],
  [",([HISF])\\b", ",\\10"],
];

/** From the result of `CLOCK_STEPS`: the offset from UTC as a number, such as -530 for -05:30, or an empty text. */
export const OFFSET_STEPS: readonly Rewrite[] = [
  ["^.*Z[a-z]+$", "0"],
  ["^.*Z[a-z]*|:", ""],
  ["^([+-]\\d\\d?)$", "\\100"],
];
