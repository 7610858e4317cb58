import { TRUE, when } from "../../plan/build.js";
import { isNumeric } from "../../plan/dtype.js";
import type { Expr, WindowFrame, WindowSpec } from "../../plan/expr.js";
import { countAlong, rowNumber } from "../../plan/order.js";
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

export function numericValues(partitions: Partitions): Partitions {
  return withValues(
    partitions,
    partitions.table.columns.filter(({ expr }) => isNumeric(expr.dtype)),
  );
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
export function positionIn({ table, keys }: Partitions): Expr {
  return keys.length ? countAlong(table.rows, table.order, keys) : rowNumber(table);
}

/** Replaces each column, with null in the rows that are in no group. */
export function transformColumns(partitions: Partitions, transform: (column: Field) => Expr): Table {
  return mapColumns(partitions.table, (_expr, column) => when(partitions.member, transform(column)));
}
