import { setImmediate as nextTurn } from "node:timers/promises";
import duckdb from "@duckdb/node-bindings";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { BOOL, type DType, STR } from "../../plan/dtype.js";
import { type Batch, buildVector, concatBatches, sliceBatch } from "../../plan/vector.js";
import type { Dialect } from "../../sql/dialect.js";
import {
  createEnum,
  createTable,
  createTableAs,
  dropTable,
  dropType,
  explain,
  selectCasting,
} from "../../sql/duckdb/statements.js";
import type { Sql } from "../../sql/printer.js";
import type { ColumnSpec, Described, Engine, RunOptions, StoredTable, StoreOptions } from "../engine.js";
import { throwIfAborted } from "../raised.js";
import { translateError } from "./errors.js";
import type { Pool } from "./pool.js";
import { readChunk } from "./read-chunk.js";
import { describeType, logicalType } from "./types.js";
import { writeChunk } from "./write-chunk.js";

// Copying runs on the JavaScript thread, which other work gets back after this many milliseconds.
const LONGEST_TURN = 10;

function bind(statement: duckdb.PreparedStatement, position: number, value: unknown): void {
  if (value === null || value === undefined || Number.isNaN(value)) duckdb.bind_null(statement, position);
  else if (typeof value === "string") duckdb.bind_varchar(statement, position, value);
  else if (typeof value === "boolean") duckdb.bind_boolean(statement, position, value);
  else if (typeof value === "bigint" && value !== BigInt.asIntN(64, value)) duckdb.bind_hugeint(statement, position, value);
  else if (typeof value === "bigint" || Number.isSafeInteger(value))
    duckdb.bind_int64(statement, position, BigInt(value as number));
  else if (typeof value === "number") duckdb.bind_double(statement, position, value);
  else if (value instanceof Date) duckdb.bind_timestamp(statement, position, { micros: BigInt(value.getTime()) * 1000n });
  else if (value instanceof Uint8Array) duckdb.bind_blob(statement, position, value);
  else throw invalidArgument(`${quote(value)} cannot be a parameter of a query.`);
}

async function prepare(connection: duckdb.Connection, sql: Sql): Promise<duckdb.PreparedStatement> {
  const statement = await duckdb.prepare(connection, sql.text);
  for (const [i, value] of sql.parameters.entries()) bind(statement, i + 1, value);
  return statement;
}

async function runWhole(connection: duckdb.Connection, sql: Sql): Promise<duckdb.Result> {
  if (!sql.parameters.length) return duckdb.query(connection, sql.text);
  const statement = await prepare(connection, sql);
  return duckdb.execute_prepared(statement).finally(() => duckdb.destroy_prepare_sync(statement));
}

/** Returns a function to call between pieces of synchronous work. It gives a promise when a turn is due. */
function pacer({ signal }: RunOptions): () => Promise<void> | undefined {
  let since = performance.now();
  return () => {
    if (performance.now() - since < LONGEST_TURN) return undefined;
    return nextTurn().then(() => {
      since = performance.now();
      throwIfAborted(signal);
    });
  };
}

export interface EngineParts {
  readonly pool: Pool;
  readonly dialect: Dialect;
  /** The attached database that holds pintail's own tables, where every connection sees them. */
  readonly catalog: string;
  /** The same in a temporary file, attached on first use. */
  diskCatalog(): Promise<string>;
  dispose(): Promise<void>;
}

export class DuckDBEngine implements Engine {
  readonly dialect: Dialect;
  readonly #parts: EngineParts;
  readonly #pool: Pool;
  #tables = 0;

  constructor(parts: EngineParts) {
    this.dialect = parts.dialect;
    this.#parts = parts;
    this.#pool = parts.pool;
  }

  async fetch(sql: Sql, dtypes: readonly DType[], options: RunOptions): Promise<Batch> {
    const result = await this.#pool.run(options, (connection) => runWhole(connection, sql));
    const batches: Batch[] = [];
    const pause = pacer(options);
    for (let i = 0, count = duckdb.result_chunk_count(result); i < count; i++) {
      batches.push(readChunk(duckdb.result_get_chunk(result, i), dtypes));
      const turn = pause();
      if (turn) await turn;
    }
    return concatBatches(dtypes, batches);
  }

  async *stream(sql: Sql, dtypes: readonly DType[], options: RunOptions): AsyncGenerator<Batch> {
    const pool = this.#pool;
    const connection = await pool.acquire();
    let statement: duckdb.PreparedStatement | undefined;
    let finished = false;
    try {
      const result = await pool.step(connection, options, async () => {
        statement = await prepare(connection, sql);
        return duckdb.execute_prepared_streaming(statement);
      });
      for (;;) {
        const chunk = await pool.step(connection, options, () => duckdb.fetch_chunk(result));
        if (!chunk || duckdb.data_chunk_get_size(chunk) === 0) break;
        yield readChunk(chunk, dtypes);
      }
      // A failure in mid-stream looks like the end, and its message is lost: running the query again recovers it.
      if (duckdb.result_return_type(result) === duckdb.ResultType.INVALID) {
        await this.execute(explain(sql, true), options);
        throw new PintailError("ENGINE_ERROR", "The query failed part of the way through its result.");
      }
      finished = true;
    } finally {
      if (statement) duckdb.destroy_prepare_sync(statement);
      pool.release(connection, finished);
    }
  }

  async execute(sql: Sql, options: RunOptions): Promise<void> {
    await this.#pool.run(options, (connection) => runWhole(connection, sql));
  }

  describe(sql: Sql, options: RunOptions): Promise<Described[]> {
    return this.#pool.run(options, async (connection) => {
      const result = await runWhole(connection, { ...sql, text: `select * from (\n${sql.text}\n) limit 0` });
      return Array.from({ length: duckdb.column_count(result) }, (_, i) =>
        describeType(duckdb.column_name(result, i), duckdb.column_logical_type(result, i)),
      );
    });
  }

  async explain(sql: Sql, analyze: boolean, options: RunOptions): Promise<string> {
    const { vectors } = await this.fetch(explain(sql, analyze), [STR, STR], options);
    return vectors[1].values.join("\n").trimEnd();
  }

  #newTable(catalog = this.#parts.catalog): StoredTable {
    const name = `t${++this.#tables}`;
    const path = [catalog, name];
    const drop = (): Promise<void> =>
      this.execute(dropTable(path), {}).catch((error: PintailError) => {
        if (error.code !== "SESSION_CLOSED") throw error;
      });
    return { source: { kind: "table", name, owner: null, path, orderColumn: null, dense: true }, drop };
  }

  async store(
    given: readonly ColumnSpec[],
    batches: Iterable<Batch> | AsyncIterable<Batch>,
    options: RunOptions,
  ): Promise<StoredTable> {
    // SQL has no table without columns.
    const columns = given.length ? given : [{ name: "placeholder", dtype: BOOL }];
    const table = this.#newTable();
    await this.execute(createTable(table.source.path, columns), options);
    const connection = await this.#pool.acquire();
    try {
      const appender = duckdb.appender_create_ext(connection, this.#parts.catalog, null, table.source.name);
      const chunk = duckdb.create_data_chunk(columns.map(({ dtype }) => logicalType(dtype)));
      const [size, pause] = [duckdb.vector_size(), pacer(options)];
      const native = (work: () => void): void => {
        try {
          work();
        } catch (error) {
          throw translateError(error);
        }
      };
      for await (const batch of batches) {
        for (let start = 0; start < batch.length; start += size) {
          const part = sliceBatch(batch, start, Math.min(start + size, batch.length));
          writeChunk(chunk, given.length ? part : { ...part, vectors: [buildVector(BOOL, part.length, () => true)] });
          native(() => duckdb.append_data_chunk(appender, chunk));
          await pause();
        }
      }
      native(() => duckdb.appender_close_sync(appender));
      this.#pool.release(connection);
      return table;
    } catch (error) {
      this.#pool.release(connection, false);
      await table.drop();
      throw error;
    }
  }

  async storeQuery(sql: Sql, options: StoreOptions): Promise<StoredTable> {
    const table = this.#newTable(options.level?.startsWith("DISK") ? await this.#parts.diskCatalog() : undefined);
    try {
      await this.execute(createTableAs(table.source.path, sql), options);
      return table;
    } catch (error) {
      await table.drop();
      throw error;
    }
  }

  async encode({ source }: StoredTable, columns: readonly string[], options: StoreOptions): Promise<StoredTable> {
    const types = new Map(columns.map((column, i) => [column, [this.#parts.catalog, `${source.name}_text_${i}`]]));
    try {
      for (const [column, type] of types) await this.execute(createEnum(type, source.path, column), options);
      return await this.storeQuery(selectCasting(source.path, types), options);
    } finally {
      // A table holds its own copy of a type.
      await Promise.allSettled([...types.values()].map((type) => this.execute(dropType(type), {})));
    }
  }

  close(): Promise<void> {
    return this.#parts.dispose();
  }
}
