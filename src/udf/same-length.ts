import type { RunOptions } from "../engine/engine.js";
import type { DType } from "../plan/dtype.js";
import { describeField } from "../plan/table.js";
import { type Batch, buildVector, packedVector, physicalAt, type Vector } from "../plan/vector.js";
import { concatVectors } from "../plan/vector-concat.js";
import { repeated, toColumn, toVectors } from "./convert.js";
import { type Job, runJob } from "./job.js";
import { heldType, type OutputLayout } from "./layout.js";
import { listedRows, Misfit, type OutputRows, readColumn, readRows, readValue } from "./outputs.js";
import { pieces, sameBatch } from "./pieces.js";

// Converts what a function returns where it must give one result for each row that it got.

/** What kind of thing a function returns for a piece. */
export interface Reading {
  /** "listed" is a record or an array for each row. "verdicts" is a value for each, which becomes null if it is truthy. */
  readonly as: "column" | "rows" | "listed" | "value" | "verdicts";
  /** The columns to which the values of an array belong, in order. */
  readonly labels?: readonly string[];
}

/** Plain data, so that an executor can convert in the same way. */
export interface SameLength extends Reading {
  readonly layout: OutputLayout;
  /** The dtypes of the index levels, which are the first vectors of each piece, if the function gets them. */
  readonly levels?: readonly DType[];
  /** Where a single row for a whole piece goes. Default: it is refused. */
  readonly spread?: "every row" | "first row";
  /** Added to the error for a result of the wrong length. */
  readonly advice?: string;
}

const READERS: Readonly<Record<Reading["as"], (output: never) => OutputRows>> = {
  column: readColumn,
  rows: readRows,
  listed: listedRows,
  value: readValue,
  verdicts: (output: unknown[]) => readColumn(output.map((verdict) => (verdict ? null : ""))),
};

export function readAs({ as, labels }: Reading, output: unknown): OutputRows {
  const rows = READERS[as](output as never);
  return labels && !rows.labels && rows.columns.length === labels.length ? { ...rows, labels } : rows;
}

/** Results are matched to the input by position, so rows that were reordered would land on the wrong labels. */
function checkInPlace({ index, length }: OutputRows, piece: Batch, levels: readonly DType[]): void {
  if (!index || length !== piece.length || index.length !== levels.length) return;
  const vectors = index.map(({ vector }, i) => toColumn(vector, { label: null, dtype: levels[i] }, {}, "the index"));
  if (!sameBatch({ length, vectors }, piece))
    throw new Misfit("gave its rows in another order, or under other labels. Keep the order, or sort the frame first.");
}

function inFirstRow(vector: Vector, length: number): Vector {
  return buildVector(vector.dtype, length, (row) => (row ? null : physicalAt(vector, 0)));
}

function fitted(rows: OutputRows, length: number, { layout, spread, advice = "" }: SameLength): Vector[] {
  if (spread && rows.single)
    return toVectors(rows, layout).map((vector) => (spread === "every row" ? repeated : inFirstRow)(vector, length));
  if (rows.length === length && !rows.single) return toVectors(rows, layout);
  const given = rows.single ? "a single value" : `${rows.length} value${rows.length === 1 ? "" : "s"}`;
  const target = describeField(layout.columns[0]);
  throw new Misfit(`gave ${given} for ${target}, but must give one for each of the ${length} rows that it got. ${advice}`.trim());
}

/** A call in a plan has one value, so several columns travel as a struct. */
export function resultType({ layout }: SameLength): DType {
  const fields = layout.columns.map((column, i) => ({ name: `f${i}`, dtype: heldType(column) }));
  return fields.length === 1 ? fields[0].dtype : { kind: "struct", fields };
}

export function converterFor(results: SameLength): (output: unknown, piece: Batch) => Vector {
  const dtype = resultType(results);
  return (output, piece) => {
    const rows = readAs(results, output);
    checkInPlace(rows, piece, results.levels ?? []);
    const vectors = fitted(rows, piece.length, results);
    return vectors.length === 1 ? vectors[0] : packedVector(dtype, piece.length, null, { kind: "struct", fields: vectors });
  };
}

/** One value for each row of `input`, in order. */
export async function* resultsOf(
  job: Job,
  results: SameLength,
  input: AsyncIterable<Batch>,
  options: RunOptions,
): AsyncGenerator<Vector> {
  const dtype = resultType(results);
  for await (const done of runJob(job, pieces(input, job.cut), options, converterFor(results))) yield concatVectors(dtype, done);
}
