import { type DType, dtypeName, listOf, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { parseDType } from "../../plan/parse-dtype.js";
import { categoryOf } from "../../verbs/construct/tables.js";

// Dtypes in stored metadata. Files outlive releases: a change here needs a new version in `metadata.ts`.

export type DTypeJson =
  | string
  | { readonly nanoseconds: string }
  | { readonly list: DTypeJson }
  | { readonly struct: readonly (readonly [string, DTypeJson])[] }
  | { readonly category: DTypeJson; readonly categories: readonly unknown[]; readonly ordered: boolean };

export function valueToJson(value: Physical): unknown {
  if (Array.isArray(value)) return value.map(valueToJson);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  return typeof value === "bigint" || value === Infinity || value === -Infinity ? String(value) : value;
}

export function valueFromJson(json: unknown, given: DType): Physical {
  if (json === null) return null;
  const dtype = valueType(given);
  switch (dtype.kind) {
    case "list":
      return (json as unknown[]).map((item) => valueFromJson(item, dtype.item));
    case "struct":
      return dtype.fields.map((field, i) => valueFromJson((json as unknown[])[i], field.dtype));
    case "binary":
      return new Uint8Array(Buffer.from(String(json), "base64"));
    case "bool":
      return Boolean(json);
    case "str":
    case "object":
      return String(json);
    case "int":
      return dtype.bits === 64 ? BigInt(String(json)) : Number(json);
    case "float":
    case "date":
      return Number(json);
    default:
      return BigInt(String(json));
  }
}

export function dtypeToJson(dtype: DType): DTypeJson {
  switch (dtype.kind) {
    case "datetime":
      return dtype.nanos ? { nanoseconds: dtypeName(dtype) } : dtypeName(dtype);
    case "list":
      return { list: dtypeToJson(dtype.item) };
    case "struct":
      return { struct: dtype.fields.map((field) => [field.name, dtypeToJson(field.dtype)]) };
    case "category": {
      const { value, categories, ordered } = dtype;
      if (categories.kind !== "literal") return dtypeToJson(value);
      return { category: dtypeToJson(value), categories: valueToJson(categories.value) as unknown[], ordered };
    }
    default:
      return dtype.kind === "null" ? "float64" : dtypeName(dtype);
  }
}

/** Throws if the JSON is not a dtype. */
export function dtypeFromJson(json: DTypeJson): DType {
  if (typeof json === "string") return parseDType(json);
  if ("nanoseconds" in json) return { ...parseDType(json.nanoseconds), nanos: true } as DType;
  if ("list" in json) return listOf(dtypeFromJson(json.list));
  if ("struct" in json)
    return { kind: "struct", fields: json.struct.map(([name, field]) => ({ name: String(name), dtype: dtypeFromJson(field) })) };
  const value = dtypeFromJson(json.category);
  return categoryOf(valueFromJson(json.categories, listOf(value)) as Physical[], value, json.ordered === true);
}
