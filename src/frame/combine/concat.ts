import { invalidArgument, quote } from "../../errors.js";
import {
  type Axis,
  asList,
  axisNumber,
  checkOptions,
  entriesOf,
  flag,
  isArrayLike,
  listed,
  oneOf,
} from "../../options/arguments.js";
import { toLabel } from "../../plan/table.js";
import { type ConcatPart, concatColumns, concatRows } from "../../verbs/combine/concat.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isDataFrame, isSeries, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { ListOf } from "../selection/key-types.js";
import type { NestedLevels } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { Flat, HasRows, Holds, NoLevels, Nullable, Outright, Row } from "../types.js";
import type { AllColumns, LevelsOf, Mergeable, RowOf } from "./merge-types.js";

export interface ConcatOptions<A = Axis, Join = "outer" | "inner", Ignore = boolean, Key = unknown, Name = string> {
  /** `0` puts the inputs one below the other, and `1` side by side. */
  readonly axis?: A | null;
  /** Keep the labels of the other axis that any input has (`"outer"`, the default), or only those that all have. */
  readonly join?: Join | null;
  /** Number the result's rows, or its columns with `axis: 1`, from 0. */
  readonly ignoreIndex?: Ignore | null;
  /** One for each input: an outer index level, or a prefix of the column labels. An array gives several levels. */
  readonly keys?: ListOf<Key> | null;
  /** The names of the levels that `keys` makes. */
  readonly names?: ListOf<Name | null> | null;
  /** Sort the labels of the other axis. */
  readonly sort?: boolean | null;
}

type Stacked<S> = { [K in keyof AllColumns<S>]: AllColumns<S>[K] | (K extends keyof S ? never : null) };
type Common<S> = { [K in keyof S & keyof AllColumns<S>]: AllColumns<S>[K] };
type SharedLevels<X> = Flat<Common<LevelsOf<X>>>;

/** Keys make outer levels. `names` names those, and may go on to rename the inputs' own. */
type StackedLevels<X, Ignore, Keyed, Name> = [Ignore] extends [true]
  ? NoLevels
  : true extends Keyed
    ? NestedLevels<Record<Name & string, unknown>, SharedLevels<X>>
    : SharedLevels<X>;

type IfTyped<S, Then> = string extends keyof AllColumns<S> ? Row : Flat<Then>;

/** What `concat` gives for inputs of the types `X`. `Keyed` says whether there are keys. */
type Concatenated<X, A, Join, Ignore, Keyed, Name> = [A] extends [1 | "columns"]
  ? DataFrame<
      true extends Ignore | Keyed
        ? Row
        : IfTyped<RowOf<X>, [Join] extends ["inner"] ? AllColumns<RowOf<X>> : Nullable<AllColumns<RowOf<X>>>>,
      SharedLevels<X>
    >
  : [Extract<X, HasRows<unknown, unknown>>] extends [never]
    ? Series<X extends Holds<infer T> ? T : never, StackedLevels<X, Ignore, Keyed, Name>>
    : DataFrame<
        IfTyped<RowOf<X>, [Join] extends ["inner"] ? Common<RowOf<X>> : Stacked<RowOf<X>>>,
        StackedLevels<X, Ignore, Keyed, Name>
      >;

type Absent = null | undefined;

/** Each input with its key, if there are keys. */
function keyedInputs(objs: unknown, keys: readonly unknown[] | undefined): [key: unknown[], input: unknown][] {
  const levels = (key: unknown): unknown[] => [...asList(key)];
  const entries = entriesOf(objs);
  if (entries) {
    const byKey = new Map(entries);
    return (keys ?? [...byKey.keys()]).map((key) => {
      const found = objs instanceof Map ? key : String(key);
      if (!byKey.has(found))
        throw invalidArgument(`keys has ${quote(key)}, which is not among the inputs ${quote([...byKey.keys()])}.`);
      return [levels(key), byKey.get(found)];
    });
  }
  if (typeof objs !== "object" || objs === null || !(Symbol.iterator in objs))
    throw invalidArgument(`concat takes an array or a mapping of frames and Series, not ${quote(objs)}.`);
  const inputs = [...(objs as Iterable<unknown>)];
  if (keys && keys.length !== inputs.length) throw invalidArgument(`There are ${keys.length} keys for ${inputs.length} inputs.`);
  return inputs.map((input, i) => [keys ? levels(keys[i]) : [], input]);
}

function concatParts(objs: unknown, given: unknown): ConcatPart[] {
  const keys = listed(given);
  if (keys !== undefined && !isArrayLike(keys)) throw invalidArgument(`keys must be an array, not ${quote(keys)}.`);
  const parts = keyedInputs(objs, keys && Array.from(keys)).flatMap(([key, input]) => {
    if (input === null || input === undefined) return [];
    if (isDataFrame(input) || isSeries(input)) return [{ table: tableOf(input), isSeries: isSeries(input), key }];
    throw invalidArgument(
      `concat takes frames and Series, not ${quote(input)}.${input instanceof Promise ? " Await it first." : ""}`,
    );
  });
  if (!parts.length) throw invalidArgument("concat needs at least one frame or Series.");
  if (parts.some(({ key }) => key.length !== parts[0].key.length))
    throw invalidArgument("All keys must have the same number of levels.");
  return parts;
}

/**
 * Puts frames and Series one below the other, or with `axis: 1` side by side, matched by their index.
 * The keys of an object or a Map serve as `keys`. Inputs that are `null` are skipped.
 *
 * @example
 * const first = new pt.DataFrame({ a: [1] });
 * const second = new pt.DataFrame({ a: [2], b: ["x"] });
 * await pt.concat([first, second], { ignoreIndex: true }).toRecords(); // => [{ a: 1, b: null }, { a: 2, b: "x" }]
 */
export function concat<
  X extends readonly (Mergeable | Absent)[] | [],
  A extends Axis = 0,
  Join extends "outer" | "inner" = "outer",
  Ignore extends boolean = false,
  Key = never,
  Name extends string = never,
>(
  objs: X,
  options?: ConcatOptions<A, Join, Ignore, Key, Name>,
): Outright<Concatenated<NonNullable<X[number]>, A, Join, Ignore, [Key] extends [never] ? false : true, Name>, A>;
export function concat<
  X extends ReadonlyMap<unknown, Mergeable | Absent> | Readonly<Record<string, Mergeable | Absent>>,
  A extends Axis = 0,
  Join extends "outer" | "inner" = "outer",
  Name extends string = never,
>(
  objs: X,
  options?: ConcatOptions<A, Join, boolean, unknown, Name>,
): Outright<Concatenated<NonNullable<X extends ReadonlyMap<unknown, infer V> ? V : X[keyof X]>, A, Join, false, true, Name>, A>;
export function concat<
  X extends Mergeable,
  A extends Axis = 0,
  Join extends "outer" | "inner" = "outer",
  Name extends string = never,
>(
  objs: Iterable<X | Absent>,
  options?: ConcatOptions<A, Join, boolean, unknown, Name>,
): Outright<Concatenated<X, A, Join, false, true, Name>, A>;
export function concat(objs: unknown, options?: ConcatOptions): unknown {
  const known = ["axis", "join", "ignoreIndex", "keys", "names", "sort"] as const;
  const { axis, join = "outer", ignoreIndex = false, keys, names, sort } = checkOptions("concat", options, known);
  if (flag("ignoreIndex", ignoreIndex) && keys) throw invalidArgument("Pass either ignoreIndex or keys, not both.");
  const parts = concatParts(objs, keys ?? undefined);
  const spec = {
    join: oneOf("join", join, ["outer", "inner"]),
    ignoreIndex,
    names: asList(names ?? []).map((name) => (name === null ? null : toLabel(name))),
    sort: sort === undefined ? undefined : flag("sort", sort),
  };
  if (axisNumber(axis) === 1) return frameOf(concatColumns(parts, spec));
  const stacked = concatRows(parts, spec);
  return parts.every((part) => part.isSeries) ? seriesOf(stacked) : frameOf(stacked);
}
