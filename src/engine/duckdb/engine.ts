import { join } from "node:path";
import duckdb from "@duckdb/node-bindings";
import { PintailError } from "../../errors.js";
import { BOOL, type DType, INT64, STR } from "../../plan/dtype.js";
import type { KernelProgram } from "../../plan/kernel.js";
import { type Batch, buildVector, physicalAt, type Vector } from "../../plan/vector.js";
import type { Dialect } from "../../sql/dialect.js";
import {
  attachDatabase,
  createEnum,
  createTable,
  createTableAs,
  detach,
  dropColumn,
  dropTable,
  dropType,
  explain,
  selectCasting,
  selectMembers,
  transactionStep,
  withoutRows,
} from "../../sql/duckdb/statements.js";
import type { Sql } from "../../sql/printer.js";
import type { ColumnSpec, DescribedColumn, Engine, KernelBinding, RunOptions, StoredTable, StoreOptions } from "../engine.js";
import { pacer } from "../interrupt/pace.js";
import { throwIfAborted } from "../interrupt/raised.js";
import { discard } from "../session/scratch.js";
import type { Workspace } from "../session/workspace.js";
import { appendBatches } from "./append.js";
import { requireSoleWriter } from "./database-file.js";
import type { Pool } from "./pool.js";
import { ResultReader, readChunk } from "./read-chunk.js";
import { endStream, runPrepared, runWhole } from "./statement.js";
import { describeType } from "./types.js";

export interface EngineParts {
  readonly pool: Pool;
  readonly dialect: Dialect;
  /** The attached database that holds pintail's own tables, where every connection sees them. */
  readonly catalog: string;
  readonly workspace: Workspace;
  /** Absent if the database's owner goes on using it. */
  closeDatabase?(): Promise<void> | void;
  /** The database may stay open after the session, which must then free its own tables. */
  readonly outlivesSession: boolean;
}

// SQL has no table without columns.
const PLACEHOLDER: readonly ColumnSpec[] = [{ name: "placeholder", dtype: BOOL }];

async function* withPlaceholder(batches: Iterable<Batch> | AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const { length } of batches) yield { length, vectors: [buildVector(BOOL, length, () => true)] };
}

export class DuckDBEngine implements Engine {
  readonly dialect: Dialect;
  readonly runsInParts = true;
  readonly #parts: EngineParts;
  readonly #pool: Pool;
  readonly #diskCatalogs = new Set<string>();
  #tables = 0;

  constructor(parts: EngineParts) {
    this.dialect = parts.dialect;
    this.#parts = parts;
    this.#pool = parts.pool;
  }

  async fetch(sql: Sql, dtypes: readonly DType[], options: RunOptions): Promise<Batch> {
    const result = await this.#pool.run(options, (connection) => runWhole(connection, sql));
    const [reader, pause] = [new ResultReader(result, dtypes), pacer(options)];
    for (let i = 0, count = duckdb.result_chunk_count(result); i < count; i++) {
      reader.add(duckdb.result_get_chunk(result, i));
      await pause();
    }
    const vectors: Vector[] = [];
    for (const j of dtypes.keys()) {
      vectors.push(reader.take(j));
      await pause();
    }
    return { length: reader.length, vectors };
  }

  /** A stream takes a turn for each chunk and holds none in between, so its reader may run queries of its own. */
  async *stream(sql: Sql, dtypes: readonly DType[], options: RunOptions): AsyncGenerator<Batch> {
    const pool = this.#pool;
    const lease = await pool.acquire();
    try {
      const result = await pool.step(lease, options, async () => {
        const started = await runPrepared(lease.connection, sql, duckdb.execute_prepared_streaming);
        lease.tidy = () => endStream(lease.connection, started);
        return started;
      });
      for (;;) {
        const chunk = await pool.step(lease, options, () => duckdb.fetch_chunk(result));
        if (!chunk || duckdb.data_chunk_get_size(chunk) === 0) break;
        yield readChunk(chunk, dtypes);
      }
      lease.tidy = undefined;
      if (duckdb.result_return_type(result) !== duckdb.ResultType.INVALID) return;
      // A failure in mid-stream looks like the end, and its message is lost: running the query again recovers it.
      pool.checkOpen();
      await this.execute(explain(sql, true), options);
      const guess = "It may have run out of memory or disk beside other queries.";
      throw new PintailError("ENGINE_ERROR", `The query failed part of the way through its result. ${guess}`);
    } finally {
      await pool.release(lease);
    }
  }

  async execute(sql: Sql, options: RunOptions): Promise<void> {
    await this.#pool.run(options, (connection) => runWhole(connection, sql));
  }

  checkWritable(options: RunOptions): Promise<void> {
    return requireSoleWriter(this, options);
  }

  async transaction(statements: readonly Sql[], options: RunOptions): Promise<void> {
    await this.checkWritable(options);
    const lease = await this.#pool.acquire();
    try {
      await this.#pool.step(lease, options, async () => {
        await runWhole(lease.connection, transactionStep("begin"));
        lease.tidy = async () => void (await runWhole(lease.connection, transactionStep("rollback")));
        for (const sql of statements) {
          await runWhole(lease.connection, sql);
          throwIfAborted(options.signal);
        }
        await runWhole(lease.connection, transactionStep("commit"));
        lease.tidy = undefined;
      });
    } finally {
      await this.#pool.release(lease);
    }
  }

  describe(sql: Sql, options: RunOptions): Promise<DescribedColumn[]> {
    return this.#pool.run(options, async (connection) => {
      const result = await runPrepared(connection, withoutRows(sql));
      return Array.from({ length: duckdb.column_count(result) }, (_, i) =>
        describeType(duckdb.column_name(result, i), duckdb.column_logical_type(result, i)),
      );
    });
  }

  async explain(sql: Sql, analyze: boolean, options: RunOptions): Promise<string> {
    const { vectors } = await this.fetch(explain(sql, analyze), [STR, STR], options);
    return vectors[1].values.join("\n").trimEnd();
  }

  /** Closing the session frees everything, so that is no failure here. */
  async #free(sql: Sql): Promise<void> {
    await this.#pool
      .run({ chore: true }, (connection) => runWhole(connection, sql))
      .catch((error: PintailError) => {
        if (error.code !== "SESSION_CLOSED") throw error;
      });
  }

  /** `fill` creates the table at the path that it gets. One on disk has a file of its own, since a file never shrinks. */
  async #newTable(onDisk: boolean, options: RunOptions, fill: (path: readonly string[]) => Promise<void>): Promise<StoredTable> {
    const name = `t${++this.#tables}`;
    const catalog = onDisk ? `${this.#parts.catalog}_${name}` : this.#parts.catalog;
    const path = [catalog, name];
    const file = onDisk ? join(await this.#parts.workspace.folder(), `${name}.duckdb`) : null;
    const drop = async (): Promise<void> => {
      if (!file) return this.#free(dropTable(path));
      await this.#free(detach(catalog));
      await Promise.all([file, `${file}.wal`].map(discard));
      this.#diskCatalogs.delete(catalog);
    };
    try {
      if (file) {
        this.#diskCatalogs.add(catalog);
        await this.execute(attachDatabase(file, catalog), { signal: options.signal });
      }
      await fill(path);
    } catch (error) {
      await drop().catch(() => {});
      throw error;
    }
    const dropColumns = async (columns: readonly string[]): Promise<void> => {
      for (const column of columns) await this.#free(dropColumn(path, column));
    };
    const source = { kind: "table", name, owner: null, path, orderColumn: null, dense: true } as const;
    return file ? { source, drop } : { source, drop, dropColumns };
  }

  async store(
    columns: readonly ColumnSpec[],
    batches: Iterable<Batch> | AsyncIterable<Batch>,
    options: RunOptions,
  ): Promise<StoredTable> {
    if (!columns.length) return this.store(PLACEHOLDER, withPlaceholder(batches), options);
    let length = 0;
    async function* counted(): AsyncGenerator<Batch> {
      for await (const batch of batches) {
        length += batch.length;
        yield batch;
      }
    }
    const table = await this.#newTable(false, options, async (path) => {
      await this.execute(createTable(path, columns), { signal: options.signal });
      await appendBatches(this.#pool, { path, columns, keepsOrder: this.dialect.keepsScanOrder }, counted(), options);
    });
    return { ...table, length };
  }

  async storeQuery(sql: Sql, options: StoreOptions): Promise<StoredTable> {
    const onDisk = options.level?.startsWith("DISK") ?? false;
    let length = 0;
    const table = await this.#newTable(onDisk, options, async (path) => {
      // The statement gives its count as a row, and not as the number of rows changed.
      length = Number(physicalAt((await this.fetch(createTableAs(path, sql), [INT64], options)).vectors[0], 0));
    });
    return { ...table, length };
  }

  async encode({ source }: StoredTable, columns: readonly string[], options: StoreOptions): Promise<StoredTable[]> {
    const types = new Map(columns.map((column, i) => [column, [this.#parts.catalog, `${source.name}_text_${i}`]]));
    const unwatched = { ...options, onProgress: undefined };
    const tables: StoredTable[] = [];
    try {
      for (const [column, type] of types) await this.execute(createEnum(type, source.path, column), unwatched);
      tables.push(await this.storeQuery(selectCasting(source.path, types), unwatched));
      for (const column of columns)
        tables.push(await this.storeQuery(selectMembers(tables[0].source.path, column), { signal: options.signal }));
      return tables;
    } catch (error) {
      await Promise.allSettled(tables.map((table) => table.drop()));
      throw error;
    } finally {
      // A table holds its own copy of a type.
      await Promise.allSettled([...types.values()].map((type) => this.#free(dropType(type))));
    }
  }

  async bindKernels(programs: readonly KernelProgram[], options: RunOptions): Promise<KernelBinding> {
    return (await import("./kernels.js")).bindKernels(programs, this, this.#parts, options);
  }

  async close(): Promise<void> {
    const { catalog, closeDatabase, outlivesSession } = this.#parts;
    const catalogs = outlivesSession ? [catalog, ...this.#diskCatalogs] : [];
    await this.#pool.close(catalogs.map(detach));
    await closeDatabase?.();
  }
}
