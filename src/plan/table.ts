import { nearest, PintailError, quote } from "../errors.js";
import { type ColumnAxis, columnAxisOf, textOfLabel } from "./column-axis.js";
import { type Expr, mapKeys, type SortKey } from "./expr.js";
import { joinLabels, labelOfValue, namesPart } from "./label-parts.js";
import type { Plan } from "./relation.js";
import { named } from "./rows.js";
import { Timedelta } from "./time.js";

/** A column or an index level. Only a level, or a Series' one column, can have no label. */
export interface Field {
  readonly label: string | null;
  readonly expr: Expr;
}

/** The whole state of a DataFrame. A Series is a table of one column; an Index is one of none. */
export interface Table {
  readonly rows: Plan;
  /** Total: no two rows tie on all keys. */
  readonly order: readonly SortKey[];
  readonly index: readonly Field[];
  /** Labels are known to be unique, also among the rows that earlier filters dropped. False means unknown. */
  readonly uniqueIndex: boolean;
  readonly columns: readonly Field[];
  /** pandas' labels for the columns, where they are more than unnamed text. */
  readonly columnAxis?: ColumnAxis;
}

export function field(label: string | null, expr: Expr): Field {
  return { label, expr: named(expr, label) };
}

export function exprsOf(fields: readonly Field[]): Expr[] {
  return fields.map(({ expr }) => expr);
}

export function labelsOf(table: Table): string[] {
  return table.columns.map(({ label }) => label as string);
}

export function mapFields(fields: readonly Field[], map: (expr: Expr, field: Field, position: number) => Expr): Field[] {
  return fields.map((old, position) => field(old.label, map(old.expr, old, position)));
}

/** The table with each column's expression replaced. */
export function mapColumns(table: Table, map: (expr: Expr, field: Field, position: number) => Expr): Table {
  return { ...table, columns: mapFields(table.columns, map) };
}

/** The table with every expression mapped: order, index and columns. `rows` is left to the caller. */
export function mapTable(table: Table, map: (expr: Expr) => Expr): Table {
  return {
    ...table,
    order: mapKeys(table.order, map),
    index: mapFields(table.index, (expr) => map(expr)),
    columns: mapFields(table.columns, (expr) => map(expr)),
  };
}

export function requireUniqueLabels(columns: readonly Pick<Field, "label">[]): void {
  const seen = new Set<string | null>();
  for (const { label } of columns) {
    if (seen.has(label))
      throw new PintailError(
        "DUPLICATE_LABEL",
        `The column ${quote(label)} would appear twice. Column labels must be unique: rename one.`,
      );
    seen.add(label);
  }
}

/** The table with other columns, whose labels must be unique. */
export function withColumns(table: Table, columns: readonly Field[]): Table {
  requireUniqueLabels(columns);
  return { ...table, columns };
}

/** A Series on the rows and index of `table`. */
export function seriesOn(table: Table, label: string | null, expr: Expr): Table {
  return { ...table, columns: [field(label, expr)] };
}

/** A column label from what the user passed: a number becomes its text. */
export function toLabel(label: unknown): string {
  if (typeof label === "string") return label;
  if (typeof label === "number" || typeof label === "bigint") return String(label);
  throw new PintailError("INVALID_ARGUMENT", `A column label is a string, not ${quote(label)}.`);
}

export function unknownColumn(label: string, labels: readonly string[]): PintailError {
  const advice = labels.length ? `Did you mean ${nearest(label, labels)}?` : "The frame has no columns.";
  return new PintailError("UNKNOWN_COLUMN", `There is no column ${quote(label)}. ${advice}`);
}

const byLabel = new WeakMap<readonly Field[], Map<string | null, Field>>();

export function findColumn({ columns }: Table, label: string): Field | undefined {
  if (columns.length <= 64) return columns.find((candidate) => candidate.label === label);
  const known = byLabel.get(columns);
  // The first look-up in a wide frame is often the only one, so only the second builds the map.
  if (!known) byLabel.set(columns, new Map());
  else if (!known.size) for (const candidate of columns) known.set(candidate.label, candidate);
  return known ? known.get(label) : columns.findLast((candidate) => candidate.label === label);
}

/** The text label for a user's label, which may also be pandas' own: a number, a time, or an array with a value for each level. */
export function labelIn(table: Table, label: unknown): string {
  if (typeof label === "string" && (!table.columnAxis || findColumn(table, label))) return label;
  const listed = table.columnAxis && textOfLabel(table.columnAxis, label);
  if (listed !== undefined) return listed;
  const values = Array.isArray(label) && table.columnAxis ? label : [label];
  const isValue = (value: unknown): boolean =>
    ["string", "number", "bigint", "boolean"].includes(typeof value) || value instanceof Date || value instanceof Timedelta;
  return values.length && values.every(isValue) ? joinLabels(values.map(labelOfValue)) : toLabel(label);
}

export function getColumn(table: Table, label: unknown): Field {
  const text = labelIn(table, label);
  const found = findColumn(table, text);
  if (found) return found;
  const isOuter = [...(table.columnAxis?.labels.values() ?? [])].some((parts) => parts.length > 1 && parts[0].text === text);
  if (!isOuter) throw unknownColumn(text, labelsOf(table));
  const advice = `For those, use xs(${quote(label)}, { axis: 1 }); for one, a whole label such as ${nearest(text, labelsOf(table))}.`;
  throw new PintailError("UNKNOWN_COLUMN", `There is no column ${quote(text)}, only columns under it. ${advice}`);
}

/** The columns whose labels have these values in these levels. */
export function columnsWith(table: Table, levels: readonly number[], values: readonly unknown[]): Field[] {
  const labels = [...columnAxisOf(table).labels.values()];
  return table.columns.filter((_, i) => values.every((value, n) => namesPart(value, labels[i][levels[n]])));
}

/** The column that has this label, or else all that have it in their outer levels, as `x` names `x_min` and `x_max`. */
export function columnsNamed(table: Table, label: unknown): Field[] {
  const whole = findColumn(table, labelIn(table, label));
  if (whole) return [whole];
  const outer = Array.isArray(label) ? label : [label];
  return outer.length < (table.columnAxis?.names.length ?? 1) ? columnsWith(table, [...outer.keys()], outer) : [];
}

/** `columnsNamed`, or an error if there are none. */
export function getColumns(table: Table, label: unknown): Field[] {
  const found = columnsNamed(table, label);
  return found.length ? found : [getColumn(table, label)];
}

/** A column, or else an index level of that name, as `groupby`, `merge` and `sortValues` accept. */
export function getColumnOrLevel(table: Table, label: unknown): Field {
  const name = labelIn(table, label);
  return findColumn(table, name) ?? table.index.find((level) => level.label === name) ?? getColumn(table, name);
}

/** The position of an index level given by name or number. */
export function levelPosition({ index }: Table, level: unknown): number {
  const position =
    typeof level === "number" ? (level < 0 ? level + index.length : level) : index.findIndex(({ label }) => label === level);
  if (index[position]) return position;
  const names = index.map(({ label }) => quote(label)).join(", ");
  throw new PintailError("UNKNOWN_LABEL", `The index has no level ${quote(level)}. Its levels are ${names}.`);
}

/** How a message refers to a field. */
export function describeField({ label }: Pick<Field, "label">): string {
  return label === null ? "the Series" : `column ${quote(label)}`;
}
