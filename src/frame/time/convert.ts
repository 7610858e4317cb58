import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, entriesOf, isArrayLike } from "../../options/arguments.js";
import type { Expr } from "../../plan/expr.js";
import { describeField, type Field, field, seriesOn, type Table } from "../../plan/table.js";
import { Timedelta } from "../../plan/time.js";
import { fromPhysical, isMissing } from "../../plan/value.js";
import { indexFromLevels } from "../../verbs/construct/from-values.js";
import { literalFor } from "../../verbs/convert.js";
import { constantValue } from "../../verbs/time/constant.js";
import {
  assembleDatetimes,
  type Errors,
  type ToDatetimeOptions,
  type ToTimedeltaOptions,
  toDatetimes,
  toTimedeltas,
} from "../../verbs/time/to-time.js";
import type { Index } from "../index-class.js";
import { indexOf, isDataFrame, isIndex, isScalar, isSeries, newDataFrame, scalarFrom, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import { stateOf } from "../state.js";
import type { HasRows } from "../types.js";

/** `T`, and null too if the input `V` can be missing or the `errors` option `E` may coerce. */
type Converted<T, V, E> = T | (null extends V ? null : never) | (E extends "coerce" ? null : never);

type Missing = null | undefined;

/** Converts a Series, an Index, an array, a Scalar or one value, and gives back the same kind of thing. */
function convertAny(
  method: string,
  arg: unknown,
  convert: (column: Field, table?: Table) => Expr,
  one: (expr: Expr) => unknown,
): unknown {
  if (isSeries(arg)) {
    const table = tableOf(arg);
    return seriesOf(seriesOn(table, table.columns[0].label, convert(table.columns[0], table)));
  }
  if (isIndex(arg) || isArrayLike(arg)) {
    const table = isIndex(arg) ? tableOf(arg) : indexFromLevels([{ label: null, values: arg }]);
    if (table.index.length > 1) throw invalidArgument(`${method} takes an index of one level. Pick one with getLevelValues.`);
    return indexOf({ ...table, index: [field(table.index[0].label, convert(table.index[0], table))], uniqueIndex: false });
  }
  if (isScalar(arg)) return scalarFrom(convert(field(null, stateOf(arg))));
  if (isMissing(arg)) return null;
  if (typeof arg === "boolean" || (typeof arg === "object" && !(arg instanceof Date || arg instanceof Timedelta)))
    throw invalidArgument(`${method} takes a Series, an Index, an array, text or a number, not ${quote(arg)}.`);
  return one(convert(field(null, literalFor(arg))));
}

/**
 * Converts to datetimes: text, numbers of a `unit`, or the columns `year`, `month` and `day` of a frame.
 * A Series or a frame gives a Series, an Index or an array gives an Index, and one value gives a Date.
 *
 * Without a `format`, ISO 8601 and spellings such as "03/04/2024" and "4 March 2024" are read. As in pandas,
 * the first value sets the spelling and the day order, and a value that does not fit them is an error.
 *
 * @example
 * const days = pt.toDatetime(new pt.Series(["13/04/2024", "03/05/2024"]));
 * await days.dt.month.toList(); // => [4, 5]
 */
export function toDatetime<T, I, N extends string, E extends Errors = "raise">(
  arg: Series<T, I, N>,
  options?: ToDatetimeOptions<E>,
): Series<Converted<Date, T, E>, I, N>;
export function toDatetime<T, N extends PropertyKey, E extends Errors = "raise">(
  arg: Index<T, N>,
  options?: ToDatetimeOptions<E>,
): Index<Converted<Date, T, E>, N>;
export function toDatetime<S, I, E extends Errors = "raise">(
  arg: HasRows<S, I>,
  options?: ToDatetimeOptions<E>,
): Series<Converted<Date, S[keyof S], E>, I>;
export function toDatetime<T, E extends Errors = "raise">(
  arg: Scalar<T>,
  options?: ToDatetimeOptions<E>,
): Scalar<Converted<Date, T, E>>;
export function toDatetime<T extends string | number | bigint | Date | Missing, E extends Errors = "raise">(
  arg: T,
  options?: ToDatetimeOptions<E>,
): Converted<Date, T, E>;
export function toDatetime<T, E extends Errors = "raise">(
  arg: ArrayLike<T>,
  options?: ToDatetimeOptions<E>,
): Index<Converted<Date, T, E>>;
export function toDatetime(
  arg: Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown>,
  options?: ToDatetimeOptions,
): Series<Date | null>;
export function toDatetime(arg: unknown, given?: ToDatetimeOptions): unknown {
  const options = checkOptions("toDatetime", given, ["errors", "dayfirst", "utc", "format", "unit", "origin"]);
  if (isDataFrame(arg) || entriesOf(arg)) {
    const table = tableOf(isDataFrame(arg) ? arg : newDataFrame(arg as Record<string, unknown[]>));
    return seriesOf(seriesOn(table, null, assembleDatetimes(table, options)));
  }
  return convertAny(
    "toDatetime",
    arg,
    (column, table) => toDatetimes(column, options, table),
    (time) => fromPhysical(constantValue(time), time.dtype),
  );
}

/**
 * Converts to timedeltas: text such as "36h", "1 days 02:30:00" and "PT90M", or numbers of a `unit`.
 * A Series gives a Series, an Index or an array gives an Index, and one value gives a `Timedelta` operand.
 *
 * @example
 * const times = pt.toDatetime(new pt.Series(["2024-01-01"]));
 * await times.add(pt.toTimedelta("36h")).dt.hour.toList(); // => [12]
 */
export function toTimedelta<T, I, N extends string, E extends Errors = "raise">(
  arg: Series<T, I, N>,
  options?: ToTimedeltaOptions<E>,
): Series<Converted<number, T, E>, I, N>;
export function toTimedelta<T, N extends PropertyKey, E extends Errors = "raise">(
  arg: Index<T, N>,
  options?: ToTimedeltaOptions<E>,
): Index<Converted<number, T, E>, N>;
export function toTimedelta<T, E extends Errors = "raise">(
  arg: Scalar<T>,
  options?: ToTimedeltaOptions<E>,
): Scalar<Converted<number, T, E>>;
export function toTimedelta<T extends string | number | bigint | Timedelta | Missing, E extends Errors = "raise">(
  arg: T,
  options?: ToTimedeltaOptions<E>,
): Converted<Timedelta, T, E>;
export function toTimedelta<T, E extends Errors = "raise">(
  arg: ArrayLike<T>,
  options?: ToTimedeltaOptions<E>,
): Index<Converted<number, T, E>>;
export function toTimedelta(arg: unknown, given?: ToTimedeltaOptions): unknown {
  const options = checkOptions("toTimedelta", given, ["unit", "errors"]);
  const one = (length: Expr): Timedelta | null => {
    const micros = constantValue(length) as bigint | null;
    return micros === null ? null : new Timedelta(micros);
  };
  return convertAny("toTimedelta", arg, (column, table) => toTimedeltas(column, options, table && describeField(column)), one);
}
