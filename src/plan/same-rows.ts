import { type ColumnRef, type Expr, nextId, type Window } from "./expr.js";
import { children, isExpr, mapChildren, type Node, type NodeMap, reachable, rewriteExprs, signature } from "./graph.js";
import { type Base, type Binding, baseOf, isSubset, lineage, type Plan, type Projection } from "./relation.js";
import { keepName } from "./rows.js";
import { exprsOf, mapTable, type Table } from "./table.js";

// Two derivations that were built apart, such as two equal resamples of one frame, have the same rows though they carry
// different columns. This finds such pairs, and restates both on one plan that carries the columns of both.

/** The plans whose rows make those of `plan`. */
function inputsOf(plan: Plan): readonly Plan[] {
  if (plan.kind === "unit" || plan.kind === "scan") return [];
  if (plan.kind === "join") return [plan.left.rows, plan.right.rows];
  if (plan.kind === "union") return plan.branches.map(({ rows }) => rows);
  return [plan.kind === "repeat" ? plan.input.rows : plan.input];
}

/** A quick test, which leaves out the expressions: the same steps on the same sources. */
function sameSteps(a: Plan, b: Plan): boolean {
  const pending: [Plan, Plan][] = [[a, b]];
  const seen = new Set<string>();
  for (const [x, y] of pending) {
    if (x === y || seen.has(`${x.id} ${y.id}`)) continue;
    seen.add(`${x.id} ${y.id}`);
    const [left, right] = [inputsOf(x), inputsOf(y)];
    if (x.kind !== y.kind || !left.length || left.length !== right.length) return false;
    pending.push(...left.map((input, i): [Plan, Plan] => [input, right[i]]));
  }
  return true;
}

/** A node is told from others by a text and by some other nodes. */
type Definition = readonly [text: string, parts: readonly Node[]];

/** What each column that `plan` makes stands for. */
function columnDefinitions(plan: Plan): [ColumnRef, Definition][] {
  const defined = (role: string, bindings: readonly Binding[]): [ColumnRef, Definition][] =>
    bindings.map(({ column, expr }) => [column, [`${role} ${column.nullable}`, [expr]]]);
  switch (plan.kind) {
    case "aggregate":
      return [...defined("key", plan.keys), ...defined("measure", plan.measures)];
    case "join":
      return [...defined("left", plan.left.outputs), ...defined("right", plan.right.outputs)];
    case "repeat":
      return [...defined("repeated", plan.input.outputs), [plan.position, ["copy", []]]];
    case "union":
      return plan.columns.map((column, i) => [column, ["stacked", plan.branches.map(({ exprs }) => exprs[i])]]);
    default:
      return [];
  }
}

/** What decides a base's rows, which is not the columns that it carries. */
function rowsDefinition(plan: Plan): Definition | null {
  switch (plan.kind) {
    case "aggregate":
      return ["groups", [plan.input, ...plan.keys.map(({ expr }) => expr)]];
    case "join":
      return [`${plan.how} join`, [...inputsOf(plan), ...(plan.on ? [plan.on] : [])]];
    case "repeat":
      return ["repeat", [plan.input.rows, plan.count]];
    case "union":
      return ["union", inputsOf(plan)];
    default:
      return null;
  }
}

/** Gives equal numbers to plans that have the same rows, and to expressions that have the same values on such plans. */
function classifier(roots: readonly Node[]): (node: Node) => number {
  const columns = new Map<Node, Definition>(
    reachable(roots, children).flatMap((node) => (isExpr(node) ? [] : columnDefinitions(node))),
  );
  const definitionOf = (node: Node): Definition => {
    const special = isExpr(node) ? columns.get(node) : rowsDefinition(node);
    if (special) return special;
    const text = signature(node);
    return text === null ? [`node ${node.id}`, []] : [text, children(node)];
  };
  const [classes, numbers] = [new Map<Node, number>(), new Map<string, number>()];
  return (root) => {
    for (const pending = [root]; !classes.has(root); ) {
      const node = pending[pending.length - 1];
      const [text, parts] = definitionOf(node);
      const unknown = parts.filter((part) => !classes.has(part));
      for (const part of unknown) pending.push(part);
      if (unknown.length) continue;
      const key = `${parts.map((part) => classes.get(part))} ${text}`;
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      classes.set(pending.pop() as Node, numbers.get(key) as number);
    }
    return classes.get(root) as number;
  };
}

/** Restates what was built on either of two equal bases on the one that replaces them. Equal parts become one node. */
class Mover {
  readonly #classOf: (node: Node) => number;
  readonly #moved = new Map<number, Node>();

  /** `old` is either of the two bases. */
  constructor(classOf: (node: Node) => number, old: Base, merged: Base, columns: ReadonlyMap<number, ColumnRef>) {
    this.#classOf = classOf;
    for (const [number, column] of columns) this.#moved.set(number, column);
    this.#moved.set(classOf(old), merged);
  }

  rows(rows: Plan): Plan {
    for (const step of lineage(rows).reverse()) {
      if (!isSubset(step) || this.#moved.has(this.#classOf(step))) continue;
      const input = this.#moved.get(this.#classOf(step.input)) as Plan;
      const moved = mapChildren(step, ((node: Node) => (isExpr(node) ? this.expr(node) : input)) as NodeMap);
      this.#moved.set(this.#classOf(step), moved);
    }
    return this.#moved.get(this.#classOf(rows)) as Plan;
  }

  #rebound(window: Window): Window {
    const rows = this.rows(window.rows);
    return rows === window.rows ? window : { ...window, rows, id: nextId() };
  }

  readonly expr = (root: Expr): Expr => {
    const known = (expr: Expr): Expr | undefined => this.#moved.get(this.#classOf(expr)) as Expr | undefined;
    const move = (expr: Expr, original: Expr): Expr => {
      if (expr.kind === "literal") return expr;
      const moved = known(original) ?? (expr.kind === "window" ? this.#rebound(expr) : expr);
      this.#moved.set(this.#classOf(original), moved);
      return keepName(moved, original);
    };
    return rewriteExprs([root], move, (expr) => known(expr) !== undefined)[0];
  };
}

/** One base with the rows that `x` and `y` share and the columns of both, as a `Mover` onto it. */
function merge(x: Base, y: Base, classOf: (node: Node) => number, done: Map<string, Mover>): Mover {
  const cached = done.get(`${x.id} ${y.id}`);
  if (cached) return cached;
  const others = inputsOf(y);
  const inputs = inputsOf(x).map((input, i): { rows: Plan; expr: (expr: Expr) => Expr } => {
    const [own, other] = [baseOf(input), baseOf(others[i])];
    const mover = own === other ? new Mover(classOf, own, own, new Map()) : merge(own, other, classOf, done);
    return input === others[i] ? { rows: input, expr: (expr) => expr } : { rows: mover.rows(input), expr: mover.expr };
  });
  const columns = new Map<number, ColumnRef>();
  const isNew = (column: ColumnRef): boolean => !columns.has(classOf(column)) && !!columns.set(classOf(column), column);
  const both = <E extends Expr>(i: number, a: readonly Binding<E>[], b: readonly Binding<E>[]): Binding<E>[] =>
    [...a, ...b].filter(({ column }) => isNew(column)).map(({ column, expr }) => ({ column, expr: inputs[i].expr(expr) as E }));
  const side = (i: number, a: Projection, b: Projection): Projection => ({
    rows: inputs[i].rows,
    outputs: both(i, a.outputs, b.outputs),
  });
  const onKept = (expr: Expr): Expr =>
    rewriteExprs([expr], (node) => (node.kind === "column" && columns.get(classOf(node))) || node)[0];

  let merged: Base = x;
  if (x.kind === "aggregate" && y.kind === "aggregate") {
    merged = { ...x, input: inputs[0].rows, keys: both(0, x.keys, []), measures: both(0, x.measures, y.measures) };
  } else if (x.kind === "join" && y.kind === "join") {
    merged = { ...x, left: side(0, x.left, y.left), right: side(1, x.right, y.right), on: x.on && onKept(x.on) };
  } else if (x.kind === "repeat" && y.kind === "repeat") {
    columns.set(classOf(x.position), x.position);
    merged = { ...x, input: side(0, x.input, y.input), count: onKept(x.count) };
  } else if (x.kind === "union" && y.kind === "union") {
    const kept = [...x.columns, ...y.columns].map(isNew);
    const branches = inputs.map(({ rows, expr }, i) => ({
      rows,
      exprs: [...x.branches[i].exprs, ...y.branches[i].exprs].filter((_, k) => kept[k]).map(expr),
    }));
    merged = { ...x, columns: [...columns.values()], branches };
  }
  const mover = new Mover(classOf, x, { ...merged, id: nextId() }, columns);
  done.set(`${x.id} ${y.id}`, mover);
  return mover;
}

/** The two tables on one base, if theirs were built apart but have the same rows. Otherwise the tables as they are. */
export function onSameBase(a: Table, b: Table): [Table, Table] {
  const [x, y] = [baseOf(a.rows), baseOf(b.rows)];
  if (x === y || !sameSteps(x, y)) return [a, b];
  const nodesOf = ({ rows, order, index, columns }: Table): Node[] => [
    rows,
    ...order.map(({ expr }) => expr),
    ...exprsOf([...index, ...columns]),
  ];
  const classOf = classifier([a, b].flatMap(nodesOf));
  if (classOf(x) !== classOf(y)) return [a, b];
  const mover = merge(x, y, classOf, new Map());
  return [a, b].map((table) => ({ ...mapTable(table, mover.expr), rows: mover.rows(table.rows) })) as [Table, Table];
}
