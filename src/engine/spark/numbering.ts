import type { Pass } from "../../optimize/index.js";
import { getOption } from "../../options/options.js";
import { int, plus } from "../../plan/build.js";
import { nextId } from "../../plan/expr.js";
import { isExpr, type Node, queryNodes, rewriteQuery } from "../../plan/graph.js";
import { isScanOrder } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { keepName } from "../../plan/rows.js";
import { toSql } from "../../sql/compile.js";
import type { Sql } from "../../sql/printer.js";
import type { StoredTable, StoreOptions } from "../engine.js";
import type { EngineStep } from "../stages/stage.js";

// One task numbers this many rows sooner than the jobs that sort and count partitions can start.
const MOST_IN_ONE_TASK = 100_000;

/** The most rows that a plan can have, given the same for its inputs. */
function mostRows(plan: Plan, of: (input: Plan) => number): number {
  switch (plan.kind) {
    case "unit":
      return 1;
    case "scan":
      return plan.source.kind === "local" ? plan.source.batch.length : Infinity;
    case "slice":
      return Math.min(plan.count ?? Infinity, of(plan.input));
    case "aggregate":
      return plan.keys.length ? of(plan.input) : 1;
    case "join":
      return (of(plan.left.rows) + 1) * (plan.how === "semi" || plan.how === "anti" ? 1 : of(plan.right.rows) + 1);
    case "union":
      return plan.branches.reduce((sum, { rows }) => sum + of(rows), 0);
    case "repeat":
      return Infinity;
    default:
      return of(plan.input);
  }
}

/**
 * A `row_number` over all the rows would pull them into one partition. This makes it a step of its own, in which Spark
 * sorts the rows in parallel and numbers each partition from its offset. `number` adds that count to a query, from 0.
 */
export function numberByOffsets(number: (sql: Sql, name: string, options: StoreOptions) => Promise<StoredTable>): Pass {
  const external: EngineStep = {
    description: "row numbers from partition offsets",
    runInEngine({ input, scan }, { statement, placements, engine, options }) {
      const root = { ...input, outputs: input.outputs.map(({ expr }, i) => ({ column: scan.columns[i], expr })) };
      const { name } = scan.columns[scan.columns.length - 1];
      const level = getOption("compute.default_index_cache");
      return number(toSql({ ...statement, root }, engine.dialect, placements), name, { ...options, level });
    },
  };
  return (query) => {
    if (getOption("compute.default_index_type") === "sequence") return query;
    const sizes = new Map<Plan, number>();
    const sizeOf = (plan: Plan): number => sizes.get(plan) as number;
    for (const node of queryNodes(query)) if (!isExpr(node)) sizes.set(node, mostRows(node, sizeOf));
    const funnels = (node: Node): boolean =>
      node.kind === "window" &&
      node.fn === "row_number" &&
      !node.partitionBy.length &&
      sizeOf(node.rows) > MOST_IN_ONE_TASK &&
      // Only a `sequence` index counts a scan along its own order, and it asks for the window.
      !(node.rows.kind === "scan" && isScanOrder({ rows: node.rows, order: node.orderBy }));
    return rewriteQuery(query, (node, original) =>
      node.kind === "window" && funnels(original) ? keepName(plus({ ...node, id: nextId(), external }, int(1)), node) : node,
    );
  };
}
