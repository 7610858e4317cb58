import { quote } from "../errors.js";
import { INT64 } from "../plan/dtype.js";
import { type Batch, buildVector, type Vector } from "../plan/vector.js";
import { presentRows } from "./calls.js";
import { gaps, repeated, toColumn, toVectors } from "./convert.js";
import type { Levels } from "./labels.js";
import { heldType, type OutputLayout } from "./layout.js";
import { Fetched, isValueList, Misfit, NO_ROWS, type OutputRows, readColumn, readRow, readRows, readValue } from "./outputs.js";

// Converts what a function returns where it may give any number of rows.

export interface ResultShape {
  readonly layout: OutputLayout;
  /** One row for each group. */
  readonly reduces: boolean;
  readonly levels: Levels;
}

export function readShaped(
  { layout, reduces }: Pick<ResultShape, "reduces"> & { layout: Pick<OutputLayout, "series"> },
  output: unknown,
): OutputRows {
  if (reduces) return layout.series ? readValue(output) : readRow(output);
  if (!layout.series) return readRows(output);
  return output === null ? NO_ROWS : readColumn(output);
}

/** Plain data, so that an executor can convert in the same way. */
export interface AnyLength extends ResultShape {
  /** The vectors of a piece that are its keys, if the result is indexed by them. */
  readonly keys: readonly number[];
  /** The rows are numbered within their piece. */
  readonly counted: boolean;
  /** The vector that is null in the one row that stands for a group with no rows. */
  readonly present?: number;
}

/** Throws if a function returned several values where one was expected, or nothing where rows were. */
function checkOutput({ layout, reduces }: ResultShape, output: unknown): void {
  if (!reduces && output === undefined) throw new Misfit("returned nothing. For no rows, return [] or null.");
  if (!reduces || !layout.series || ["list", "object", "binary"].includes(layout.columns[0]?.dtype.kind)) return;
  if (isValueList(output) || (output instanceof Fetched && output.data.length !== 1))
    throw new Misfit('gave a list where one value was expected. For a list from each group, pass { resultType: "expand" }.');
}

/** A vector for each level. */
function labelVectors({ columns, inherited }: Levels, { index, length }: OutputRows, piece: Batch): Vector[] {
  if (!columns.length) return [];
  if (!index || !length) {
    const kept = inherited && length === piece.length;
    return columns.map((level, i) => (kept ? piece.vectors[i] : gaps(heldType(level), length)));
  }
  if (index.length !== columns.length || index.some(({ label }, i) => label !== columns[i].label)) {
    const [given, wanted] = [index, columns].map((levels) => quote(levels.map(({ label }) => label)));
    throw new Misfit(`gave a frame with the index ${given} instead of ${wanted}. Turn it into columns with resetIndex.`);
  }
  return columns.map((level, i) => toColumn(index[i].vector, level, {}, "the index"));
}

/** The rows to store for one call: the keys, the labels, the count and then the columns. */
export function storedRows(results: AnyLength, output: unknown, piece: Batch): Batch {
  checkOutput(results, output);
  const rows = readShaped(results, output);
  const { length } = rows;
  const vectors = results.keys.map((key) => repeated(piece.vectors[key], length));
  vectors.push(...labelVectors(results.levels, rows, presentRows(piece, results.present)));
  if (results.counted) vectors.push(buildVector(INT64, length, BigInt));
  return { length, vectors: vectors.concat(toVectors(rows, results.layout)) };
}
