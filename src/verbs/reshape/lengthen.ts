import { PintailError, quote } from "../../errors.js";
import { call, int, listFrom, nullOf, text } from "../../plan/build.js";
import { FLOAT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import { Carrier, repeatRows } from "../../plan/rows.js";
import { exprsOf, type Field, field, findColumn, getColumn, mapTable, type Table, withColumns } from "../../plan/table.js";
import { unifyKeeping } from "../combine/keys.js";
import { carryOptions } from "../construct/labelled-rows.js";
import { withDefaultIndex } from "../construct/tables.js";
import { onComputedRows } from "./computed.js";
import { markUnsorted } from "./level-order.js";

// Columns become rows.

const MOST_COLUMNS_CARRIED = 4;

interface Lengthened {
  /** Each row of the input once for each column, still in the input's order, which is no longer total. */
  readonly table: Table;
  /** The column's position, label and value. */
  readonly position: Expr;
  readonly label: Expr;
  readonly value: Expr;
}

/** Reads the input once, however many `columns` there are. The table keeps its own columns. */
export function lengthen(input: Table, columns: readonly Field[]): Lengthened {
  const carrier = new Carrier(input.rows);
  const carried = mapTable(input, carrier.carry);
  const valuesAt = carryOptions(carrier, [columns.length ? unifyKeeping(exprsOf(columns)) : [nullOf(FLOAT64)]]);
  const rows = repeatRows(carrier, int(columns.length));
  const labels = listFrom(
    columns.map(({ label }) => text(label as string)),
    STR,
  );
  const label = call("list_item", [labels, rows.position], STR, { nullable: false });
  const made = [rows.position, label, ...valuesAt(rows.position)].map((expr) => field(null, expr));
  const repeated = { ...carried, rows, columns: [...made, ...carried.columns] };
  const table = columns.length > MOST_COLUMNS_CARRIED ? onComputedRows(repeated) : repeated;
  const [position, name, value] = exprsOf(table.columns);
  markUnsorted(name);
  return { table: { ...table, columns: table.columns.slice(made.length) }, position, label: name, value };
}

export interface MeltSpec {
  readonly idVars: readonly unknown[];
  readonly valueVars: readonly unknown[] | undefined;
  readonly varName: string;
  readonly valueName: string;
  readonly ignoreIndex: boolean;
}

export function meltTable(input: Table, { idVars, valueVars, varName, valueName, ignoreIndex }: MeltSpec): Table {
  if (findColumn(input, valueName))
    throw new PintailError("DUPLICATE_LABEL", `There is already a column ${quote(valueName)}. Pass another label as valueName.`);
  const ids = idVars.map((label) => getColumn(input, label));
  const melted = new Set(valueVars?.map((label) => getColumn(input, label)) ?? input.columns);
  for (const id of ids) melted.delete(id);
  const { table, position, label, value } = lengthen({ ...input, columns: ids }, [...melted]);
  const long = withColumns({ ...table, order: [sortKey(position), ...table.order], uniqueIndex: false }, [
    ...table.columns,
    field(varName, label),
    field(valueName, value),
  ]);
  return ignoreIndex ? withDefaultIndex(long) : long;
}

/** A Series of all cells, row by row, with the column labels as the innermost level. */
export function stack(input: Table): Table {
  const { table, position, label, value } = lengthen({ ...input, columns: [] }, input.columns);
  if (table.index.length === 1) markUnsorted(table.index[0].expr);
  const index = [...table.index, field(null, label)];
  return { ...table, order: [...table.order, sortKey(position)], index, columns: [field(null, value)] };
}

/** A Series of all cells, column by column, with the column labels as the outermost level. */
export function stackByColumn(input: Table): Table {
  const { table, position, label, value } = lengthen({ ...input, columns: [] }, input.columns);
  if (table.index.length === 1) markUnsorted(table.index[0].expr);
  const index = [field(null, label), ...table.index];
  return { ...table, order: [sortKey(position), ...table.order], index, columns: [field(null, value)] };
}
