import type { FunctionTaking, RunTimeFunction } from "../../plan/functions.js";
import { duckdb } from "./dialect.js";

/** How one of DuckDB's types becomes the type that holds its dtype: by a template, or part by part. */
export type TypeConversion =
  | "cast"
  | "from_zoned"
  | "from_interval"
  | { readonly source: "list" | "array" | "map"; readonly item: TypeConversion | null }
  | { readonly source: "struct"; readonly fields: readonly (TypeConversion | null)[] };

/** Whether a cast would fail, or would depend on the session's time zone. */
function needsMoreThanCast(conversion: TypeConversion | null): boolean {
  if (conversion === null || typeof conversion === "string") return conversion !== null && conversion !== "cast";
  return conversion.source === "struct"
    ? conversion.fields.some(needsMoreThanCast)
    : conversion.source === "map" || needsMoreThanCast(conversion.item);
}

/** SQL that leaves only a cast to do. Fields go by position, so it holds none of the user's names. */
function castable(conversion: TypeConversion | null, value: string, depth: number): string {
  if (conversion === null || !needsMoreThanCast(conversion)) return value;
  if (typeof conversion === "string")
    return conversion === "from_zoned" ? `make_timestamp(epoch_us(${value}))` : `epoch_us(${value})`;
  if (conversion.source === "struct") {
    const fields = conversion.fields.map((field, i) => castable(field, `struct_extract_at(${value}, ${i + 1})`, depth));
    return `case when ${value} is not null then row(${fields.join(", ")}) end`;
  }
  const [items, item] = [conversion.source === "map" ? `map_entries(${value})` : value, `pt_x${depth}`];
  return needsMoreThanCast(conversion.item)
    ? `list_transform(${items}, lambda ${item}: ${castable(conversion.item, item, depth + 1)})`
    : items;
}

/** The name of the template that makes a conversion. One for a nested type is built from its shape. */
export function conversionTemplate(conversion: TypeConversion): FunctionTaking<1> {
  if (typeof conversion === "string") return conversion;
  if (!needsMoreThanCast(conversion)) return "cast";
  const name: RunTimeFunction = `from_nested ${JSON.stringify(conversion)}`;
  if (!duckdb.templates.get(name))
    duckdb.templates.define(name, ["x", `cast(${castable(conversion, "{x}", 0)} as {type})`, "term"]);
  return name;
}
