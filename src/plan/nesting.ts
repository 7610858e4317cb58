import { PintailError } from "../errors.js";

/** How many lists and records may enclose one another. The code that walks values and dtypes recurses, as the engines do. */
export const MOST_NESTING = 100;

/** How many lists may enclose one another where DuckDB's time doubles with each: in Parquet files, and to convert their items. */
export const MOST_LIST_NESTING = 16;

export function listsTooDeep(what: string, purpose: string): PintailError {
  return new PintailError(
    "LIMIT_EXCEEDED",
    `${what} has lists nested deeper than the limit of ${MOST_LIST_NESTING} levels ${purpose}.`,
  );
}

export function nestedTooDeep(what: string): PintailError {
  return new PintailError("LIMIT_EXCEEDED", `${what} is nested deeper than the limit of ${MOST_NESTING} levels.`);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Refuses a list or record that contains itself or is nested too deep. It goes depth first, so an endless one fails at once. */
export function checkNesting(value: unknown, parents: unknown[] = []): void {
  if (!Array.isArray(value) && !isPlainObject(value)) return;
  if (parents.length === MOST_NESTING) {
    if (!parents.includes(value)) throw nestedTooDeep("A list or record");
    throw new PintailError("INVALID_VALUE", "A frame cannot hold a list or record that contains itself.");
  }
  parents.push(value);
  for (const part of Array.isArray(value) ? value : Object.values(value)) checkNesting(part, parents);
  parents.pop();
}
