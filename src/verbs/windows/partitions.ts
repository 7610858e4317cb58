import { TRUE, when } from "../../plan/build.js";
import type { Expr, WindowFrame, WindowSpec } from "../../plan/expr.js";
import { countAlong, rowNumber, rowPosition } from "../../plan/order.js";
import { exprsOf, type Field, mapColumns, type Table } from "../../plan/table.js";
import { type Groups, inGroup } from "../groups.js";

/** Columns whose rows are read in order, each partition apart. A frame or a Series is one partition. */
export interface Partitions {
  /** Its columns are the ones to work on. */
  readonly table: Table;
  readonly keys: readonly Expr[];
  /** False in the rows that are in no group. */
  readonly member: Expr;
  readonly groups: Groups | null;
}

export function wholeTable(table: Table): Partitions {
  return { table, keys: [], member: TRUE, groups: null };
}

export function partitionsOf(groups: Groups): Partitions {
  return { table: { ...groups.table, columns: groups.values }, keys: exprsOf(groups.keys), member: inGroup(groups), groups };
}

export function withValues(partitions: Partitions, columns: readonly Field[]): Partitions {
  return { ...partitions, table: { ...partitions.table, columns } };
}

/** The table with the group keys as further columns, so that an alignment carries them along. */
export function withKeys({ table, groups }: Partitions): Table {
  return { ...table, columns: [...table.columns, ...(groups?.keys ?? [])] };
}

/** The same partitions on `aligned`, which came of `withKeys`. */
export function movedTo({ table, groups }: Partitions, aligned: Table): Partitions {
  const values = aligned.columns.slice(0, table.columns.length);
  const keys = aligned.columns.slice(values.length);
  return groups ? partitionsOf({ ...groups, table: aligned, values, keys }) : wholeTable(aligned);
}

/** Every row up to this one. */
export const SO_FAR: WindowFrame = { unit: "rows", start: null, end: 0 };

/** A window in row order. */
export function along({ table, keys }: Partitions, frame: WindowFrame | null = null): WindowSpec {
  return { rows: table.rows, partitionBy: keys, orderBy: table.order, frame };
}

/** A window on the whole partition. */
export function throughout({ table, keys }: Partitions): WindowSpec {
  return { rows: table.rows, partitionBy: keys, orderBy: [], frame: null };
}

/** Each row's position in its partition, from 0. */
export function positionInPartition({ table, keys }: Partitions): Expr {
  return keys.length ? countAlong(table.rows, table.order, keys) : rowNumber(table);
}

/** An integer that rises along each partition, perhaps with gaps. It takes no window if the order has such a key. */
export function risingKey(partitions: Partitions): Expr {
  const position = rowPosition(partitions.table);
  return position === partitions.table.order[0]?.expr ? position : positionInPartition(partitions);
}

/** Replaces each column, with null in the rows that are in no group. */
export function transformColumns(partitions: Partitions, transform: (column: Field) => Expr): Table {
  return mapColumns(partitions.table, (_expr, column) => when(partitions.member, transform(column)));
}
