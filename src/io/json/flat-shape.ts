import { escapeRegExp } from "../csv/records.js";
import { type JsonLayout, jsonRows } from "./layout.js";
import type { JsonSettings } from "./options.js";

// Most files repeat one flat record. Matching its text is several times cheaper than taking each record apart.

/** The keys and types of a file's first records, and a pattern that fits only records with nothing else in them. */
export interface FlatShape {
  readonly pattern: string;
  /** In the engine's words, as `structureType` takes them. */
  readonly members: ReadonlyMap<string, string>;
}

const [NULL, INTEGER, DOUBLE, MIXED] = ['"NULL"', '"BIGINT"', '"DOUBLE"', '"JSON"'];

const VALUES = new Map([
  [NULL, "null"],
  [INTEGER, "-?\\d{1,18}"],
  [DOUBLE, "-?\\d{1,18}(?:\\.\\d+)?(?:[eE][-+]?\\d+)?"],
  ['"BOOLEAN"', "true|false"],
  ['"VARCHAR"', '"(?:[^"\\\\]|\\\\.)*"'],
]);

const MATCHERS = [...VALUES].map(([type, pattern]) => [type, new RegExp(`^(?:${pattern})$`)] as const);
const typeOf = (value: string): string =>
  value[0] === '"' ? '"VARCHAR"' : (MATCHERS.find(([, matcher]) => matcher.test(value))?.[0] ?? MIXED);

function merge(a: string, b: string): string {
  if (a === b || b === NULL) return a;
  if (a === NULL) return b;
  if (![a, b].every((type) => /^"(U?BIGINT|HUGEINT|DOUBLE)"$/.test(type))) return MIXED;
  return a === DOUBLE || b === DOUBLE ? DOUBLE : INTEGER;
}

const [SAMPLE_ROWS, MOST_KEYS] = [200, 100];

/** Null if the first records are nested, of mixed types or very wide. */
export async function flatShape(layout: JsonLayout, settings: JsonSettings): Promise<FlatShape | null> {
  const members = new Map<string, string>();
  for await (const rows of jsonRows(layout, { ...settings, onBadLines: "skip", nrows: SAMPLE_ROWS })) {
    for (const row of rows)
      for (const [key, value] of row.members) members.set(key, merge(members.get(key) ?? NULL, typeOf(value)));
    if (members.size > MOST_KEYS || [...members.values()].includes(MIXED)) return null;
  }
  // The reader has checked the syntax by then, so the pattern can be loose about commas.
  const each = [...members].map(
    ([key, type]) => `(?:${escapeRegExp(JSON.stringify(key))}\\s*:\\s*(?:${VALUES.get(type)}|null)[\\s,]*)?`,
  );
  return members.size ? { members, pattern: `\\s*\\{\\s*${each.join("")}\\}\\s*` } : null;
}

/** The structure of all the records, from that of those which `shape` does not fit. */
export function withShape(others: ReadonlyMap<string, string>, shape: FlatShape | null): Map<string, string> {
  const members = new Map(shape?.members);
  for (const [key, type] of others) members.set(key, merge(members.get(key) ?? NULL, type));
  return members;
}
