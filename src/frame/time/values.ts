import { PintailError } from "../../errors.js";
import { cast } from "../../plan/build.js";
import { dtypeName, INT64, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { describeField, type Field, field, seriesOn, type Table } from "../../plan/table.js";
import type { Timedelta } from "../../plan/time.js";
import type { DateOffset } from "../../verbs/time/date-offset.js";
import { readingOf } from "../../verbs/time/fields.js";
import { PERIOD_FIELDS, periodReading } from "../../verbs/time/periods.js";
import { asDatetime } from "../../verbs/time/ticks.js";
import type { Index } from "../index-class.js";
import { indexOf, isIndex, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Series } from "../series.js";

// The members of `Series.dt` are also members of Index. Here is all that differs between the two.

/** Stands for a Series with index levels `I` and the name `N`. */
export type OfSeries<I, N> = { readonly levels: I; readonly name: N };

/** Stands for an Index whose level is named `N`. */
export type OfIndex<N> = { readonly level: N };

/** The Series or Index that `Of` stands for, with values of type `V`. */
export type Mapped<Of, V> =
  Of extends OfSeries<infer I, infer N extends string>
    ? Series<V, I, N>
    : Of extends OfIndex<infer N extends PropertyKey>
      ? Index<V, N>
      : never;

/** A frequency: one of pandas' aliases, a length of time, or an offset. */
export type FrequencyRule = string | Timedelta | DateOffset;

export type TimeKind = "datetime" | "timedelta" | "period";

const CONVERTERS = { datetime: "toDatetime", timedelta: "toTimedelta", period: "toPeriod" };

/** The times behind an accessor or an Index, after checking that they are of one of these kinds. */
export function timesOf(self: object, member: string, kinds: readonly TimeKind[], table = tableOf(self)): Field {
  const onIndex = isIndex(self);
  const { label, expr } = onIndex ? table.index[0] : table.columns[0];
  const { kind } = valueType(expr.dtype);
  const several = onIndex && table.index.length > 1;
  if (!several && kinds.includes((kind === "date" ? "datetime" : kind) as TimeKind)) return { label, expr: asDatetime(expr) };
  const found = several
    ? "the index has several levels. Pick one with getLevelValues."
    : `${onIndex ? "the index" : describeField({ label })} has dtype ${dtypeName(expr.dtype)}. Convert it with ${kind === "period" ? "toTimestamp" : CONVERTERS[kinds[0]]} first.`;
  const wanted = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(kinds.map((name) => `${name}s`));
  throw new PintailError("WRONG_DTYPE", `${onIndex ? member : `dt${member && "."}${member}`} needs ${wanted}, but ${found}`);
}

/** A Series or an Index like `self`, with each time mapped. `table` is that of `self`, perhaps after a join. */
export function mapTimes<R>(
  self: object,
  member: string,
  kinds: readonly TimeKind[],
  map: (time: Expr) => Expr,
  table: Table = tableOf(self),
): R {
  const { label, expr } = timesOf(self, member, kinds, table);
  const mapped = map(expr);
  return (
    isIndex(self)
      ? indexOf({ ...table, index: [field(label, mapped)], uniqueIndex: false })
      : seriesOf(seriesOn(table, label, mapped))
  ) as R;
}

/** Like `mapTimes`, for a function of the wall-clock time in the values' time zone. */
export function datetimeField<R>(self: object, member: string, read: (wall: Expr) => Expr): R {
  return mapTimes(self, member, ["datetime"], (time) => read(readingOf(time)));
}

/** A `datetimeField` that periods have too, where it is that of their last day and, as in pandas, no narrower than `int64`. */
export function calendarField<R>(self: object, member: string, read: (wall: Expr) => Expr): R {
  return mapTimes(self, member, ["datetime", "period"], (time) => {
    if (time.dtype.kind !== "period") return read(readingOf(time));
    const value = member === "quarter" ? PERIOD_FIELDS.quarter(time) : read(periodReading(time));
    return value.dtype.kind === "int" ? cast(value, INT64) : value;
  });
}
