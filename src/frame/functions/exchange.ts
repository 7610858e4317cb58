import type { Table as ArrowTable, RecordBatch } from "apache-arrow";
import { columnFromArrow } from "../../engine/arrow/read.js";
import { isArrowTable } from "../../io/arrow/table.js";
import type { Expr } from "../../plan/expr.js";
import { isRowNumber } from "../../plan/order.js";
import { baseOf } from "../../plan/relation.js";
import type { Field, Table } from "../../plan/table.js";
import { isPlainObject } from "../../plan/value.js";
import { type Batch, buildVector, physicalAt, type Vector } from "../../plan/vector.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { isThenable } from "../../udf/callback.js";
import { type Frames, type Handing, jobOf, type WholePiece } from "../../udf/calls.js";
import type { Job } from "../../udf/job.js";
import { Fetched } from "../../udf/outputs.js";
import { hasDefaultIndex, type LocalData } from "../../verbs/construct/local.js";
import { localValues } from "../../verbs/construct/tables.js";
import { tableQuery } from "../../verbs/queries.js";
import { isDataFrame, isSeries } from "../instances.js";
import { LocalFrame, localOf, localState } from "../local-frame.js";
import { tableOf } from "../operands.js";
import { fetcher } from "../run.js";
import type { Request } from "./request.js";

// Converts a piece of a frame (a batch, a partition or a group) to the arguments of a user's function, and converts what
// the function returns to rows in memory.

/** Replaces NaN with null: Arrow keeps the two apart, but pintail has one missing value. */
function withoutNan(vector: Vector): Vector {
  if (vector.dtype.kind !== "float" || !(vector.values as Float64Array).includes(Number.NaN)) return vector;
  return buildVector(vector.dtype, vector.length, (row) => (Number.isNaN(vector.values[row]) ? null : physicalAt(vector, row)));
}

function fromArrow(table: ArrowTable | RecordBatch): Fetched {
  // A record batch gives its columns as a table does.
  const columns = table.schema.fields.map(({ name }, i) => ({
    label: name,
    vector: withoutNan(columnFromArrow(table.getChildAt(i) as never)),
  }));
  return new Fetched({ length: table.numRows, index: [], columns });
}

/**
 * The rows of a LocalFrame that a function returned. An index of 0, 1, 2... is dropped as a mere row count, unless the
 * function's `input` had all of those labels.
 */
function fromLocalFrame(data: LocalData, input: LocalData | null): Fetched {
  if (data === input || !hasDefaultIndex(data)) return new Fetched(data);
  const given = new Set(input?.index.length === 1 && input.index[0].label === null ? vectorToArray(input.index[0].vector) : []);
  const kept = Array.from({ length: data.length }, (_, row) => row).every((label) => given.has(label));
  return new Fetched(kept ? data : { ...data, index: [] });
}

async function fromLazy(table: Table, series: boolean, piece: Batch, signal: AbortSignal): Promise<Fetched> {
  const [level, ...inner] = table.index;
  const index = !inner.length && level.label === null && isRowNumber(level.expr, table) ? [] : table.index;
  const fields = [...index, ...table.columns];
  const held = fields.map(({ expr }) => localValues(table, expr));
  const { length, vectors } =
    held.length && held.every((vector) => vector !== null)
      ? { length: held[0].length, vectors: held }
      : await fetcher({ signal })(tableQuery(table, fields));
  const labelled = fields.map(({ label }, i) => ({ label, vector: vectors[i] }));
  const base = baseOf(table.rows);
  const own = base.kind === "scan" && base.source.kind === "local" ? base.source.batch.vectors : null;
  const guessed = !!own && !own.some((vector) => piece.vectors.includes(vector));
  return new Fetched({ length, index: labelled.slice(0, index.length), columns: labelled.slice(index.length) }, series, guessed);
}

/** Turns a Series whose labels are the input's column names, as `sum()` gives, into one record. Any other stays a Series. */
function asRowOf(input: LocalData | null, series: Fetched): unknown {
  const { index, columns, length } = series.data;
  if (!input || !length || index.length !== 1 || index[0].label !== null) return series;
  const labels = vectorToArray(index[0].vector);
  const [names, own] = [new Set<unknown>(input.columns.map(({ label }) => label)), vectorToArray(input.index[0].vector)];
  if (!labels.every((label) => names.delete(label)) || labels.every((label) => own.includes(label))) return series;
  return Object.fromEntries(vectorToArray(columns[0].vector).map((value, i) => [labels[i], value]));
}

const isLazy = (value: unknown): boolean => typeof value === "object" && (isSeries(value) || isThenable(value));

/** A copy of a record in which each Scalar, promise or Series is replaced by its value. */
async function withAwaitedValues(output: object, signal: AbortSignal): Promise<object> {
  const awaitEntry = async ([label, value]: [string, unknown]): Promise<[string, unknown]> => [
    label,
    await (isSeries(value) ? value.toList({ signal }) : value),
  ];
  return Object.fromEntries(await Promise.all(Object.entries(output).map(awaitEntry)));
}

/** Fetches whatever is lazy in a function's result. Returns a promise only if there is something to fetch. */
function received(output: unknown, piece: Batch, signal: AbortSignal, input: LocalData | null): unknown {
  if (typeof output !== "object" || output === null || Array.isArray(output)) return output;
  if (isPlainObject(output)) return Object.values(output).some(isLazy) ? withAwaitedValues(output, signal) : output;
  if (output instanceof LocalFrame) return fromLocalFrame(localState(output), input);
  if (isDataFrame(output)) return fromLazy(tableOf(output), false, piece, signal);
  if (isSeries(output)) return fromLazy(tableOf(output), true, piece, signal).then((series) => asRowOf(input, series));
  return isArrowTable(output) ? fromArrow(output) : output;
}

/** The fields that a function is given. A piece's vectors hold them in this order, then any keys that only divide the pieces. */
export interface Handed extends Pick<WholePiece, "array" | "place" | "present"> {
  readonly index: readonly Field[];
  readonly columns: readonly Field[];
  /** The function gets their values as its second argument. */
  readonly keys?: readonly Field[];
}

export function handedExprs({ index, columns, keys = [] }: Handed): Expr[] {
  return [...index, ...columns, ...keys].map(({ expr }) => expr);
}

const FRAMES: Frames = {
  frameOf: localOf,
  received: (output, piece, signal, frame) => received(output, piece, signal, frame && localState(frame)),
};

/** The job of calling a function in this way. */
export function jobFor(
  { callback, conversion }: Pick<Request, "callback" | "conversion">,
  handing: Handing,
  cut: Job["cut"],
): Job {
  return jobOf(callback, { handing, cut, conversion }, FRAMES);
}

/** The job of calling a function on whole pieces. */
export function pieceJob(request: Request, { index, columns, keys = [], ...rest }: Handed, cut: Job["cut"]): Job {
  const labels = (fields: readonly Field[]): (string | null)[] => fields.map(({ label }) => label);
  return jobFor(request, { ...rest, kind: "piece", index: labels(index), columns: labels(columns), keys: keys.length }, cut);
}
