import type { ExternalStep, Statement } from "../../optimize/select.js";
import { column, isLiteral, TRUE } from "../../plan/build.js";
import { BOOL } from "../../plan/dtype.js";
import type { ColumnRef } from "../../plan/expr.js";
import { storageNames } from "../../plan/names.js";
import { sortKey } from "../../plan/order.js";
import { filterRows, scanRows } from "../../plan/rows.js";
import { type Batch, buildVector, type Vector } from "../../plan/vector.js";
import { plan, toSql } from "../../sql/compile.js";
import type { Placements } from "../../sql/lower.js";
import type { Engine, RunOptions, StoredTable } from "../engine.js";
import { besideResults } from "../streams/beside-results.js";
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

export interface CallContext {
  readonly statement: Statement;
  readonly placements: Placements;
  readonly engine: Engine;
  readonly options: RunOptions;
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

/** Streams a step's input through its function, and stores the results beside the columns that go on. */
export async function runExternal({ call, input, scan }: ExternalStep, context: CallContext): Promise<StoredTable> {
  const { statement, placements, engine, options } = context;
  const results = storedByStages<string, Stored>(options);
  const earlier = results.get(call.fn);
  const evaluate = earlier ? replay(earlier, engine) : (call.external as RowFunction).evaluate.bind(call.external);
  const masked = !isLiteral(call.args[0], true);
  // The flags that say which rows the function sees are fetched only if they can say no, or if nothing else is.
  const flags = Number(masked || input.outputs.length === 1);
  const count = call.args.length - 1 + call.partitionBy.length;
  const seen = masked ? column(storageNames([...scan.columns.map(({ name }) => name), "seen"])[scan.columns.length], BOOL) : null;
  const streamed = { description: call.external?.description ?? "", dtype: call.dtype, masked, from: flags, count };

  // A generator, so that the query and the function start only when the engine asks for rows.
  async function* rows(): AsyncGenerator<Batch> {
    const outputs = input.outputs.slice(1 - flags);
    const pages = readPages({ ...statement, root: { ...input, outputs } }, placements, engine, options);
    yield* besideResults(readAhead(pages), streamed, (given) => evaluate(given, options));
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
