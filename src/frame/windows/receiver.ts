import { axisNumber, flag, oneOf } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import { numericColumns } from "../../verbs/statistics/reductions.js";
import { type Partitions, partitionsOf, wholeTable, withValues } from "../../verbs/windows/partitions.js";
import { frameOf, isDataFrameGroupBy, isSeries, isSeriesGroupBy, seriesOf } from "../instances.js";
import { groupsOf, tableOf } from "../operands.js";

/** A frame, a Series or the groups of either, as the methods that all four share see it. */
export interface Receiver {
  readonly partitions: Partitions;
  readonly series: boolean;
  readonly grouped: boolean;
}

export function receiverOf(self: object): Receiver {
  const grouped = isDataFrameGroupBy(self) || isSeriesGroupBy(self);
  const partitions = grouped ? partitionsOf(groupsOf(self)) : wholeTable(tableOf(self));
  return { partitions, grouped, series: isSeries(self) || isSeriesGroupBy(self) };
}

/** The options of a method here: groups have no `axis`. */
export function withAxis<const K extends string>({ grouped }: Receiver, names: readonly K[]): (K | "axis")[] {
  return grouped ? [...names] : ["axis", ...names];
}

/** Whether `axis` asks for work along each row, which a Series cannot do. */
export function isAcross({ series }: Receiver, axis: unknown): boolean {
  if (series && axis !== undefined) oneOf("The axis of a Series", axis, [0, "index", "rows"]);
  return axisNumber(axis) === 1;
}

/** The columns that `numericOnly` leaves. The one column of a Series always stays, for the verb to accept or refuse. */
export function chosenValues({ partitions, series }: Receiver, numericOnly: unknown = false): Partitions {
  return withValues(partitions, numericColumns(partitions.table.columns, flag("numericOnly", numericOnly) && !series));
}

export function resultOf({ series }: Pick<Receiver, "series">, table: Table): unknown {
  return series ? seriesOf(table) : frameOf(table);
}
