import { call, codesOf, column, decoded, FALSE, isCall, retype } from "../../plan/build.js";
import { BOOL } from "../../plan/dtype.js";
import { type ColumnRef, type Expr, nextId } from "../../plan/expr.js";
import { INEQUALITIES } from "../../plan/functions.js";
import { type Node, readsOwnRow, rewriteExprs } from "../../plan/graph.js";
import { hasSureLength, LONG, scanLength } from "../../plan/long-scans.js";
import { Namer } from "../../plan/names.js";
import { sortKey } from "../../plan/order.js";
import { baseOf, dictionaryOf, type Query, type Scan } from "../../plan/relation.js";
import { joinRows, joinSides, nameOf, UNIT } from "../../plan/rows.js";
import { type Segment, segmentNodes } from "../scan-order.js";
import type { LookUp } from "./families.js";
import { lookUpFirstRows } from "./first-rows.js";
import { lookUpEntries, type Use } from "./per-entry.js";
import { lookUpGroups } from "./per-group.js";
import type { Probe } from "./probe.js";
import { replaceIn, restateInnerSegments, rootSegment, withRootSegment } from "./segments.js";

// Values that follow from a row's slot are laid out as lists, in a table of one row. The scan is crossed with that row, and
// each of its rows takes its values by position. Unlike a hash join or a window, that runs in parallel and keeps the order.

/** The look-ups of a segment, by the new column of its scan that each fills. */
type Added = ReadonlyMap<Expr, LookUp>;

/** The scan, with the added columns. Of its own, it keeps only those in `read`. */
async function extended(scan: Scan, read: ReadonlySet<Node>, added: Added, probe: Probe): Promise<Scan> {
  const lookUps = [...added.values()];
  const outputs = lookUps.map(({ values }, i) => ({ name: `values_${i}`, expr: values }));
  const lists = await probe.store({ rows: UNIT, order: [], outputs });
  const [long, short] = joinSides("cross", scan, lists);
  const own = scan.columns.filter((held) => read.has(held));
  const position = long.carry(scan.rowNumber) as ColumnRef;
  const exprs = [
    ...own.map(long.carry),
    ...lookUps.map(({ item, slot }, i) => item(short.carry(lists.columns[i]), long.carry(slot))),
    position,
  ];
  const columns = [...own, ...added.keys()] as ColumnRef[];
  const names = columns.map(({ name }) => name);
  names.push(new Namer(names).take("row_pos"));
  const view = probe.view({
    rows: { ...joinRows("cross", long, short, null), orderedBy: position },
    order: [sortKey(position)],
    outputs: exprs.map((expr, i) => ({ name: names[i], expr })),
  });
  const source = { ...view, length: scanLength(scan), dictionary: (codes: ColumnRef) => dictionaryOf(scan, codes) };
  return { ...scan, id: nextId(), source, columns };
}

const isRange = (term: Expr): boolean => term.kind === "call" && INEQUALITIES.has(term.fn);

/**
 * From a test of equality, the engine may guess that one row is left. It would then hold the scan and stream the lists,
 * and lose the order. It makes no such guess from a function's result.
 */
function hideEqualities(node: Node): Node {
  if (node.kind !== "filter") return node;
  const hide = (term: Expr): Expr =>
    isCall(term, "and") || isRange(term) || !readsOwnRow([term])
      ? term
      : call("coalesce", [term, FALSE], BOOL, { nullable: false });
  const [predicate] = rewriteExprs([node.predicate], hide, (term) => !isCall(term, "and"));
  return { ...node, predicate, id: nextId() };
}

/** Null if nothing is worth looking up. */
async function lookUpIn(given: Segment, use: Use, probe: Probe): Promise<{ segment: Segment; added: Added } | null> {
  const scan = baseOf(given.rows);
  if (scan.kind !== "scan" || scanLength(scan) < LONG || !hasSureLength(scan)) return null;
  // Where no order is needed, `top-per-group.ts` finds first rows with no statement of its own.
  const firsts = use === "inner" ? [] : lookUpFirstRows(given, scan);
  const groups = await lookUpGroups(given, use, firsts, probe);
  const entries = await lookUpEntries(given, use, [...firsts, ...groups], probe);
  const namer = new Namer(scan.columns.map(({ name }) => name));
  const added = new Map<Expr, LookUp>();
  const replacements = [...firsts, ...groups, ...entries].map((lookUp): [Node, Node] => {
    const { member, dtype, codes } = lookUp;
    const made = column(namer.take(nameOf(member)), dtype, member);
    added.set(made, lookUp);
    return [member, retype(codes ? decoded(made) : made, member.dtype)];
  });
  if (!added.size) return null;
  const segment = replaceIn(given, new Map(replacements));
  const wider = await probe.attempt(() => extended(scan, new Set(segmentNodes(segment)), added, probe));
  return wider && { segment: replaceIn(segment, new Map([[scan, wider]]), hideEqualities), added };
}

export async function lookUpBySlot(given: Query, probe: Probe): Promise<Query> {
  const query = await restateInnerSegments(given, async (inner) => (await lookUpIn(inner, "inner", probe))?.segment ?? inner);
  const root = await lookUpIn(rootSegment(query), probe.giveCodes ? "stored" : "result", probe);
  if (!root) return query;
  const exprs = root.segment.exprs.map((expr, i) => {
    const codes = root.added.get(codesOf(expr))?.codes;
    if (!codes || !probe.giveCodes) return expr;
    probe.giveCodes(query.outputs[i].name, codes);
    return codesOf(expr);
  });
  return withRootSegment(query, { ...root.segment, exprs });
}
