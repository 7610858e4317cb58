import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, isArrayLike, oneOf } from "../../options/arguments.js";
import { isNull, notNull } from "../../plan/build.js";
import { mapFields, seriesOn } from "../../plan/table.js";
import { isMissing, isPlainObject } from "../../plan/value.js";
import { asMask } from "../../verbs/align/own-labels.js";
import { literalFor } from "../../verbs/convert.js";
import { DOWNCASTS, toNumbers } from "../../verbs/elementwise/to-numeric.js";
import type { Index } from "../index-class.js";
import { indexOf, isDataFrame, isIndex, isScalar, isSeries, newSeries, scalarFrom, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { Holds, SeriesLike } from "../types.js";
import { mapValues } from "./inputs.js";
import type { AnyFrame, Mapped } from "./types.js";

/** What `isna` and `notna` give for `V`. */
type Presence<V> = V extends { readonly "~names": PropertyKey }
  ? Series<boolean>
  : V extends AnyFrame | Holds<unknown>
    ? Mapped<V, "boolean">
    : V extends readonly (infer Item)[]
      ? Presence<Item>[]
      : V extends Float32Array | Float64Array
        ? boolean[]
        : boolean;

function presence(value: unknown, missing: boolean): unknown {
  const test = missing ? isNull : notNull;
  if (isDataFrame(value) || isSeries(value) || isScalar(value)) return mapValues(value, ({ expr }) => test(expr));
  if (isIndex(value)) {
    const table = tableOf(value);
    if (table.index.length > 1)
      throw invalidArgument("An index of several levels has no missing labels of its own. Test one level.");
    return seriesOf(asMask(seriesOn(table, null, test(table.index[0].expr))));
  }
  return isArrayLike(value) ? Array.from(value, (item) => presence(item, missing)) : isMissing(value) === missing;
}

/**
 * Whether a value is missing: `null`, `undefined`, `NaN` or an invalid `Date`.
 * An array gives an array, and a frame, a Series, an Index or a Scalar is tested lazily.
 *
 * @example
 * pt.isna([1, null, Number.NaN]); // => [false, true, true]
 */
export function isna<V>(obj: V): Presence<V>;
export function isna(obj: unknown, stray?: unknown): unknown {
  if (isPlainObject(stray)) checkOptions("isna", stray, []);
  return presence(obj, true);
}

/**
 * The opposite of `isna`.
 *
 * @example
 * pt.notna(""); // => true
 */
export function notna<V>(obj: V): Presence<V>;
export function notna(obj: unknown, stray?: unknown): unknown {
  if (isPlainObject(stray)) checkOptions("notna", stray, []);
  return presence(obj, false);
}

export interface ToNumericOptions {
  /** What a value that is no number gives: an error (`"raise"`, the default) or a missing value (`"coerce"`). */
  readonly errors?: "raise" | "coerce" | null;
  /**
   * Fixes the dtype, wherever the values are: `int64` for `"integer"` and `"signed"`, `uint64` for `"unsigned"`, and
   * `float64` for `"float"`. A number that an integer dtype cannot hold is then an error.
   */
  readonly downcast?: "integer" | "signed" | "unsigned" | "float" | null;
}

type Numbers<V> =
  V extends SeriesLike<unknown, infer I, infer N extends string>
    ? Series<number | null, I, N>
    : V extends { readonly "~names": infer N extends PropertyKey }
      ? Index<number | null, N>
      : V extends readonly unknown[] | ArrayBufferView
        ? Series<number | null>
        : Scalar<number | null>;

/**
 * Reads text as numbers. An array gives a Series, and one value a Scalar. Text gives `int64` if it is in memory and all
 * whole numbers, and otherwise `float64`, since the dtype is fixed before the query runs. `downcast` decides it instead.
 *
 * @example
 * pt.toNumeric(pt.range(3).col("id").astype("str"), { downcast: "integer" }).dtype; // => "int64"
 * await pt.toNumeric(new pt.Series(["1", " 2.5", "x"]), { errors: "coerce" }).toList(); // => [1, 2.5, null]
 */
export function toNumeric<V>(arg: V, options?: ToNumericOptions): Numbers<V> {
  const { errors = "raise", downcast = null } = checkOptions("toNumeric", options, ["errors", "downcast"]);
  const settings = {
    coerce: oneOf("errors", errors, ["raise", "coerce"]) === "coerce",
    dtype: downcast === null ? undefined : DOWNCASTS[oneOf("downcast", downcast, ["integer", "signed", "unsigned", "float"])],
  };
  if (isDataFrame(arg) || arg instanceof Map || arg instanceof Promise || isPlainObject(arg))
    throw invalidArgument(`toNumeric takes a Series, an Index, an array or one value, not ${quote(arg)}.`);
  if (isIndex(arg)) {
    const table = tableOf(arg);
    return indexOf({
      ...table,
      uniqueIndex: false,
      index: mapFields(table.index, (_, level) => toNumbers(level, settings, table)),
    }) as never;
  }
  const values = isArrayLike(arg) ? newSeries(arg) : isSeries(arg) || isScalar(arg) ? arg : scalarFrom(literalFor(arg));
  return mapValues(values, (column) => toNumbers(column, settings, isSeries(values) ? tableOf(values) : undefined));
}
