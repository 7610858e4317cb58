import { type DType, INT64 } from "./dtype.js";
import {
  type LabelLevel,
  type LabelPart,
  type LabelParts,
  levelOf,
  namesPart,
  textPart,
  valueKey,
  valueOfPart,
} from "./label-parts.js";

// What pandas has in `df.columns`, where that is more than unnamed text.
//
// The axis is a dictionary from text labels, not a list beside the columns. So a verb that picks, reorders or recomputes
// columns keeps it right by doing nothing, and a column that it does not list has its text as its label. Each DataFrame and
// Series is made through `settleAxis`, which forgets the columns that have gone.

export interface ColumnAxis {
  /** One for each level. */
  readonly names: readonly (string | null)[];
  /** By text label. */
  readonly labels: ReadonlyMap<string, LabelParts>;
}

/** A table, or rows in memory. */
export interface HasColumns {
  readonly columns: readonly { readonly label: string | null }[];
  /** Absent for the usual frame, whose labels are text in one unnamed level. */
  readonly columnAxis?: ColumnAxis;
}

const BLANK = textPart("");

/** As in pandas, a label with too few parts has empty text in the inner levels. */
export function padLabel(parts: LabelParts, depth: number): LabelParts {
  return parts.length >= depth ? parts : [...parts, ...new Array<LabelPart>(depth - parts.length).fill(BLANK)];
}

const isText = ([{ dtype }]: LabelParts): boolean => dtype.kind === "str";

/** Whether the text labels say all that the axis does. */
export function isPlainAxis({ names, labels }: ColumnAxis): boolean {
  return names.length === 1 && names[0] === null && [...labels.values()].every(isText);
}

/** The axis of exactly these text labels, in their order. */
export function pickLabels(axis: ColumnAxis | undefined, texts: readonly string[]): ColumnAxis {
  const { names = [null], labels } = axis ?? {};
  let numbered: boolean | undefined;
  const unlisted = (text: string): LabelParts => {
    // The keys of an object are always text, so `assign({ 13: … })` has no other way to add a number among numbers.
    numbered ??= names.length === 1 && !!labels?.size && [...labels.values()].every(([{ dtype }]) => dtype.kind === "int");
    const isNumber = numbered && /^(0|-?[1-9]\d{0,14})$/.test(text);
    return padLabel([isNumber ? { dtype: INT64, value: BigInt(text), text } : textPart(text)], names.length);
  };
  return { names, labels: new Map(texts.map((text) => [text, labels?.get(text) ?? unlisted(text)])) };
}

/** An axis that lists none of the columns belongs to an earlier table, whose columns some verb has replaced. */
function liveAxis({ columns, columnAxis }: HasColumns): ColumnAxis | undefined {
  const applies =
    !columnAxis?.labels.size || !columns.length || columns.some(({ label }) => columnAxis.labels.has(label as string));
  return applies ? columnAxis : undefined;
}

/** The axis of a table's columns, in their order. */
export function columnAxisOf(table: HasColumns): ColumnAxis {
  return pickLabels(
    liveAxis(table),
    table.columns.flatMap(({ label }) => label ?? []),
  );
}

/** The table with an axis that lists exactly its columns, or with none if it would be plain. A Series' name has no level names. */
export function settleAxis<T extends HasColumns>(table: T, isSeries = false): T {
  if (!table.columnAxis) return table;
  const { names, labels } = columnAxisOf(table);
  const axis = { names: isSeries ? names.map(() => null) : names, labels };
  return { ...table, columnAxis: isPlainAxis(axis) || (isSeries && !labels.size) ? undefined : axis };
}

/** The table with the labels that its columns have in `source`, for a verb that builds its result afresh. */
export function labelledAs<T extends HasColumns>(table: T, { columnAxis }: Pick<HasColumns, "columnAxis">): T {
  return columnAxis || table.columnAxis ? settleAxis({ ...table, columnAxis }) : table;
}

/** The axis where the columns of several tables meet. A level keeps a name that all have, and unequal depths leave only the text. */
export function commonAxis(tables: readonly HasColumns[]): ColumnAxis | undefined {
  if (!tables.some(({ columnAxis }) => columnAxis)) return undefined;
  const filled = tables.filter(({ columns }) => columns.length);
  return unionOfAxes((filled.length ? filled : tables).map(columnAxisOf));
}

/** The same for an operator or `align`, where the levels keep the names that `left` gives them. */
export function joinedAxis(left: HasColumns, right: HasColumns): ColumnAxis | undefined {
  const [axis, { names }] = [commonAxis([left, right]), columnAxisOf(left)];
  return axis?.names.length === names.length ? { ...axis, names } : axis;
}

/** Where a text label is in several axes, the first decides. */
function unionOfAxes(axes: readonly ColumnAxis[]): ColumnAxis | undefined {
  const [{ names }] = axes;
  if (axes.some((axis) => axis.names.length !== names.length)) return undefined;
  return {
    names: names.map((name, level) => (axes.every((axis) => axis.names[level] === name) ? name : null)),
    labels: new Map(axes.toReversed().flatMap(({ labels }) => [...labels])),
  };
}

/** Whether two tables have the same text labels, in the same order. */
export function sameLabels(a: HasColumns, b: HasColumns): boolean {
  return a.columns.length === b.columns.length && a.columns.every(({ label }, i) => label === b.columns[i].label);
}

export function levelsOf({ names, labels }: ColumnAxis): LabelLevel[] {
  const all = [...labels.values()];
  return names.map((_, level) => levelOf(all.map((parts) => parts[level])));
}

const textsByValue = new WeakMap<ColumnAxis, Map<string, string>>();

const keyOf = (values: readonly unknown[]): string => JSON.stringify(values.map(valueKey));

/** The text of the label that pandas would name by `given`: a value, or an array with one for each level. */
export function textOfLabel(axis: ColumnAxis, given: unknown): string | undefined {
  const values = Array.isArray(given) ? given : [given];
  if (values.length !== axis.names.length) return undefined;
  const texts = textsByValue.get(axis) ?? new Map([...axis.labels].map(([text, parts]) => [keyOf(parts.map(valueOfPart)), text]));
  textsByValue.set(axis, texts);
  const respelt = (): string | undefined =>
    [...axis.labels].find(([, parts]) => parts.every((part, level) => namesPart(values[level], part)))?.[0];
  return texts.get(keyOf(values)) ?? (values.some((value) => typeof value === "string") ? respelt() : undefined);
}

// Labels that move from the columns into rows can still be named by their text, as in `df.sum().loc(df.columns[0])`.
// The mark is on the dtype object, since that goes wherever the values go.
const origins = new WeakMap<DType, { readonly axis: ColumnAxis; readonly level: number }>();

/** A copy of `dtype` that is marked as the dtype of a level of `axis`. */
export function levelType(dtype: DType, axis: ColumnAxis, level: number): DType {
  if (dtype.kind === "str" && axis.names.length === 1) return dtype;
  const marked = { ...dtype };
  origins.set(marked, { axis, level });
  return marked;
}

/** If values of `dtype` were column labels, and `value` is the text of one, that label's value. Otherwise `value`. */
export function valueBehindText(value: unknown, dtype: DType): unknown {
  const origin = typeof value === "string" && dtype.kind !== "str" ? origins.get(dtype) : undefined;
  if (!origin) return value;
  const { axis, level } = origin;
  const parts = axis.labels.get(value as string) ?? [...axis.labels.values()].find((one) => one[level].text === value);
  return parts && parts[level].text === value ? valueOfPart(parts[level]) : value;
}

/** The same for a key of an index whose first level has `dtype`: the text `x_min` becomes a value for each level. */
export function keyBehindText(key: readonly unknown[], dtype: DType, depth: number): readonly unknown[] {
  const origin = key.length === 1 && depth > 1 ? origins.get(dtype) : undefined;
  const parts = origin?.level === 0 ? origin.axis.labels.get(key[0] as string) : undefined;
  return parts && parts.length > 1 && parts.length <= depth ? parts.map(valueOfPart) : key;
}
