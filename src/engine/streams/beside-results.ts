import { PintailError } from "../../errors.js";
import type { DType } from "../../plan/dtype.js";
import { type Batch, buildVector, gatherVector, isValid, sliceVector, type Vector } from "../../plan/vector.js";
import { concatVectors } from "../../plan/vector-concat.js";

// Passes some columns of a stream through a function, and sets its results beside the other columns.

export interface StreamedCall {
  readonly description: string;
  readonly dtype: DType;
  /** The first vector says which rows the function sees. The others get null. */
  readonly masked: boolean;
  /** The function gets `count` vectors, from this one on. Those after them are carried. */
  readonly from: number;
  readonly count: number;
}

// Rows that are masked from the function wait in memory beside those that it gets. After this many, its batch ends early.
const MOST_UNSEEN = 100_000;

/** Rows that wait for their results. `active` lists those that the function sees, unless it sees all. */
interface Waiting {
  readonly length: number;
  readonly carried: readonly Vector[];
  readonly flags: readonly Vector[];
  readonly active: Int32Array | null;
}

function activeRows({ length, values, validity }: Vector): Int32Array | null {
  if (!validity && !(values as Uint8Array).includes(0)) return null;
  const active = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) if (values[row] && isValid(validity, row)) active[count++] = row;
  return active.subarray(0, count);
}

function spread(values: Vector, { length, active }: Waiting): Vector {
  if (!active) return values;
  if (!active.length) return buildVector(values.dtype, length, () => null);
  const [sources, wanted] = [new Int32Array(length), new Uint8Array((length + 7) >> 3)];
  for (const [i, row] of active.entries()) {
    sources[row] = i;
    wanted[row >> 3] |= 1 << (row & 7);
  }
  return gatherVector(values, sources, wanted);
}

/** Pairs a function's results, which come in pieces of any size, with the batches of rows that wait for them. */
async function* withResults(call: StreamedCall, waiting: Waiting[], results: AsyncIterable<Vector>): AsyncGenerator<Batch> {
  let ready: Vector[] = [];
  let count = 0;
  function* complete(): Generator<Batch> {
    const needs = ({ active, length }: Waiting): number => active?.length ?? length;
    if (!waiting.length || count < needs(waiting[0])) return;
    const values = concatVectors(call.dtype, ready);
    let start = 0;
    while (waiting.length && start + needs(waiting[0]) <= count) {
      const next = waiting.shift() as Waiting;
      const own = needs(next) === count ? values : sliceVector(values, start, start + needs(next));
      start += own.length;
      yield { length: next.length, vectors: [...next.carried, spread(own, next), ...next.flags] };
    }
    ready = start < count ? [sliceVector(values, start, count)] : [];
    count -= start;
  }
  for await (const vector of results) {
    if (vector.length) ready.push(vector);
    count += vector.length;
    yield* complete();
  }
  yield* complete();
  if (waiting.length || count)
    throw new PintailError("CALLBACK_FAILED", `${call.description} did not give one value for each row.`);
}

/** Each batch of the result has the carried vectors, the function's values, and last the mask if there is one. */
export async function* besideResults(
  input: AsyncIterable<Batch>,
  call: StreamedCall,
  evaluate: (given: AsyncIterable<Batch>) => AsyncIterable<Vector>,
): AsyncGenerator<Batch> {
  const { masked, from, count } = call;
  const waiting: Waiting[] = [];

  async function* argumentBatches(): AsyncGenerator<Batch> {
    let unseen = 0;
    for await (const { length, vectors } of input) {
      const [active, given] = [masked ? activeRows(vectors[0]) : null, vectors.slice(from, from + count)];
      waiting.push({ length, carried: vectors.slice(from + count), flags: masked ? [vectors[0]] : [], active });
      const gather = (vector: Vector): Vector => (active ? gatherVector(vector, active) : vector);
      if (active?.length !== 0) yield { length: active?.length ?? length, vectors: given.map(gather) };
      unseen += active ? length - active.length : 0;
      if (unseen < MOST_UNSEEN) continue;
      unseen = 0;
      yield { length: 0, vectors: given.map((vector) => sliceVector(vector, 0, 0)) };
    }
  }

  yield* withResults(call, waiting, evaluate(argumentBatches()));
}
