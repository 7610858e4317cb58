import { PintailError } from "../errors.js";
import type { ExternalStep, Statement } from "../optimize/select.js";
import { type Batch, buildVector, concatVectors, physicalAt, sliceVector, type Vector } from "../plan/vector.js";
import { plan, toSql } from "../sql/compile.js";
import type { Placements } from "../sql/lower.js";
import type { Engine, RunOptions, StoredTable } from "./engine.js";

/** What stands behind an `externalCall`. */
export interface RowFunction {
  readonly description: string;
  /**
   * `input` has the call's arguments and then its partition keys, sorted by partition and row order.
   * The result has one value for each row, in the same order, in pieces of any size.
   */
  evaluate(input: AsyncIterable<Batch>, options: RunOptions): AsyncIterable<Vector>;
}

/** The calls that have run for one query. A second read of a call takes its stored results. */
export type Results = Map<number, { readonly step: ExternalStep; readonly table: StoredTable }>;

interface Context {
  readonly statement: Statement;
  readonly placements: Placements;
  readonly engine: Engine;
  readonly options: RunOptions;
  readonly results: Results;
}

/** Rows that wait for their results. `active` lists those that the function sees, unless it sees all. */
interface Waiting {
  readonly length: number;
  readonly carried: readonly Vector[];
  readonly active: readonly number[] | null;
}

function activeRows(flags: Vector): number[] | null {
  if (!flags.validity && !(flags.values as Uint8Array).includes(0)) return null;
  return Array.from({ length: flags.length }, (_, row) => row).filter((row) => physicalAt(flags, row));
}

function spread(values: Vector, { length, active }: Waiting): Vector {
  if (!active) return values;
  const positions = new Map(active.map((row, i) => [row, i]));
  return buildVector(values.dtype, length, (row) =>
    positions.has(row) ? physicalAt(values, positions.get(row) as number) : null,
  );
}

/** The earlier run of the same call on the same rows, as a function that gives its results again. */
function replay({ step, table }: NonNullable<ReturnType<Results["get"]>>, { engine }: Context): RowFunction["evaluate"] {
  const { scan } = step;
  const expr = scan.columns[scan.columns.length - 1];
  const query = {
    rows: scan,
    outputs: [{ name: "value", expr }],
    order: [{ expr: scan.position, descending: false, nullsFirst: false }],
  };
  const sql = toSql(plan(query, engine.dialect), engine.dialect, new Map([[scan.source, table.source]]));
  return async function* (input, options) {
    const stored = engine.stream(sql, [expr.dtype], options)[Symbol.asyncIterator]();
    let owed = 0;
    try {
      for await (const { length } of input) {
        for (owed += length; owed > 0; ) {
          const { value, done } = await stored.next();
          if (done) return;
          owed -= value.length;
          yield value.vectors[0];
        }
        yield buildVector(expr.dtype, 0, () => null);
      }
    } finally {
      await stored.return?.();
    }
  };
}

/** Streams a step's input through its function, and stores the results beside the columns that go on. */
export async function runExternal(step: ExternalStep, context: Context): Promise<StoredTable> {
  const { statement, placements, engine, options, results } = context;
  const { call, input, scan } = step;
  const earlier = results.get(step.identity);
  const evaluate = earlier ? replay(earlier, context) : (call.external as RowFunction).evaluate.bind(call.external);
  const sent = call.args.length + call.partitionBy.length;
  const waiting: Waiting[] = [];

  async function* argumentBatches(): AsyncGenerator<Batch> {
    const sql = toSql({ ...statement, root: input }, engine.dialect, placements);
    for await (const { length, vectors } of engine.stream(
      sql,
      input.outputs.map(({ column }) => column.dtype),
      options,
    )) {
      const active = earlier ? null : activeRows(vectors[0]);
      waiting.push({ length, carried: vectors.slice(sent), active });
      const gather = (vector: Vector): Vector =>
        active ? buildVector(vector.dtype, active.length, (i) => physicalAt(vector, active[i])) : vector;
      if (active?.length !== 0) yield { length: active?.length ?? length, vectors: vectors.slice(1, sent).map(gather) };
    }
  }

  async function* rows(): AsyncGenerator<Batch> {
    let ready: Vector[] = [];
    let count = 0;
    function* complete(): Generator<Batch> {
      while (waiting.length && count >= (waiting[0].active?.length ?? waiting[0].length)) {
        const next = waiting.shift() as Waiting;
        const needed = next.active?.length ?? next.length;
        const values = concatVectors(call.dtype, ready);
        ready = needed < count ? [sliceVector(values, needed, count)] : [];
        count -= needed;
        yield {
          length: next.length,
          vectors: [...next.carried, spread(ready.length ? sliceVector(values, 0, needed) : values, next)],
        };
      }
    }
    for await (const vector of evaluate(argumentBatches(), options)) {
      if (vector.length) ready.push(vector);
      count += vector.length;
      yield* complete();
    }
    yield* complete();
    if (waiting.length || count)
      throw new PintailError("CALLBACK_FAILED", `${call.external?.description} did not give one value for each row.`);
  }

  const table = await engine.store(scan.columns, rows(), options);
  if (!earlier) results.set(step.identity, { step, table });
  return table;
}
