import { keepTable, releaseTable } from "../../cache/keep.js";
import type { RunOptions, StoreOptions } from "../../engine/engine.js";
import { oneOf, parseArguments } from "../../options/arguments.js";
import { STORAGE_LEVELS, type StorageLevel } from "../../options/definitions.js";
import type { Table } from "../../plan/table.js";
import { rememberLabels } from "../../verbs/construct/labelled-rows.js";
import { rememberOrigin } from "../../verbs/construct/tables.js";
import { like, tableOf } from "../operands.js";
import { onlyRunOptions, RUN_OPTIONS, runOptions } from "../run.js";

/**
 * Stores a table's rows. The stored table inherits the labels and origin known without a query, on which the dtypes and
 * column names of later results can depend.
 */
async function keep(table: Table, tuned: boolean, options: StoreOptions): Promise<Table> {
  const kept = await keepTable(table, tuned, options);
  rememberOrigin(table, kept);
  rememberLabels(table, kept);
  return kept;
}

export class Keeping {
  static readonly variadic = ["persist"];

  /**
   * Runs the query once, and gives a frame that reads the kept rows. They are tuned for many reads:
   * sorted, with repetitive text dictionary-encoded. They are freed by `unpersist`, or when no frame uses them.
   *
   * @example
   * const cached = await pt.range(1000).filter((d) => d.col("id").lt(10)).cache();
   * await cached.len(); // => 10
   */
  async cache(options?: RunOptions): Promise<this> {
    return like(this, await keep(tableOf(this), true, onlyRunOptions("cache", options)));
  }

  /**
   * `cache` at a storage level. On DuckDB a `DISK_*` level keeps the rows in a temporary file, and `NONE` keeps nothing.
   *
   * @example
   * await (await pt.range(10).persist("DISK_ONLY")).len(); // => 10
   */
  persist(level?: StorageLevel | null, options?: RunOptions): Promise<this>;
  persist(options: RunOptions): Promise<this>;
  async persist(...args: unknown[]): Promise<this> {
    const options = parseArguments<RunOptions & { level: StorageLevel }>("persist", args, ["level"], RUN_OPTIONS);
    const level = oneOf("level", options.level ?? "MEMORY_AND_DISK", STORAGE_LEVELS);
    return level === "NONE" ? this : like(this, await keep(tableOf(this), true, { ...runOptions(options), level }));
  }

  /**
   * Runs the query once and keeps the result, as `cache` does, but spends no time on tuning it.
   *
   * @example
   * await (await pt.range(10).compute()).len(); // => 10
   */
  async compute(options?: RunOptions): Promise<this> {
    return like(this, await keep(tableOf(this), false, onlyRunOptions("compute", options)));
  }

  /**
   * Frees the rows that `cache`, `persist`, `compute` or `readCsv` kept. The frame still works: each query computes it again.
   *
   * @example
   * const cached = await pt.range(10).cache();
   * await cached.unpersist();
   */
  async unpersist(): Promise<this> {
    await releaseTable(tableOf(this));
    return this;
  }

  /**
   * `unpersist`, for `await using`.
   *
   * @example
   * const cached = await pt.range(10).cache();
   * await cached[Symbol.asyncDispose]();
   */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.unpersist();
  }
}
