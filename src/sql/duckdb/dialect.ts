import { type DType, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { engineFieldNames } from "../../plan/names.js";
import { formatTimestamp, MICROS_PER_DAY } from "../../plan/time.js";
import { formatDecimal } from "../../plan/value.js";
import type { Dialect } from "../dialect.js";
import { typedLiteral } from "../expression.js";
import { castNode, fragment, func, identifier, joined, raw, type SqlNode, stringNode } from "../nodes.js";
import { Templates } from "../templates.js";
import { DUCKDB_KEYWORDS } from "./keywords.js";
import { guardRowNumbers } from "./range-filters.js";
import { readDuckDBSource } from "./read.js";
import { neededSettingIn } from "./settings.js";
import { unconfinedCall } from "./unconfined.js";
import { spreadHashes } from "./wide-selects.js";

const INTEGERS = { 8: "tinyint", 16: "smallint", 32: "integer", 64: "bigint" };
const SIMPLE = {
  bool: "boolean",
  str: "varchar",
  object: "varchar",
  binary: "blob",
  date: "date",
  timedelta: "bigint",
  period: "bigint",
  null: "double",
};

function type(dtype: DType): SqlNode {
  switch (dtype.kind) {
    case "int":
      return raw(`${dtype.signed ? "" : "u"}${INTEGERS[dtype.bits]}`);
    case "float":
      return raw(dtype.bits === 32 ? "float" : "double");
    case "decimal":
      return raw(`decimal(${dtype.precision}, ${dtype.scale})`);
    case "datetime":
      return raw(dtype.nanos ? "timestamp_ns" : "timestamp");
    case "category":
      return type(valueType(dtype));
    case "list":
      return fragment`${type(dtype.item)}[]`;
    case "struct": {
      const names = engineFieldNames(dtype.fields);
      return fragment`struct(${joined(dtype.fields.map((field, i) => fragment`${identifier(names[i])} ${type(field.dtype)}`))})`;
    }
    default:
      return raw(SIMPLE[dtype.kind]);
  }
}

function timeLiteral(count: bigint, dtype: DType): SqlNode {
  if (dtype.kind === "datetime" && dtype.nanos) return func("make_timestamp_ns", [raw(String(count))]);
  const text = count > -60_000_000_000_000_000n && count < 250_000_000_000_000_000n ? formatTimestamp(count) : null;
  if (text === null) return castNode(func("make_timestamp", [raw(String(count))]), type(dtype));
  return dtype.kind === "date" ? fragment`date ${stringNode(text.slice(0, 10))}` : fragment`timestamp ${stringNode(text)}`;
}

function literal(value: Physical, dtype: DType): SqlNode {
  switch (dtype.kind) {
    case "bool":
      return raw(String(value));
    case "str":
    case "object":
      return stringNode(value as string);
    case "float":
      // Plain digits would pass through a decimal, and so round twice.
      if (/^-?[\d.]{1,15}$/.test(String(value)) && !Object.is(value, -0) && dtype.bits === 64) break;
      return castNode(stringNode(Object.is(value, -0) ? "-0.0" : String(value)), type(dtype));
    case "decimal":
      return castNode(stringNode(formatDecimal(value as bigint, dtype.scale)), type(dtype));
    case "binary":
      return func("from_hex", [stringNode(Buffer.from(value as Uint8Array).toString("hex"))]);
    case "date":
      return timeLiteral(BigInt(value as number) * MICROS_PER_DAY, dtype);
    case "datetime":
      return timeLiteral(value as bigint, dtype);
    case "list": {
      const items = (value as Physical[]).map((item) => typedLiteral({ value: item, dtype: dtype.item }, duckdb));
      return items.length ? fragment`[${joined(items)}]` : castNode(raw("[]"), type(dtype));
    }
    case "struct": {
      const fields = dtype.fields.map((field, i) =>
        typedLiteral({ value: (value as Physical[])[i], dtype: field.dtype }, duckdb),
      );
      return castNode(func("row", fields), type(dtype));
    }
  }
  return castNode(raw(String(value)), type(dtype));
}

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export const duckdb: Dialect = {
  name: "duckdb",
  title: "DuckDB",
  templates: new Templates("duckdb"),
  keepsScanOrder: true,
  headTakesAnyRows: false,
  fencesLimits: true,
  requiredPasses: [guardRowNumbers, spreadHashes],
  defaultNulls: { ascending: "last", descending: "last" },
  identifier: (name) =>
    /^[A-Za-z_]\w*$/.test(name) && !DUCKDB_KEYWORDS.has(name.toLowerCase()) ? name : `"${name.replaceAll('"', '""')}"`,
  // A NUL would end the statement's text.
  string: (value) => (value.includes("\0") ? `(${value.split("\0").map(quoted).join(" || chr(0) || ")})` : quoted(value)),
  placeholder: (position) => `$${position}`,
  type,
  literal,
  read: readDuckDBSource,
  unconfinedCall,
  neededSettingIn,
  writtenNames: (relation) => fragment`select column_name from (describe ${relation})`,
  partitionHint: () => null,
};
