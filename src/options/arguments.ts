import { invalidArgument, nearest, PintailError, quote } from "../errors.js";
import { isPlainObject } from "../plan/value.js";
import { type Stated, withoutDefaultNulls } from "./nulls.js";

// Checks for what users pass to a method. Types help only those who compile.

/** The options object of `method`, after refusing every key that is not `known`. A null that stands for a default is left out. */
export function checkOptions<O extends object>(
  method: string,
  options: O | null | undefined,
  known: readonly (keyof O & string)[],
): Stated<O> {
  if (options === undefined || options === null) return {};
  if (!isPlainObject(options)) {
    throw invalidArgument(
      `${method} takes ${known.length ? `an options object ({ ${known.join(", ")} })` : "no options"} there, not ${quote(options)}.`,
    );
  }
  for (const name of Object.keys(options)) {
    if ((known as readonly string[]).includes(name)) continue;
    const advice =
      name === "inplace"
        ? "Frames are immutable: use the result."
        : known.length
          ? `Did you mean ${nearest(name, known)}?`
          : "It takes none.";
    throw new PintailError("UNKNOWN_OPTION", `${method} has no option ${quote(name)}. ${advice}`);
  }
  return withoutDefaultNulls(method, options);
}

/**
 * Names the arguments of a call whose options may follow directly when optional positionals are left out.
 * A positional that may itself be a plain object is listed in `mappings`: there, an object counts as options
 * only if all of its keys are option names. The result holds positionals and options together.
 */
export function parseArguments<O extends object>(
  method: string,
  args: readonly unknown[],
  positionals: readonly (keyof O & string)[],
  known: readonly (keyof O & string)[],
  mappings: readonly (keyof O & string)[] = [],
): Stated<O> {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
  const last = given[given.length - 1];
  const namesOptions = (value: object): boolean =>
    Object.keys(value).length > 0 && Object.keys(value).every((key) => (known as readonly string[]).includes(key));
  const hasOptions =
    given.length > positionals.length ||
    (isPlainObject(last) && (!mappings.includes(positionals[given.length - 1]) || namesOptions(last)));
  const values = hasOptions ? given.slice(0, -1) : given;
  if (values.length > positionals.length)
    throw invalidArgument(`${method} takes (${[...positionals, "options"].join(", ")}), not ${given.length} arguments.`);
  const options = hasOptions
    ? checkOptions(method, last as O, [...known, ...positionals.filter((_, i) => values[i] === undefined)])
    : {};
  const named = values.flatMap((value, i) => (value === undefined ? [] : [[positionals[i], value]]));
  return { ...options, ...withoutDefaultNulls(method, Object.fromEntries(named)) };
}

export function oneOf<const T>(name: string, value: unknown, allowed: readonly T[]): T {
  if (allowed.includes(value as T)) return value as T;
  throw invalidArgument(
    `${name} must be ${allowed.length > 2 ? "one of " : ""}${allowed.map(quote).join(allowed.length > 2 ? ", " : " or ")}, not ${quote(value)}.`,
  );
}

export function flag(name: string, value: unknown): boolean {
  return oneOf(name, value, [true, false]);
}

export function integer(name: string, value: unknown, least = -Infinity): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw invalidArgument(`${name} must be a whole number${least > -Infinity ? `, ${least} or more` : ""}, not ${quote(value)}.`);
}

export function string(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw invalidArgument(`${name} must be a string, not ${quote(value)}.`);
}

/** The rows (`0`, `"index"`) or the columns (`1`, `"columns"`). */
export type Axis = 0 | 1 | "index" | "rows" | "columns";

export function axisNumber(axis: unknown, fallback: 0 | 1 = 0): 0 | 1 {
  if (axis === undefined || axis === null) return fallback;
  return [1, "columns"].includes(oneOf("axis", axis, [0, 1, "index", "rows", "columns"])) ? 1 : 0;
}

export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** The key under which a Series or an Index hands its content to the checks here, which cannot import those classes. */
export const CONTENT = Symbol("pintail.content");

/** Each method fails unless the values are in memory. An Index is no mapping. */
export interface KnownContent {
  list(): unknown[];
  mapping?(): Map<unknown, unknown>;
}

const contentOf = (value: unknown): KnownContent | undefined =>
  (value as { [CONTENT]?: KnownContent } | null | undefined)?.[CONTENT];

/** Where a list is wanted: a typed array, a Set, a Series or an Index as an array, and anything else as it is. */
export function listed(value: unknown): unknown {
  if (isArrayLike(value) || value instanceof Set) return Array.from(value as ArrayLike<unknown>);
  return contentOf(value)?.list() ?? value;
}

/** Where a mapping is wanted: a Series as a Map from its labels to its values, and anything else as it is. */
export function mapped(value: unknown): unknown {
  return contentOf(value)?.mapping?.() ?? value;
}

/** Where either is wanted. As in pandas, a Series is then a mapping. */
export const mappedOrListed = (value: unknown): unknown => listed(mapped(value));

/** A list of any kind as an array; one value as a list of one. */
export function asList<T>(value: T | readonly T[] | { readonly "~value": T }): readonly T[] {
  const list = listed(value);
  return Array.isArray(list) ? list : [value as T];
}

/** The pairs of a Map or a plain object; null for anything else. */
export function entriesOf(value: unknown): [unknown, unknown][] | null {
  if (value instanceof Map) return [...value];
  return isPlainObject(value) ? Object.entries(value) : null;
}

/** pintail's spelling of a name that is given as in pandas. */
export function camelCase(name: string): string {
  return name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}
