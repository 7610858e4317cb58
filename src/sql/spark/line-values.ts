import { type DType, INT64, valueType } from "../../plan/dtype.js";
import { ESCAPE, ESCAPED } from "../../plan/lines.js";
import { fragment, func, joined, raw, type SqlNode, stringNode } from "../nodes.js";
import { spark } from "./dialect.js";

// Values to and from the text of `plan/lines.ts`.

const MISSING = stringNode(ESCAPE);

const isText = (dtype: DType): boolean => ["str", "object"].includes(valueType(dtype).kind);
const isTimestamp = (dtype: DType): boolean => dtype.kind === "datetime" && !dtype.nanos;

/** The text of a value, or null. `depth` keeps the variables of nested lambdas apart. */
function toText(value: SqlNode, given: DType, depth: number): SqlNode {
  const [dtype, item] = [valueType(given), raw(`item${depth}`)];
  if (isText(dtype)) return value;
  if (isTimestamp(dtype)) return fragment`cast(unix_micros(cast(${value} as timestamp)) as string)`;
  switch (dtype.kind) {
    case "list":
      return fragment`to_json(transform(${value}, ${item} -> ${toText(item, dtype.item, depth + 1)}))`;
    case "struct": {
      const parts = dtype.fields.map((field) =>
        toText(fragment`${value}.${raw(spark.identifier(field.name))}`, field.dtype, depth),
      );
      return fragment`if(${value} is null, null, to_json(${func("array", parts)}))`;
    }
    case "binary":
      return func("hex", [value]);
    case "bool":
      return fragment`cast(cast(${value} as int) as string)`;
    case "date":
      return fragment`cast(unix_date(${value}) as string)`;
    case "float":
      return fragment`cast(cast(${value} as double) as string)`;
    default:
      return fragment`cast(${value} as string)`;
  }
}

function fromText(text: SqlNode, given: DType, depth: number): SqlNode {
  const [dtype, item] = [valueType(given), raw(`item${depth}`)];
  const parts = fragment`from_json(${text}, 'array<string>')`;
  if (isText(dtype)) return text;
  if (isTimestamp(dtype)) return fragment`cast(timestamp_micros(cast(${text} as bigint)) as timestamp_ntz)`;
  switch (dtype.kind) {
    case "list":
      return fragment`transform(${parts}, ${item} -> ${fromText(item, dtype.item, depth + 1)})`;
    case "struct": {
      const fields = dtype.fields.map((field, i) => fromText(fragment`${item}[${raw(String(i))}]`, field.dtype, depth + 1));
      // The lambda only names the parts, so that they are parsed once.
      return fragment`transform(array(${parts}), ${item} -> if(${item} is null, null, ${structOf(dtype.fields, fields)}))[0]`;
    }
    case "binary":
      return func("unhex", [text]);
    case "bool":
      return fragment`(${text} = '1')`;
    case "date":
      return fragment`date_from_unix_date(cast(${text} as int))`;
    default:
      return fragment`cast(${text} as ${spark.type(dtype)})`;
  }
}

function structOf(fields: readonly { readonly name: string }[], values: readonly SqlNode[]): SqlNode {
  return fragment`named_struct(${joined(fields.flatMap(({ name }, i) => [stringNode(name), values[i]]))})`;
}

function replacing(text: SqlNode, pairs: readonly (readonly [from: string, to: string])[]): SqlNode {
  return pairs.reduce((inner, [from, to]) => func("replace", [inner, stringNode(from), stringNode(to)]), text);
}

const ESCAPES = ESCAPED.map(([character, letter]) => [character, ESCAPE + letter] as const);
const UNESCAPES = ESCAPES.map(([character, escaped]) => [escaped, character] as const).reverse();

/** A value as a field of a line. */
export function toField(value: SqlNode, dtype: DType): SqlNode {
  const text = toText(fragment`cast(${value} as ${spark.type(dtype)})`, dtype, 0);
  return func("coalesce", [isText(dtype) ? replacing(text, ESCAPES) : text, MISSING]);
}

/** The value that `toField` wrote. */
export function fromField(field: SqlNode, dtype: DType): SqlNode {
  const present = fragment`if(${field} = ${MISSING}, null, ${field})`;
  if (!isText(dtype)) return fromText(present, dtype, 0);
  return fragment`if(contains(${field}, ${MISSING}), ${replacing(present, UNESCAPES)}, ${field})`;
}

/** The double that has the bits of an integer. Each step is exact, also for zeros, subnormal numbers and infinities. */
function fromBits(bits: SqlNode): SqlNode {
  const exponent = fragment`(shiftright(${bits}, 52) & 2047)`;
  const significand = fragment`((${bits} & ${raw(`${2 ** 52 - 1}L`)}) | shiftleft(least(${exponent}, 1L), 52))`;
  return fragment`${significand} * pow(2D, greatest(${exponent}, 1L) - 1075) * (shiftright(${bits}, 63) | 1)`;
}

/** A value that a function gave. `next` gives each of the fields that hold it, in turn. */
export function fromResult(next: () => SqlNode, given: DType): SqlNode {
  const [dtype, field] = [valueType(given), next()];
  if (dtype.kind === "float") return fragment`cast(${fromBits(fromField(field, INT64))} as ${spark.type(dtype)})`;
  if (dtype.kind !== "struct") return fromField(field, dtype);
  const values = dtype.fields.map((part) => fromResult(next, part.dtype));
  return fragment`if(${field} = '1', ${structOf(dtype.fields, values)}, null)`;
}

/** How many fields `fromResult` takes. */
export function resultWidth(given: DType): number {
  const dtype = valueType(given);
  return dtype.kind === "struct" ? dtype.fields.reduce((sum, field) => sum + resultWidth(field.dtype), 1) : 1;
}
