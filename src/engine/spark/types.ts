import {
  BINARY,
  BOOL,
  DATE,
  DATETIME,
  type DType,
  FLOAT32,
  FLOAT64,
  INT8,
  INT32,
  INT64,
  listOf,
  STR,
  TIMEDELTA,
} from "../../plan/dtype.js";
import type { FunctionTaking } from "../../plan/functions.js";
import type { DescribedColumn } from "../engine.js";
import type { DataType } from "./protocol.js";

const SIMPLE: Readonly<Record<string, readonly [dtype: DType, via?: FunctionTaking<1>]>> = {
  null: [FLOAT64, "cast"],
  binary: [BINARY],
  boolean: [BOOL],
  byte: [INT8],
  short: [{ kind: "int", bits: 16, signed: true }],
  integer: [INT32],
  long: [INT64],
  float: [FLOAT32],
  double: [FLOAT64],
  date: [DATE],
  timestamp: [{ kind: "datetime", zone: "UTC" }, "from_zoned"],
  timestampNtz: [DATETIME],
  dayTimeInterval: [TIMEDELTA, "from_interval"],
};

/** Inside a list or a struct only a cast can convert, and a cast of an interval counts seconds. */
function describePart(name: string, type: DataType): DescribedColumn {
  return type.dayTimeInterval ? { name, dtype: STR, via: "cast" } : describeType(name, type);
}

function describeType(name: string, type: DataType): DescribedColumn {
  const nested = (parts: readonly DescribedColumn[], dtype: DType): DescribedColumn => ({
    name,
    dtype,
    via: parts.some((part) => part.via) ? "cast" : undefined,
  });
  if (type.decimal)
    return { name, dtype: { kind: "decimal", precision: type.decimal.precision ?? 10, scale: type.decimal.scale ?? 0 } };
  // Another collation would make unequal text compare as equal.
  if (type.string && (type.string.collation || "UTF8_BINARY") === "UTF8_BINARY") return { name, dtype: STR };
  if (type.array) {
    const item = describePart(name, type.array.elementType);
    return nested([item], listOf(item.dtype));
  }
  if (type.struct) {
    const fields = type.struct.fields.map((field) => describePart(field.name ?? "", field.dataType));
    return nested(fields, { kind: "struct", fields: fields.map((field) => ({ name: field.name, dtype: field.dtype })) });
  }
  const [dtype, via] = SIMPLE[Object.keys(type)[0]] ?? [STR, "cast"];
  return { name, dtype, via };
}

/** The dtypes for the columns of one of Spark's schemas. A type with no dtype, such as a map, is read as text. */
export function describeSchema(schema: DataType): DescribedColumn[] {
  return (schema.struct?.fields ?? []).map(({ name = "", dataType }) => describeType(name, dataType));
}
