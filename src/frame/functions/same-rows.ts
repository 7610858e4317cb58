import { invalidArgument } from "../../errors.js";
import { type Field, type Table, withColumns } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { parseHint } from "../../udf/hints.js";
import { inferFrame, inferSeries } from "../../udf/infer.js";
import type { FinishedCall, Job } from "../../udf/job.js";
import type { OutputLayout } from "../../udf/layout.js";
import { Fetched, isRecord, isValueList } from "../../udf/outputs.js";
import { inputQuery, perRow, type RowInput } from "../../udf/per-row.js";
import { type Reading, readAs, type SameLength } from "../../udf/same-length.js";
import { frameOf, seriesOf } from "../instances.js";
import { buildResult, type Request } from "./request.js";

// Runs a user's function on each batch or group, where it must return one result for each row that it was given.

export function labelledResult(table: Table, columns: readonly Field[], { series }: Pick<OutputLayout, "series">): unknown {
  return series ? seriesOf({ ...table, columns }) : frameOf(withColumns(table, columns));
}

/**
 * Whether the sampled results make a Series, not a frame: they are single values, lists of values or Series.
 * With `rows`, a list of records or of arrays counts as a frame.
 */
export function areColumns(calls: readonly FinishedCall[], rows: boolean): boolean {
  const isTable = (output: unknown): boolean => {
    if (output instanceof Fetched) return !output.series;
    if (!isValueList(output)) return isRecord(output) || output instanceof Map;
    return rows && Array.isArray(output) && output.some((item) => isRecord(item) || Array.isArray(item));
  };
  const telling = calls.filter(({ output }) => !isMissing(output) && !(Array.isArray(output) && !output.length));
  return telling.length ? !telling.some(({ output }) => isTable(output)) : !rows;
}

/** The name of the Series that the function returned, if it returned one. */
export function nameIn(calls: readonly FinishedCall[]): string | null {
  const series = calls.map(({ output }) => output).find((output) => output instanceof Fetched && output.series);
  return (series as Fetched | undefined)?.data.columns[0].label ?? null;
}

export const isGuessed = (output: unknown): boolean => output instanceof Fetched && output.guessed;

export interface SameRows extends Pick<SameLength, "spread"> {
  readonly input: RowInput;
  readonly job: Job;
  /** The columns that the function gets. */
  readonly columns: readonly Field[];
  /** The index levels that it gets, if it gets a LocalFrame. */
  readonly levels?: readonly Field[];
  /** The name of a Series that it makes. */
  readonly label: string | null;
  /** The function must get whole pieces, even when it is only sampled. */
  readonly whole: boolean;
}

export function sameRows(request: Request, { input, job, columns, levels, label, whole, spread }: SameRows): unknown {
  const reading = (series: boolean): Reading => ({ as: series ? "column" : "rows" });
  return buildResult(request, {
    job,
    whole,
    query: inputQuery(input),
    hinted: () => parseHint(request.option, request.hint, columns, label),
    inferred(calls) {
      const series = areColumns(calls, !!levels);
      const results = calls.map(({ output }) => ({ rows: readAs(reading(series), output), guessed: isGuessed(output) }));
      return series ? inferSeries(results, nameIn(calls) ?? label, columns[0]?.expr.dtype) : inferFrame(results, columns);
    },
    build(layout, resultJob) {
      if (!layout.columns.length) throw invalidArgument(`${job.method} needs at least one column.`);
      const results = { layout, ...reading(layout.series), levels: levels?.map(({ expr }) => expr.dtype), spread };
      return labelledResult(input.table, perRow(input, resultJob, results), layout);
    },
  });
}
