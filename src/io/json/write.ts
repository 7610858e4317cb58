import type { RunOptions } from "../../engine/engine.js";
import { streamBatches } from "../../engine/execute.js";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { flag, oneOf } from "../../options/arguments.js";
import { call, cast, coalesce, compare, concatText, countRows, float, int, TRUE, text, when } from "../../plan/build.js";
import { DATETIME, type DType, FLOAT64, INT64, STR, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { groupRows } from "../../plan/rows.js";
import { type Field, type Table, withColumns } from "../../plan/table.js";
import { LINES_COPY } from "../../sql/duckdb/copy.js";
import { toMicros } from "../../verbs/convert.js";
import { namedLevels, tableQuery } from "../../verbs/queries.js";
import { decimalText, jsonText } from "../../verbs/text/json.js";
import { fetchAggregates } from "../fetch-aggregates.js";
import { badFile } from "../file-errors.js";
import { optional } from "../read/options.js";
import { UTF8 } from "../text/encodings.js";
import { exampleOf, holds, replaced } from "../text/expressions.js";
import { textHead } from "../text/text-file.js";
import { eachKind, formatTime } from "../write/cells.js";
import { type Given, wantsGzip, writtenFields } from "../write/options.js";
import { copyQuery, withStored } from "../write/query.js";
import { type Destination, type FileOutput, type FileWriter, requestedFiles } from "../write/table.js";
import { openForAppend, writeText, writeThrough } from "../write/text-output.js";
import { type JsonOrient, LINES_EXTENSION, ORIENTS } from "./options.js";

export const TO_JSON_OPTIONS = ["index", "columns", "orient", "lines", "dateFormat", "mode", "partitionCols", "compression"];

const toJson = (x: Expr): Expr => call("to_json", [x], STR);

/** A column as JSON text. JSON has no infinity, so that is null, as in pandas. */
export function jsonOf(column: Expr, epoch: boolean): Expr {
  const written = eachKind(column, (x, isJson) => {
    const { dtype } = x;
    const millis = (): Expr => cast(call("int_floor_divide", [toMicros(x), int(1000)], INT64), STR);
    switch (dtype.kind) {
      case "int":
      case "bool":
        return cast(x, STR);
      case "decimal":
        return decimalText(x);
      case "float":
        return when(
          x.finite ? TRUE : compare("lt", call("abs", [cast(x, FLOAT64)], FLOAT64), float(Infinity)),
          call("float_text", [x], STR),
        );
      case "date":
        return epoch ? millis() : formatTime(cast(x, DATETIME), '"%Y-%m-%d"');
      case "datetime": {
        // Milliseconds, as pandas and JavaScript write them, unless there is more to keep.
        const full = formatTime(x, `"%Y-%m-%dT%H:%M:%S.${dtype.nanos ? "%n" : "%f"}${dtype.zone === null ? "" : "Z"}"`);
        return epoch ? millis() : replaced(full, '(\\.(?:\\d{3})+?)(?:000)*(Z?")$', "\\1\\2");
      }
      case "timedelta":
        return replaced(
          call("float_text", [call("divide", [cast(toMicros(x), FLOAT64), float(1000)], FLOAT64)], STR),
          "\\.0$",
          "",
        );
      case "binary":
        return toJson(call("file_base64", [x], STR));
      default:
        return isJson ? x : jsonText(x);
    }
  });
  return coalesce(written, text("null"));
}

const separated = (parts: readonly (readonly (string | Expr)[])[]): (string | Expr)[] =>
  parts.flatMap((part, i) => (i ? [",", ...part] : part));

/** Builds the text of rows. Its fields already hold JSON text. */
export const objectOf = (fields: readonly Field[]): Expr =>
  concatText("{", ...separated(fields.map(({ label, expr }) => [`${JSON.stringify(label)}:`, expr])), "}");
const arrayOf = (fields: readonly Field[]): Expr => concatText("[", ...separated(fields.map(({ expr }) => [expr])), "]");
const labelOf = (levels: readonly Field[]): Expr => (levels.length === 1 ? levels[0].expr : arrayOf(levels));

function keyOf(levels: readonly Field[]): Expr {
  const label = labelOf(levels);
  return when(holds(label, '^"'), label, toJson(label));
}

const SCHEMA_TYPES: Partial<Record<DType["kind"], string>> = {
  int: "integer",
  float: "number",
  decimal: "number",
  bool: "boolean",
  str: "string",
  datetime: "datetime",
};

interface Document {
  readonly orient: JsonOrient;
  /** How many of the table's first columns are index levels. */
  readonly levels: number;
  readonly isSeries: boolean;
  readonly name: string | null;
  readonly run: RunOptions;
}

async function checkUniqueKeys(table: Table, key: Expr, { orient, run }: Document): Promise<void> {
  const { rows, keys, values } = groupRows(table.rows, [key], [countRows()]);
  const [repeated] = await fetchAggregates(rows, [exampleOf(keys[0], compare("gt", values[0], int(1)))], run);
  if (repeated !== null)
    throw new PintailError(
      "DUPLICATE_LABEL",
      `{ orient: "${orient}" } needs a unique index, but ${repeated} is repeated. Use "records" or "split".`,
    );
}

/** `json` has the text of each value, and `schema` describes the original columns. */
async function* documentText(json: Table, schema: string, document: Document): AsyncGenerator<string> {
  const { orient, isSeries, run } = document;
  const [levels, columns] = [json.columns.slice(0, document.levels), json.columns.slice(document.levels)];
  async function* listed(open: string, item: Expr, close: string): AsyncGenerator<string> {
    let before = "";
    yield open;
    for await (const { vectors, length } of streamBatches(tableQuery(json, [{ label: "json", expr: item }]), run)) {
      if (!length) continue;
      yield before + vectors[0].values.join(",");
      before = ",";
    }
    yield close;
  }
  const row = (build: (fields: readonly Field[]) => Expr): Expr => (isSeries ? columns[0].expr : build(columns));
  if (orient === "records") return yield* listed("[", levels.length ? objectOf(json.columns) : row(objectOf), "]");
  if (orient === "values") return yield* listed("[", row(arrayOf), "]");
  if (orient === "table") return yield* listed(`{"schema":${schema},"data":[`, objectOf(json.columns), "]}");
  if (orient === "split") {
    yield isSeries
      ? `{"name":${JSON.stringify(document.name)},`
      : `{"columns":${JSON.stringify(columns.map(({ label }) => label))},`;
    if (levels.length) yield* listed('"index":[', labelOf(levels), "],");
    return yield* listed('"data":[', row(arrayOf), "]}");
  }
  const key = keyOf(levels);
  await checkUniqueKeys(json, key, document);
  if (orient === "index" || isSeries) return yield* listed("{", concatText(key, ":", row(objectOf)), "}");
  yield "{";
  for (const [i, { label, expr }] of columns.entries())
    yield* listed(`${i ? "," : ""}${JSON.stringify(label)}:{`, concatText(key, ":", expr), "}");
  yield "}";
}

/** Checks the options that choose the file's layout against one another. */
function chosenLayout(
  table: Table,
  given: Given,
  { path, mode, partitionCols }: Destination,
): { orient: JsonOrient; lines: boolean; keyed: boolean } {
  const orient = oneOf("orient", given.orient ?? "records", ORIENTS);
  const inParts = partitionCols.length > 0 || requestedFiles(table) !== undefined;
  const lines =
    optional(given.lines, (value) => flag("lines", value)) ??
    (orient === "records" && (inParts || mode === "append" || LINES_EXTENSION.test(path)));
  if (lines && orient !== "records")
    throw invalidArgument(`{ lines: true } writes records, so it cannot have { orient: ${quote(orient)} }.`);
  const keyed = orient === "index" || orient === "columns";
  if (given.index === (orient === "values") && (keyed || orient === "values"))
    throw invalidArgument(`{ orient: "${orient}" } cannot have { index: ${given.index} }.`);
  return { orient, lines, keyed };
}

export function jsonOutput(table: Table, given: Given, destination: Destination, isSeries: boolean): FileOutput {
  const { path, partitionCols, run } = destination;
  const { orient, lines, keyed } = chosenLayout(table, given, destination);
  const epoch = oneOf("dateFormat", given.dateFormat ?? "iso", ["iso", "epoch"]) === "epoch";
  const { levels, columns } = writtenFields(table, given, orient === "records" ? undefined : orient !== "values");
  if (levels.some(({ label }) => partitionCols.includes(label as string)) && orient !== "records")
    throw invalidArgument(`{ orient: "${orient}" } cannot be partitioned by an index level.`);
  const fields = [...namedLevels({ ...table, index: levels }), ...columns];
  const whole = orient === "records" || orient === "table" ? withColumns(table, fields) : { ...table, columns: fields };
  const output = { gzip: wantsGzip(path, given.compression), encoding: UTF8, marked: false, lineEnd: "\n", signal: run.signal };
  const document = { orient, levels: levels.length, isSeries, name: table.columns[0]?.label ?? null, run };

  const write: FileWriter["write"] = async (part, file, old) => {
    const json = { ...part, columns: part.columns.map(({ label, expr }) => ({ label, expr: jsonOf(expr, epoch) })) };
    const existing = old === null ? null : await openForAppend(old, output);
    if (existing && (!lines || (await textHead(existing, 1)).trimStart()[0] === "["))
      throw badFile(existing.path, "cannot be appended to: that needs JSON Lines, both in the file and with { lines: true }.");
    if (lines) {
      const query = tableQuery(json, [{ label: "json", expr: objectOf(json.columns) }]);
      return writeThrough(file, "", output, existing, (body) => copyQuery(query, body, LINES_COPY, run));
    }
    const described = part.columns.map(({ label, expr }) => ({
      name: label,
      type: SCHEMA_TYPES[valueType(expr.dtype).kind] ?? "any",
    }));
    const primaryKey = levels.length ? described.slice(0, levels.length).map(({ name }) => name) : undefined;
    const schema = JSON.stringify({ fields: described, primaryKey, pandas_version: "1.4.0" });
    const stream = (source: Table): Promise<void> => writeText(file, documentText(source, schema, document), output, null);
    // These layouts read the rows more than once.
    return keyed || (orient === "split" && levels.length) ? withStored(json, run, stream) : stream(json);
  };
  return { table: whole, writer: { extension: `${lines ? "jsonl" : "json"}${output.gzip ? ".gz" : ""}`, write } };
}
