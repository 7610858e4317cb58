import { keyOf } from "../../engine/arrow/write.js";
import { retype } from "../../plan/build.js";
import { sameType } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { type Field, field, type Table } from "../../plan/table.js";
import { physicalAt } from "../../plan/vector.js";
import { toCategory } from "../../verbs/category/encode.js";
import { knownItems } from "../../verbs/category/lists.js";
import { categoryOf } from "../../verbs/construct/tables.js";
import { type Fetch, scalarQuery } from "../../verbs/queries.js";
import type { Stored } from "./metadata.js";

/** The values of all lists, each once, in order of appearance. */
export function mergedCategories(lists: Iterable<Iterable<Physical>>): Physical[] {
  const distinct = new Map<unknown, Physical>();
  for (const list of lists) for (const value of list) distinct.set(keyOf(value), value);
  return [...distinct.values()];
}

/** The different values of a plain column, ascending: for when metadata may not list them all. */
export async function observedValues(table: Table, expr: Expr, fetch: Fetch): Promise<readonly Physical[]> {
  const { dtype } = toCategory(table, expr);
  const list = dtype.kind === "category" ? physicalAt((await fetch(scalarQuery([dtype.categories]))).vectors[0], 0) : null;
  return (list ?? []) as Physical[];
}

/** Makes categories of the plain columns that metadata lists as such. Rows that were added later may hold other values. */
export async function withStoredCategories(table: Table, { dtypes }: Stored, fetch: Fetch): Promise<Table> {
  const columns: Field[] = [];
  for (const { label, expr } of table.columns) {
    const dtype = dtypes.get(label as string);
    if (dtype?.kind !== "category" || !sameType(dtype.value, expr.dtype)) columns.push(field(label, expr));
    else {
      const categories = mergedCategories([knownItems(dtype.categories) ?? [], await observedValues(table, expr, fetch)]);
      columns.push(field(label, retype(expr, categoryOf(categories, dtype.value, dtype.ordered))));
    }
  }
  return { ...table, columns };
}
