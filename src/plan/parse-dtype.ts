import { invalidArgument, nearest, quote } from "../errors.js";
import {
  BINARY,
  BOOL,
  DATE,
  DATETIME,
  type DType,
  FLOAT32,
  FLOAT64,
  INT64,
  type IntType,
  listOf,
  OBJECT,
  STR,
  TIMEDELTA,
} from "./dtype.js";
import { standardSpelling } from "./dtype-spellings.js";
import { MOST_NESTING, nestedTooDeep } from "./nesting.js";
import { periodType } from "./period.js";

import { fixedOffset } from "./time.js";

const NAMED = new Map<string, DType>([
  ["int", INT64],
  ["float", FLOAT64],
  ["double", FLOAT64],
  ["float32", FLOAT32],
  ["float64", FLOAT64],
  ["bool", BOOL],
  ["boolean", BOOL],
  ["str", STR],
  ["string", STR],
  ["binary", BINARY],
  ["bytes", BINARY],
  ["date", DATE],
  ["datetime", DATETIME],
  ["datetime64", DATETIME],
  ["timedelta", TIMEDELTA],
  ["timedelta64", TIMEDELTA],
  ["object", OBJECT],
]);

/** Splits at the commas that stand outside brackets and quotes. */
export function splitTopLevel(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|./gs)) {
    if ("<([".includes(token)) depth++;
    if (">)]".includes(token)) depth--;
    if (token === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}

/** The zone's name if the time zone database has it. */
export function checkZone(zone: string): string {
  if (fixedOffset(zone) !== null) return zone;
  if (zone.toUpperCase() === "UTC") return "UTC";
  try {
    new Intl.DateTimeFormat("en", { timeZone: zone });
    return zone;
  } catch {
    throw invalidArgument(`Unknown time zone ${quote(zone)}. Use an IANA name such as "Europe/Berlin".`);
  }
}

function parseStruct(body: string, depth: number): DType {
  const fields = splitTopLevel(body).map((field) => {
    const match = /^("(?:[^"\\]|\\.)*"|[^:]+):(.*)$/s.exec(field);
    if (!match) throw invalidArgument(`A struct field is written "name: dtype", not ${quote(field)}.`);
    return { name: match[1].startsWith('"') ? JSON.parse(match[1]) : match[1].trim(), dtype: parseAt(match[2], depth) };
  });
  const names = fields.map(({ name }) => name);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated !== undefined) throw invalidArgument(`A struct has the field ${quote(repeated)} twice.`);
  return { kind: "struct", fields };
}

/** Reads a dtype in the spelling of pintail, pandas, NumPy or Arrow. `category` depends on data, so its callers handle it. */
export function parseDType(name: unknown): DType {
  if (typeof name !== "string") throw invalidArgument(`A dtype is a name such as "int64", not ${quote(name)}.`);
  return parseAt(name, 0);
}

/** `depth` lists and structs enclose the dtype. */
function parseAt(name: string, depth: number): DType {
  const text = standardSpelling(name);
  const named = NAMED.get(text.toLowerCase());
  if (named) return named;
  const int = /^(u?)int(8|16|32|64)$/i.exec(text);
  if (int) return { kind: "int", bits: Number(int[2]) as IntType["bits"], signed: !int[1] };
  if (/^timedelta64\[(s|ms|us|ns)\]$/.test(text)) return TIMEDELTA;
  if (/^datetime64\[(s|ms|us|ns)\]$/.test(text)) return DATETIME;
  const zoned = /^datetime64\[(?:(?:s|ms|us|ns),\s*)?(.+)\]$/.exec(text);
  if (zoned) return { kind: "datetime", zone: checkZone(zoned[1]) };
  const period = /^period\[(.+)\]$/i.exec(text);
  if (period) return periodType(period[1]);
  const decimal = /^decimal\((\d+),\s*(\d+)\)$/.exec(text);
  if (decimal) {
    const [precision, scale] = [Number(decimal[1]), Number(decimal[2])];
    if (precision >= 1 && precision <= 38 && scale <= precision) return { kind: "decimal", precision, scale };
    throw invalidArgument(`${text} needs a precision from 1 to 38 and a scale no larger than it.`);
  }
  const nested = /^(list|struct)<(.+)>$/s.exec(text);
  if (nested && depth === MOST_NESTING) throw nestedTooDeep("The dtype");
  if (nested) return nested[1] === "list" ? listOf(parseAt(nested[2], depth + 1)) : parseStruct(nested[2], depth + 1);
  throw invalidArgument(
    `Unknown dtype ${quote(name)}. Did you mean ${nearest(text, [...NAMED.keys(), "int64", "int32", "category"])}?`,
  );
}
