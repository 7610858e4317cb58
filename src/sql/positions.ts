import type { ColumnRef } from "../plan/expr.js";
import { Namer } from "../plan/names.js";
import type { Scan } from "../plan/relation.js";
import type { Relation } from "./dialect.js";
import { alias, reference, type SqlNode, selectNode } from "./nodes.js";

/** Whether a column is one of a scan's positions, which no source holds under its name. */
export const isVirtual = (scan: Scan, column: ColumnRef): boolean => column === scan.position || column === scan.rowNumber;

export const positionName = (scan: Scan): string => new Namer(scan.columns.map(({ name }) => name)).take("row_pos");

/** Rows with no position of their own, given the SQL `number` as one if a position is read. */
export function withPosition(node: SqlNode, scan: Scan, used: readonly ColumnRef[], number: SqlNode): Relation {
  if (!used.some((column) => isVirtual(scan, column))) return { node, column: ({ name }) => name };
  const position = positionName(scan);
  const kept = used.filter((column) => !isVirtual(scan, column)).map(({ name }) => reference(name));
  return {
    node: selectNode({ selections: [...kept, alias(number, position)], from: node }),
    column: (column) => (isVirtual(scan, column) ? position : column.name),
  };
}
