import { cases, compare, fold, int, listFrom, listItem, when } from "../plan/build.js";
import { type DType, STR } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { sortKey } from "../plan/order.js";
import type { Plan } from "../plan/relation.js";
import { Carrier, repeatRows } from "../plan/rows.js";
import { type Field, field, type Table } from "../plan/table.js";
import { localArray } from "./construct.js";
import { literalFor, unify } from "./convert.js";

// Results whose rows are labelled by things known at the call: a frame's columns, or the names of statistics.

const labelsByIndex = new WeakMap<
  Expr,
  { readonly rows: Plan; readonly order: Table["order"]; readonly labels: readonly unknown[] }
>();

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

export interface LabelledColumn {
  readonly label: string | null;
  /** One for each row label, on the single row of `rows`. They are brought to their common dtype. */
  readonly values: readonly Expr[];
}

/** Turns one row into a table with a row for each label, as `df.sum()` and `df.describe()` give. */
export function labelledRows(
  rows: Plan,
  labels: readonly unknown[],
  columns: readonly LabelledColumn[],
  emptyType?: DType,
): Table {
  const carrier = new Carrier(rows);
  const carried = columns.map(({ values }) => unify(values).map(carrier.carry));
  const repeated = repeatRows(carrier, int(labels.length));
  const pick = (options: readonly Expr[], dtype?: DType): Expr =>
    options.length ? choose(repeated.position, options) : unify([literalFor(null, dtype)])[0];
  // Never a bare literal, so that the labels stay tied to these rows.
  const label =
    labels.length === 1
      ? listItem(listFrom([literalFor(labels[0])], literalFor(labels[0]).dtype), repeated.position)
      : pick(unify(labels.map((one) => literalFor(one))), STR);
  const order = [sortKey(repeated.position)];
  labelsByIndex.set(label, { rows: repeated, order, labels });
  const fields: Field[] = columns.map((column, i) => field(column.label, pick(carried[i], emptyType)));
  return {
    rows: repeated,
    order,
    index: [{ label: null, expr: label }],
    uniqueIndex: new Set(labels).size === labels.length,
    columns: fields,
  };
}

/** The labels of a one-level index in row order, if they are known without running anything. */
export function knownLabels(table: Table): readonly unknown[] | null {
  if (table.index.length !== 1) return null;
  const known = labelsByIndex.get(table.index[0].expr);
  return known?.rows === table.rows && known.order === table.order ? known.labels : localArray(table, table.index[0].expr);
}
