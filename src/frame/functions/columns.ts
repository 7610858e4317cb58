import { quote } from "../../errors.js";
import { oneOf } from "../../options/arguments.js";
import { aggregate } from "../../plan/build.js";
import { labelledAs } from "../../plan/column-axis.js";
import { STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { groupRows } from "../../plan/rows.js";
import { describeField, type Field, labelsOf, type Table } from "../../plan/table.js";
import { toVectors } from "../../udf/convert.js";
import { inferSeries } from "../../udf/infer.js";
import type { FinishedCall, Job } from "../../udf/job.js";
import type { OutputLayout } from "../../udf/layout.js";
import { isRecord, Misfit, type OutputRows, readColumn, readValue } from "../../udf/outputs.js";
import { inputQuery, perRow, type RowInput } from "../../udf/per-row.js";
import { callAll, runOnSample } from "../../udf/sample.js";
import { columnLabels, labelledRows } from "../../verbs/construct/labelled-rows.js";
import { localTable, toVector } from "../../verbs/construct/tables.js";
import { frameOf, seriesOf } from "../instances.js";
import { fetcher } from "../run.js";
import { pieceJob } from "./exchange.js";
import { type Request, reportingMisfits } from "./request.js";
import { isGuessed } from "./same-rows.js";
import { columnHints } from "./values.js";

// Runs a user's function on each column of a frame, which it gets as one array.

/** A function of whole partitions that gives one value for each, as an aggregate. `layout` has one column. */
export function reducedBy(input: RowInput, job: Job, layout: OutputLayout): Expr {
  // The other rows get null, so that `max` gives the value back.
  const [{ expr }] = perRow(input, job, { layout, as: "value", spread: "first row" });
  return aggregate("max", [expr], expr.dtype);
}

interface ColumnWork {
  readonly input: RowInput;
  readonly job: Job;
  readonly label: string | null;
  readonly layout: OutputLayout;
}

function workOn(table: Table, column: Field, request: Request): Pick<ColumnWork, "input" | "job"> {
  const job = pieceJob(request, { index: [], columns: [column], array: true, place: describeField(column) }, { keysFrom: 1 });
  return { input: { table, args: [column.expr] }, job };
}

function transformed(table: Table, works: readonly ColumnWork[], advice?: string): unknown {
  const columns = works.flatMap(({ input, job, layout }) => perRow(input, job, { layout, as: "column", advice }));
  return frameOf({ ...table, columns });
}

function reduced(table: Table, works: readonly ColumnWork[]): unknown {
  const { rows, values } = groupRows(
    table.rows,
    [],
    works.map(({ input, job, layout }) => reducedBy(input, job, layout)),
  );
  return seriesOf(labelledRows(rows, columnLabels(table), [{ label: null, values }]));
}

/** A record as a column, with its keys for labels. */
function asColumn(output: unknown): OutputRows {
  if (!isRecord(output)) return readColumn(output);
  const index = [{ label: null, vector: toVector(Object.keys(output), STR) }];
  return { ...readColumn(Object.values(output)), index };
}

/** The frame for results that are records, or lists whose length is not the input's: one column for each input column. */
function summary(table: Table, results: readonly FinishedCall[]): unknown {
  const parts = results.map(({ output }) => asColumn(output));
  const names = ({ index }: OutputRows): string => String(index?.map(({ vector }) => vector.values));
  const odd = parts.findIndex((part) => part.length !== parts[0].length || names(part) !== names(parts[0]));
  const labels = labelsOf(table);
  if (odd >= 0)
    throw new Misfit(`gave results of different shapes for the columns ${quote(labels[0])} and ${quote(labels[odd])}.`);
  const columns = parts.map((rows, i) => ({ label: labels[i], vector: toVectors(rows, inferSeries([{ rows }], labels[i]))[0] }));
  return frameOf(labelledAs(localTable(columns, parts[0].index), table));
}

async function inferred(table: Table, request: Request, mayReduce: boolean, resultType: unknown): Promise<unknown> {
  const sampled: (Pick<ColumnWork, "input" | "job" | "label"> & { calls: FinishedCall[]; complete: boolean })[] = [];
  for (const column of table.columns) {
    const { input, job } = workOn(table, column, request);
    sampled.push({ input, label: column.label, ...(await runOnSample(job, inputQuery(input), { whole: false }, request.run)) });
  }
  const calls = sampled.flatMap((work) => work.calls);
  const works = (read: (output: unknown) => OutputRows): ColumnWork[] =>
    sampled.map((work) => {
      const results = work.calls.map(({ output }) => ({ rows: read(output), guessed: isGuessed(output) }));
      return { ...work, layout: reportingMisfits(work.job, () => inferSeries(results, work.label, work.input.args[0].dtype)) };
    });
  const isSingle = ({ output }: FinishedCall): boolean => !isRecord(output) && !!readColumn(output).single;
  const keepsRows = ({ output, piece }: FinishedCall): boolean => !isRecord(output) && readColumn(output).length === piece.length;
  if (resultType === "reduce" || (mayReduce && calls.length && calls.every(isSingle))) return reduced(table, works(readValue));
  if (!mayReduce || calls.every(keepsRows)) return transformed(table, works(readColumn));
  // The function changes the number of rows, so a sample cannot tell the result's length: run it on the whole columns.
  const results: FinishedCall[] = [];
  for (const { input, job, calls: first, complete } of sampled)
    results.push(...(complete ? first : await callAll(job, [await fetcher(request.run)(inputQuery(input))], request.run)));
  return reportingMisfits(request.callback, () => summary(table, results));
}

/** `transform` and `apply` on each column. `mayReduce` is for `apply`, whose function may return one value for a column. */
export function mapEachColumn(table: Table, request: Request, mayReduce: boolean): unknown {
  const resultType = oneOf("resultType", request.given.resultType, [undefined, "expand", "reduce"]);
  if (request.hint === undefined) return inferred(table, request, mayReduce, resultType);
  const works = columnHints(table, request).map(({ label, layout }, i) => ({
    ...workOn(table, table.columns[i], request),
    label,
    layout: layout as OutputLayout,
  }));
  if (resultType === "reduce") return reduced(table, works);
  return transformed(table, works, mayReduce ? 'For one value a column, pass { resultType: "reduce" }.' : undefined);
}
