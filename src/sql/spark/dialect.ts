import { type DType, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { formatTimestamp, MICROS_PER_DAY } from "../../plan/time.js";
import { formatDecimal } from "../../plan/value.js";
import type { Dialect } from "../dialect.js";
import { typedLiteral } from "../expression.js";
import { castNode, fragment, func, identifier, joined, raw, type SqlNode, stringNode } from "../nodes.js";
import { Templates } from "../templates.js";
import { SPARK_KEYWORDS } from "./keywords.js";
import { fenceLargeExpressions } from "./passes/fence.js";
import { hoist } from "./passes/hoist.js";
import { restate } from "./passes/restate.js";
import { readSparkSource } from "./read.js";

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
  period: "bigint",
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
      // Spark's timestamps stop at microseconds.
      return raw(dtype.nanos ? "bigint" : "timestamp_ntz");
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

const SUFFIXES = new Map(Object.entries({ tinyint: "Y", smallint: "S", int: "", bigint: "L" }));

function integerLiteral(value: Physical, dtype: DType): SqlNode {
  const held = dtype.kind === "int" ? (dtype.signed ? SIGNED : UNSIGNED)[dtype.bits] : "bigint";
  return SUFFIXES.has(held) ? raw(`${value}${SUFFIXES.get(held)}`) : castNode(raw(String(value)), type(dtype));
}

function floatLiteral(value: number, dtype: DType): SqlNode {
  if (Object.is(value, -0) || !Number.isFinite(value))
    return castNode(stringNode(value === 0 ? "-0.0" : String(value)), type(dtype));
  // The digits of a float32 are those of the float64 that holds it, and Spark checks their range before it rounds.
  return dtype.kind === "float" && dtype.bits === 32 ? castNode(raw(`${value}D`), type(dtype)) : raw(`${value}D`);
}

/** Null for a year that does not have four digits. */
function timeText(micros: bigint): string | null {
  return micros > -30_000_000_000_000_000n && micros < 250_000_000_000_000_000n ? formatTimestamp(micros) : null;
}

function literal(value: Physical, dtype: DType): SqlNode {
  switch (dtype.kind) {
    case "bool":
      return raw(String(value));
    case "str":
    case "object":
      return stringNode(value as string);
    case "float":
      return floatLiteral(value as number, dtype);
    case "decimal":
      return castNode(stringNode(formatDecimal(value as bigint, dtype.scale)), type(dtype));
    case "binary":
      return func("unhex", [stringNode(Buffer.from(value as Uint8Array).toString("hex"))]);
    case "date": {
      const text = timeText(BigInt(value as number) * MICROS_PER_DAY);
      return text ? fragment`date ${stringNode(text.slice(0, 10))}` : func("date_from_unix_date", [raw(String(value))]);
    }
    case "datetime": {
      if (dtype.nanos) return integerLiteral(value, dtype);
      const text = timeText(value as bigint);
      if (text) return fragment`timestamp_ntz ${stringNode(text)}`;
      return fragment`(timestamp_ntz '1970-01-01' + interval '0.000001' second * ${integerLiteral(value, dtype)})`;
    }
    case "list": {
      const items = (value as Physical[]).map((item) => typedLiteral({ value: item, dtype: dtype.item }, spark));
      return items.length ? func("array", items) : castNode(raw("array()"), type(dtype));
    }
    case "struct":
      return func(
        "named_struct",
        dtype.fields.flatMap((field, i) => [
          stringNode(field.name),
          typedLiteral({ value: (value as Physical[])[i], dtype: field.dtype }, spark),
        ]),
      );
    default:
      return integerLiteral(value, dtype);
  }
}

const templates = new Templates("spark");

export const spark: Dialect = {
  name: "spark",
  title: "Spark",
  templates,
  keepsScanOrder: false,
  headTakesAnyRows: true,
  fencesLimits: false,
  typesNumbers: true,
  enclosesWindowNames: true,
  quoting: "backslashes",
  requiredPasses: [restate, (query) => fenceLargeExpressions(query, templates), (query) => hoist(query, templates)],
  defaultNulls: { ascending: "first", descending: "last" },
  identifier: (name) =>
    /^[A-Za-z_]\w*$/.test(name) && !SPARK_KEYWORDS.has(name.toLowerCase()) ? name : `\`${name.replaceAll("`", "``")}\``,
  // The brace is escaped so that no session takes the text for a variable.
  string: (value) => `'${value.replace(/['\\]|(?<=\$)\{/g, "\\$&").replaceAll("\0", "\\u0000")}'`,
  placeholder: () => "?",
  type,
  literal,
  read: readSparkSource,
  partitionHint: ({ count, shuffle }) => raw(`/*+ ${shuffle ? "repartition" : "coalesce"}(${count}) */`),
};
