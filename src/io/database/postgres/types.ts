import {
  BINARY,
  BOOL,
  DATE,
  DATETIME,
  type DType,
  FLOAT32,
  FLOAT64,
  INT32,
  INT64,
  listOf,
  STR,
  sameType,
  TIMEDELTA,
} from "../../../plan/dtype.js";
import { fragment, raw, type SqlNode } from "../../../sql/nodes.js";
import { MOST_DIGITS } from "../numbers.js";
import type { ServerColumn } from "../server.js";
import type { PostgresField } from "./wire.js";

/** The types whose binary form `decode.ts` reads: the name, the ids of the type and of its array, and the dtype. */
const TYPES: readonly (readonly [string, number, number, DType])[] = [
  ["boolean", 16, 1000, BOOL],
  ["smallint", 21, 1005, { kind: "int", bits: 16, signed: true }],
  ["integer", 23, 1007, INT32],
  ["bigint", 20, 1016, INT64],
  ["real", 700, 1021, FLOAT32],
  ["double precision", 701, 1022, FLOAT64],
  ["text", 25, 1009, STR],
  ["varchar", 1043, 1015, STR],
  ["char", 1042, 1014, STR],
  ["bytea", 17, 1001, BINARY],
  ["date", 1082, 1182, DATE],
  ["timestamp", 1114, 1115, DATETIME],
  ["timestamptz", 1184, 1185, { kind: "datetime", zone: "UTC" }],
  ["interval", 1186, 1187, TIMEDELTA],
  ["numeric", 1700, 1231, STR],
];

/** Any other type is read as its text. Arrays of these are still lists. */
const AS_TEXT = new Map([
  [2950, "uuid"],
  [2951, "uuid[]"],
  [114, "json"],
  [199, "json[]"],
  [3802, "jsonb"],
  [3807, "jsonb[]"],
]);

const isDecoded = ({ type }: ServerColumn): boolean => TYPES.some(([name]) => name === type.replace(/\(.*|\[\]/, ""));

function numeric(modifier: number): Omit<ServerColumn, "name"> {
  if (modifier < 0) return { type: "numeric", dtype: STR, isWide: true };
  // The scale has 11 bits, and may be negative.
  const [precision, scale] = [(modifier - 4) >> 16, ((modifier - 4) << 21) >> 21];
  const type = `numeric(${precision},${scale})`;
  if (precision <= MOST_DIGITS && scale >= 0 && scale <= precision) return { type, dtype: { kind: "decimal", precision, scale } };
  return { type, dtype: STR, isWide: true, decimals: Math.max(scale, 0) };
}

function scalar(type: string, dtype: DType, modifier: number): Omit<ServerColumn, "name"> {
  if (type === "numeric") return numeric(modifier);
  const digits = modifier & 0xffff;
  return (dtype.kind === "datetime" || dtype.kind === "timedelta") && digits < 6
    ? { type, dtype, decimals: digits }
    : { type, dtype };
}

export function postgresColumn({ name, dataTypeID: id, dataTypeModifier: modifier }: PostgresField): ServerColumn {
  const known = TYPES.find(([, own, array]) => id === own || id === array);
  if (!known) {
    const type = AS_TEXT.get(id) ?? `oid ${id}`;
    return { name, type, dtype: type.endsWith("[]") ? listOf(STR) : STR };
  }
  const item = scalar(known[0], known[3], modifier);
  if (id === known[1]) return { name, ...item };
  return { name, type: `${item.type}[]`, dtype: listOf(item.isWide ? FLOAT64 : item.dtype), decimals: item.decimals };
}

/** The cast that a column needs before it can be decoded as its dtype, if any. */
export function castFor(column: ServerColumn): string | null {
  const { dtype, type } = column;
  const [item, brackets] = dtype.kind === "list" ? [dtype.item, "[]"] : [dtype, ""];
  if (isDecoded(column) && (item.kind === "decimal" || !type.startsWith("numeric"))) return null;
  return (item.kind === "float" ? "float8" : "text") + brackets;
}

export function postgresSelection(column: ServerColumn, reference: SqlNode): SqlNode {
  const cast = castFor(column);
  return cast ? fragment`${reference}::${raw(cast)}` : reference;
}

/** The dtype of the narrowest type that holds a dtype. */
function widened(dtype: DType): DType {
  if (dtype.kind === "datetime") return { kind: "datetime", zone: dtype.zone && "UTC" };
  if (dtype.kind !== "int") return dtype.kind === "object" || dtype.kind === "period" ? STR : dtype;
  const bits = Math.max(16, dtype.signed ? dtype.bits : 2 * dtype.bits);
  return bits > 64 ? { kind: "decimal", precision: 20, scale: 0 } : { kind: "int", bits: bits as 16 | 32 | 64, signed: true };
}

export function newPostgresColumn(name: string, given: DType): ServerColumn | null {
  if (given.kind === "list") {
    const item = ["list", "object", "period", "category"].includes(given.item.kind) ? null : newPostgresColumn(name, given.item);
    return item && { name, type: `${item.type}[]`, dtype: listOf(item.dtype) };
  }
  const dtype = widened(given);
  const type =
    dtype.kind === "decimal" ? `numeric(${dtype.precision},${dtype.scale})` : TYPES.find((one) => sameType(one[3], dtype))?.[0];
  return type ? { name, type, dtype } : null;
}
