import { type Expr, mapKeys, mapOperands, nextId } from "../../plan/expr.js";
import { isExpr, mapChildren, mapQuery, type Node, nodeMap, queryNodes } from "../../plan/graph.js";
import { LONG } from "../../plan/long-scans.js";
import { type Binding, type Grouping, type Join, lineage, type Projection, type Query } from "../../plan/relation.js";
import { keepName } from "../../plan/rows.js";
import { type Segment, segmentNodes } from "../scan-order.js";

// Rewriting what one consumer reads of some rows, while the other consumers of those rows keep theirs.

export const rootSegment = ({ rows, outputs, order }: Query): Segment => ({
  rows,
  order,
  exprs: outputs.map(({ expr }) => expr),
});

export function withRootSegment(query: Query, { rows, exprs, order }: Segment): Query {
  return { ...query, rows, order, outputs: query.outputs.map(({ name }, i) => ({ name, expr: exprs[i] })) };
}

/** Whether only a few rows are asked for, so that work on each row may stop long before the scan's end. */
export const endsEarly = ({ rows }: Segment): boolean =>
  lineage(rows).some((step) => step.kind === "slice" && (step.count ?? LONG) < LONG);

/** Puts `replacements` in the place of some of a segment's nodes. `finish` gets each of the others, with its new children. */
export function replaceIn(segment: Segment, replacements: ReadonlyMap<Node, Node>, finish = (node: Node): Node => node): Segment {
  const done = new Map<Node, Node>();
  const map = nodeMap(done);
  // A subquery is a consumer of its own, perhaps of the same rows.
  const withChildren = (node: Node): Node =>
    node.kind === "subquery" ? mapOperands(node, (operand) => map(operand)) : mapChildren(node, map);
  for (const node of segmentNodes(segment)) {
    const made = replacements.get(node) ?? finish(withChildren(node));
    done.set(node, isExpr(node) ? keepName(made as Expr, node) : made);
  }
  return {
    rows: map(segment.rows),
    exprs: segment.exprs.map((expr) => map(expr)),
    order: mapKeys(segment.order, (expr) => map(expr)),
  };
}

type Restate = (segment: Segment) => Promise<Segment>;

const rebound = <B extends Binding>(bindings: readonly B[], exprs: readonly Expr[]): B[] =>
  bindings.map((binding, i) => ({ ...binding, expr: exprs[i] }));

async function restateSide(side: Projection, restate: Restate): Promise<Projection> {
  const given = { rows: side.rows, exprs: side.outputs.map(({ expr }) => expr), order: [] };
  const made = await restate(given);
  return made === given ? side : { rows: made.rows, outputs: rebound(side.outputs, made.exprs) };
}

async function restateJoin(join: Join, restate: Restate): Promise<Join> {
  const [left, right] = [await restateSide(join.left, restate), await restateSide(join.right, restate)];
  return left === join.left && right === join.right ? join : { ...join, left, right, id: nextId() };
}

async function restateGrouping(grouping: Grouping, restate: Restate): Promise<Grouping> {
  const side = { rows: grouping.input, outputs: [...grouping.keys, ...grouping.measures] };
  const made = await restateSide(side, restate);
  if (made === side) return grouping;
  const [keys, measures] = [made.outputs.slice(0, grouping.keys.length), made.outputs.slice(grouping.keys.length)];
  return { ...grouping, input: made.rows, keys, measures: measures as Grouping["measures"], id: nextId() };
}

/** Restates the input of each grouping and each side of a join, bottom-up. `restate` returns a segment that it leaves alone. */
export async function restateInnerSegments(query: Query, restate: Restate): Promise<Query> {
  const done = new Map<Node, Node>();
  const map = nodeMap(done);
  for (const original of queryNodes(query)) {
    let node = done.size ? mapChildren(original, map) : original;
    if (isExpr(node)) keepName(node, original as Expr);
    else if (node.kind === "aggregate") node = await restateGrouping(node, restate);
    // The order of such a join rests on the engine's guess of its sides' lengths.
    else if (node.kind === "join" && !node.orderedBy) node = await restateJoin(node, restate);
    if (node !== original) done.set(original, node);
  }
  return done.size ? mapQuery(query, map) : query;
}
