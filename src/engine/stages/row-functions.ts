import { PintailError } from "../../errors.js";
import type { ExternalStep, Statement } from "../../optimize/select.js";
import { column, isLiteral, TRUE } from "../../plan/build.js";
import { BOOL } from "../../plan/dtype.js";
import type { ColumnRef } from "../../plan/expr.js";
import { storageNames } from "../../plan/names.js";
import { sortKey } from "../../plan/order.js";
import { filterRows, scanRows } from "../../plan/rows.js";
import { type Batch, buildVector, gatherVector, isValid, sliceVector, type Vector } from "../../plan/vector.js";
import { concatVectors } from "../../plan/vector-concat.js";
import { plan, toSql } from "../../sql/compile.js";
import type { Placements } from "../../sql/lower.js";
import type { Engine, RunOptions, StoredTable } from "../engine.js";
import { readPages } from "../streams/pages.js";
import { readAhead } from "../streams/read-ahead.js";
import { storedByStages } from "./query-scope.js";

// Runs a JavaScript function in the middle of a query: streams the rows out of the engine, calls the function, and stores its
// results in a table that the rest of the query reads.

/** The JavaScript side of an `externalCall` in the plan. */
export interface RowFunction {
  readonly description: string;
  /**
   * `input` has the call's arguments and then its partition keys, sorted by partition and row order.
   * An empty batch says that many rows which the call does not see are waiting for the results so far.
   * The result has one value for each row, in the same order, in pieces of any size.
   */
  evaluate(input: AsyncIterable<Batch>, options: RunOptions): AsyncIterable<Vector>;
}

/** The results of a call that has already run for this query. Later reads replay them, so the function runs once. */
interface Stored {
  readonly table: StoredTable;
  readonly value: ColumnRef;
  /** Marks the rows that the function saw, unless it saw all. */
  readonly seen: ColumnRef | null;
}

interface Context {
  readonly statement: Statement;
  readonly placements: Placements;
  readonly engine: Engine;
  readonly options: RunOptions;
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

/** A function that gives the stored results again. */
function replay({ table, value, seen }: Stored, engine: Engine): RowFunction["evaluate"] {
  const scan = scanRows(table.source, seen ? [value, seen] : [value]);
  const query = {
    rows: filterRows(scan, seen ?? TRUE),
    outputs: [{ name: "value", expr: value }],
    order: [sortKey(scan.position)],
  };
  const sql = toSql(plan(query, engine.dialect), engine.dialect);
  return async function* (input, options) {
    const stored = engine.stream(sql, [value.dtype], options)[Symbol.asyncIterator]();
    let owed = 0;
    try {
      for await (const { length } of input) {
        for (owed += length; owed > 0; ) {
          const { value: batch, done } = await stored.next();
          if (done) return;
          owed -= batch.length;
          yield batch.vectors[0];
        }
        yield buildVector(value.dtype, 0, () => null);
      }
    } finally {
      await stored.return?.();
    }
  };
}

/** Pairs a function's results, which come in pieces of any size, with the batches of rows that wait for them. */
async function* withResults(
  call: ExternalStep["call"],
  waiting: Waiting[],
  results: AsyncIterable<Vector>,
): AsyncGenerator<Batch> {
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
    throw new PintailError("CALLBACK_FAILED", `${call.external?.description} did not give one value for each row.`);
}

/** Streams a step's input through its function, and stores the results beside the columns that go on. */
export async function runExternal({ call, input, scan }: ExternalStep, context: Context): Promise<StoredTable> {
  const { statement, placements, engine, options } = context;
  const results = storedByStages<string, Stored>(options);
  const earlier = results.get(call.fn);
  const evaluate = earlier ? replay(earlier, engine) : (call.external as RowFunction).evaluate.bind(call.external);
  const masked = !isLiteral(call.args[0], true);
  // The flags that say which rows the function sees are fetched only if they can say no, or if nothing else is.
  const flags = Number(masked || input.outputs.length === 1);
  const sent = flags + call.args.length - 1 + call.partitionBy.length;
  const seen = masked ? column(storageNames([...scan.columns.map(({ name }) => name), "seen"])[scan.columns.length], BOOL) : null;
  const waiting: Waiting[] = [];

  async function* argumentBatches(): AsyncGenerator<Batch> {
    const outputs = input.outputs.slice(1 - flags);
    const pages = readPages({ ...statement, root: { ...input, outputs } }, placements, engine, options);
    let unseen = 0;
    for await (const { length, vectors } of readAhead(pages)) {
      const active = masked ? activeRows(vectors[0]) : null;
      waiting.push({ length, carried: vectors.slice(sent), flags: masked ? [vectors[0]] : [], active });
      const gather = (vector: Vector): Vector => (active ? gatherVector(vector, active) : vector);
      if (active?.length !== 0) yield { length: active?.length ?? length, vectors: vectors.slice(flags, sent).map(gather) };
      unseen += active ? length - active.length : 0;
      if (unseen < MOST_UNSEEN) continue;
      unseen = 0;
      yield { length: 0, vectors: vectors.slice(flags, sent).map((vector) => sliceVector(vector, 0, 0)) };
    }
  }

  // A generator, so that the function starts only when the engine asks for rows.
  async function* rows(): AsyncGenerator<Batch> {
    yield* withResults(call, waiting, evaluate(argumentBatches(), options));
  }

  const table = await engine.store(seen ? [...scan.columns, seen] : scan.columns, rows(), options);
  if (earlier) return table;
  results.set(call.fn, { table, value: scan.columns[scan.columns.length - 1], seen });
  const drop = (): Promise<void> => {
    results.delete(call.fn);
    return table.drop();
  };
  return { ...table, drop };
}
