import type { Runtime } from "../../engine/session/runtime.js";
import type { ColumnAxis } from "../../plan/column-axis.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import type { Plan, Query } from "../../plan/relation.js";
import { type Table, withColumns } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { type ResultShape, readShaped } from "../../udf/any-length.js";
import { presentRows } from "../../udf/calls.js";
import { parseHint, resultField } from "../../udf/hints.js";
import { inferFrame, inferSeries } from "../../udf/infer.js";
import type { FinishedCall, Job } from "../../udf/job.js";
import { COUNTED, inferLevels, inputLevels, labelFields } from "../../udf/labels.js";
import type { ResultColumn } from "../../udf/layout.js";
import { inputRuntime, newRows } from "../../udf/new-rows.js";
import { Fetched, isRecord, isValueList } from "../../udf/outputs.js";
import { scanTable } from "../../verbs/construct/tables.js";
import { type Handed, handedExprs, pieceJob } from "./exchange.js";
import { buildResult, type Request } from "./request.js";
import { areColumns, isGuessed, nameIn } from "./same-rows.js";
import type { ResultType } from "./types.js";

// Runs a user's function on each batch, partition or group, where it may return any number of rows.

export interface AnyRows {
  readonly rows: Plan;
  /** Brings the rows of each piece together. */
  readonly order: readonly SortKey[];
  /** Ascending keys that are equal within a piece, and follow `order`. Without them, a piece is any run of rows. */
  readonly together?: readonly SortKey[];
  readonly handed: Handed;
  /** The input's. A result that has only columns of the input keeps their labels. */
  readonly columnAxis?: ColumnAxis;
  /** Further keys that cut the pieces. */
  readonly cutBy?: readonly Expr[];
  /** The most rows in a piece, and whether a sample must leave pieces whole. */
  readonly size?: number;
  readonly whole: boolean;
  /** Null in the one row that stands for a group with no rows. */
  readonly present?: Expr;
  /** How the result is indexed: afresh, by labels, or by the keys and then labels. */
  readonly index: "default" | "labels" | "groups";
  readonly resultType?: ResultType;
  readonly runtime?: Runtime;
  /** The name of a Series that the function makes. */
  readonly label: string | null;
  finish(table: Table, shape: ResultShape): unknown;
}

/** Whether every result is a Series with the same text labels. As in pandas, each then becomes one row of a frame. */
function areNamedAlike(outputs: readonly unknown[]): boolean {
  const names = outputs.map((output) => {
    const levels = output instanceof Fetched && output.series ? output.data.index : [];
    return levels.length === 1 && levels[0].label === null && levels[0].vector.dtype.kind === "str"
      ? JSON.stringify(vectorToArray(levels[0].vector))
      : null;
  });
  return names.length > 0 && names.every((name) => name !== null && name === names[0]);
}

function isOneRow(output: unknown): boolean {
  if (output instanceof Fetched || isValueList(output)) return false;
  const values = output instanceof Map ? [...output.values()] : isRecord(output) ? Object.values(output) : [];
  return !values.some(isValueList);
}

function inferShape(spec: AnyRows, calls: readonly FinishedCall[], present: number | undefined): ResultShape {
  const { handed, index, resultType, label } = spec;
  const outputs = calls.map(({ output }) => output).filter((output) => !isMissing(output));
  const named = index === "groups" && resultType !== "expand" && !handed.array && areNamedAlike(outputs);
  const reduces =
    index === "groups" &&
    (resultType ? resultType === "reduce" : named || (outputs.every(isOneRow) && (outputs.length > 0 || !!handed.array)));
  const series = !named && (outputs.length ? areColumns(calls, true) : reduces || !!handed.array);
  const results = calls.map(({ output, piece }) => ({
    rows: readShaped({ layout: { series }, reduces }, output),
    guessed: isGuessed(output),
    piece: presentRows(piece, present),
  }));
  const layout = series
    ? inferSeries(results, nameIn(calls) ?? label, handed.columns[0]?.expr.dtype)
    : inferFrame(results, handed.columns);
  return { layout, reduces, levels: reduces || index === "default" ? COUNTED : inferLevels(results, handed.index) };
}

function hintedShape({ handed, index, resultType, label }: AnyRows, { option, hint }: Request): ResultShape {
  const layout = parseHint(option, hint, handed.columns, label);
  const reduces = index === "groups" && (resultType ? resultType === "reduce" : layout.series);
  return { layout, reduces, levels: reduces || index === "default" ? COUNTED : inputLevels(handed.index) };
}

function resultTable(spec: AnyRows, shape: ResultShape, query: Query, job: Job, present: number | undefined): Table {
  const { layout, reduces, levels } = shape;
  const keys = spec.index === "groups" ? (spec.handed.keys ?? []) : [];
  const firstKey = spec.handed.index.length + spec.handed.columns.length;
  // Rows with no labels of their own are numbered within their group.
  const counted = keys.length > 0 && !reduces && (levels.numbered || !levels.columns.length);

  const stored: ResultColumn[] = [
    ...keys.map(({ label, expr }) => ({ label, dtype: expr.dtype })),
    ...levels.columns,
    ...(counted ? [{ label: "row_in_group", dtype: INT64 }] : []),
    ...layout.columns,
  ];
  const results = { ...shape, keys: keys.map((_, i) => firstKey + i), counted, present };
  const scan = newRows({ query, together: spec.together, job, results, runtime: spec.runtime }, stored);
  const keepsAxis = layout.columns.every(({ label }) => spec.columnAxis?.labels.has(label as string));
  const table = { ...scanTable(scan, []), columnAxis: keepsAxis ? spec.columnAxis : undefined };
  const held = scan.columns.slice(stored.length - layout.columns.length);
  const columns = layout.columns.map((column, i) => resultField(table, column, held[i]));
  if (!keys.length && !levels.columns.length) return withColumns(table, columns);
  const outer = keys.map((_, i) => resultField(table, stored[i], scan.columns[i]));
  const labels = scan.columns.slice(keys.length, keys.length + levels.columns.length);
  const inner = reduces
    ? []
    : labelFields(table, levels, labels, counted ? scan.columns[keys.length + labels.length] : scan.rowNumber);
  return withColumns({ ...table, index: [...outer, ...inner], uniqueIndex: reduces }, columns);
}

export function anyRows(request: Request, spec: AnyRows): unknown {
  const { rows, order, handed, cutBy = [], present, size, whole } = spec;
  const exprs = [...handedExprs(handed), ...cutBy, ...(present ? [present] : [])];
  const fields = [...handed.index, ...handed.columns, ...(handed.keys ?? [])];
  const query: Query = { rows, order, outputs: exprs.map((expr, i) => ({ name: fields[i]?.label ?? "value", expr })) };
  const marker = present && exprs.length - 1;
  const job = pieceJob(request, { ...handed, present: marker }, { keysFrom: handed.index.length + handed.columns.length, size });
  return buildResult(request, {
    job,
    query,
    whole,
    once: spec.index === "default",
    runtime: inputRuntime(query, spec.runtime),
    hinted: () => hintedShape(spec, request),
    inferred: (calls) => inferShape(spec, calls, marker),
    build: (shape, resultJob) => spec.finish(resultTable(spec, shape, query, resultJob, marker), shape),
  });
}
