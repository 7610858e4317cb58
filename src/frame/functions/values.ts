import { invalidArgument, quote } from "../../errors.js";
import { oneOf } from "../../options/arguments.js";
import { notNull } from "../../plan/build.js";
import { exprsOf, type Field, labelsOf, type Table } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { isDTypeHint, parseHint } from "../../udf/hints.js";
import { inferFrame, inferSeries } from "../../udf/infer.js";
import type { Job } from "../../udf/job.js";
import type { OutputLayout } from "../../udf/layout.js";
import { isRecord } from "../../udf/outputs.js";
import { inputQuery, perRow, type RowInput } from "../../udf/per-row.js";
import { type Reading, readAs } from "../../udf/same-length.js";
import { numberedAxis } from "../../verbs/construct/column-labels.js";
import { frameOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { jobFor } from "./exchange.js";
import { buildResult, ENGINE_BATCH, inTurn, type Request } from "./request.js";
import { labelledResult } from "./same-rows.js";

// Runs a user's function on each value or each row.

// Worker threads wait for the slowest at the end of each batch, so they get larger batches.
const VALUES_FOR_WORKERS = 8 * ENGINE_BATCH;

/** The job of calling a function on each value of one column, or with `labels` on each row as a record. */
export function eachJob(request: Pick<Request, "callback" | "conversion">, labels?: readonly string[]): Job {
  const cut = { keysFrom: labels?.length ?? 1, size: request.callback.remote ? VALUES_FOR_WORKERS : ENGINE_BATCH };
  return jobFor(request, labels ? { kind: "records", labels } : { kind: "values" }, cut);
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
  const reading = (series: boolean): Reading => ({ as: series ? "column" : "listed" });
  return buildResult<OutputLayout>(request, {
    job,
    whole: false,
    query: inputQuery(input),
    hinted: () => request.layout ?? parseHint(request.option, request.hint, columns, label),
    inferred(calls) {
      const series = !expands(calls.flatMap(({ output }) => output).filter((result) => !isMissing(result)));
      const results = calls.map(({ output }) => ({ rows: readAs(reading(series), output) }));
      return series
        ? inferSeries(results, label, columns.length === 1 ? columns[0].expr.dtype : undefined)
        : inferFrame(results, columns);
    },
    build(layout, resultJob) {
      const made = perRow(input, resultJob, { layout, ...reading(layout.series) });
      // The items of arrays are labelled by their positions.
      const isNumbered = !layout.series && layout.inferred && made.every((column, i) => column.label === String(i));
      return labelledResult(isNumbered ? { ...input.table, columnAxis: numberedAxis(made.length) } : input.table, made, layout);
    },
  });
}

/** `Series.map`, for a table of one column. */
export function mapEachValue(table: Table, request: Request): unknown {
  const [{ label, expr }] = table.columns;
  const skipGaps = oneOf("naAction", request.given.naAction ?? null, ["ignore", null]) === "ignore";
  return each(request, {
    input: { table, args: [expr], active: skipGaps ? notNull(expr) : undefined },
    job: eachJob(request),
    columns: table.columns,
    label,
    expands: () => false,
  });
}

function rowWork(table: Table, request: Request): Pick<Each, "input" | "job"> {
  return { input: { table, args: exprsOf(table.columns) }, job: eachJob(request, labelsOf(table)) };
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
  const reading: Reading = { as: "listed", labels };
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
        calls.map(({ output }) => ({ rows: readAs(reading, output) })),
        table.columns,
      ),
    build: (layout, job) =>
      labelledResult(table, layout.columns.length ? perRow(work.input, job, { layout, ...reading }) : [], layout),
  });
}
