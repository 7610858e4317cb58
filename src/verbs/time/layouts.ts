import { cases, not, text } from "../../plan/build.js";
import { DAY_ORDER, DAY_OVER_12, type Rewrite, UP_TO_12 } from "../../plan/date-grammar.js";
import { applyRewrites } from "../../plan/date-text.js";
import type { Expr } from "../../plan/expr.js";
import { matchesRegex } from "./patterns.js";

// What the first value of a column decides for the others: how they are spelt, and whether the day or the month is first.
// Everything here takes tidy text.

/** Gives equal texts for values that are spelt alike, by blanking their offsets, numbers and names. */
export const LAYOUT_STEPS: readonly Rewrite[] = [
  ["(:\\d+)[.,]\\d+", "\\1.0"],
  ["((?::|\\dt)[\\d.]+(?: ?[ap]m)?) ?(?:z|[+-][\\d:]+)$", "\\1~"],
  ["\\d{4}", "#"],
  ["\\d+(?:st|nd|rd|th)?", "0"],
  ["[a-z]{2,}", "a"],
];

/** The same for the date alone, whatever clock follows it. */
export const DATE_LAYOUT_STEPS: readonly Rewrite[] = [...LAYOUT_STEPS, ["[ ,t]+(?:a )?0:.*", ""]];

/** The same for the order of the date's fields alone, whatever stands between them. */
export const FIELD_ORDER_STEPS: readonly Rewrite[] = [...DATE_LAYOUT_STEPS, ["[-/., ]+", " "]];

/** The layouts of the usual clocks after a date. */
export const CLOCK_LAYOUTS = ["", " 0:0", " 0:0:0", " 0:0:0 a"];

/** The layout of text in a format of Python's directives. */
export function layoutOfFormat(format: string): string {
  const sample = format.replace("%Y", "2000").replace(/%[bBp]/g, "name");
  return applyRewrites(sample.replace(/%./g, "10"), LAYOUT_STEPS);
}

/**
 * First values from which pandas cannot tell a format, so that it accepts any spelling: those with no full year,
 * an afternoon hour on the dial, "Sept", a quarter, or a month's name and a year alone.
 */
export const SETS_NO_LAYOUT =
  "^(?:\\d{0,3}\\D)*\\d{0,3}$|(?:^|[ t])(?:0?[1-9]|1[01])(?::[\\d:.]+)? ?p|sept\\b|q|^[a-z]+\\W*\\d{4}$";

/** A date of three numbers, perhaps after a weekday or a clock, of which the first two are these. */
const numbers = (former: string, latter: string): string =>
  `^(?:[a-z]+[.,]? |\\d+:[^/]*? )?(?:${former}) ?[-/.\\\\ ] ?(?:${latter}) ?[-/.\\\\ ] ?\\d+(?:[^\\d:]|$)`;

const ANY_DAY = `${UP_TO_12}|${DAY_OVER_12}`;

/** Dates such as 03/04/2024, 13/04/2024 and 04/13/2024. */
export const HAS_DAY_ORDER = numbers(ANY_DAY, ANY_DAY);
export const SURELY_DAY_FIRST = numbers(DAY_OVER_12, ANY_DAY);
export const SURELY_MONTH_FIRST = numbers(ANY_DAY, DAY_OVER_12);

export const preferredOrder = (dayfirst: boolean): string => (dayfirst ? DAY_ORDER.preferDay : DAY_ORDER.preferMonth);

/** The letter of `DAY_ORDER` that a first value sets. As in pandas, it is the preferred order unless the numbers rule that out. */
export function orderSetBy(model: Expr, dayfirst: boolean): Expr {
  const [preferred, other] = dayfirst ? [DAY_ORDER.day, DAY_ORDER.month] : [DAY_ORDER.month, DAY_ORDER.day];
  return cases(
    [
      [not(matchesRegex(model, HAS_DAY_ORDER)), text(preferredOrder(dayfirst))],
      [matchesRegex(model, dayfirst ? SURELY_MONTH_FIRST : SURELY_DAY_FIRST), text(other)],
    ],
    text(preferred),
  );
}
