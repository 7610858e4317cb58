import { invalidArgument, PintailError, quote } from "../../../errors.js";
import { csvCells, csvStyle } from "../../../io/csv/write.js";
import { showPath } from "../../../io/file-errors.js";
import { jsonOf, objectOf } from "../../../io/json/write.js";
import { writeMode } from "../../../io/write/atomic.js";
import { type Given, gridOf, wantsGzip, writtenFields } from "../../../io/write/options.js";
import { requestedFiles } from "../../../io/write/table.js";
import { asList, oneOf } from "../../../options/arguments.js";
import { getOption } from "../../../options/options.js";
import { cast } from "../../../plan/build.js";
import { STR } from "../../../plan/dtype.js";
import type { Expr } from "../../../plan/expr.js";
import { sortBy, sortKey } from "../../../plan/order.js";
import { type Field, field, getColumn, type Table, toLabel, withColumns } from "../../../plan/table.js";
import type { Sql } from "../../../sql/printer.js";
import { inPartitions, listFiles, placeColumns } from "../../../sql/spark/files.js";
import { notOnSpark } from "../../../sql/spark/refusal.js";
import { plain } from "../../../verbs/convert.js";
import { asText } from "../../../verbs/elementwise/as-text.js";
import { namedLevels, tableQuery, withEngineTypes } from "../../../verbs/queries.js";
import type { RunOptions } from "../../engine.js";
import { withPrepared } from "../../execute.js";
import type { SparkEngine } from "../engine.js";
import type { ClusterTarget } from "../relations.js";
import { deltaError } from "./delta.js";
import { plainPath } from "./paths.js";
import { javaCharset } from "./read-csv.js";

/** The columns to write, partition columns among them, and the writer's format and options. */
export interface ClusterOutput extends Pick<ClusterTarget, "format" | "options"> {
  readonly columns: readonly Field[];
}

/** `keys` are the labels of the partition columns. */
export type Prepare = (
  table: Table,
  given: Given,
  keys: readonly string[],
  run: RunOptions,
) => ClusterOutput | Promise<ClusterOutput>;

function namedFields(table: Table, given: Given): Table {
  const { levels, columns } = writtenFields(table, given);
  return withColumns(table, [...namedLevels({ ...table, index: levels }), ...columns]);
}

const CODECS: Readonly<Record<string, readonly string[]>> = {
  parquet: ["snappy", "gzip", "zstd", "lz4", "none"],
  orc: ["snappy", "zlib", "zstd", "lz4", "none"],
};

/** For Parquet, ORC, Delta, and with no format the catalog's default. */
export const clusterTypedOutput =
  (format?: string): Prepare =>
  (table, given) => {
    const stored = (expr: Expr): Expr => (expr.dtype.kind === "object" ? asText(expr) : expr);
    const columns = namedFields(table, given).columns.map(({ label, expr }) => field(label, stored(plain(expr))));
    if (given.compression === undefined) return { format, columns };
    const asked = given.compression === null || given.compression === "uncompressed" ? "none" : given.compression;
    return { format, columns, options: { compression: oneOf("compression", asked, CODECS[format as string]) } };
  };

const gzipOption = ({ path, compression }: Given): Record<string, string> => ({
  compression: wantsGzip(String(path), compression) ? "gzip" : "none",
});

/** The text of partition columns, as their folders have it. */
const folderFields = (table: Table, keys: readonly string[]): Field[] =>
  keys.map((key) => field(key, asText(plain(getColumn(table, key).expr))));

const without = (table: Table, keys: readonly string[]): Field[] =>
  table.columns.filter(({ label }) => !keys.includes(label as string));

export const clusterCsvOutput: Prepare = async (table, given, keys, run) => {
  const { grid, header = true } = gridOf(table, given);
  const style = await csvStyle(String(given.path), given, run);
  if (style.marked) throw notOnSpark(`The encoding ${quote(given.encoding)}`);
  const cells = await csvCells({ ...grid, columns: without(grid, keys) }, style, run);
  const asCell = (expr: Expr): Expr => (expr.dtype.kind === "int" ? cast(expr, STR) : asText(expr));
  const options = {
    ...gzipOption(given),
    header: String(header),
    sep: style.sep.replace("\\", "\\\\"),
    quote: style.quote,
    escape: style.quote,
    emptyValue: style.quote.repeat(2),
    lineSep: style.lineEnd,
    encoding: javaCharset(style.encoding),
    ignoreLeadingWhiteSpace: "false",
    ignoreTrailingWhiteSpace: "false",
  };
  const columns = cells.columns.map(({ label, expr }) => field(label, asCell(expr)));
  if (style.escapeFormulas && header && columns.some(({ label }) => /^[=+\-@\t\r]/.test(label as string)))
    throw notOnSpark("Escaping a formula in the header", "Rename the column.");
  return { format: "csv", options, columns: [...columns, ...folderFields(grid, keys)] };
};

export const clusterJsonOutput: Prepare = (table, given, keys) => {
  if ((given.orient ?? "records") !== "records" || (given.lines ?? true) !== true)
    throw notOnSpark("Writing JSON other than JSON Lines", "For one document, call toJson without a path.");
  const epoch = oneOf("dateFormat", given.dateFormat ?? "iso", ["iso", "epoch"]) === "epoch";
  const whole = namedFields(table, given);
  const members = without(whole, keys).map(({ label, expr }) => field(label, jsonOf(expr, epoch)));
  // The lines are built as on DuckDB, so Spark writes them as plain text.
  const columns = members.length
    ? [field("__pt_line", objectOf(members)), ...folderFields(whole, keys)]
    : folderFields(whole, keys);
  return { format: "text", options: gzipOption(given), columns };
};

/** Spark empties the target before it runs the query, and whatever the folder holds. */
async function checkOverwrite(engine: SparkEngine, sql: Sql, path: string, run: RunOptions): Promise<void> {
  const pattern = path.replace(/[\\*?[\]{}]/g, "\\$&");
  const listing = { format: "binaryFile", paths: [pattern], options: { recursiveFileLookup: "true" } };
  const view = await engine.viewSource(listing, placeColumns("binaryFile"), run).catch((error: PintailError) => {
    if (error.code !== "FILE_NOT_FOUND") throw error;
  });
  if (!view) return;
  const present = await engine.inputFiles(listFiles(view.source.name), run).finally(view.drop);
  const read = new Set((await engine.inputFiles(sql, run)).map(plainPath));
  if (present.some((file) => read.has(plainPath(file))))
    throw invalidArgument(`The frame reads ${showPath(path)}, which Spark would empty first. Write to another path.`);
  const other = present.map(plainPath).find((file) => !file.endsWith(path) && !/\/part[-.][^/]*$/.test(file));
  if (other)
    throw new PintailError(
      "FILE_EXISTS",
      `${showPath(path)} is not replaced, because it holds other files, such as ${showPath(other)}.`,
    );
}

function checkLabels(columns: readonly Field[]): void {
  const folded = columns.map(({ label }) => (label as string).toLowerCase());
  const twin = columns.find((_, i) => folded.indexOf(folded[i]) < i);
  if (twin) throw notOnSpark(`Writing ${quote(twin.label)} beside a column of the same name, case aside,`, "Rename one.");
  if (folded.includes("")) throw notOnSpark("Writing a column or an index with no name", "Name it, or pass indexLabel.");
}

/** Has the executors write a folder of files, or a table. The files hold the rows in order, by their names. */
export async function writeOnSpark(
  table: Table,
  place: Pick<ClusterTarget, "path" | "table">,
  prepare: Prepare,
  given: Given,
  run: RunOptions,
): Promise<void> {
  const mode = writeMode(given.mode);
  const partitionBy = asList(given.partitionCols ?? []).map(toLabel);
  if (new Set(partitionBy).size < partitionBy.length)
    throw invalidArgument(`partitionCols ${quote(partitionBy)} repeats a column.`);
  const { columns, format, options } = await prepare(table, given, partitionBy, run);
  const written = { ...table, columns };
  const keys = partitionBy.map((label) => getColumn(written, label).expr);
  if (columns.length <= keys.length) throw invalidArgument("There are no columns to write, partitionCols aside.");
  checkLabels(columns);
  // The writer sorts by the partition columns, and loses the order of rows, unless they come sorted so.
  const sorted = sortBy(
    written,
    keys.map((key) => sortKey(key, false, true)),
  );
  // As in every other format, the frame's columns replace the table's.
  const replacing = format === "delta" && mode === "overwrite" && { overwriteSchema: "true" };
  const target = { ...place, format, options: { ...options, ...replacing }, mode, partitionBy };
  const files = keys.length ? undefined : requestedFiles(table);

  await withPrepared(withEngineTypes(tableQuery(sorted)), run, async (prepared) => {
    const [engine, { sql }] = [prepared.engine as SparkEngine, prepared];
    if (mode === "overwrite" && place.path && format !== "delta") await checkOverwrite(engine, sql, place.path, run);
    if (files === undefined) return engine.execute(sql, { ...run, target });
    const numbered = await engine.numberQuery(sql, { ...run, level: getOption("compute.default_index_cache") });
    await engine.execute(inPartitions(numbered.source.name, files), { ...run, target }).finally(numbered.drop);
  }).catch((error) => Promise.reject(format === "delta" ? deltaError(error) : error));
}
