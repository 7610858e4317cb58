import { PintailError } from "../../errors.js";
import { type DType, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { formatTimestamp } from "../../plan/time.js";
import { formatDecimal } from "../../plan/value.js";
import type { Dialect } from "../dialect.js";
import { typedLiteral } from "../expression.js";
import { cast, fragment, func, identifier, joined, raw, type SqlNode, string } from "../nodes.js";
import { Templates } from "../templates.js";
import { read } from "./read.js";

const SIGNED = { 8: "tinyint", 16: "smallint", 32: "int", 64: "bigint" };
// Spark has no unsigned integers, so the next wider type holds them.
const UNSIGNED = { 8: "smallint", 16: "int", 32: "bigint", 64: "decimal(20, 0)" };
const SIMPLE = {
  bool: "boolean",
  str: "string",
  object: "string",
  binary: "binary",
  date: "date",
  timedelta: "bigint",
  null: "double",
};

function type(dtype: DType): SqlNode {
  switch (dtype.kind) {
    case "int":
      return raw((dtype.signed ? SIGNED : UNSIGNED)[dtype.bits]);
    case "float":
      return raw(dtype.bits === 32 ? "float" : "double");
    case "decimal":
      return raw(`decimal(${dtype.precision}, ${dtype.scale})`);
    case "datetime":
      if (dtype.nanos) throw new PintailError("UNSUPPORTED", "Datetimes in nanoseconds are not on Spark.");
      return raw("timestamp_ntz");
    case "category":
      return type(valueType(dtype));
    case "list":
      return fragment`array<${type(dtype.item)}>`;
    case "struct":
      return fragment`struct<${joined(dtype.fields.map((field) => fragment`${identifier(field.name)}: ${type(field.dtype)}`))}>`;
    default:
      return raw(SIMPLE[dtype.kind]);
  }
}

function literal(value: Physical, dtype: DType): SqlNode {
  switch (dtype.kind) {
    case "bool":
      return raw(String(value));
    case "str":
    case "object":
      return string(value as string);
    case "float":
      return cast(string(Object.is(value, -0) ? "-0.0" : String(value)), type(dtype));
    case "decimal":
      return cast(string(formatDecimal(value as bigint, dtype.scale)), type(dtype));
    case "binary":
      return func("unhex", [string(Buffer.from(value as Uint8Array).toString("hex"))]);
    case "date":
      return func("date_from_unix_date", [raw(String(value))]);
    case "datetime":
      return cast(string(formatTimestamp(value as bigint)), type(dtype));
    case "list": {
      const items = (value as Physical[]).map((item) => typedLiteral({ value: item, dtype: dtype.item }, spark));
      return items.length ? func("array", items) : cast(raw("array()"), type(dtype));
    }
    case "struct":
      return func(
        "named_struct",
        dtype.fields.flatMap((field, i) => [
          string(field.name),
          typedLiteral({ value: (value as Physical[])[i], dtype: field.dtype }, spark),
        ]),
      );
    default:
      return cast(raw(String(value)), type(dtype));
  }
}

export const spark: Dialect = {
  name: "spark",
  title: "Spark",
  templates: new Templates("spark"),
  keepsScanOrder: false,
  headTakesAnyRows: true,
  fencesLimits: false,
  requiredPasses: [],
  defaultNulls: { ascending: "first", descending: "last" },
  identifier: (name) => `\`${name.replaceAll("`", "``")}\``,
  // The brace is escaped so that no session takes the text for a variable.
  string: (value) => `'${value.replace(/['\\]|(?<=\$)\{/g, "\\$&").replaceAll("\0", "\\u0000")}'`,
  placeholder: () => "?",
  type,
  literal,
  read,
  partitionHint: ({ count, shuffle }) => raw(`/*+ ${shuffle ? "repartition" : "coalesce"}(${count}) */`),
};
