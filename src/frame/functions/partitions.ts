import type { RunOptions } from "../../engine/engine.js";
import { checkOptions, integer } from "../../options/arguments.js";
import { repartitionRows } from "../../plan/rows.js";
import { knownLength } from "../../verbs/construct/tables.js";
import { rowCountOf } from "../../verbs/queries.js";
import { partitionCount, requestedPartitions } from "../../verbs/selection/partitions.js";
import { like, tableOf } from "../operands.js";
import { fetchValue, onlyRunOptions } from "../run.js";

function partitioned<F extends object>(self: F, method: "repartition" | "coalesce", count: unknown, options: unknown): F {
  checkOptions(method, options as object, []);
  const table = tableOf(self);
  return like(self, {
    ...table,
    rows: repartitionRows(table.rows, integer("The number of partitions", count, 1), method === "repartition"),
  });
}

export class Partitioning {
  /**
   * The same rows in the same order, cut into this many runs of equal length. `mapPartitions` gets one at a time, and a
   * writer makes a file of each.
   *
   * @example
   * await pt.range(10).repartition(4).numPartitions(); // => 4
   */
  repartition(count: number, options?: Record<string, never>): this {
    return partitioned(this, "repartition", count, options);
  }

  /**
   * As `repartition`, but it never makes more partitions than there are.
   *
   * @example
   * await pt.range(10).repartition(4).coalesce(8).numPartitions(); // => 4
   */
  coalesce(count: number, options?: Record<string, never>): this {
    return partitioned(this, "coalesce", count, options);
  }

  /**
   * The number of partitions: by default, one for every 250,000 rows.
   *
   * @example
   * await pt.range(600_000).numPartitions(); // => 3
   */
  async numPartitions(options?: RunOptions): Promise<number> {
    const [table, run] = [tableOf(this), onlyRunOptions("numPartitions", options)];
    const requested = requestedPartitions(table.rows);
    if (requested?.exact) return requested.count;
    return partitionCount(table.rows, knownLength(table) ?? (await fetchValue(rowCountOf(table), run)));
  }
}
