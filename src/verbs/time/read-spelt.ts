import { call, concatText } from "../../plan/build.js";
import { CLOCK_STEPS, DATE_STEPS, OFFSET_STEPS, ONE_SPACE, START_STEPS } from "../../plan/date-grammar.js";
import { DATETIME, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { named } from "../../plan/rows.js";
import { lowerTrimmed, rewritten } from "./patterns.js";
import type { ParsedTime } from "./read-parts.js";

// A column of text, read by the grammar of `plan/date-grammar.ts`.

/** The text as the grammar takes it. */
export const tidy = (value: Expr): Expr => named(lowerTrimmed(rewritten(value, [ONE_SPACE])), "tidy_text");

/** The offset in microseconds, from text that ends with the grammar's field for the zone. */
export function offsetIn(fields: Expr): Expr {
  const number = call("time_signed_digits", [rewritten(fields, OFFSET_STEPS)], INT64, { nullable: true });
  return call("time_offset", [named(number, "zone")], INT64);
}

/** Reads tidy text in any spelling. `order` is a letter of `DAY_ORDER`. */
export function readSpelt(tidied: Expr, order: Expr): ParsedTime {
  const split = named(rewritten(tidied, CLOCK_STEPS), "date_and_clock");
  const fields = rewritten(concatText(order, split), [...DATE_STEPS, ...START_STEPS, [",Z.*", ""]]);
  const wall = call("time_parse_fields", [fields], DATETIME, { nullable: true });
  return { wall, offset: offsetIn(split) };
}
