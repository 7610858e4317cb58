import duckdb from "@duckdb/node-bindings";
import { PintailError, quote } from "../../errors.js";
import {
  BINARY,
  BOOL,
  DATE,
  DATETIME,
  type DType,
  FLOAT32,
  FLOAT64,
  INT64,
  listOf,
  STR,
  TIMEDELTA,
  valueType,
} from "../../plan/dtype.js";
import type { Described } from "../engine.js";

const { Type } = duckdb;

export const STRING_BYTES = 16;
export const LONGEST_INLINE_STRING = 12;

const INTEGERS = [
  [Type.TINYINT, Type.UTINYINT, 8],
  [Type.SMALLINT, Type.USMALLINT, 16],
  [Type.INTEGER, Type.UINTEGER, 32],
  [Type.BIGINT, Type.UBIGINT, 64],
] as const;

const HELD_AS = new Map<duckdb.Type, DType>([
  ...INTEGERS.flatMap(([signed, unsigned, bits]): [duckdb.Type, DType][] => [
    [signed, { kind: "int", bits, signed: true }],
    [unsigned, { kind: "int", bits, signed: false }],
  ]),
  [Type.BOOLEAN, BOOL],
  [Type.FLOAT, FLOAT32],
  [Type.DOUBLE, FLOAT64],
  [Type.VARCHAR, STR],
  [Type.BLOB, BINARY],
  [Type.DATE, DATE],
  [Type.TIMESTAMP, DATETIME],
  [Type.TIMESTAMP_NS, { kind: "datetime", zone: null, nanos: true }],
]);

/** The dtype that is held exactly as this type, if there is one and it has no parameters. */
export function heldAs(type: duckdb.Type): DType | undefined {
  return HELD_AS.get(type);
}

/** The type that holds a dtype. */
export function typeId(dtype: DType): duckdb.Type {
  switch (dtype.kind) {
    case "int":
      return (INTEGERS.find((entry) => entry[2] === dtype.bits) ?? INTEGERS[3])[dtype.signed ? 0 : 1];
    case "float":
      return dtype.bits === 32 ? Type.FLOAT : Type.DOUBLE;
    case "datetime":
      return dtype.nanos ? Type.TIMESTAMP_NS : Type.TIMESTAMP;
    case "category":
      return typeId(dtype.value);
    default: {
      const { BOOLEAN, VARCHAR, BLOB, BIGINT, DECIMAL, LIST, STRUCT, DOUBLE } = Type;
      const ids = {
        bool: BOOLEAN,
        str: VARCHAR,
        object: VARCHAR,
        binary: BLOB,
        date: Type.DATE,
        timedelta: BIGINT,
        decimal: DECIMAL,
        list: LIST,
        struct: STRUCT,
        null: DOUBLE,
      };
      return ids[dtype.kind];
    }
  }
}

export function logicalType(given: DType): duckdb.LogicalType {
  const dtype = valueType(given);
  if (dtype.kind === "decimal") return duckdb.create_decimal_type(dtype.precision, dtype.scale);
  if (dtype.kind === "list") return duckdb.create_list_type(logicalType(dtype.item));
  if (dtype.kind !== "struct") return duckdb.create_logical_type(typeId(dtype));
  return duckdb.create_struct_type(
    dtype.fields.map((field) => logicalType(field.dtype)),
    dtype.fields.map((field) => field.name),
  );
}

/** The bytes of one decimal of this precision. */
export function decimalWidth(precision: number): 2 | 4 | 8 | 16 {
  return precision <= 4 ? 2 : precision <= 9 ? 4 : precision <= 18 ? 8 : 16;
}

/** The dtype for a column of one of DuckDB's types. */
export function describeType(name: string, type: duckdb.LogicalType): Described {
  const id = duckdb.get_type_id(type);
  const held = heldAs(id);
  if (held) return { name, dtype: held };
  const nested = (parts: readonly Described[], dtype: DType): Described => ({
    name,
    dtype,
    via: parts.some((part) => part.via) ? "cast" : undefined,
  });
  switch (id) {
    case Type.DECIMAL:
      return { name, dtype: { kind: "decimal", precision: duckdb.decimal_width(type), scale: duckdb.decimal_scale(type) } };
    case Type.TIMESTAMP_TZ:
      return { name, dtype: { kind: "datetime", zone: "UTC" }, via: "from_zoned" };
    case Type.TIMESTAMP_S:
    case Type.TIMESTAMP_MS:
      return { name, dtype: DATETIME, via: "cast" };
    case Type.INTERVAL:
      return { name, dtype: TIMEDELTA, via: "from_interval" };
    case Type.HUGEINT:
    case Type.UHUGEINT:
      return { name, dtype: INT64, via: "cast" };
    case Type.SQLNULL:
      return { name, dtype: FLOAT64, via: "cast" };
    case Type.LIST: {
      const item = describeType(name, duckdb.list_type_child_type(type));
      return nested([item], listOf(item.dtype));
    }
    case Type.ARRAY:
      return { name, dtype: listOf(describeType(name, duckdb.array_type_child_type(type)).dtype), via: "cast" };
    case Type.STRUCT: {
      const fields = Array.from({ length: duckdb.struct_type_child_count(type) }, (_, i) =>
        describeType(duckdb.struct_type_child_name(type, i), duckdb.struct_type_child_type(type, i)),
      );
      return nested(fields, { kind: "struct", fields: fields.map((field) => ({ name: field.name, dtype: field.dtype })) });
    }
    case Type.INVALID:
      throw new PintailError("WRONG_DTYPE", `The type of column ${quote(name)} is not known. Cast it in the SQL.`);
    default:
      return { name, dtype: STR, via: "cast" };
  }
}
