import { randomUUID } from "node:crypto";
import { PintailError } from "../../errors.js";
import type { StorageLevel } from "../../options/definitions.js";
import type { DType } from "../../plan/dtype.js";
import type { Batch } from "../../plan/vector.js";
import { concatBatches } from "../../plan/vector-concat.js";
import type { Sql } from "../../sql/printer.js";
import { spark } from "../../sql/spark/dialect.js";
import { SPARK_SETTINGS } from "../../sql/spark/settings.js";
import {
  ANY_RANGE,
  type CacheTiming,
  cacheView,
  createView,
  distinctCopy,
  ROW_COLUMN,
  stackViews,
} from "../../sql/spark/statements.js";
import type { ColumnSpec, DescribedColumn, Engine, RunOptions, StoredTable, StoreOptions } from "../engine.js";
import { type CallOptions, RETRY_DELAYS, type SparkChannel } from "./channel.js";
import { runPlan } from "./execution.js";
import { Artifacts } from "./functions/artifacts.js";
import { SparkExecutors } from "./functions/executors.js";
import { numberByOffsets } from "./numbering.js";
import { EXPLAIN_SIMPLE, type ExecuteResponse, type Message } from "./protocol.js";
import { type ClusterTarget, numbered, readRelation, sqlRelation, writeCommand } from "./relations.js";
import { describeMetrics, readBatches } from "./results.js";
import { SharedSetting } from "./shared-setting.js";
import { spreadWindows } from "./spread/pass.js";
import { describeSchema } from "./types.js";
import { arrowPieces } from "./upload.js";

const UPLOAD_BYTES = 8 * 2 ** 20;
const INLINES_WITH = "spark.sql.legacy.inlineCTEInCommands";
const RECURSIVE = /\bwith\s+recursive\b/i;
const OLDEST_SPARK = 4;
const CLOSING_TIME = 5000;

// What the readers, the writers and the Arrow decoder rely on.
const ENGINE_SETTINGS = {
  "spark.sql.execution.arrow.compression.codec": "none",
  "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
  "spark.sql.parquet.inferTimestampNTZ.enabled": "true",
  "spark.sql.sources.partitionColumnTypeInference.enabled": "false",
  "spark.sql.sources.partitionOverwriteMode": "STATIC",
  "spark.sql.files.ignoreMissingFiles": "false",
  "spark.sql.files.ignoreCorruptFiles": "false",
  "spark.sql.legacy.javaCharsets": "true",
  // Otherwise an abort leaves a task that is waiting for something.
  "spark.sql.execution.interruptOnCancel": "true",
  // So that a view made in SQL outlives the views that it reads.
  "spark.sql.legacy.storeAnalyzedPlanForView": "true",
  // Spark would read this level only as a job starts, so `numberQuery` keeps the rows itself.
  "pandas_on_Spark.compute.default_index_cache": "NONE",
  // Otherwise a cached sort or join has a partition for each of the shuffle's, however few its rows.
  "spark.sql.optimizer.canChangeCachedPlanOutputPartitioning": "true",
};

const ownRows = (sql: Sql): Message => sqlRelation(distinctCopy(sql, randomUUID()));

/** Runs statements in one Spark Connect session. What it keeps are that session's temporary views. */
export class SparkEngine implements Engine {
  readonly dialect = spark;
  readonly passes = [numberByOffsets((sql, name, options) => this.numberQuery(sql, options, name)), spreadWindows];
  readonly executors: SparkExecutors;
  readonly #channel: SparkChannel;
  // Two programs may join one session.
  readonly #prefix = `pt_${randomUUID().slice(0, 8)}`;
  /** Spark's cache is shared between sessions, and outlives them. */
  readonly #cached = new Set<StoredTable>();
  /** `#flattened` needs it on, and Spark refuses recursion unless it is off. */
  readonly #inlining = new SharedSetting((value) => this.#configure({ [INLINES_WITH]: value }, {}));
  #views = 0;
  #packing: Promise<unknown> | undefined;

  constructor(channel: SparkChannel) {
    this.#channel = channel;
    this.executors = new SparkExecutors(new Artifacts(channel));
  }

  /** Makes the session, with settings of its own in place of the cluster's. */
  async start(): Promise<void> {
    const settings = { ...SPARK_SETTINGS, ...ENGINE_SETTINGS };
    const options = { timeout: 60_000, delays: RETRY_DELAYS.slice(0, 3) };
    const configured = this.#configure(settings, options).then((sessionId) => this.#channel.bind(sessionId));
    const [answer] = await Promise.allSettled([this.#channel.call("AnalyzePlan", { sparkVersion: {} }, options), configured]);
    // An old server may also refuse a setting, and its version is the better reason.
    const version = (answer.status === "fulfilled" && answer.value.sparkVersion?.version) || "";
    if (Number.parseInt(version, 10) < OLDEST_SPARK)
      throw new PintailError(
        "UNSUPPORTED",
        `The server runs Spark ${version}, and pintail needs Spark ${OLDEST_SPARK} or later.`,
      );
    await configured;
  }

  async #configure(settings: Readonly<Record<string, string>>, options: CallOptions): Promise<string | undefined> {
    const pairs = Object.entries(settings).map(([key, value]) => ({ key, value }));
    return (await this.#channel.call("Config", { operation: { set: { pairs } } }, options)).serverSideSessionId;
  }

  /** Waits until Spark can parse the statement. Call the result once it has. */
  async #admit(sql: Sql, { signal }: RunOptions): Promise<() => void> {
    return RECURSIVE.test(sql.text) ? this.#inlining.hold("false", signal) : () => {};
  }

  async #withRelation<T>(sql: Sql, options: RunOptions, use: (relation: Message) => Promise<T>): Promise<T> {
    const relation = sqlRelation(sql);
    const release = await this.#admit(sql, options);
    return use(relation).finally(release);
  }

  /** Runs a plan to its end, and gives one of its responses' fields. */
  async #run<K extends keyof ExecuteResponse>(
    plan: Message,
    options: RunOptions,
    field?: K,
  ): Promise<ExecuteResponse[K] | undefined> {
    let found: ExecuteResponse[K] | undefined;
    for await (const response of runPlan(this.#channel, plan, options)) found = (field && response[field]) ?? found;
    return found;
  }

  async fetch(sql: Sql, dtypes: readonly DType[], options: RunOptions): Promise<Batch> {
    const batches: Batch[] = [];
    for await (const batch of this.stream(sql, dtypes, options)) batches.push(batch);
    return concatBatches(dtypes, batches);
  }

  async *stream(sql: Sql, dtypes: readonly DType[], options: RunOptions): AsyncGenerator<Batch> {
    const release = await this.#admit(sql, options);
    try {
      for await (const batch of readBatches(runPlan(this.#channel, { root: sqlRelation(sql) }, options), dtypes)) {
        // The reader may run other statements between two batches.
        release();
        yield batch;
      }
    } finally {
      release();
    }
  }

  /** With a `target`, the statement is a SELECT whose rows are written there. */
  async execute(sql: Sql, options: RunOptions & { readonly target?: ClusterTarget }): Promise<void> {
    const { target } = options;
    await this.#withRelation(sql, options, (root) =>
      this.#run(target ? { command: writeCommand(root, target) } : { root }, options),
    );
  }

  async describe(sql: Sql, { signal }: RunOptions): Promise<DescribedColumn[]> {
    // As a subquery, nothing but a SELECT parses.
    const { schema } = await this.#withRelation({ ...sql, text: `select * from (\n${sql.text}\n)` }, { signal }, (root) =>
      this.#channel.call("AnalyzePlan", { schema: { plan: { root } } }, { signal }),
    );
    return describeSchema(schema?.schema ?? {});
  }

  explain(sql: Sql, analyze: boolean, options: RunOptions): Promise<string> {
    return this.#withRelation(sql, options, async (root) => {
      const request = { explain: { plan: { root }, explainMode: EXPLAIN_SIMPLE } };
      const { explain } = await this.#channel.call("AnalyzePlan", request, { signal: options.signal });
      const text = (explain?.explainString ?? "").replace(/^== Physical Plan ==\n/, "").trimEnd();
      if (!analyze) return text;
      return `${text}\n\nAs it ran:\n${describeMetrics((await this.#run({ root }, options, "metrics"))?.metrics ?? [])}`;
    });
  }

  #newView(): StoredTable {
    const name = `${this.#prefix}_${++this.#views}`;
    return {
      source: { kind: "table", name, owner: null, path: [name], orderColumn: ROW_COLUMN, dense: true },
      drop: () => this.#tidy({ root: { catalog: { dropTempView: { viewName: name } } } }),
    };
  }

  /** A temporary view. It holds the analysed plan, so it outlives the views that it reads. */
  async #view(input: Message, { signal }: RunOptions): Promise<StoredTable> {
    const view = this.#newView();
    await this.#run({ command: { createDataframeView: { input, name: view.source.name, replace: true } } }, { signal });
    return view;
  }

  /**
   * Lends the same query with its common table expressions written out. Spark 4.1 renumbers those that are nested, as a
   * view's are in a query or a cache, and can then lose one or take the wrong one (SPARK-56921).
   */
  async #flattened(sql: Sql, { signal }: RunOptions, use: (flat: Sql) => Promise<StoredTable>): Promise<StoredTable> {
    if (!/\bwith\b/i.test(sql.text)) return use(sql);
    const view = this.#newView();
    // Recursion cannot be written out, but under a name it needs the setting no longer.
    const release = RECURSIVE.test(sql.text) ? undefined : await this.#inlining.hold("true", signal);
    await this.execute(createView(view.source.name, sql), { signal }).finally(release);
    return use(stackViews([view.source.name])).finally(view.drop);
  }

  /** What a closed or lost session held is gone already. */
  async #tidy(plan: Message): Promise<void> {
    await this.#run(plan, {}).catch((error: PintailError) => {
      if (error.code !== "SESSION_CLOSED" && error.code !== "CONNECTION_FAILED") throw error;
    });
  }

  async store(
    columns: readonly ColumnSpec[],
    batches: Iterable<Batch> | AsyncIterable<Batch>,
    options: RunOptions,
  ): Promise<StoredTable> {
    const pieces: StoredTable[] = [];
    try {
      for await (const data of arrowPieces(columns, batches, Math.min(UPLOAD_BYTES, this.#channel.maxMessageBytes >> 1)))
        pieces.push(await this.#view({ localRelation: { data } }, options));
      if (pieces.length === 1) return pieces.pop() as StoredTable;
      return await this.#view(sqlRelation(stackViews(pieces.map(({ source }) => source.name))), options);
    } finally {
      await Promise.allSettled(pieces.map((piece) => piece.drop()));
    }
  }

  /** A view that numbers a query's rows each time that it is read. They wait at `level` between the two passes. */
  async numberQuery(sql: Sql, options: StoreOptions, name = ROW_COLUMN): Promise<StoredTable> {
    const { level = "NONE" } = options;
    const view = await this.#flattened(sql, options, async (flat) => {
      if (level === "NONE") return this.#view(numbered(sqlRelation(flat), name), options);
      return this.#numberKept(await this.#hold(ownRows(flat), level, "when read", options), name, options);
    });
    return { ...view, source: { ...view.source, orderColumn: name } };
  }

  /** A query under a name. Nothing runs. */
  viewQuery(sql: Sql, options: RunOptions): Promise<StoredTable> {
    return this.#withRelation(sql, options, (relation) => this.#view(relation, options));
  }

  /** Files or a table under a name. Spark lists the files and finds their schema once, here. */
  async viewSource(
    from: Parameters<typeof readRelation>[0],
    extra: readonly string[],
    options: RunOptions,
  ): Promise<StoredTable> {
    this.#packing ??= this.#fixPacking().catch((error) => {
      this.#packing = undefined;
      throw error;
    });
    await this.#packing;
    return this.#view(readRelation(from, extra), options);
  }

  /** How Spark packs files into partitions follows the number of cores, which changes as executors come and go. */
  async #fixPacking(): Promise<void> {
    const cores = /splits=(\d+)/.exec(await this.explain(ANY_RANGE, false, {}))?.[1];
    await this.#configure({ "spark.sql.files.minPartitionNum": cores ?? "8" }, {});
  }

  /** The files that a query reads, as URIs. */
  async inputFiles(sql: Sql, { signal }: RunOptions): Promise<string[]> {
    const { inputFiles } = await this.#withRelation(sql, { signal }, (root) =>
      this.#channel.call("AnalyzePlan", { inputFiles: { plan: { root } } }, { signal }),
    );
    return inputFiles?.files ?? [];
  }

  storeQuery(sql: Sql, options: StoreOptions): Promise<StoredTable> {
    return this.#flattened(sql, options, (flat) => this.#keep(flat, options));
  }

  async #keep(sql: Sql, options: StoreOptions): Promise<StoredTable> {
    const { level = "MEMORY_AND_DISK", unordered } = options;
    const rows = ownRows(sql);
    if (level === "NONE") return this.#view(numbered(rows, ROW_COLUMN), options);
    if (!unordered || level === "LOCAL_CHECKPOINT") return this.#hold(numbered(rows, ROW_COLUMN), level, "now", options);
    // Numbering takes a pass of its own. Above the cache, only a query that reads the numbers makes it.
    const kept = await this.#hold(rows, level, "now", options);
    let view: Promise<StoredTable> | undefined;
    const number = async (): Promise<StoredTable["source"]> => {
      view ??= this.#numbering(kept, ROW_COLUMN, {}).catch((error) => {
        view = undefined;
        throw error;
      });
      return (await view).source;
    };
    const dropView = async (): Promise<void> => (await view?.catch(() => undefined))?.drop();
    return { source: kept.source, numbered: number, drop: () => dropView().finally(kept.drop) };
  }

  /** A view that numbers kept rows. */
  #numbering(kept: StoredTable, name: string, options: RunOptions): Promise<StoredTable> {
    return this.#view(numbered(sqlRelation(stackViews([kept.source.name])), name), options);
  }

  /** The same view, which takes the rows with it when it is dropped. */
  async #numberKept(kept: StoredTable, name: string, options: RunOptions): Promise<StoredTable> {
    try {
      const view = await this.#numbering(kept, name, options);
      return { source: view.source, drop: () => view.drop().finally(kept.drop) };
    } catch (error) {
      await kept.drop();
      throw error;
    }
  }

  async #hold(relation: Message, level: StorageLevel, filled: CacheTiming, options: RunOptions): Promise<StoredTable> {
    if (level === "LOCAL_CHECKPOINT") return this.#checkpoint(relation, filled, options);
    const view = await this.#view(relation, options);
    const table: StoredTable = { ...view, drop: () => view.drop().finally(() => this.#cached.delete(table)) };
    this.#cached.add(table);
    try {
      await this.execute(cacheView(view.source.name, level, filled), options);
      return table;
    } catch (error) {
      await table.drop();
      throw error;
    }
  }

  async #checkpoint(relation: Message, filled: CacheTiming, options: RunOptions): Promise<StoredTable> {
    const command = { checkpointCommand: { relation, local: true, eager: filled === "now" } };
    const result = await this.#run({ command }, options, "checkpointCommandResult");
    if (!result) throw new PintailError("ENGINE_ERROR", "Spark did not keep the rows.");
    const remove = (): Promise<void> => this.#tidy({ command: { removeCachedRemoteRelationCommand: result } });
    // The view's plan holds the checkpoint from here on.
    return this.#view({ cachedRemoteRelation: result.relation }, options).finally(remove);
  }

  async close(): Promise<void> {
    const dropped = Promise.allSettled([...this.#cached].map((table) => table.drop()));
    await new Promise((resolve) => {
      const timer = setTimeout(resolve, CLOSING_TIME);
      void dropped.then(resolve).then(() => clearTimeout(timer));
    });
    await this.#channel.close();
  }
}
