import { call, column, int, notNull, text, when } from "./build.js";
import { type DType, depthOf, listOf, type StructField } from "./dtype.js";
import type { Expr } from "./expr.js";
import { listsTooDeep, MOST_LIST_NESTING } from "./nesting.js";

// Expressions that take lists and structs apart, and build them again.

/** A list with `change` applied to each item. `change` must be row-wise, and use nothing but the item and literals. */
export function mapItems(list: Expr, change: (item: Expr) => Expr): Expr {
  const { item: dtype } = list.dtype as DType & { kind: "list" };
  const item = column(`pt_item${depthOf(dtype)}`, dtype);
  const body = change(item);
  if (body === item) return list;
  if (depthOf(list.dtype, "list") > MOST_LIST_NESTING) throw listsTooDeep("A column", "for converting their items");
  return { ...call("list_map", [list], listOf(body.dtype), { fallible: true }), lambda: { item, body } };
}

export interface FieldValue {
  readonly name: string;
  readonly value: Expr;
}

/** The fields of a struct; none for any other dtype. */
export function fieldsOf(struct: Expr): FieldValue[] {
  const fields = struct.dtype.kind === "struct" ? struct.dtype.fields : [];
  return fields.map(({ name, dtype }, i) => ({
    name,
    value: call("struct_field", [struct, int(i + 1), text(name)], dtype, { nullable: true }),
  }));
}

/** A struct of other fields, which is missing where `struct` is. */
export function withFields(struct: Expr, fields: readonly FieldValue[]): Expr {
  const types = fields.map(({ name, value }): StructField => ({ name, dtype: value.dtype }));
  const values = fields.map(({ value }) => value);
  return when(notNull(struct), call("struct_of", values, { kind: "struct", fields: types }, { nullable: false }));
}

/** The value with `change` applied to each part that is neither a list nor a struct, from first to last. */
export function mapLeafValues(x: Expr, change: (leaf: Expr) => Expr): Expr {
  if (x.dtype.kind === "list") return mapItems(x, (item) => mapLeafValues(item, change));
  if (x.dtype.kind !== "struct") return change(x);
  const fields = fieldsOf(x);
  const changed = fields.map(({ name, value }) => ({ name, value: mapLeafValues(value, change) }));
  return changed.some(({ value }, i) => value !== fields[i].value) ? withFields(x, changed) : x;
}
