import { call, cases, compare, fold, int, listFrom, listItem, nullOf, when } from "../../plan/build.js";
import { type ColumnAxis, labelledAs, levelsOf, levelType, pickLabels } from "../../plan/column-axis.js";
import { type DType, dtypeKey, FLOAT64, STR, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { type LabelParts, partFor } from "../../plan/label-parts.js";
import { literal, retype } from "../../plan/nodes.js";
import { sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { Carrier, repeatRows } from "../../plan/rows.js";
import { type Field, field, labelsOf, mapTable, type Table } from "../../plan/table.js";
import { fromPhysical } from "../../plan/value.js";
import { literalFor, unify } from "../convert.js";
import { markColumnOrder } from "../reshape/level-order.js";
import { localLabels } from "./column-labels.js";
import { localArray } from "./tables.js";

// Builds results whose row labels are known with no query: a frame's column labels, or the names of statistics.

/** Values in JavaScript, or the labels of some columns. */
export type RowLabels = readonly unknown[] | ColumnAxis;

const isAxis = (labels: RowLabels): labels is ColumnAxis => !Array.isArray(labels);

export const countLabels = (labels: RowLabels): number => (isAxis(labels) ? labels.labels.size : labels.length);

/** The labels of a table's columns, or of those with these `texts`, to label rows with. */
export function columnLabels(table: Table, texts: readonly string[] = labelsOf(table)): RowLabels {
  return table.columnAxis ? pickLabels(table.columnAxis, texts) : texts;
}

/** For each index level that the labels make, its name and a list of its values. */
function levelLists(
  labels: RowLabels,
): { readonly label: string | null; readonly items: readonly Expr[]; readonly dtype: DType }[] {
  if (isAxis(labels))
    return levelsOf(labels).map(({ dtype: own, values }, level) => {
      const dtype = levelType(own, labels, level);
      return { label: labels.names[level], items: values.map((value) => literal(value, valueType(dtype))), dtype };
    });
  const items = unify(labels.map((one) => literalFor(one)));
  return [{ label: null, items, dtype: items[0]?.dtype ?? STR }];
}

/** The label at `position`, as index levels. Never bare literals, so that the labels stay tied to the rows of `position`. */
export function levelsAt(labels: RowLabels, position: Expr): Field[] {
  return levelLists(labels).map(({ label, items, dtype }) => {
    const list = listFrom(items, valueType(dtype));
    const nullable = items.some((item) => item.nullable);
    const item = call("list_item", [list, position], dtype.kind === "category" ? dtype.value : dtype, { nullable });
    return field(label, retype(item, dtype));
  });
}

const labelsByIndex = new WeakMap<Expr, Pick<Table, "rows" | "order" | "index"> & { readonly labels: RowLabels }>();

/** The one of `options` at `position`, found in a logarithmic number of tests. All have one dtype. */
export function choose(position: Expr, options: readonly Expr[], first = 0): Expr {
  if (options.length > 2 && options.every((option) => option.kind === "literal") && first === 0)
    return listItem(listFrom(options, options[0].dtype), position);
  if (options.length <= 8)
    return cases(
      options.slice(0, -1).map((option, i) => [compare("eq", position, int(first + i)), option]),
      options[options.length - 1],
    );
  const middle = options.length >> 1;
  const halves = [choose(position, options.slice(0, middle), first), choose(position, options.slice(middle), first + middle)];
  return fold(halves, (low, high) => when(compare("lt", position, int(first + middle)), low, high));
}

// A repeat is slow to copy many columns, so beyond these numbers the cells cross it in lists.
const MOST_OPTIONS_CARRIED = 64;
const MOST_GROUPS_CARRIED = 100;

type Choice = (position: Expr) => Expr;

function itemAmong(options: readonly Expr[], list: Expr, position: Expr): Expr {
  const facts = { nullable: options.some((option) => option.nullable), finite: options.every((option) => option.finite) };
  return call("list_item", [list, position], options[0].dtype, facts);
}

function carryChoice(carrier: Carrier, options: readonly Expr[]): Choice {
  if (options.length > MOST_OPTIONS_CARRIED) {
    const list = carrier.carry(listFrom(options, options[0].dtype));
    return (position) => itemAmong(options, list, position);
  }
  const carried = options.map(carrier.carry);
  return (position) => choose(position, carried);
}

/**
 * Carries groups of expressions, all of one size, into a repeat of the rows. Returns a function that picks, from each group, the
 * expression at a given position.
 */
export function carryOptions(carrier: Carrier, groups: readonly (readonly Expr[])[]): (position: Expr) => Expr[] {
  const families = new Map<string, number[]>();
  for (const [i, [{ dtype }]] of groups.entries()) {
    const key = dtype.kind === "category" ? String(i) : dtypeKey(dtype);
    if (!families.get(key)?.push(i)) families.set(key, [i]);
  }
  const fillers = [...families.values()].map((members) => {
    if (members.length <= MOST_GROUPS_CARRIED) {
      const choices = members.map((i) => carryChoice(carrier, groups[i]));
      return (position: Expr) => choices.map((choice, n): [number, Expr] => [members[n], choice(position)]);
    }
    // One list for each position, across the groups of one dtype.
    const first = groups[members[0]];
    const across = (at: number): Expr[] => members.map((i) => groups[i][at]);
    const choice = carryChoice(
      carrier,
      first.map((_, at) => listFrom(across(at), first[0].dtype)),
    );
    return (position: Expr) => {
      const list = choice(position);
      return members.map((i, n): [number, Expr] => [i, itemAmong(groups[i], list, int(n))]);
    };
  });
  return (position) => {
    const chosen = new Map(fillers.flatMap((fill) => fill(position)));
    return groups.map((_, i) => chosen.get(i) as Expr);
  };
}

export interface LabelledColumn {
  readonly label: string | null;
  /** One for each row label, on the single row of `rows`. They are brought to their common dtype. */
  readonly values: readonly Expr[];
}

type Outer = Pick<Table, "index" | "order" | "uniqueIndex">;

function spread(
  carrier: Carrier,
  outer: Outer,
  labels: RowLabels,
  columns: readonly LabelledColumn[],
  emptyType = FLOAT64,
): Table {
  const count = countLabels(labels);
  const valuesAt = carryOptions(
    carrier,
    columns.map(({ values }) => (count ? unify(values) : [nullOf(emptyType)])),
  );
  const rows = repeatRows(carrier, int(count));
  const [values, levels] = [valuesAt(rows.position), levelsAt(labels, rows.position)];
  if (isAxis(labels) && levels.length > 1) markColumnOrder(levels, labels);
  return {
    rows,
    order: [...outer.order, sortKey(rows.position)],
    index: [...outer.index, ...levels],
    uniqueIndex: outer.uniqueIndex && (isAxis(labels) || new Set(labels).size === count),
    columns: columns.map((column, i) => field(column.label, values[i])),
  };
}

/** Turns one row into a table with a row for each label, as `df.sum()` and `df.describe()` give. */
export function labelledRows(rows: Plan, labels: RowLabels, columns: readonly LabelledColumn[], emptyType?: DType): Table {
  const table = spread(new Carrier(rows), { index: [], order: [], uniqueIndex: true }, labels, columns, emptyType);
  labelsByIndex.set(table.index[0].expr, { rows: table.rows, order: table.order, index: table.index, labels });
  return table;
}

/** Turns each row of `table` into a row for each label, under a new innermost index level. */
export function withInnerLabels(table: Table, labels: RowLabels, columns: readonly LabelledColumn[]): Table {
  const carrier = new Carrier(table.rows);
  const outer = mapTable({ ...table, columns: [] }, carrier.carry);
  return labelledAs(spread(carrier, outer, labels, columns), table);
}

/** The labels that `labelledRows` gave the table, if its rows and index are still as they were. */
function givenLabels({ rows, order, index }: Table): RowLabels | undefined {
  const known = labelsByIndex.get(index[0].expr);
  const same = known?.rows === rows && known.order === order && known.index.length === index.length;
  return same && index.every(({ expr }, i) => expr === known.index[i].expr) ? known.labels : undefined;
}

/** Lets `knownLabels` answer for a cached copy of `table` as it does for `table`. */
export function rememberLabels(table: Table, { rows, order, index }: Table): void {
  const labels = givenLabels(table);
  if (labels) labelsByIndex.set(index[0].expr, { rows, order, index, labels });
}

/** The labels of a one-level index in row order, if they are known without running anything. */
export function knownLabels(table: Table): readonly unknown[] | null {
  if (table.index.length !== 1) return null;
  const labels = givenLabels(table);
  if (!labels) return localArray(table, table.index[0].expr);
  return isAxis(labels) ? [...labels.labels.values()].map(([{ value, dtype }]) => fromPhysical(value, dtype)) : labels;
}

/** The same for any number of levels, as the parts of column labels. `texts` are those of the columns that they came from. */
export function knownParts(table: Table): { readonly labels: LabelParts[]; readonly texts?: string[] } | null {
  const given = givenLabels(table);
  if (given && isAxis(given)) return { labels: [...given.labels.values()], texts: [...given.labels.keys()] };
  const labels = given?.map((label) => [partFor(label)]) ?? localLabels(table);
  return labels && { labels };
}
