import { FALSE } from "../../plan/build.js";
import { columnsNamed, columnsWith, type Field, getColumns, levelPosition, type Table } from "../../plan/table.js";
import { knownValues } from "./column-keys.js";
import { columnLevelPositions, noSuchColumns } from "./column-levels.js";
import type { Labels } from "./keys.js";
import { absenceAlarm, filterByLabels, readsAsTuple } from "./labels.js";

export function dropColumns(table: Table, labels: Labels, strict: boolean, level?: unknown): Table {
  const positions = table.columnAxis && (level ?? null) !== null ? columnLevelPositions(table, level) : null;
  const named = (label: unknown): Field[] => {
    if (!positions) return (strict ? getColumns : columnsNamed)(table, label);
    const found = columnsWith(table, positions, [label]);
    if (strict && !found.length) throw noSuchColumns([label]);
    return found;
  };
  const dropped = new Set(knownValues(labels).flatMap(named));
  return { ...table, columns: table.columns.filter((column) => !dropped.has(column)) };
}

export function dropRows(table: Table, given: Labels, level: unknown, strict: boolean): Table {
  const labels = (level ?? null) === null && readsAsTuple(table, given) ? [given] : given;
  const levels = level === undefined || level === null ? table.index : [table.index[levelPosition(table, level)]];
  const advice = ` Pass { errors: "ignore" } to allow that${table.columns.length > 1 ? ", or { columns } to drop a column" : ""}.`;
  return filterByLabels(table, levels, labels, false, strict ? absenceAlarm(table, levels, labels, advice) : FALSE);
}
