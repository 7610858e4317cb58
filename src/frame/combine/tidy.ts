import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { asList, checkOptions, integer, parseArguments, string } from "../../options/arguments.js";
import { type Table, toLabel } from "../../plan/table.js";
import { isPlainObject } from "../../plan/value.js";
import { decodeDummies } from "../../verbs/category/from-dummies.js";
import { flattenStructs, flattenValues } from "../../verbs/construct/flatten-records.js";
import { stubsToRows } from "../../verbs/reshape/wide-to-long.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isDataFrame, isSeries } from "../instances.js";
import { tableOf } from "../operands.js";
import { fetcher, RUN_OPTIONS } from "../run.js";
import { raises } from "../selection/axes.js";
import type { OneOrMany } from "../selection/key-types.js";
import type { Flat, HasRows, Label, Only, Outright, Row, SeriesLike, Value } from "../types.js";

// Functions that bring data from other layouts to one column for each variable.

export interface WideToLongOptions extends RunOptions {
  /** What stands between a stub and its suffix. Default: nothing. */
  readonly sep?: string | null;
  /** A pattern for the suffixes. They become numbers if all of them are. Default: `"\\d+"`. */
  readonly suffix?: string | RegExp | null;
}

export interface FromDummiesOptions {
  /** What separates a variable's name from its category in a label. Without it, all columns make one, labelled `""`. */
  readonly sep?: string | null;
  /** The category of a row in which no dummy is set: one for all variables, or one for each. */
  readonly defaultCategory?: Value | Readonly<Record<string, Value>> | ReadonlyMap<string, Value>;
}

export interface JsonNormalizeOptions {
  /** The key, or the keys in turn, that lead to the lists whose items become the rows. */
  readonly recordPath?: OneOrMany<string> | null;
  /** With `recordPath`: the values of the outer records to repeat beside those rows. An inner array is a path. */
  readonly meta?: string | readonly OneOrMany<string>[] | null;
  readonly metaPrefix?: string | null;
  readonly recordPrefix?: string | null;
  /** Whether a record that lacks a value of `meta` is an error. Default: `"raise"`. */
  readonly errors?: "raise" | "ignore" | null;
  /** Joins the keys of nested records. Default: `"."`. */
  readonly sep?: string | null;
  /** How many levels of nested records to take apart. Default: all. */
  readonly maxLevel?: number | null;
}

function frameArgument(method: string, frame: unknown): Table {
  if (isDataFrame(frame)) return tableOf(frame);
  throw invalidArgument(`${method} takes a DataFrame, not ${quote(frame)}.`);
}

/**
 * Turns columns such as `sales2023` and `sales2024` into one column, `sales`, with a row for each suffix.
 * The index has the columns `i`, which must tell the rows apart, and then the suffixes under the name `j`.
 *
 * @example
 * const wide = new pt.DataFrame({ shop: ["a"], sales2023: [5], sales2024: [7] });
 * const long = await pt.wideToLong(wide, "sales", "shop", "year");
 * await long.toRecords({ index: true }); // => [{ shop: "a", year: 2023, sales: 5 }, { shop: "a", year: 2024, sales: 7 }]
 */
export function wideToLong<S, Id extends Label<S>, J extends string>(
  df: HasRows<S, unknown>,
  stubnames: OneOrMany<string>,
  i: OneOrMany<Id>,
  j: J,
  options?: WideToLongOptions,
): Promise<Outright<DataFrame<Row, Flat<Only<S, Id> & Record<J, unknown>>>, J>>;
export async function wideToLong(df: unknown, ...args: unknown[]): Promise<unknown> {
  type Arguments = WideToLongOptions & { stubnames: unknown; i: unknown; j: unknown };
  const options = parseArguments<Arguments>("wideToLong", args, ["stubnames", "i", "j"], ["sep", "suffix", ...RUN_OPTIONS]);
  const { stubnames = [], i = [], j, sep = "", suffix = "\\d+" } = options;
  const spec = {
    stubs: asList(stubnames).map((stub) => string("A stub name", stub)),
    ids: asList(i),
    name: string("j", j),
    sep: string("sep", sep),
    suffix: suffix instanceof RegExp ? suffix : string("suffix", suffix),
  };
  return frameOf(await stubsToRows(frameArgument("wideToLong", df), spec, fetcher(options)));
}

/**
 * The inverse of `getDummies`: a column for each variable, which says which of its dummies is set.
 * A row with several set, or with none and no `defaultCategory`, is an error when the query runs.
 *
 * @example
 * const dummies = new pt.DataFrame({ size_s: [1, 0], size_l: [0, 1] });
 * await pt.fromDummies(dummies, { sep: "_" }).col("size").toList(); // => ["s", "l"]
 */
export function fromDummies<I>(data: HasRows<unknown, I>, options?: FromDummiesOptions): DataFrame<Row, I> {
  const { sep, defaultCategory } = checkOptions("fromDummies", options, ["sep", "defaultCategory"]);
  return frameOf(
    decodeDummies(frameArgument("fromDummies", data), sep === undefined ? null : string("sep", sep), defaultCategory),
  );
}

/**
 * A flat frame of nested records, or of a Series of structs. The label of a nested value joins its keys.
 *
 * @example
 * const orders = [{ id: 1, buyer: { city: "Oslo" }, items: [{ sku: "a" }, { sku: "b" }] }];
 * pt.jsonNormalize(orders, { recordPath: "items", meta: ["id", ["buyer", "city"]] }).columns; // => ["sku", "id", "buyer.city"]
 */
export function jsonNormalize<I>(data: SeriesLike<unknown, I, string>, options?: JsonNormalizeOptions): DataFrame<Row, I>;
export function jsonNormalize(data: object, options?: JsonNormalizeOptions): DataFrame;
export function jsonNormalize(data: unknown, given?: JsonNormalizeOptions): unknown {
  const known = ["recordPath", "meta", "metaPrefix", "recordPrefix", "errors", "sep", "maxLevel"] as const;
  const {
    recordPath = [],
    meta = [],
    metaPrefix = "",
    recordPrefix = "",
    errors = "raise",
    sep = ".",
    maxLevel,
  } = checkOptions("jsonNormalize", given, known);
  const pathOf = (keys: unknown): string[] => asList(keys).map(toLabel);
  const path = pathOf(recordPath);
  const spec = {
    recordPath: path,
    // Without a record path every value is a column already.
    meta: path.length ? asList<unknown>(meta).map(pathOf) : [],
    metaPrefix: string("metaPrefix", metaPrefix),
    recordPrefix: string("recordPrefix", recordPrefix),
    strict: raises(errors),
    sep: string("sep", sep),
    maxLevel: maxLevel === undefined ? Infinity : integer("maxLevel", maxLevel, 0),
  };
  if (spec.meta.some(({ length }) => !length)) throw invalidArgument("Each path in meta needs at least one key.");
  if (isSeries(data)) return frameOf(flattenStructs(tableOf(data), spec));
  if (isPlainObject(data)) return frameOf(flattenValues([data], spec));
  if (typeof data === "object" && data !== null && Symbol.iterator in data)
    return frameOf(flattenValues([...(data as Iterable<unknown>)], spec));
  throw invalidArgument(`jsonNormalize takes a record, an array of records or a Series, not ${quote(data)}.`);
}
