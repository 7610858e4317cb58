import { aggregate, coalesce, literal, retype } from "../../plan/build.js";
import { type CategoryType, type DType, listOf } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { groupRows, named, scalarOf } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { physicalOrder } from "../../plan/value.js";
import { physicalAt } from "../../plan/vector.js";
import { categoryOf, localValues } from "../construct/tables.js";

// Up to here, the categories of values in memory are written into the query.
const MOST_LITERAL_CATEGORIES = 256;

function knownCategories(table: Table, expr: Expr): Physical[] | null {
  const vector = ["list", "struct", "binary"].includes(expr.dtype.kind) ? null : localValues(table, expr);
  if (!vector) return null;
  const distinct = new Set<Physical>([null]);
  for (let row = 0; row < vector.length; row++) {
    if (distinct.add(physicalAt(vector, row)).size > MOST_LITERAL_CATEGORIES + 1) return null;
  }
  return [...distinct].slice(1).sort(physicalOrder(expr.dtype));
}

const origins = new WeakMap<Expr, { readonly rows: Plan; readonly expr: Expr }>();

/** The values whose distinct ones are the categories, if that is how a lazy list of categories was made. */
export function categorySource({ categories }: CategoryType): { readonly rows: Plan; readonly expr: Expr } | undefined {
  return origins.get(categories);
}

/** `expr` as a category of its different values in `table`, ascending: pandas' `astype("category")`. */
export function toCategory(table: Table, expr: Expr): Expr {
  const value = expr.dtype;
  if (value.kind === "category") return expr;
  const known = knownCategories(table, expr);
  if (known) return retype(expr, categoryOf(known, value));
  const list = listOf(value);
  // Mixed values do not sort as the text that holds them does.
  const ascending = value.kind !== "object";
  const mixed = ascending ? null : groupRows(table.rows, [expr], []);
  const found = mixed
    ? aggregate("collect", [mixed.keys[0], sortKey(mixed.keys[0]).expr], list)
    : aggregate("distinct_values", [expr], list);
  const distinct = coalesce(named(found, "categories"), literal([], list));
  const categories = named(scalarOf(mixed?.rows ?? table.rows, distinct), "categories");
  origins.set(categories, { rows: table.rows, expr });
  const dtype: DType = { kind: "category", value, categories, ascending, ordered: false };
  return retype(expr, dtype);
}
