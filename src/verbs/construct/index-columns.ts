import { invalidArgument } from "../../errors.js";
import { asList } from "../../options/arguments.js";
import { type Field, getColumn, type Table } from "../../plan/table.js";

/** A reader's `indexCol`: labels or positions of the columns that become the index. */
export type IndexCol = string | number | readonly (string | number)[];

export function withIndexColumns(table: Table, indexCol: IndexCol | null | undefined | false): Table {
  if (indexCol === undefined || indexCol === null || indexCol === false) return table;
  const levelFor = (key: string | number): Field => {
    const found = typeof key === "number" ? table.columns.at(key) : getColumn(table, key);
    if (!found) throw invalidArgument(`indexCol is ${key}, but there are only ${table.columns.length} columns.`);
    return found;
  };
  const index = asList(indexCol).map(levelFor);
  return index.length
    ? { ...table, index, uniqueIndex: false, columns: table.columns.filter((column) => !index.includes(column)) }
    : table;
}
