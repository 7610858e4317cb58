import { quote } from "../errors.js";
import { zipRecords } from "../plan/records.js";
import { fromPhysical, type ValueOptions } from "../plan/value.js";
import { type Batch, physicalAt, sliceBatch, type Vector } from "../plan/vector.js";
import type { LocalData } from "../verbs/construct/local.js";
import { andThen, type Callback, callEach, callOnce } from "./callback.js";
import { toArray } from "./convert.js";
import type { Job } from "./job.js";
import type { PieceBounds } from "./pieces.js";

// How a user's function gets the pieces of a frame. It is plain data, so that an executor can make the same calls.

/** A piece's vectors hold the index levels, the columns and the keys, and then any keys that only divide the pieces. */
export interface WholePiece {
  readonly kind: "piece";
  readonly index: readonly (string | null)[];
  readonly columns: readonly (string | null)[];
  /** How many keys. The function gets their values as its second argument. */
  readonly keys: number;
  /** The function gets its one column as an array, and not as a LocalFrame. */
  readonly array?: boolean;
  /** What messages call a piece, before its keys: "the group". */
  readonly place?: string;
  /** The vector that is null in the one row that stands for a group with no rows. */
  readonly present?: number;
}

export type Handing =
  | { readonly kind: "values" }
  | { readonly kind: "records"; readonly labels: readonly string[] }
  /** An array for each vector before the keys. */
  | { readonly kind: "arrays" }
  | WholePiece;

export interface Calls {
  readonly handing: Handing;
  readonly cut: PieceBounds;
  readonly conversion: ValueOptions;
}

/** The frames that a function gets and returns, whose classes depend on where it runs. */
export interface Frames {
  frameOf(data: LocalData, conversion: ValueOptions): object;
  /** A result in a form that `outputs.ts` reads, or a promise of that. `frame` is what the function got. */
  received(output: unknown, piece: Batch, signal: AbortSignal, frame: object | null): unknown;
}

/** The value of one key in a piece's first row, or an array of several. */
function keyIn(vectors: readonly Vector[], conversion: ValueOptions): unknown {
  const values = vectors.map((vector) => fromPhysical(physicalAt(vector, 0), vector.dtype, conversion));
  return values.length === 1 ? values[0] : values;
}

/** The rows of a piece that the function gets. */
export function presentRows(piece: Batch, present: number | undefined): Batch {
  return present !== undefined && physicalAt(piece.vectors[present], 0) === null ? sliceBatch(piece, 0, 0) : piece;
}

type Invocation = Pick<Job, "invoke" | "describe">;

function onArrays(callback: Callback, { cut: { keysFrom }, conversion }: Calls, frames: Frames): Invocation {
  return {
    // In a group expression, the group's keys follow the arguments.
    describe: ({ vectors }) =>
      vectors.length > keysFrom ? `the group ${quote(keyIn(vectors.slice(keysFrom), conversion))}` : null,
    invoke(piece, signal) {
      const arrays = piece.vectors.slice(0, keysFrom).map((vector) => toArray(vector, conversion));
      return andThen(callOnce(callback, arrays, signal), (output) => frames.received(output, piece, signal, null));
    },
  };
}

function onPieces(callback: Callback, handing: WholePiece, conversion: ValueOptions, frames: Frames): Invocation {
  const { index, columns, keys, array, place, present } = handing;
  const end = index.length + columns.length;
  const keyOf = (piece: Batch): unknown => keyIn(piece.vectors.slice(end, end + keys), conversion);
  return {
    describe: (piece) => (keys ? `${place ?? "the group"} ${quote(keyOf(piece))}` : (place ?? null)),
    invoke(piece, signal) {
      const { length, vectors } = presentRows(piece, present);
      const labelled = (labels: WholePiece["index"], start: number): LocalData["columns"] =>
        labels.map((label, i) => ({ label: start || !index.length ? (label ?? "0") : label, vector: vectors[start + i] }));
      const frame = array
        ? null
        : frames.frameOf({ length, index: labelled(index, 0), columns: labelled(columns, index.length) }, conversion);
      const first = frame ?? toArray(vectors[index.length], conversion);
      const output = callOnce(callback, keys ? [first, keyOf(piece)] : [first], signal);
      return andThen(output, (value) => frames.received(value, piece, signal, frame));
    },
  };
}

export function jobOf(callback: Callback, calls: Calls, frames: Frames): Job {
  const { method, concurrency, executors } = callback;
  const { handing, cut, conversion } = calls;
  const common = { method, concurrency, cut, portable: executors && { target: executors, calls } };
  if (handing.kind === "arrays") return { ...common, ...onArrays(callback, calls, frames) };
  if (handing.kind === "piece") return { ...common, ...onPieces(callback, handing, conversion, frames) };
  const valuesOf = ({ length, vectors }: Batch): unknown[] => {
    const arrays = vectors.slice(0, cut.keysFrom).map((vector) => toArray(vector, conversion));
    return handing.kind === "records" ? zipRecords(handing.labels, arrays, length) : arrays[0];
  };
  // One batch at a time: `callEach` applies the user's `concurrency` to the calls within it.
  return { ...common, concurrency: 1, invoke: (piece, signal) => callEach(callback, valuesOf(piece), signal) };
}
