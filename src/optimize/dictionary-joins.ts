import { column, compare, decoded, isCall } from "../plan/build.js";
import { type Expr, nextId } from "../plan/expr.js";
import { queryNodes, rewriteExprs, rewriteQuery, subexpressions, substitute } from "../plan/graph.js";
import { type Binding, baseOf, type Join, type Projection, type Query } from "../plan/relation.js";
import { lookUp } from "../plan/rows.js";
import { expectedLength } from "../plan/source.js";
import { shortDictionaryOf } from "./origins.js";

// Two dictionaries' codes mean different things, so a join compares their text. When one side is much the shorter,
// its keys are translated into the other's codes instead, and the long side is never decoded.

const LEAST_RATIO = 4;

function lengthOf({ rows }: Projection): number {
  const base = baseOf(rows);
  return base.kind === "scan" ? expectedLength(base.source) : Infinity;
}

/** A new output of `short` that equals the codes behind `encoded` exactly where `other` equals its text. */
function translated(encoded: Expr, other: Expr, long: Projection, short: Projection): Binding | null {
  const codes = isCall(encoded, "decode") && long.outputs.find((output) => output.column === encoded.args[0])?.expr;
  const entries = codes && shortDictionaryOf(long.rows, codes);
  const own = new Map<Expr, Expr>(short.outputs.map((output) => [output.column, output.expr]));
  if (!entries || subexpressions([other]).some((expr) => expr.kind === "column" && !own.has(expr))) return null;
  const [entry] = entries.columns;
  const expr = lookUp(substitute([other], own)[0], entries, decoded(entry), entry);
  return { column: column("code", entry.dtype), expr };
}

function onCodes(join: Join): Join {
  const flipped = lengthOf(join.left) < lengthOf(join.right);
  const [long, short] = flipped ? [join.right, join.left] : [join.left, join.right];
  if (!join.on || !(LEAST_RATIO * lengthOf(short) < lengthOf(long))) return join;
  const added: Binding[] = [];
  const restate = (term: Expr): Expr => {
    if (!isCall(term, "eq")) return term;
    const [encoded, other] = flipped ? term.args.toReversed() : term.args;
    const binding = translated(encoded, other, long, short);
    if (!binding || encoded.kind !== "call") return term;
    added.push(binding);
    return compare("eq", encoded.args[0], binding.column);
  };
  const [on] = rewriteExprs([join.on], restate, (expr) => !isCall(expr, "and"));
  const widened = { ...short, outputs: [...short.outputs, ...added] };
  return added.length ? { ...join, on, [flipped ? "left" : "right"]: widened, id: nextId() } : join;
}

export function joinOnCodes(query: Query): Query {
  const nodes = queryNodes(query);
  if (!nodes.some(({ kind }) => kind === "join") || !nodes.some((node) => node.kind === "call" && node.fn === "decode"))
    return query;
  return rewriteQuery(query, (node) => (node.kind === "join" ? onCodes(node) : node));
}
