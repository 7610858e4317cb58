import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { flag, string } from "../../options/arguments.js";
import { character, GRID_OPTIONS, type GridSettings, gridSettings, optional } from "../read/options.js";

export interface CsvSettings extends GridSettings {
  /** Undefined: detect it. */
  readonly sep: string | RegExp | undefined;
  readonly quote: string | null;
  readonly escape: string | null;
  readonly comment: string | null;
  readonly skipSpaces: boolean | undefined;
}

export const CSV_OPTIONS = [
  ...GRID_OPTIONS,
  ...(["sep", "delimiter", "quotechar", "escapechar", "comment", "skipinitialspace", "encoding", "onBadLines"] as const),
] as const;

function toPattern(sep: string): RegExp {
  try {
    return new RegExp(sep);
  } catch {
    throw invalidArgument(`sep ${quote(sep)} is not a valid regular expression.`);
  }
}

/** Longer text is a pattern, as in pandas, if it has a pattern's marks: `\s+` is one and `||` is not. */
function separator(given: unknown): string | RegExp {
  if (given === "\\t") return "\t";
  const isPattern = typeof given === "string" && given.length > 1 && /[\\[]|[^*+?|][*+?]|^[^|]+(\|[^|]+)+$/.test(given);
  const sep = given instanceof RegExp ? new RegExp(given.source, given.ignoreCase ? "i" : "") : string("sep", given);
  const parsed = isPattern ? toPattern(given) : sep;
  if (typeof parsed === "string" ? /^$|[\r\n]/.test(parsed) : parsed.test(""))
    throw invalidArgument(`sep must match some text within a line, and ${quote(String(given))} does not.`);
  return parsed;
}

export function csvSettings(given: Readonly<Record<string, unknown>>, run: RunOptions): CsvSettings {
  if (given.sep != null && given.delimiter != null) throw invalidArgument("Pass sep or delimiter, not both.");
  const mark = (name: string): string | null => optional(given[name], (value) => character(name, value)) ?? null;
  const sep = optional(given.sep ?? given.delimiter, separator);
  const quotechar = given.quotechar === undefined ? '"' : mark("quotechar");
  if (sep === quotechar) throw invalidArgument("sep and quotechar must differ.");
  return {
    ...gridSettings(given, run),
    sep,
    quote: quotechar,
    escape: mark("escapechar") === quotechar ? null : mark("escapechar"),
    comment: mark("comment"),
    skipSpaces: optional(given.skipinitialspace, (value) => flag("skipinitialspace", value)),
  };
}
