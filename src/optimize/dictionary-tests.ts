import { isCall, isNull, nullOf, when } from "../plan/build.js";
import { type Expr, nextId, operands } from "../plan/expr.js";
import { functionSet } from "../plan/functions.js";
import { type Node, queryNodes, rewriteExprs, rewriteQuery, subexpressions, substitute } from "../plan/graph.js";
import {
  type Binding,
  baseOf,
  dictionaryOf,
  lineage,
  type Plan,
  type Projection,
  type Query,
  type Scan,
} from "../plan/relation.js";
import { filterRows, keepName, memberOf } from "../plan/rows.js";
import { shortDictionaryOf } from "./origins.js";

// A test of dictionary-encoded text runs once for each entry, and the rows look their codes up among those that pass.
// The look-up is a join, which loses scan order, so it is used only below an aggregate or another join.

/** These cost less on each row than a look-up does. */
export const CHEAP = functionSet("decode", "identity", "eq", "ne", "not", "and", "or", "is_true", "is_null", "is_not_null");

/** The costly tests among `nodes` that read one encoded column and nothing else, each with that column. */
function testsIn(nodes: readonly Expr[], scan: Scan): Map<Expr, Expr> {
  const reads = new Map<Expr, { readonly codes: Expr; readonly costly: boolean }>();
  const constants = new Set<Expr>();
  for (const node of nodes) {
    if (shortDictionaryOf(scan, node)) reads.set(node, { codes: node, costly: false });
    if (node.kind !== "literal" && (node.kind !== "call" || node.fallible)) continue;
    const inputs = operands(node).flatMap((operand) => (constants.has(operand) ? [] : [reads.get(operand)]));
    const codes = inputs[0]?.codes;
    if (!inputs.length) constants.add(node);
    else if (codes && node.kind === "call" && inputs.every((input) => input?.codes === codes))
      reads.set(node, { codes, costly: !CHEAP.has(node.fn) || inputs.some((input) => input?.costly) });
  }
  return new Map(
    [...reads].flatMap(([node, { codes, costly }]) => (costly && node.dtype.kind === "bool" ? [[node, codes]] : [])),
  );
}

/** `test`, except that it is false where an entry would make it null. */
function lookedUp(test: Expr, codes: Expr, entries: Scan): Expr {
  const on = (value: Expr): Expr => substitute([test], new Map([[codes, value]]))[0];
  const [entry] = entries.columns;
  const found = memberOf(codes, filterRows(entries, on(entry)), entry);
  return keepName(when(isNull(codes), on(nullOf(codes.dtype)), found), test);
}

/** The same rows and expressions, with their tests looked up. */
function restate(rows: Plan, exprs: readonly Expr[]): { rows: Plan; exprs: readonly Expr[] } {
  const scan = baseOf(rows);
  const steps = lineage(rows).slice(0, -1).reverse();
  if (scan.kind !== "scan" || !steps.every((step) => step.kind === "filter")) return { rows, exprs };
  const nodes = subexpressions([...exprs, ...steps.map(({ predicate }) => predicate)]);
  const tests = testsIn(nodes, scan);
  if (!tests.size || nodes.some(({ kind }) => kind === "window")) return { rows, exprs };

  const done = new Map<Expr, Expr>();
  const lookUp = (test: Expr): Expr => {
    const codes = tests.get(test) as Expr;
    if (!done.has(test)) done.set(test, lookedUp(test, codes, dictionaryOf(scan, codes) as Scan));
    return done.get(test) as Expr;
  };
  // Where null counts as false, a test that can be null may be looked up too.
  const asCondition = (condition: Expr): Expr =>
    rewriteExprs(
      [condition],
      (node, original) => (tests.has(original) ? lookUp(original) : node),
      (node) => tests.has(node) || !(isCall(node, "and") || isCall(node, "or")),
    )[0];
  const isExact = (node: Expr): boolean => tests.has(node) && !node.nullable;
  const asValue = (node: Expr, original: Expr): Expr => {
    if (isExact(original)) return lookUp(original);
    if (!isCall(node, "case")) return keepName(node, original);
    const args = node.args.map((arg, i) => (i % 2 || i === node.args.length - 1 ? arg : asCondition(arg)));
    return keepName(args.every((arg, i) => arg === node.args[i]) ? node : { ...node, args, id: nextId() }, original);
  };
  const values = rewriteExprs([...steps.map(({ predicate }) => predicate), ...exprs], asValue, isExact);
  return {
    rows: steps.reduce<Plan>((input, _, i) => filterRows(input, asCondition(values[i])), scan),
    exprs: values.slice(steps.length),
  };
}

function restateSide(side: Projection): Projection {
  const windowed = subexpressions(side.outputs.map(({ expr }) => expr)).some(({ kind }) => kind === "window");
  return windowed ? side : { ...side, rows: restate(side.rows, []).rows };
}

export function testDictionaries(query: Query): Query {
  if (!queryNodes(query).some((node) => node.kind === "call" && node.fn === "decode")) return query;
  return rewriteQuery(query, (node): Node => {
    if (node.kind === "join" && node.how !== "positional") {
      const [left, right] = [restateSide(node.left), restateSide(node.right)];
      return left.rows === node.left.rows && right.rows === node.right.rows ? node : { ...node, left, right, id: nextId() };
    }
    if (node.kind !== "aggregate" || !("keys" in node)) return node;
    const given = [...node.keys, ...node.measures].map(({ expr }) => expr);
    const { rows, exprs } = restate(node.input, given);
    if (exprs === given) return node;
    const rebound = <B extends Binding>(bindings: readonly B[], first: number): B[] =>
      bindings.map((binding, i) => ({ ...binding, expr: exprs[first + i] }));
    return {
      ...node,
      input: rows,
      keys: rebound(node.keys, 0),
      measures: rebound(node.measures, node.keys.length),
      id: nextId(),
    };
  });
}
