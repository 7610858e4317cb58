import type { DType } from "../plan/dtype.js";
import type { Field } from "../plan/table.js";

// Dtypes as TypeScript source.

export const isIdentifier = (name: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);

const property = (name: string, type: string): string => `${isIdentifier(name) ? name : JSON.stringify(name)}: ${type}`;

/** Nothing is known of gaps inside a list or a struct, so they are allowed. */
function typeText(dtype: DType, nullable: boolean): string {
  const present = presentText(dtype);
  return nullable && present !== "unknown" ? `${present} | null` : present;
}

function presentText(dtype: DType): string {
  switch (dtype.kind) {
    case "int":
    case "float":
    case "decimal":
    case "timedelta":
      return "number";
    case "bool":
      return "boolean";
    case "str":
      return "string";
    case "binary":
      return "Uint8Array";
    case "date":
    case "datetime":
      return "Date";
    case "period":
      return 'import("pintail").Period';
    case "category":
      return presentText(dtype.value);
    case "list":
      return `(${typeText(dtype.item, true)})[]`;
    case "struct":
      return `{ ${dtype.fields.map((field) => property(field.name, typeText(field.dtype, true))).join("; ")} }`;
    case "object":
    case "null":
      return "unknown";
  }
}

/** The type of a record of these columns. */
export function rowTypeText(columns: readonly Field[]): string {
  const lines = columns.map(({ label, expr }) => `  ${property(label as string, typeText(expr.dtype, expr.nullable))};\n`);
  return `{\n${lines.join("")}}`;
}
