import { BINARY, DATE, DATETIME, type DType, FLOAT32, FLOAT64, STR, TIMEDELTA, UINT64 } from "../../../plan/dtype.js";
import { MOST_DIGITS } from "../numbers.js";
import type { ServerColumn } from "../server.js";

const INTEGER_BITS = { tinyint: 8, smallint: 16, int: 32, bigint: 64, mediumint: 32, year: 16 } as const;

const DTYPES: Readonly<Record<string, DType>> = {
  float: FLOAT32,
  double: FLOAT64,
  bit: UINT64,
  date: DATE,
  datetime: DATETIME,
  timestamp: DATETIME,
  time: TIMEDELTA,
};

const BYTES = /binary|blob|geom|point|linestring|polygon|vector/;

/** A column from its type as the server prints it, such as `decimal(10,2) unsigned`. */
export function mysqlColumn(name: string, type: string): ServerColumn {
  const [, base, first, second] = /^(\w*)(?:\((\d+)(?:,(\d+))?\))?/.exec(type) as string[];
  const bits = INTEGER_BITS[base as keyof typeof INTEGER_BITS];
  if (bits) return { name, type, dtype: { kind: "int", bits, signed: !type.includes("unsigned") } };
  if (base === "decimal") {
    const [precision, scale] = [Number(first), Number(second ?? 0)];
    if (precision <= MOST_DIGITS) return { name, type, dtype: { kind: "decimal", precision, scale } };
    return { name, type, dtype: STR, isWide: true, decimals: scale };
  }
  const dtype = DTYPES[base] ?? (BYTES.test(base) ? BINARY : STR);
  if (dtype === DATETIME || dtype === TIMEDELTA) return { name, type, dtype, decimals: Number(first ?? 0) };
  return dtype.kind === "float" && second ? { name, type, dtype, decimals: Number(second) } : { name, type, dtype };
}

function typeFor(dtype: DType): string | undefined {
  switch (dtype.kind) {
    case "int":
      return `${Object.entries(INTEGER_BITS).find(([, bits]) => bits === dtype.bits)?.[0]}${dtype.signed ? "" : " unsigned"}`;
    case "float":
      return dtype.bits === 32 ? "float" : "double";
    case "decimal":
      return `decimal(${dtype.precision},${dtype.scale})`;
    case "str":
    case "object":
    case "period":
      return "longtext";
    default:
      // A TIMESTAMP ends in 2038, and a TIME at 838 hours.
      return { bool: "tinyint(1)", binary: "longblob", date: "date", datetime: "datetime(6)", timedelta: "bigint" }[
        dtype.kind as string
      ];
  }
}

export function newMysqlColumn(name: string, dtype: DType): ServerColumn | null {
  const type = typeFor(dtype);
  return type ? mysqlColumn(name, type) : null;
}
