import { invalidArgument, nearest, PintailError, quote } from "../errors.js";
import { stateOf } from "../frame/state.js";
import { Timedelta } from "../plan/time.js";
import { getOwn, isMissing, isPlainObject } from "../plan/value.js";
import { BUILTINS, type BuiltinName } from "./builtins.js";
import { builtinCheck, Check } from "./check.js";
import type { CheckSpec } from "./check-spec.js";
import { Column, type FieldRules, Index } from "./column.js";
import type { SchemaOptions, SchemaSpec } from "./schema-spec.js";

// The stored form of a schema. Files outlive releases: a change of meaning needs a new version, and a reader for the old.

const VERSION = 1;

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
type JsonObject = { [key: string]: Json };

/** A schema as plain data. */
export type SchemaJson = JsonObject & { version: number; columns: JsonObject[] };

const unstorable = (what: string, advice: string): PintailError =>
  new PintailError("UNSUPPORTED", `${what} cannot be written as JSON. ${advice}`);

/** A value that JSON lacks is an object with one tagged key. */
function encode(value: unknown): Json {
  if (isMissing(value)) return null;
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : { $number: String(value) };
  if (typeof value === "bigint") return { $bigint: String(value) };
  if (value instanceof Date) return { $date: value.toISOString() };
  if (value instanceof Timedelta) return { $microseconds: String(value.microseconds) };
  if (value instanceof RegExp) return { $regexp: String(value) };
  if (value instanceof Uint8Array) return { $base64: Buffer.from(value).toString("base64") };
  if (Array.isArray(value)) return value.map(encode);
  throw unstorable(`An argument that is ${quote(value)}`, "Use plain values, or write a named check of your own.");
}

const DECODERS = new Map<string, (text: string) => unknown>([
  ["$number", Number],
  ["$bigint", BigInt],
  ["$date", (text) => new Date(text)],
  ["$microseconds", (text) => new Timedelta(BigInt(text))],
  ["$regexp", (text) => new RegExp(...((/^\/(.*)\/(\w*)$/s.exec(text) as string[]).slice(1) as [string, string]))],
  ["$base64", (text) => new Uint8Array(Buffer.from(text, "base64"))],
]);

function decode(stored: unknown): unknown {
  if (Array.isArray(stored)) return stored.map(decode);
  if (!isPlainObject(stored)) return stored;
  const [[tag, text] = [], ...others] = Object.entries(stored);
  try {
    const value = typeof text === "string" && !others.length ? DECODERS.get(tag as string)?.(text) : undefined;
    if (!isMissing(value)) return value;
  } catch {
    // Reported below, as any other malformed value is.
  }
  throw invalidArgument(`The schema's JSON has the malformed value ${quote(JSON.stringify(stored))}.`);
}

const mapValues = <T>(object: object, map: (value: unknown) => T): Record<string, T> =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));

function checkToJson(check: Check): JsonObject {
  const { body, name, named, error, groupby, ignoreNa, tolerance, raiseWarning } = stateOf<CheckSpec>(check);
  if (body.kind !== "builtin") {
    if (named) return { custom: name };
    throw unstorable(`The check ${quote(name)}`, "Give it a name, and pass it to fromJSON in { checks }.");
  }
  return {
    check: body.builtin,
    ...mapValues(body.parameters, encode),
    ...(named && { name }),
    ...(error !== undefined && { error }),
    ...(groupby.length > 0 && { groupby: [...groupby] }),
    ...(!ignoreNa && { ignoreNa }),
    ...(tolerance > 0 && { tolerance }),
    ...(raiseWarning && { raiseWarning }),
  };
}

function fieldToJson({ checks, ...options }: FieldRules): JsonObject {
  return { ...mapValues(options, encode), checks: checks.map(checkToJson) };
}

export function schemaToJson({ columns, settings: { index, checks, ...options } }: SchemaSpec): SchemaJson {
  return {
    version: VERSION,
    ...mapValues(options, encode),
    columns: [...columns].map(([name, column]) => ({ name, ...fieldToJson(column) })),
    index: index?.map(fieldToJson) ?? null,
    checks: checks.map(checkToJson),
  };
}

function objects(what: string, stored: unknown): Record<string, unknown>[] {
  if (Array.isArray(stored) && stored.every(isPlainObject)) return stored;
  throw invalidArgument(`In a schema's JSON, ${what} must be a list of objects, not ${quote(stored)}.`);
}

function checksFromJson(stored: unknown, custom: readonly Check[]): Check[] {
  return objects("checks", stored ?? []).map((entry) => {
    if (Object.hasOwn(entry, "custom")) {
      const [found, other] = new Set(custom.filter(({ name }) => name === entry.custom));
      if (other) throw invalidArgument(`Two of the checks are named ${quote(entry.custom)}. Rename one.`);
      if (found instanceof Check) return found;
      throw invalidArgument(`The schema uses the check ${quote(entry.custom)}. Pass a Check of that name in { checks }.`);
    }
    const { check, ...parameters } = entry;
    if (typeof check === "string" && getOwn(BUILTINS, check))
      return builtinCheck(check as BuiltinName, [mapValues(parameters, decode)]);
    throw invalidArgument(`There is no check ${quote(check)}. Did you mean ${nearest(String(check), Object.keys(BUILTINS))}?`);
  });
}

function parsed(json: unknown): Record<string, unknown> {
  let stored = json;
  try {
    if (typeof json === "string") stored = JSON.parse(json);
  } catch (error) {
    throw invalidArgument(`The schema's text is not JSON: ${(error as Error).message}`);
  }
  if (!isPlainObject(stored)) throw invalidArgument(`fromJSON takes what toJSON gave, or its text, not ${quote(stored)}.`);
  const { version, ...rest } = stored;
  if (version === VERSION) return rest;
  const advice = typeof version === "number" && version > VERSION ? " Upgrade pintail." : "";
  throw invalidArgument(`The schema's JSON has version ${quote(version)}, and only version ${VERSION} can be read.${advice}`);
}

/** The arguments of the constructor, which checks the rest. */
export function schemaFromJson(json: unknown, custom: readonly Check[]): [Map<string, Column>, SchemaOptions] {
  const { columns, index = null, checks, ...options } = parsed(json);
  const fieldOptions = ({ checks: own, ...rest }: Record<string, unknown>): object => ({
    ...mapValues(rest, decode),
    checks: checksFromJson(own, custom),
  });
  const byName = new Map<string, Column>();
  for (const { name, ...rest } of objects("columns", columns)) {
    if (byName.has(name as string)) throw invalidArgument(`The schema's JSON has the column ${quote(name)} twice.`);
    byName.set(name as string, new Column(fieldOptions(rest)));
  }
  const levels = index === null ? null : objects("index", index).map((level) => new Index(fieldOptions(level)));
  return [byName, { ...options, index: levels, checks: checksFromJson(checks, custom) }];
}
