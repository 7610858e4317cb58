import { invalidArgument, quote } from "../../../errors.js";
import type { Pattern } from "./compile.js";
import { CONTROL_ESCAPES } from "./parse.js";

/** Text, and the numbers of the groups to put between it. Group 0 is the whole match. */
export type ReplacementTemplate = readonly (string | number)[];

/** Reads Python's replacement syntax: `\1`, `\g<1>`, `\g<name>` and escapes such as `\n`. */
export function parseReplacement(source: string, { groups, arrow }: Pattern): ReplacementTemplate {
  const fail = (problem: string): never => {
    throw invalidArgument(`The replacement ${quote(source)} is not valid: ${problem}.`);
  };
  const group = (name: string): number => {
    const index = /^\d+$/.test(name) ? Number(name) : groups.indexOf(name) + 1 || Infinity;
    return index <= groups.length ? index : fail(`the pattern has no group ${name}`);
  };
  // Arrow reads one digit after a backslash, and takes \0 for the whole match.
  const tokens = arrow
    ? /(?<text>[^\\]+)|\\(?:g<(?<name>[^>]*)>|(?<number>\d)|(?<other>.?))/gsu
    : /(?<text>[^\\]+)|\\(?:g<(?<name>[^>]*)>|(?<octal>0[0-7]{0,2}|[0-7]{3})|(?<number>\d\d?)|(?<other>.?))/gsu;
  return Array.from(source.matchAll(tokens), (token) => {
    const { text, name, octal, number, other } = token.groups as Record<string, string | undefined>;
    if (text !== undefined) return text;
    if (octal !== undefined) return String.fromCharCode(Number.parseInt(octal, 8));
    if (other === undefined) return group((name ?? number) as string);
    if (other === "") return fail("it ends with a backslash");
    const meant = other === "\\" ? other : other === "b" ? "\b" : CONTROL_ESCAPES.get(other);
    return meant ?? (/[A-Za-z]/.test(other) ? fail(`\\${other} is not an escape`) : `\\${other}`);
  });
}

/** The groups that a replacement reads, ascending, without the whole match. */
export function groupsIn(replacement: ReplacementTemplate): number[] {
  return [...new Set(replacement.filter((part): part is number => typeof part === "number" && part > 0))].sort((a, b) => a - b);
}

/** The replacement as the templates take it, for a pattern that captures only `captured`. */
export function printReplacement(replacement: ReplacementTemplate, captured: readonly number[]): string {
  return replacement
    .map((part) => (typeof part === "string" ? part.replaceAll("\\", "\\\\") : `\\${captured.indexOf(part) + 1}`))
    .join("");
}
