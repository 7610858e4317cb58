import { dirname, relative, resolve, sep } from "node:path";
import { percentDecode } from "../../engine/session/addresses.js";
import { listItem, literal } from "../../plan/build.js";
import { BOOL, type DType, FLOAT64, INT64, type IntType, listOf, STR } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { fitsInt } from "../../plan/value.js";
import { toPath } from "./paths.js";

// Hive's layout: a folder named `year=2024` holds rows whose year is 2024, and the files leave that column out.

const MISSING = "__HIVE_DEFAULT_PARTITION__";

/** The folder for one value of a partition column. */
export function partitionFolder(label: string, value: string | null): string {
  const encode = (text: string): string => text.replace(/[\p{Cc}"#%'*/:<=>?[\\\]^{|}]|[ .]$/gu, percentEncode);
  const spelt = value === null ? MISSING : value === MISSING ? percentEncode("_") + value.slice(1) : encode(value);
  return `${encode(label)}=${spelt}`;
}

const percentEncode = (text: string): string => Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");

/** For each partition column, its value in each file. Only the folders below the given path or pattern count. */
export function partitionValues(input: unknown, paths: readonly string[]): Map<string, (string | null)[]> {
  const roots = (Array.isArray(input) ? input : [input]).map((given) => resolve(toPath(given)));
  const exact = new Set(roots);
  const stems = roots.map((root) => (/[*?]/.test(root) ? dirname(root.replace(/[*?].*/s, "x")) : root));
  const foldersOf = (path: string): string[] => {
    const stem = exact.has(path) ? undefined : stems.find((candidate) => path.startsWith(candidate + sep));
    return stem === undefined ? [] : relative(stem, dirname(path)).split(sep);
  };
  return partitionsIn(paths.map(foldersOf));
}

/** The same, given the folders that count for each file. */
export function partitionsIn(files: readonly (readonly string[])[]): Map<string, (string | null)[]> {
  const columns = new Map<string, (string | null)[]>();
  for (const [i, folders] of files.entries()) {
    for (const folder of folders) {
      const [, name, value] = /^([^=]*)=(.*)$/s.exec(folder) ?? [];
      if (name === undefined) continue;
      const values = columns.get(percentDecode(name)) ?? files.map(() => null);
      values[i] = value === MISSING ? null : percentDecode(value);
      columns.set(percentDecode(name), values);
    }
  }
  return columns;
}

/** Whether the text is an integer as programs write one: `7`, but not `07` or `+7`. */
export const spellsInteger = (text: string): boolean => /^(0|-?[1-9]\d*)$/.test(text);

/** Whether the text has just the digits that a program writes for some float: `1.5`, `2.0` or `1e-05`, but not `1.10` or `1e5`. */
function spellsFloat(text: string): boolean {
  const [, whole, fraction = "", exponent] = /^-?(0|[1-9]\d*)(?:\.(0|\d*[1-9]))?(e[-+]\d+)?$/.exec(text) ?? [];
  if (whole === undefined || (!exponent && whole.length > 16)) return false;
  const significant = (digits: string): string => digits.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "");
  return Number.isFinite(Number(text)) && significant(whole + fraction) === significant(Number(text).toExponential());
}

const integers =
  (dtype: DType) =>
  (text: string): boolean =>
    spellsInteger(text) && fitsInt(BigInt(text), dtype as IntType);

const SPELLINGS: readonly (readonly [(text: string) => boolean, DType, (text: string) => Physical])[] = [
  [integers(INT64), INT64, BigInt],
  [spellsFloat, FLOAT64, Number],
  [(text) => /^(true|false)$/i.test(text), BOOL, (text) => text.toLowerCase() === "true"],
];

/**
 * A partition column, given the position of each row's file. It is a number or a boolean if every folder spells one,
 * and no two spell the same one differently.
 */
export function partitionColumn(values: readonly (string | null)[], file: Expr, asText: boolean): Expr {
  const texts = [...new Set(values)].filter((value) => value !== null);
  const spelling = asText
    ? undefined
    : SPELLINGS.find(([spells, , parse]) => texts.every(spells) && new Set(texts.map(parse)).size === texts.length);
  const [, dtype, parse] = spelling ?? [null, STR, String];
  const parsed = values.map((value) => (value === null ? null : parse(value)));
  return listItem(literal(parsed, listOf(dtype)), file);
}
