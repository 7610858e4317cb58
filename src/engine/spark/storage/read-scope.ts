import { type DType, INT64, STR } from "../../../plan/dtype.js";
import type { Physical } from "../../../plan/expr.js";
import type { TableSource } from "../../../plan/source.js";
import { buildVector, physicalAt } from "../../../plan/vector.js";
import type { Sql } from "../../../sql/printer.js";
import { countSplits, type FileSplit, numberByJoin, numberInline, OWN_PREFIX, selectFromView } from "../../../sql/spark/files.js";
import type { DescribedColumn, RunOptions, StoredTable } from "../../engine.js";
import { dropWith, type Runtime } from "../../session/runtime.js";
import type { SparkEngine } from "../engine.js";
import { inReadingOrder } from "./paths.js";

// More than these are looked up by a join, whose cost for a row does not grow with their number.
const MOST_INLINE_SPLITS = 16;
const SPLIT_COLUMNS = ["file", "block", "first", "count", "offset"] as const;

/** One call of a reader. The views that it makes last until no frame reads its result. */
export class ReadScope {
  readonly runtime: Runtime;
  readonly engine: SparkEngine;
  readonly run: RunOptions;
  /** The paths and patterns as given. */
  readonly inputs: readonly string[];

  private constructor(runtime: Runtime, engine: SparkEngine, inputs: readonly string[], run: RunOptions) {
    this.runtime = runtime;
    this.engine = engine;
    this.inputs = inputs;
    this.run = run;
  }

  static async start(runtime: Runtime, inputs: readonly string[], run: RunOptions): Promise<ReadScope> {
    return new ReadScope(runtime, (await runtime.engine()) as SparkEngine, inputs, run);
  }

  #keep(table: StoredTable): TableSource {
    dropWith(this, table);
    return { ...table.source, owner: this.runtime, keepAlive: this };
  }

  async open(from: Parameters<SparkEngine["viewSource"]>[0], extra: readonly string[]): Promise<TableSource> {
    return this.#keep(await this.engine.viewSource(from, extra, this.run));
  }

  async view(sql: Sql): Promise<TableSource> {
    return this.#keep(await this.engine.viewQuery(sql, this.run));
  }

  async rows<Row extends Physical[]>(sql: Sql, dtypes: readonly DType[]): Promise<Row[]> {
    const { length, vectors } = await this.engine.fetch(sql, dtypes, this.run);
    return Array.from({ length }, (_, row) => vectors.map((vector) => physicalAt(vector, row)) as Row);
  }

  /** The columns of a view that hold the user's data. */
  async columnsOf({ name }: TableSource): Promise<DescribedColumn[]> {
    return (await this.engine.describe(selectFromView(name), this.run)).filter((column) => !column.name.startsWith(OWN_PREFIX));
  }

  /** Counts the rows of each split, once, and gives a view that numbers all rows in the order of their files. */
  async number(
    { name }: TableSource,
    inOrder = (times: ReadonlyMap<string, number>): string[] => inReadingOrder(times, this.inputs),
  ): Promise<{ source: TableSource; length: number }> {
    const counts = await this.rows<[string, bigint, bigint, bigint, bigint]>(countSplits(name), [
      STR,
      INT64,
      INT64,
      INT64,
      INT64,
    ]);
    const files = inOrder(new Map(counts.map((row) => [row[0], Number(row[4])])));
    const ranks = new Map(files.map((file, i) => [file, i]));
    counts.sort((a, b) => (ranks.get(a[0]) as number) - (ranks.get(b[0]) as number) || Number(a[1] - b[1]));
    let length = 0n;
    const splits = counts.map(([file, block, first, count]): FileSplit => {
      length += count;
      return { file, block, first, count, offset: length - count };
    });
    const sql = splits.length > MOST_INLINE_SPLITS ? numberByJoin(name, await this.#upload(splits)) : numberInline(name, splits);
    return { source: { ...(await this.view(sql)), length: Number(length) }, length: Number(length) };
  }

  async #upload(splits: readonly FileSplit[]): Promise<string> {
    const columns = SPLIT_COLUMNS.map((name) => ({ name, dtype: name === "file" ? STR : INT64 }));
    const vectors = columns.map(({ name, dtype }) => buildVector(dtype, splits.length, (row) => splits[row][name]));
    return this.#keep(await this.engine.store(columns, [{ length: splits.length, vectors }], this.run)).name;
  }
}
