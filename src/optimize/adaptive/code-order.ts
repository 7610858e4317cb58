import { call } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import { type Expr, mapKeys, nextId } from "../../plan/expr.js";
import { type Node, rewriteQuery } from "../../plan/graph.js";
import { scanLength } from "../../plan/long-scans.js";
import type { Query } from "../../plan/relation.js";
import { keepName } from "../../plan/rows.js";
import { encodedColumns, isStillEncoded } from "../origins.js";
import type { Probe } from "./probe.js";

// To sort or partition by a dictionary-encoded column, DuckDB prints and parses its whole dictionary, at some microseconds
// an entry. The codes as plain numbers have the same order.

const LEAST_ENTRIES = 500;

export function orderByCodeNumbers(query: Query, probe: Probe): Query {
  const large = new Map([...encodedColumns(query)].filter(([, { entries }]) => scanLength(entries) >= LEAST_ENTRIES));
  if (!large.size) return query;
  const numbers = new Map<Expr, Expr>();
  const numbered = (key: Expr): Expr => {
    const origin = large.get(key);
    if (origin && !numbers.has(key)) {
      numbers.set(key, call("code_number", [key], INT64));
      probe.assume(() => isStillEncoded(origin));
    }
    return numbers.get(key) ?? key;
  };
  const restate = (node: Node): Node => {
    if (node.kind === "slice" && node.order.some(({ expr }) => large.has(expr)))
      return { ...node, order: mapKeys(node.order, numbered), id: nextId() };
    if (node.kind !== "window" || node.external) return node;
    if (![...node.partitionBy, ...node.orderBy.map(({ expr }) => expr)].some((key) => large.has(key))) return node;
    // A kernel does not sort its partitions, and is fastest on the codes as they are.
    const [partitionBy, orderBy] = [
      node.kernel ? node.partitionBy : node.partitionBy.map(numbered),
      mapKeys(node.orderBy, numbered),
    ];
    return keepName({ ...node, partitionBy, orderBy, id: nextId() }, node);
  };
  const rewritten = rewriteQuery(query, restate);
  return { ...rewritten, order: mapKeys(rewritten.order, numbered) };
}
