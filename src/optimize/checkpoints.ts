import { column } from "../plan/build.js";
import { type Aggregate, type ColumnRef, type Expr, mapOperands, nextId, operands, type SortKey } from "../plan/expr.js";
import { isExpr, type Node, queryNodes, subexpressions } from "../plan/graph.js";
import { type Binding, isSubset, type Plan, type Projection, type Query, type Subset } from "../plan/relation.js";
import { keepName, nameOf } from "../plan/rows.js";

// Expressions are written in terms of their base's columns, and each reader of a filter repeats the filters before it.
// The SQL of a long chain of filters would therefore grow with the square of its length. A checkpoint turns one step of
// the chain into a new base, whose columns are the values computed so far, so that later steps start afresh.

const FEWEST_STEPS = 4;
// In operators of SQL text. Rows leave a checkpoint in no certain order, so chains of simple filters go far without one.
const MOST_TEXT = 300;
// An engine plans each mention of a subquery as a join.
const SUBQUERY_SIZE = 20;

interface Checkpoint {
  /** What the steps up to it compute from their rows. */
  readonly computed: ReadonlySet<Expr>;
  /** What later steps read from it. */
  readonly carried: Set<Expr>;
}

/** The steps since the last checkpoint, or since the base. */
interface Run {
  readonly from: Checkpoint | null;
  readonly steps: number;
  /** The size of their text, and of the copies that other readers make of it. */
  readonly size: number;
  readonly copied: number;
}

const NO_RUN: Run = { from: null, steps: 0, size: 0, copied: 0 };

/** Gives the rows that replace `rows`, and the expressions on them that replace `exprs`. */
type Restate = (rows: Plan, exprs: readonly Expr[]) => readonly [Plan, readonly Expr[]];

const exprsIn = (items: readonly { readonly expr: Expr }[]): Expr[] => items.map(({ expr }) => expr);
const withExprs = <T extends Binding | SortKey | Query["outputs"][number]>(items: readonly T[], exprs: readonly Expr[]): T[] =>
  items.map((item, i) => ({ ...item, expr: exprs[i] }));

function ownExprs(step: Subset): Expr[] {
  return step.kind === "filter" ? [step.predicate] : step.kind === "slice" ? exprsIn(step.order) : [];
}

/** `node` with `restate` applied to each set of rows that it reads. A subquery's probe is left to its reader. */
function mapInputs(node: Node, restate: Restate): Node {
  const project = ({ rows, outputs }: Projection): Projection => {
    const [input, exprs] = restate(rows, exprsIn(outputs));
    return { rows: input, outputs: withExprs(outputs, exprs) };
  };
  if (isExpr(node)) {
    if (node.kind !== "subquery") return node;
    const [rows, [value, key]] = restate(node.rows, node.key ? [node.value, node.key] : [node.value]);
    return { ...node, rows, value, key, id: nextId() };
  }
  if (isSubset(node)) {
    const [input, exprs] = restate(node.input, ownExprs(node));
    if (node.kind === "filter") return { ...node, input, predicate: exprs[0], id: nextId() };
    return { ...node, input, ...(node.kind === "slice" && { order: withExprs(node.order, exprs) }), id: nextId() };
  }
  // A join's condition and a repeat's count read the node's own columns, and perhaps a subquery.
  const own = (expr: Expr): Expr => restate(node, [expr])[1][0];
  switch (node.kind) {
    case "aggregate": {
      const [input, exprs] = restate(node.input, exprsIn([...node.keys, ...node.measures]));
      const measures = withExprs<Binding<Aggregate>>(node.measures, exprs.slice(node.keys.length));
      return { ...node, input, keys: withExprs(node.keys, exprs), measures, id: nextId() };
    }
    case "join":
      return { ...node, left: project(node.left), right: project(node.right), on: node.on && own(node.on), id: nextId() };
    case "union": {
      const branches = node.branches.map(({ rows, exprs }) => restate(rows, exprs));
      return { ...node, branches: branches.map(([rows, exprs]) => ({ rows, exprs })), id: nextId() };
    }
    case "repeat":
      return { ...node, input: project(node.input), count: own(node.count), id: nextId() };
    default:
      return node;
  }
}

/** What `step` and the steps of its run compute. Constants are left out: some functions take nothing else. */
function computedUpTo(step: Subset, { steps, from }: Run): Set<Expr> {
  const exprs: Expr[] = [];
  for (let [rows, i]: [Plan, number] = [step, 0]; i < steps && isSubset(rows); [rows, i] = [rows.input, i + 1])
    exprs.push(...ownExprs(rows));
  const computed = new Set(from?.computed);
  for (const expr of subexpressions(exprs, (node) => computed.has(node)))
    if (expr.kind === "column" || expr.kind === "window" || operands(expr).some((operand) => computed.has(operand)))
      computed.add(expr);
  return computed;
}

/** For each step of a chain, the last checkpoint at or before it. */
type Placement = ReadonlyMap<Plan, Checkpoint | null>;

function placeCheckpoints(nodes: readonly Node[]): Placement {
  const [continued, branching] = [new Set<Plan>(), new Set<Plan>()];
  for (const node of nodes) {
    if (!isExpr(node) && isSubset(node)) (continued.has(node.input) ? branching : continued).add(node.input);
    else
      mapInputs(node, (rows, exprs) => {
        branching.add(rows);
        return [rows, exprs];
      });
  }
  const runs = new Map<Plan, Run>();
  const sizeOf = (expr: Expr): number =>
    expr.kind === "subquery" ? SUBQUERY_SIZE + (runs.get(expr.rows)?.size ?? 0) : Number(expr.kind !== "literal");
  for (const step of nodes) {
    if (isExpr(step) || !isSubset(step)) continue;
    const { from, ...before } = runs.get(step.input) ?? NO_RUN;
    const parts = subexpressions(ownExprs(step), (expr) => expr.kind === "window" || !!from?.computed.has(expr));
    const size = parts.reduce((sum, expr) => sum + sizeOf(expr), before.size);
    const run = { from, steps: before.steps + 1, size, copied: before.copied + (branching.has(step) ? size : 0) };
    const isDue = run.steps >= FEWEST_STEPS && run.size + run.copied > MOST_TEXT && continued.has(step);
    runs.set(step, isDue ? { ...NO_RUN, from: { computed: computedUpTo(step, run), carried: new Set() } } : run);
  }
  return new Map([...runs].map(([step, { from }]) => [step, from]));
}

const lastBefore = (placed: Placement, rows: Plan): Checkpoint | null => placed.get(rows) ?? null;

function checkpointAt(placed: Placement, node: Node): Checkpoint | null {
  if (isExpr(node) || !isSubset(node)) return null;
  return lastBefore(placed, node) === lastBefore(placed, node.input) ? null : lastBefore(placed, node);
}

const rootExprs = (query: Query): Expr[] => exprsIn([...query.outputs, ...query.order]);

/** Fills in what each checkpoint must pass on, from the result downwards. */
function noteCarried(query: Query, nodes: readonly Node[], placed: Placement): void {
  const visited = new Map<Checkpoint, Set<Expr>>();
  const noteReads: Restate = (rows, exprs) => {
    const last = lastBefore(placed, rows);
    if (!last) return [rows, exprs];
    const seen = visited.get(last) ?? new Set();
    visited.set(last, seen);
    const isCarried = (expr: Expr): boolean =>
      expr.kind === "window" ? lastBefore(placed, expr.rows) !== last : expr.kind === "column" || last.computed.has(expr);
    for (const expr of subexpressions(exprs, (node) => seen.has(node) || isCarried(node))) {
      if (isCarried(expr)) last.carried.add(expr);
      seen.add(expr);
    }
    return [rows, exprs];
  };
  noteReads(query.rows, rootExprs(query));
  for (const node of nodes.toReversed()) {
    const checkpoint = checkpointAt(placed, node);
    if (checkpoint) noteReads((node as Subset).input, [...checkpoint.carried]);
    mapInputs(node, noteReads);
  }
}

/** Makes each checkpoint a base, from the sources upwards. An expression has one form for each checkpoint that it is read after. */
function rebuild(query: Query, nodes: readonly Node[], placed: Placement): Query {
  const rebuilt = new Map<Node, Node>();
  const forms = new Map<Checkpoint | null, Map<Expr, Expr>>([[null, new Map()]]);
  const restate: Restate = (rows, exprs) => {
    const known = forms.get(lastBefore(placed, rows)) as Map<Expr, Expr>;
    const formOf = (expr: Expr): Expr => known.get(expr) as Expr;
    for (const expr of subexpressions(exprs, (node) => known.has(node))) {
      if (known.has(expr)) continue;
      const form = mapOperands((rebuilt.get(expr) ?? expr) as Expr, formOf);
      known.set(
        expr,
        keepName(form.kind === "window" ? { ...form, rows: rebuilt.get(form.rows) as Plan, id: nextId() } : form, expr),
      );
    }
    return [(rebuilt.get(rows) ?? rows) as Plan, exprs.map(formOf)];
  };
  for (const node of nodes) {
    const mapped = mapInputs(node, restate);
    const checkpoint = checkpointAt(placed, node);
    if (!checkpoint) {
      rebuilt.set(node, mapped);
      continue;
    }
    const carried = [...checkpoint.carried].sort((a, b) => a.id - b.id);
    const [, exprs] = restate((node as Subset).input, carried);
    const columns: ColumnRef[] = carried.map((expr) => column(nameOf(expr), expr.dtype, expr));
    rebuilt.set(node, { kind: "union", id: nextId(), columns, branches: [{ rows: mapped as Plan, exprs }] });
    forms.set(checkpoint, new Map(carried.map((expr, i) => [expr, columns[i]])));
  }
  const [rows, exprs] = restate(query.rows, rootExprs(query));
  return { rows, outputs: withExprs(query.outputs, exprs), order: withExprs(query.order, exprs.slice(query.outputs.length)) };
}

/** Keeps the SQL of a long chain of filters and slices in proportion to its length. */
export function addCheckpoints(query: Query): Query {
  const nodes = queryNodes(query);
  if (nodes.filter((node) => !isExpr(node) && isSubset(node)).length <= FEWEST_STEPS) return query;
  const placed = placeCheckpoints(nodes);
  if (![...placed.values()].some(Boolean)) return query;
  noteCarried(query, nodes, placed);
  return rebuild(query, nodes, placed);
}
