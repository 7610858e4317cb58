import { invalidArgument, quote } from "../../errors.js";
import { oneOf } from "../../options/arguments.js";
import { notNull } from "../../plan/build.js";
import { exprsOf, type Field, labelsOf, type Table } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import type { Batch } from "../../plan/vector.js";
import { callEach } from "../../udf/callback.js";
import { toArray } from "../../udf/convert.js";
import { isDTypeHint, type OutputLayout, parseHint } from "../../udf/hints.js";
import { inferFrame, inferSeries } from "../../udf/infer.js";
import type { Job } from "../../udf/job.js";
import { isRecord, listedRows, type OutputRows, readColumn } from "../../udf/outputs.js";
import { inputQuery, perRow, type RowInput } from "../../udf/per-row.js";
import { frameOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { zipRecords } from "../records.js";
import { buildResult, ENGINE_BATCH, inTurn, type Request } from "./request.js";
import { labelledResult } from "./same-rows.js";

// Runs a user's function on each value or each row.

// Worker threads wait for the slowest at the end of each batch, so they get larger batches.
const VALUES_FOR_WORKERS = 8 * ENGINE_BATCH;

function eachJob({ callback }: Request, width: number, valuesOf: (piece: Batch) => unknown[]): Job {
  return {
    method: callback.method,
    // One batch at a time: `callEach` applies the user's `concurrency` to the calls within it.
    concurrency: 1,
    cut: { keysFrom: width, size: callback.remote ? VALUES_FOR_WORKERS : ENGINE_BATCH },
    invoke: (piece, signal) => callEach(callback, valuesOf(piece), signal),
  };
}

interface Each {
  readonly input: RowInput;
  readonly job: Job;
  readonly columns: readonly Field[];
  readonly label: string | null;
  /** Whether these unhinted results are rows of a frame. */
  expands(results: readonly unknown[]): boolean;
}

function each(request: Request, { input, job, columns, label, expands }: Each): unknown {
  const read = (series: boolean, output: unknown): OutputRows => (series ? readColumn(output) : listedRows(output as unknown[]));
  return buildResult<OutputLayout>(request, {
    job,
    whole: false,
    query: inputQuery(input),
    hinted: () => request.layout ?? parseHint(request.option, request.hint, columns, label),
    inferred(calls) {
      const series = !expands(calls.flatMap(({ output }) => output).filter((result) => !isMissing(result)));
      const results = calls.map(({ output }) => ({ rows: read(series, output) }));
      return series
        ? inferSeries(results, label, columns.length === 1 ? columns[0].expr.dtype : undefined)
        : inferFrame(results, columns);
    },
    build: (layout, resultJob) =>
      labelledResult(input.table, perRow(input, resultJob, { layout, read: (output) => read(layout.series, output) }), layout),
  });
}

/** `Series.map`, for a table of one column. */
export function mapEachValue(table: Table, request: Request): unknown {
  const [{ label, expr }] = table.columns;
  const skipGaps = oneOf("naAction", request.given.naAction ?? null, ["ignore", null]) === "ignore";
  return each(request, {
    input: { table, args: [expr], active: skipGaps ? notNull(expr) : undefined },
    job: eachJob(request, 1, ({ vectors }) => toArray(vectors[0], request.conversion)),
    columns: table.columns,
    label,
    expands: () => false,
  });
}

function rowWork(table: Table, request: Request): Pick<Each, "input" | "job"> {
  const labels = labelsOf(table);
  const records = ({ length, vectors }: Batch): unknown[] =>
    zipRecords(
      labels,
      labels.map((_, i) => toArray(vectors[i], request.conversion)),
      length,
    );
  return { input: { table, args: exprsOf(table.columns) }, job: eachJob(request, labels.length, records) };
}

/** `apply` with `{ axis: 1 }`. */
export function mapEachRow(table: Table, request: Request): unknown {
  const resultType = oneOf("resultType", request.given.resultType, [undefined, "expand", "reduce"]);
  if (resultType && request.hint !== undefined && isDTypeHint(request.hint) !== (resultType === "reduce"))
    throw invalidArgument(
      `resultType ${quote(resultType)} needs a hint of ${resultType === "reduce" ? "one dtype" : "columns"}.`,
    );
  return each(request, {
    ...rowWork(table, request),
    columns: table.columns,
    label: null,
    expands: (results) =>
      resultType !== "reduce" &&
      results.length > 0 &&
      results.every((result) => isRecord(result) || (!!resultType && Array.isArray(result))),
  });
}

/** What a hint says of each column. One dtype stands for every column, and any other hint has a dtype for each. */
export function columnHints(table: Pick<Table, "columns">, request: Request): { label: string | null; layout?: OutputLayout }[] {
  const { option, hint, callback } = request;
  if (hint === undefined || request.layout) return table.columns.map(({ label }) => ({ label, layout: request.layout }));
  if (isDTypeHint(hint)) return table.columns.map(({ label }) => ({ label, layout: parseHint(option, hint, [], label) }));
  const { columns, positional } = parseHint(option, hint, table.columns);
  const matched = table.columns.map(({ label }, i) =>
    positional ? columns[i] : columns.find((column) => column.label === label),
  );
  if (columns.length !== matched.length || matched.includes(undefined))
    throw invalidArgument(
      `${callback.method} keeps the columns, so ${option} needs one dtype, or one for each of ${quote(table.columns.map(({ label }) => label))}.`,
    );
  return matched.flatMap((column) => (column ? [{ label: column.label, layout: { series: true, columns: [column] } }] : []));
}

/** The Series that `make` gives for each column, as a frame. */
export function byColumn(table: Table, request: Request, make: (column: Table, request: Request) => unknown): unknown {
  const hints = columnHints(table, request);
  const one = (i: number): unknown => make({ ...table, columns: [table.columns[i]] }, { ...request, layout: hints[i].layout });
  const join = (results: readonly unknown[]): unknown =>
    frameOf({
      ...table,
      columns: results.map((series, i) => ({ ...tableOf(series as object).columns[0], label: hints[i].label })),
    });
  return inTurn(request, [...hints.keys()], one, join);
}

/** `transform` with `{ axis: 1 }`: each result is a record or an array with a value for every column. */
export function transformEachRow(table: Table, request: Request): unknown {
  const hinted = request.hint !== undefined && columnHints(table, request).flatMap(({ layout }) => layout?.columns ?? []);
  const labels = labelsOf(table);
  const work = rowWork(table, request);
  // An array's values belong to the columns in order.
  const read = (output: unknown): OutputRows => {
    const rows = listedRows(output as unknown[]);
    return !rows.labels && rows.columns.length === labels.length ? { ...rows, labels } : rows;
  };
  return buildResult<OutputLayout>(request, {
    ...work,
    whole: false,
    query: inputQuery(work.input),
    hinted: () => ({
      series: false,
      columns: hinted || [],
      positional: !!hinted && hinted.some(({ label }, i) => label !== labels[i]),
    }),
    inferred: (calls) =>
      inferFrame(
        calls.map(({ output }) => ({ rows: read(output) })),
        table.columns,
      ),
    build: (layout, job) => labelledResult(table, layout.columns.length ? perRow(work.input, job, { layout, read }) : [], layout),
  });
}
