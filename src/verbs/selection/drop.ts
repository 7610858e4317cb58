import { FALSE } from "../../plan/build.js";
import { getColumn, levelPosition, type Table, toLabel } from "../../plan/table.js";
import { knownValues } from "./column-keys.js";
import type { Labels } from "./keys.js";
import { absenceAlarm, filterByLabels, readsAsTuple } from "./labels.js";

export function dropColumns(table: Table, labels: Labels, strict: boolean): Table {
  const dropped = new Set(knownValues(labels).map((label) => (strict ? getColumn(table, label).label : toLabel(label))));
  return { ...table, columns: table.columns.filter(({ label }) => !dropped.has(label)) };
}

export function dropRows(table: Table, given: Labels, level: unknown, strict: boolean): Table {
  const labels = (level ?? null) === null && readsAsTuple(table, given) ? [given] : given;
  const levels = level === undefined || level === null ? table.index : [table.index[levelPosition(table, level)]];
  const advice = ` Pass { errors: "ignore" } to allow that${table.columns.length > 1 ? ", or { columns } to drop a column" : ""}.`;
  return filterByLabels(table, levels, labels, false, strict ? absenceAlarm(table, levels, labels, advice) : FALSE);
}
