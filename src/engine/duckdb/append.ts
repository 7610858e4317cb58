import duckdb from "@duckdb/node-bindings";
import { type Batch, sliceBatch } from "../../plan/vector.js";
import { transactionStep } from "../../sql/duckdb/statements.js";
import type { ColumnSpec, RunOptions } from "../engine.js";
import { pacer } from "../interrupt/pace.js";
import { throwIfAborted } from "../interrupt/raised.js";
import { translateDuckDBError } from "./errors.js";
import type { Pool } from "./pool.js";
import { runWhole } from "./statement.js";
import { logicalType } from "./types.js";
import { writeChunk } from "./write-chunk.js";

// A flush blocks the JavaScript thread, and left to itself DuckDB flushes by rows, however wide they are.
const CELLS_PER_FLUSH = 250_000;

export interface AppendTarget {
  readonly path: readonly string[];
  readonly columns: readonly ColumnSpec[];
  /** If not, DuckDB inserts the chunks of one flush in any order. */
  readonly keepsOrder: boolean;
}

/** Copies batches into a table. It takes no turn in the pool, since `batches` may run queries of its own. */
export async function appendBatches(
  pool: Pool,
  { path: [catalog, name], columns, keepsOrder }: AppendTarget,
  batches: Iterable<Batch> | AsyncIterable<Batch>,
  { signal }: RunOptions,
): Promise<void> {
  const native = <T>(work: () => T): T => {
    throwIfAborted(signal);
    pool.checkOpen();
    try {
      return work();
    } catch (error) {
      throw translateDuckDBError(error);
    }
  };
  const lease = await pool.acquire();
  try {
    const appender = native(() => duckdb.appender_create_ext(lease.connection, catalog, null, name));
    let begun = false;
    const send = (step: "begin" | "commit" | "rollback"): Promise<unknown> => runWhole(lease.connection, transactionStep(step));
    lease.tidy = async () => {
      duckdb.appender_clear(appender);
      duckdb.appender_close_sync(appender);
      if (begun) await send("rollback");
    };
    const chunk = duckdb.create_data_chunk(columns.map(({ dtype }) => logicalType(dtype)));
    const [size, pause] = [duckdb.vector_size(), pacer({ signal })];
    let cells = 0;
    for await (const batch of batches) {
      for (let start = 0; start < batch.length; start += size) {
        const part = sliceBatch(batch, start, Math.min(start + size, batch.length));
        writeChunk(chunk, part);
        native(() => duckdb.append_data_chunk(appender, chunk));
        cells += part.length * columns.length;
        if (cells >= CELLS_PER_FLUSH || !keepsOrder) {
          // Outside a transaction each flush commits, which copies its rows a second time.
          if (!begun) {
            begun = true;
            await pool.step(lease, { signal, chore: true }, () => send("begin"));
          }
          native(() => duckdb.appender_flush_sync(appender));
          cells = 0;
        }
        await pause();
      }
    }
    native(() => duckdb.appender_close_sync(appender));
    if (begun) await pool.step(lease, { signal }, () => send("commit"));
    lease.tidy = undefined;
  } finally {
    await pool.release(lease);
  }
}
