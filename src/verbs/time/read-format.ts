import { when } from "../../plan/build.js";
import { ONE_SPACE, type Rewrite } from "../../plan/date-grammar.js";
import type { Expr } from "../../plan/expr.js";
import { Captures, matchesRegex, rewritten } from "./patterns.js";
import { naive, parsed, type Reader, readFullWidth, readInTurn, shortcut } from "./quick-read.js";
import { type ParsedTime, readParts } from "./read-parts.js";
import { tidy } from "./read-spelt.js";
import { expandFormat, formatPattern } from "./spellings.js";

// Text in a format of Python's directives.

/** Whether the format has a whole date, and has %I and %p together or not at all, as the engines' parsers need. */
const suitsEngine = (format: string): boolean =>
  [/%[Yy]/, /%[mbB]/, /%d/].every((part) => part.test(format)) && format.includes("%I") === format.includes("%p");

/** Fields of one width each, with or without separators. */
const FULL_WIDTH = /^%[YymbdHIpMS](?:(?:[-/:.T ]|, )?%[YymbdHIpMS])*$/;
/** Fields with a separator between each two, which the engine's parser therefore cuts as Python does. */
const SEPARATED = /^%[YymbBdHIpMS](?:(?:[-/:.T ]|, )%[YymbBdHIpMS])*(?:\.%f)?$/;

const TO_MICROSECONDS: Rewrite = ["(\\.\\d{6})\\d+ ?$", "\\1"];

export function parseWithFormat(value: Expr, given: string): ParsedTime {
  const pattern = formatPattern(given.trim());
  const format = expandFormat(given.trim());
  const byGroups: Reader = (rest) => readParts(new Captures(tidy(rest), pattern));
  if (value.kind === "literal" || !suitsEngine(format)) return byGroups(value);

  const exact = `(?i)^ *${pattern.replace(/\(\?<\w+>/g, "(?:")} *$`;
  const byEngine: Reader = (rest) => naive(when(matchesRegex(rest, exact), parsed(rest, format)));
  const respaced: Reader = (rest) =>
    byEngine(rewritten(rest, format.endsWith("%f") ? [ONE_SPACE, TO_MICROSECONDS] : [ONE_SPACE]));
  return readInTurn(value, [
    ...(FULL_WIDTH.test(format) ? [shortcut((all) => naive(readFullWidth(all, format)))] : []),
    ...(SEPARATED.test(format) ? [shortcut(byEngine), respaced] : [byGroups]),
  ]);
}
