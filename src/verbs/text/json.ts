import { call, cases, cast, coalesce, compare, concatText, float, notNull, retype, text, when } from "../../plan/build.js";
import { DATETIME, type DType, FLOAT64, INT64, STR, someDType, TIMEDELTA } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { engineFieldNames } from "../../plan/names.js";
import { fieldsOf, mapItems } from "../../plan/nested.js";
import { JSON_MARK, OBJECT_TAG } from "../../plan/object.js";

// Lists and structs as JSON text. An engine would write some values as it holds them, so that text is put together here.

const toJson = (x: Expr): Expr => call("to_json", [x], STR);

function engineMiswrites(dtype: DType, marked: boolean): boolean {
  switch (dtype.kind) {
    case "struct":
      return engineFieldNames(dtype.fields).some((name, i) => name !== dtype.fields[i].name);
    case "datetime":
      return marked || dtype.zone !== null;
    case "date":
      return marked;
    case "decimal":
      return dtype.precision === dtype.scale;
    default:
      return ["object", "timedelta", "period", "binary"].includes(dtype.kind);
  }
}

/** A decimal's digits. DuckDB leaves out the 0 before the point if the dtype has no place for it, and JSON needs it. */
export function decimalText(x: Expr): Expr {
  const digits = cast(x, STR);
  if (x.dtype.kind !== "decimal" || x.dtype.precision > x.dtype.scale) return digits;
  const replace = (within: Expr, from: string, to: string): Expr => call("text_replace", [within, text(from), text(to)], STR);
  return replace(replace(digits, "0.", "."), ".", "0.");
}

function objectJson(x: Expr, marked: boolean): Expr {
  const [tag, body] = (["object_tag", "object_body"] as const).map((fn) => call(fn, [retype(x, STR)], STR));
  const read = (dtype: DType): Expr => call("try_cast", [body], dtype, { nullable: true });
  const is = (kind: keyof typeof OBJECT_TAG): Expr => compare("eq", tag, text(OBJECT_TAG[kind]));
  const micros = when(is("datetime"), read(INT64));
  return cases(
    [
      [is("str"), toJson(body)],
      [is("float"), toJson(read(FLOAT64))],
      [is("datetime"), jsonText(call("from_micros", [micros], DATETIME), marked)],
      [is("timedelta"), jsonText(retype(read(INT64), TIMEDELTA), marked)],
    ],
    body,
  );
}

function timeJson(x: Expr, marked: boolean): Expr {
  if (marked)
    return concatText(JSON_MARK.time, toJson(call("from_micros", [call("to_micros", [cast(x, DATETIME)], INT64)], DATETIME)));
  return concatText('"', call("text_replace", [toJson(x), text('"'), text("")], STR), 'Z"');
}

/**
 * The values as JSON; null where they are missing. Timedeltas are milliseconds, bytes are base64, and zoned times are in UTC.
 * `marked` puts a `JSON_MARK` before times and bytes, for an `object` column to read them back.
 */
export function jsonText(x: Expr, marked = false): Expr {
  if (!someDType(x.dtype, (part) => engineMiswrites(part, marked))) return toJson(x);
  const orNull = (part: Expr): Expr => coalesce(jsonText(part, marked), text("null"));
  switch (x.dtype.kind) {
    case "list":
      return when(
        notNull(x),
        concatText("[", coalesce(call("text_join", [mapItems(x, orNull), text(",")], STR, { nullable: true }), text("")), "]"),
      );
    case "struct": {
      const members = fieldsOf(x).flatMap(({ name, value }, i) => [`${i ? "," : "{"}${JSON.stringify(name)}:`, orNull(value)]);
      return when(notNull(x), concatText(...members, "}"));
    }
    case "object":
      return objectJson(x, marked);
    case "timedelta":
      return toJson(call("divide", [cast(retype(x, INT64), FLOAT64), float(1000)], FLOAT64));
    case "period":
      return toJson(cast(x, STR));
    case "binary":
      return concatText(`${marked ? JSON_MARK.bytes : ""}"`, call("file_base64", [x], STR), '"');
    case "decimal":
      return decimalText(x);
    default:
      return timeJson(x, marked);
  }
}
