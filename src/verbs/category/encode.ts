import { aggregate, coalesce, literal, retype } from "../../plan/build.js";
import { type CategoryType, type DType, listOf } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import type { Plan } from "../../plan/relation.js";
import { named, scalarOf } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { comparePhysical } from "../../plan/value.js";
import { physicalAt } from "../../plan/vector.js";
import { categoryOf, localValues } from "../construct.js";

// Up to here, the categories of values in memory are written into the query.
const MOST_LITERAL_CATEGORIES = 256;

function knownCategories(table: Table, expr: Expr): Physical[] | null {
  const vector = ["list", "struct", "binary"].includes(expr.dtype.kind) ? null : localValues(table, expr);
  if (!vector) return null;
  const distinct = new Set<Physical>([null]);
  for (let row = 0; row < vector.length; row++) {
    if (distinct.add(physicalAt(vector, row)).size > MOST_LITERAL_CATEGORIES + 1) return null;
  }
  return [...distinct].slice(1).sort(comparePhysical);
}

const origins = new WeakMap<Expr, { readonly rows: Plan; readonly expr: Expr }>();

/** The values whose distinct ones are the categories, if that is how a lazy list of categories was made. */
export function originOf({ categories }: CategoryType): { readonly rows: Plan; readonly expr: Expr } | undefined {
  return origins.get(categories);
}

/** `expr` as a category of its different values in `table`, ascending: pandas' `astype("category")`. */
export function toCategory(table: Table, expr: Expr): Expr {
  const value = expr.dtype;
  if (value.kind === "category") return expr;
  const known = knownCategories(table, expr);
  if (known) return retype(expr, categoryOf(known, value));
  const list = listOf(value);
  const distinct = coalesce(named(aggregate("distinct_values", [expr], list), "categories"), literal([], list));
  const categories = named(scalarOf(table.rows, distinct), "categories");
  origins.set(categories, { rows: table.rows, expr });
  const dtype: DType = { kind: "category", value, categories, ascending: true, ordered: false };
  return retype(expr, dtype);
}
