import { aggregate, call, cases, coalesce, int, isNull } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { escapeRegExp } from "../csv/records.js";
import type { Spelling } from "../read/options.js";
import { among, fits, textList } from "./expressions.js";

// What a column of text holds, as a set of bits: one for each kind of cell that occurs anywhere in it.

/** pandas' default `na_values`, the empty string aside. Bits 1 to 18 say which occur. */
export const MARKERS = [
  ...["#N/A", "#N/A N/A", "#NA", "-1.#IND", "-1.#QNAN", "-NaN", "-nan", "1.#IND", "1.#QNAN"],
  ...["<NA>", "N/A", "NA", "NULL", "NaN", "None", "n/a", "nan", "null"],
];

export const KIND = {
  empty: 1,
  markers: (1 << 19) - 2,
  /** One of the user's `naValues`. */
  declared: 1 << 19,
  integer: 1 << 20,
  /** An integer that may not fit 64 bits. */
  long: 1 << 21,
  /** `1.234`: a fraction, or thousands where the comma is the decimal mark. */
  pointAndThree: 1 << 22,
  float: 1 << 23,
  bool: 1 << 24,
  /** `1,234` */
  commaAndThree: 1 << 25,
  /** `12,5` or `1 234,5` */
  decimalComma: 1 << 26,
  /** `1.234,5` */
  pointsAndComma: 1 << 27,
  /** `1,234.5` */
  commasAndPoint: 1 << 28,
  text: 1 << 29,
  /** `1e+05`: a float that does not show which mark is the decimal one. */
  exponent: 1 << 30,
  /** `1,234,567`: a number, or a list of three. */
  commaGroups: 2 ** 31,
} as const;

// These kinds are beyond the reach of JavaScript's bit operators, and last only until a survey ends.

/** Of a kind that a quick pass did not look for. */
export const UNSEEN = 2 ** 32;
/** `25 000` */
const SPACE_GROUPS = 2 ** 33;
/** `1.200.000` */
const POINT_GROUPS = 2 ** 34;

/** A column's kinds from the engine's bits. Groups of digits may be telephone numbers or addresses, unless decimal commas are beside them. */
export function kindsOfColumn(bits: number): number {
  const has = (kind: number): boolean => Math.floor(bits / kind) % 2 === 1;
  if (!has(SPACE_GROUPS) && !has(POINT_GROUPS)) return bits;
  if (!(bits & (KIND.decimalComma | KIND.pointsAndComma))) return bits | KIND.text;
  return bits | (has(POINT_GROUPS) ? KIND.pointsAndComma : 0);
}

/** Only white space: text, or a blank line where there is one column. */
export const BLANK: KindPattern = [KIND.text | KIND.empty, "\\s+"];

export const MISSING = KIND.empty | KIND.markers | KIND.declared;

export const markersIn = (kinds: number): string[] => MARKERS.filter((_, i) => kinds & (2 << i));

/** A kind and its pattern, which means the same to JavaScript and to the engine. The first that fits decides. */
export type KindPattern = readonly [kind: number, pattern: string];

const anyCase = (word: string): string => word.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
const padded = (pattern: string): string => `[ \\t]*(?:${pattern})[ \\t]*`;
const EXPONENT = "(?:[eE][-+]?\\d+)?";

export const TRUE_WORD = anyCase("true");
export const GROUPING_SPACES = "[ \u00a0\u202f]";

/** If the options name no marks, numbers with commas are looked for too. An integer with a leading zero is text. */
export function spellingRules({ decimal, thousands, trueValues, falseValues }: Spelling): KindPattern[] {
  const point = escapeRegExp(decimal ?? ".");
  const mark = thousands === undefined ? undefined : thousands === " " ? GROUPING_SPACES : escapeRegExp(thousands);
  // Two digits in a group are for Indian lakhs. Other groupings are more likely dates or addresses.
  const grouped = (most: string): string => (mark ? `|[1-9]\\d{0,2}(?:${mark}\\d{2,3}){0,${most}}${mark}\\d{3}` : "");
  const whole = `(?:0|[1-9]\\d*${grouped("9")})`;
  const words = [TRUE_WORD, anyCase("false"), ...[...trueValues, ...falseValues].map(escapeRegExp)];
  const unmarked = (rules: KindPattern[]): KindPattern[] => (decimal === undefined && thousands === undefined ? rules : []);
  const numbers: KindPattern[] = [
    [KIND.integer, `[-+]?(?:0|[1-9]\\d{0,17}${grouped("4")})`],
    [KIND.long, `[-+]?${whole}`],
    ...unmarked([
      [KIND.pointAndThree, "[-+]?[1-9]\\d{0,2}\\.\\d{3}"],
      [KIND.exponent, "[-+]?(?:0|[1-9]\\d*)[eE][-+]?\\d+"],
    ]),
    [KIND.float, `[-+]?(?:(?:${whole}(?:${point}\\d*)?|${point}\\d+)${EXPONENT}|${anyCase("inf")}(?:${anyCase("inity")})?)`],
    ...unmarked([
      [KIND.commaAndThree, "[-+]?[1-9]\\d{0,2},\\d{3}"],
      [KIND.decimalComma, `[-+]?(?:0|[1-9]\\d*|[1-9]\\d{0,2}(?:${GROUPING_SPACES}\\d{3})+),\\d+${EXPONENT}`],
      [KIND.pointsAndComma, "[-+]?[1-9]\\d{0,2}(?:\\.\\d{3})+,\\d+"],
      [KIND.commasAndPoint, "[-+]?[1-9]\\d{0,2}(?:,\\d{3})+\\.\\d+"],
      [KIND.commaGroups, "[-+]?[1-9]\\d{0,2}(?:,\\d{3})+"],
      [SPACE_GROUPS, `[-+]?[1-9]\\d{0,2}(?:${GROUPING_SPACES}\\d{3})+`],
      [POINT_GROUPS, "[-+]?[1-9]\\d{0,2}(?:\\.\\d{3})+"],
    ]),
  ];
  return [...numbers.map(([kind, pattern]): KindPattern => [kind, padded(pattern)]), [KIND.bool, words.join("|")], BLANK];
}

/** Gives the kinds among a few cells that are not missing. Groups of digits, which only a whole column explains, add none. */
export function sampler(rules: readonly KindPattern[]): (cells: readonly string[]) => number {
  const patterns = rules.map(([kind, pattern]) => [kind, new RegExp(`^(?:${pattern})$`)] as const);
  return (cells) =>
    cells.reduce((kinds, cell) => kinds | (patterns.find(([, pattern]) => pattern.test(cell))?.[0] ?? KIND.text), 0);
}

/** The only rules that are worth testing on a column whose first cells are of these kinds. */
export function likelyRules(rules: readonly KindPattern[], sampled: number): KindPattern[] {
  if (sampled & KIND.text) return [];
  // The pattern of a float takes in integers, and one float decides the column.
  const wanted = sampled & KIND.float ? sampled & ~(KIND.integer | KIND.long | KIND.pointAndThree | KIND.exponent) : sampled;
  // The pattern of several groups takes in one group, which is another kind.
  return rules.filter(([kind]) => kind & wanted || (kind === KIND.commaAndThree && wanted & KIND.commaGroups));
}

export interface Missing {
  readonly defaults: boolean;
  readonly declared: readonly string[];
}

/** An aggregate: the kinds of all the cells of `x`. A cell that no rule fits is of the kind `otherwise`. */
export function kindsOf(x: Expr, rules: readonly KindPattern[], { defaults, declared }: Missing, otherwise: number): Expr {
  const branches: [Expr, Expr][] = [[isNull(x), int(KIND.empty)]];
  if (declared.length) branches.push([among(x, declared), int(KIND.declared)]);
  for (const [kind, pattern] of rules) branches.push([fits(x, pattern), int(kind)]);
  const marker = call("file_marker_bit", [x, textList(MARKERS)], INT64, { nullable: true });
  return aggregate("file_bit_or", [cases(branches, defaults ? coalesce(marker, int(otherwise)) : int(otherwise))], INT64);
}
