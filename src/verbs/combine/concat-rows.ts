import { invalidArgument } from "../../errors.js";
import { int, nullOf } from "../../plan/build.js";
import { commonAxis } from "../../plan/column-axis.js";
import { commonType, dtypeKey, NULL } from "../../plan/dtype.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { rowPosition, simplifyOrder, sortKey } from "../../plan/order.js";
import type { Union } from "../../plan/relation.js";
import { unionRows } from "../../plan/rows.js";
import { type Field, field, findColumn, type Table } from "../../plan/table.js";
import { knownLength } from "../construct/tables.js";
import { unify, unifyKeys } from "../convert.js";
import { unifyKeeping } from "./keys.js";

// Tables one below the other.

// Past this many columns for the parts' own sort keys, numbering the rows is cheaper.
const MOST_ORDER_COLUMNS = 6;

/** One expression for each part, in a common dtype; null for a part that has none. */
function commonColumn(parts: readonly Table[], exprs: readonly (Expr | undefined)[], meet = unify): Expr[] {
  let given = [...exprs.keys()].filter((i) => exprs[i]);
  // A part with no rows has no values that would need `object`.
  if (given.reduce((dtype, i) => commonType(dtype, (exprs[i] as Expr).dtype), NULL).kind === "object") {
    const filled = given.filter((i) => knownLength(parts[i]) !== 0);
    if (filled.length) given = filled;
  }
  const unified = unifyKeeping(
    given.map((i) => exprs[i] as Expr),
    meet,
  );
  const column = new Array<Expr>(parts.length).fill(nullOf(unified[0].dtype));
  for (const [n, i] of given.entries()) column[i] = unified[n];
  return column;
}

interface OrderColumn extends Omit<SortKey, "expr"> {
  readonly depth: number;
  readonly exprs: Expr[];
}

/** Columns that keep each part in its own order. Keys that are alike share one. */
function orderColumns(orders: readonly (readonly SortKey[])[]): OrderColumn[] {
  const columns = new Map<string, OrderColumn>();
  for (const [part, order] of orders.entries()) {
    for (const [depth, { expr, descending, nullsFirst }] of order.entries()) {
      const shape = `${depth} ${dtypeKey(expr.dtype)} ${descending} ${nullsFirst}`;
      const column = columns.get(shape) ?? { depth, descending, nullsFirst, exprs: orders.map(() => nullOf(expr.dtype)) };
      column.exprs[part] = expr;
      columns.set(shape, column);
    }
  }
  return [...columns.values()].sort((a, b) => a.depth - b.depth);
}

/** Names, for readable SQL, a column of a union that only constants fill. */
export function nameColumn(union: Union, position: number, name: string): Union {
  return { ...union, columns: union.columns.with(position, { ...union.columns[position], name }) };
}

/** The label of an index level, if all parts agree on it. */
export function agreedLabel(parts: readonly Pick<Table, "index">[], level: number): string | null {
  const { label } = parts[0].index[level];
  return parts.every(({ index }) => index[level]?.label === label) ? label : null;
}

function indexDepth(parts: readonly Table[]): number {
  const depths = new Set(parts.filter((part) => knownLength(part) !== 0).map(({ index }) => index.length));
  if (depths.size > 1) {
    throw invalidArgument(
      `concat cannot stack indexes of ${[...depths].join(" and ")} levels. Pass { ignoreIndex: true }, or use resetIndex first.`,
    );
  }
  return [...depths][0] ?? parts[0].index.length;
}

// The parts behind a stack, so that appending in a loop gives one flat union.
const partsOf = new WeakMap<Table["rows"], { readonly whole: Table; readonly parts: readonly Table[] }>();

function flatten(table: Table): readonly Table[] {
  const { whole, parts } = partsOf.get(table.rows) ?? {};
  if (!whole || !parts || whole.order !== table.order || whole.columns !== table.columns) return [table];
  if (!table.index.length) return parts.map((part) => ({ ...part, index: [] }));
  return whole.index === table.index ? parts : [table];
}

/** The rows of all tables in turn, with the columns `labels`. A table may have no index levels, if none has. */
export function stackTables(tables: readonly Table[], labels: readonly (string | null)[]): Table {
  const parts = tables.flatMap(flatten);
  const levels = Array.from({ length: indexDepth(parts) }, (_, level) =>
    commonColumn(
      parts,
      parts.map(({ index }) => index[level]?.expr),
      unifyKeys,
    ),
  );
  const values = labels.map((label) =>
    commonColumn(
      parts,
      parts.map((part) => findColumn(part, label as string)?.expr),
    ),
  );
  let keys = orderColumns(parts.map(({ order }) => order));
  if (keys.length > MOST_ORDER_COLUMNS) keys = orderColumns(parts.map((part) => [sortKey(rowPosition(part))]));

  const all = [...levels, ...values, ...keys.map(({ exprs }) => exprs)];
  const branches = parts.map((part, i) => ({ rows: part.rows, exprs: [...all.map((column) => column[i]), int(i)] }));
  const rows = nameColumn(unionRows(branches), all.length, "part");
  const deepest = parts.find(({ index }) => index.length === levels.length) as Table;
  const fieldsFrom = (exprs: readonly Expr[]): { index: Field[]; columns: Field[] } => ({
    index: levels.map((_, level) => field(agreedLabel([deepest, ...parts], level), exprs[level])),
    columns: labels.map((label, i) => field(label, exprs[levels.length + i])),
  });
  const within = keys.map(({ descending, nullsFirst }, i) => ({
    expr: rows.columns[levels.length + values.length + i],
    descending,
    nullsFirst,
  }));
  const order = simplifyOrder(rows, [sortKey(rows.columns[all.length]), ...within]);
  const whole = { rows, order, uniqueIndex: false, ...fieldsFrom(rows.columns), columnAxis: commonAxis(tables) };
  const { index, columns } = whole;
  const restated = (part: Table, i: number): Table => ({
    ...part,
    index: index.map(({ label }, level) => ({ label, expr: levels[level][i] })),
    columns: columns.map(({ label }, n) => ({ label, expr: values[n][i] })),
  });
  partsOf.set(rows, { whole, parts: parts.map(restated) });
  return whole;
}
