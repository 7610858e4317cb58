import type { Pass } from "../../optimize/index.js";
import { getOption } from "../../options/options.js";
import { int, plus } from "../../plan/build.js";
import { nextId } from "../../plan/expr.js";
import { type Node, rewriteQuery } from "../../plan/graph.js";
import { isScanOrder } from "../../plan/order.js";
import { keepName } from "../../plan/rows.js";
import { toSql } from "../../sql/compile.js";
import type { Sql } from "../../sql/printer.js";
import type { StoredTable, StoreOptions } from "../engine.js";
import { needsManyTasks } from "./sizes.js";
import type { SparkStep } from "./spread/input.js";

/**
 * A `row_number` over all the rows would pull them into one partition. This makes it a step of its own, in which Spark
 * sorts the rows in parallel and numbers each partition from its offset. `number` adds that count to a query, from 0.
 */
export function numberByOffsets(number: (sql: Sql, name: string, options: StoreOptions) => Promise<StoredTable>): Pass {
  const external: SparkStep = {
    description: "row numbers from partition offsets",
    isRereadable: true,
    runInEngine({ input, scan }, { statement, placements, engine, options }) {
      const root = { ...input, outputs: input.outputs.map(({ expr }, i) => ({ column: scan.columns[i], expr })) };
      const { name } = scan.columns[scan.columns.length - 1];
      const level = getOption("compute.default_index_cache");
      return number(toSql({ ...statement, root }, engine.dialect, placements), name, { ...options, level });
    },
  };
  return (query) => {
    if (getOption("compute.default_index_type") === "sequence") return query;
    const isLong = needsManyTasks(query);
    const funnels = (node: Node): boolean =>
      node.kind === "window" &&
      node.fn === "row_number" &&
      !node.partitionBy.length &&
      isLong(node.rows) &&
      // Only a `sequence` index counts a scan along its own order, and it asks for the window.
      !(node.rows.kind === "scan" && isScanOrder({ rows: node.rows, order: node.orderBy }));
    return rewriteQuery(query, (node, original) =>
      node.kind === "window" && funnels(original) ? keepName(plus({ ...node, id: nextId(), external }, int(1)), node) : node,
    );
  };
}
