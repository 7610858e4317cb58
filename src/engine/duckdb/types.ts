import duckdb from "@duckdb/node-bindings";
import { PintailError, quote } from "../../errors.js";
import {
  BINARY,
  BOOL,
  DATE,
  DATETIME,
  type DType,
  depthOf,
  FLOAT32,
  FLOAT64,
  INT64,
  listOf,
  STR,
  TIMEDELTA,
  valueType,
} from "../../plan/dtype.js";
import { engineFieldNames } from "../../plan/names.js";
import { MOST_NESTING, nestedTooDeep } from "../../plan/nesting.js";
import { conversionTemplate, type TypeConversion } from "../../sql/duckdb/conversions.js";
import type { DescribedColumn } from "../engine.js";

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
export function dtypeHeldAs(type: duckdb.Type): DType | undefined {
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
        period: BIGINT,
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
    engineFieldNames(dtype.fields),
  );
}

/** The bytes of one decimal of this precision. */
export function decimalWidth(precision: number): 2 | 4 | 8 | 16 {
  return precision <= 4 ? 2 : precision <= 9 ? 4 : precision <= 18 ? 8 : 16;
}

/** A dtype, and how values of one of DuckDB's types come to be held as it. */
interface HeldType {
  readonly dtype: DType;
  /** Null: they are held so already. */
  readonly conversion: TypeConversion | null;
}

function heldList(item: HeldType, source: "list" | "array" | "map"): HeldType {
  const needed = source !== "list" || item.conversion;
  return { dtype: listOf(item.dtype), conversion: needed ? { source, item: item.conversion } : null };
}

function heldStruct(fields: readonly (HeldType & { readonly name: string })[]): HeldType {
  // The fields of SQL's `row(…)` have no names.
  const unnamed = fields.some(({ name }) => !name);
  const dtype: DType = { kind: "struct", fields: fields.map(({ name, dtype }, i) => ({ name: name || `c${i}`, dtype })) };
  const conversions = fields.map(({ conversion }) => conversion);
  return { dtype, conversion: unnamed || conversions.some(Boolean) ? { source: "struct", fields: conversions } : null };
}

function heldTypeOf(name: string, type: duckdb.LogicalType): HeldType {
  const id = duckdb.get_type_id(type);
  const held = dtypeHeldAs(id);
  if (held) return { dtype: held, conversion: null };
  switch (id) {
    case Type.DECIMAL:
      return {
        dtype: { kind: "decimal", precision: duckdb.decimal_width(type), scale: duckdb.decimal_scale(type) },
        conversion: null,
      };
    case Type.TIMESTAMP_TZ:
      return { dtype: { kind: "datetime", zone: "UTC" }, conversion: "from_zoned" };
    case Type.TIMESTAMP_S:
    case Type.TIMESTAMP_MS:
      return { dtype: DATETIME, conversion: "cast" };
    case Type.INTERVAL:
      return { dtype: TIMEDELTA, conversion: "from_interval" };
    case Type.HUGEINT:
    case Type.UHUGEINT:
      return { dtype: INT64, conversion: "cast" };
    case Type.SQLNULL:
      return { dtype: FLOAT64, conversion: "cast" };
    case Type.LIST:
      return heldList(heldTypeOf(name, duckdb.list_type_child_type(type)), "list");
    case Type.ARRAY:
      return heldList(heldTypeOf(name, duckdb.array_type_child_type(type)), "array");
    case Type.MAP: {
      const [key, value] = [duckdb.map_type_key_type(type), duckdb.map_type_value_type(type)].map((part) =>
        heldTypeOf(name, part),
      );
      return heldList(
        heldStruct([
          { name: "key", ...key },
          { name: "value", ...value },
        ]),
        "map",
      );
    }
    case Type.STRUCT:
      return heldStruct(
        Array.from({ length: duckdb.struct_type_child_count(type) }, (_, i) => ({
          name: duckdb.struct_type_child_name(type, i),
          ...heldTypeOf(name, duckdb.struct_type_child_type(type, i)),
        })),
      );
    case Type.INVALID:
      throw new PintailError("WRONG_DTYPE", `The type of column ${quote(name)} is not known. Cast it in the SQL.`);
    default:
      return { dtype: STR, conversion: "cast" };
  }
}

/** The dtype for a column of one of DuckDB's types. A map is a list of its entries; a type with no dtype is text. */
export function describeType(name: string, type: duckdb.LogicalType): DescribedColumn {
  const { dtype, conversion } = heldTypeOf(name, type);
  if (depthOf(dtype) > MOST_NESTING) throw nestedTooDeep(`Column ${quote(name)}`);
  return conversion ? { name, dtype, via: conversionTemplate(conversion) } : { name, dtype };
}
