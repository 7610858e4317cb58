import { invalidArgument, quote } from "../../errors.js";
import { aggregate, call, check, coalesce, compare, countRows, int, listItem, literal } from "../../plan/build.js";
import { type CategoryType, type DType, INT64, listOf, literalKey, sameType, valueType } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { Carrier, named, repeatRows, scalarOf, UNIT } from "../../plan/rows.js";
import { field, type Table } from "../../plan/table.js";
import { fromPhysical, toPhysical } from "../../plan/value.js";
import { buildVector, physicalAt } from "../../plan/vector.js";
import type { Operand } from "../align/operand.js";
import { categoryOf, localTable, localValues } from "../construct/tables.js";
import { convert, literalFor, plain } from "../convert.js";

// Lists of categories. One that is known is a literal; one that the data decides is worked on as rows.

export const itemType = ({ dtype }: Expr): DType => (dtype.kind === "list" ? dtype.item : dtype);

export const knownItems = (list: Expr): readonly Physical[] | null =>
  list.kind === "literal" ? (list.value as Physical[]) : null;

export function listSize(list: Expr): Expr {
  const known = knownItems(list);
  return known ? int(known.length) : call("list_length", [list], INT64);
}

/** Counted from 0; null if the item is missing or absent. */
export const positionInList = (list: Expr, item: Expr): Expr => call("list_position", [list, item], INT64, { nullable: true });

export interface Items {
  readonly rows: Plan;
  readonly item: Expr;
  /** Increases along the list. */
  readonly position: Expr;
}

/** A row for each item of a list on `rows`. */
export function itemsOf(list: Expr, rows: Plan = UNIT): Items {
  const carrier = new Carrier(rows);
  const carried = carrier.carry(list);
  const repeated = repeatRows(carrier, listSize(list));
  return { rows: repeated, item: listItem(carried, repeated.position), position: repeated.position };
}

/** The items as one list, which is valid on any rows. */
export function gather({ rows, item, position }: Items): Expr {
  const type = listOf(item.dtype);
  return named(scalarOf(rows, coalesce(aggregate("collect", [item, position], type), literal([], type))), "categories");
}

/** The list with its items in a dtype that holds them. */
export function convertItems(list: Expr, dtype: DType): Expr {
  const [known, old] = [knownItems(list), itemType(list)];
  if (sameType(old, dtype)) return list;
  if (known)
    return literal(
      known.map((item) => toPhysical(fromPhysical(item, old), dtype)),
      listOf(dtype),
    );
  const items = itemsOf(list);
  return gather({ ...items, item: convert(items.item, dtype) });
}

// An index of categories that is passed back in is the same list, so that two Series can share lazy categories.
const listsByLabel = new WeakMap<Expr, Pick<Table, "rows" | "order"> & { readonly list: Expr }>();
const knownDistinct = new WeakSet<Expr>();

/** Adds a validation to an expression. It has run at the call instead, if the categories were known. */
export type Guard = (expr: Expr) => Expr;

/** Categories are all different, and none is missing. */
export function requireDistinct(list: Expr, method: string): Guard {
  const known = knownItems(list);
  if (knownDistinct.has(list)) return (expr) => expr;
  if (!known) {
    const { rows, item } = itemsOf(list);
    const failed = scalarOf(rows, compare("ne", aggregate("count_distinct", [item], INT64), countRows()));
    return (expr) => check(expr, failed, "INVALID_VALUE", `${method} would give categories that repeat or are missing.`);
  }
  const seen = new Set<string>();
  for (const [i, item] of known.entries()) {
    if (item === null) throw invalidArgument(`${method} would give a missing category. Categories cannot be missing.`);
    if (seen.add(literalKey(item)).size <= i)
      throw invalidArgument(`${method} would give the category ${quote(fromPhysical(item, itemType(list)))} twice.`);
  }
  return (expr) => expr;
}

export function categoryType(list: Expr, ordered: boolean, ascending = false): CategoryType {
  const [known, value] = [knownItems(list), itemType(list)];
  return known
    ? (categoryOf(known, value, ordered) as CategoryType)
    : { kind: "category", value, categories: list, ascending, ordered };
}

/** The categories as the table of an Index. */
export function categoriesTable({ categories, value }: CategoryType): Table {
  const known = knownItems(categories);
  if (known) return localTable([], [{ label: null, vector: buildVector(value, known.length, (i) => known[i]) }]);
  const { rows, item, position } = itemsOf(categories);
  const order = [sortKey(position)];
  listsByLabel.set(item, { rows, order, list: categories });
  knownDistinct.add(categories);
  return { rows, order, index: [field(null, item)], uniqueIndex: true, columns: [] };
}

/** An array, Index or Series as a list. Known values take the dtype `beside` if they all fit it. */
export function listFromOperand(name: string, operand: Operand, beside?: DType): Expr {
  if (operand.kind !== "list" && operand.kind !== "series") {
    const given = operand.kind === "value" ? quote(operand.value) : `a ${operand.kind}`;
    throw invalidArgument(`${name} must be an array, an Index or a Series, not ${given}.`);
  }
  const { table } = operand;
  const [{ expr }] = table.columns;
  const shared = listsByLabel.get(expr);
  if (shared?.rows === table.rows && shared.order === table.order) return shared.list;
  const vector = localValues(table, expr);
  if (!vector) return gather({ rows: table.rows, item: plain(expr), position: rowPosition(table) });
  const own = valueType(vector.dtype);
  const items = Array.from({ length: vector.length }, (_, row) => physicalAt(vector, row));
  const list = literal(items, listOf(own));
  const fits = (dtype: DType): boolean =>
    items.every((item) => sameType(literalFor(fromPhysical(item, own), dtype).dtype, dtype));
  return beside && fits(beside) ? convertItems(list, beside) : list;
}
