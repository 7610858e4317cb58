import {
  aggregate,
  call,
  check,
  codesOf,
  column,
  compare,
  decoded,
  FALSE,
  int,
  isCall,
  listItem,
  or,
  retype,
} from "../../plan/build.js";
import { BOOL, INT64, listOf } from "../../plan/dtype.js";
import { type Column, type Expr, nextId } from "../../plan/expr.js";
import { type Node, readsOwnRow, rewriteExprs } from "../../plan/graph.js";
import { hasSureLength, LONG, scanLength } from "../../plan/long-scans.js";
import { Namer } from "../../plan/names.js";
import { sortKey } from "../../plan/order.js";
import { baseOf, dictionaryOf, type Query, type Scan } from "../../plan/relation.js";
import { joinRows, joinSides, nameOf, scalarOf, UNIT } from "../../plan/rows.js";
import { type Segment, segmentNodes } from "../scan-order.js";
import type { Layout } from "./families.js";
import { layOutEntries, type Use } from "./per-entry.js";
import { layOutGroups } from "./per-group.js";
import type { Probe } from "./probe.js";
import { replaceIn, restateInnerSegments, rootSegment, withRootSegment } from "./segments.js";

// Values that follow from a row's slot are laid out as lists, in a table of one row. The scan is crossed with that row, and
// each of its rows takes its values by position. Unlike a hash join or a window, that runs in parallel and keeps the order.

/** One expression that becomes a column of the scan. */
interface LookUp {
  readonly layout: Layout;
  /** On the layout's rows. */
  readonly value: Expr;
  readonly column: Column;
}

/**
 * The check also keeps the engine from pushing a filter on the item into the cross join, which would then lose the order:
 * it moves no filter past an expression that calls `error`.
 */
function itemAt(list: Expr, slot: Expr): Expr {
  const outside = or(compare("lt", slot, int(0)), compare("ge", slot, call("list_length", [list], INT64)));
  return check(listItem(list, slot), outside, "IO_ERROR", "The rows changed while a query was reading them. Run it again.");
}

/** The scan, with a column for each look-up. Of its own columns, only those in `read` can be read. */
async function extended(scan: Scan, read: ReadonlySet<Node>, lookUps: readonly LookUp[], probe: Probe): Promise<Scan> {
  const outputs = lookUps.map(({ layout, value }, i) => ({
    name: `list_${i}`,
    expr: scalarOf(layout.rows, aggregate("collect", [value, layout.position], listOf(value.dtype))),
  }));
  const lists = await probe.store({ rows: UNIT, order: [], outputs });
  const [long, short] = joinSides("cross", scan, lists);
  const own = scan.columns.filter((held) => read.has(held));
  const position = long.carry(scan.rowNumber) as Column;
  const exprs = [
    ...own.map(long.carry),
    ...lookUps.map(({ layout }, i) => itemAt(short.carry(lists.columns[i]), long.carry(layout.slot))),
    position,
  ];
  const columns = [...own, ...lookUps.map((lookUp) => lookUp.column)];
  const names = [...columns.map(({ name }) => name), new Namer(columns.map(({ name }) => name)).take("row_pos")];
  const view = probe.view({
    rows: { ...joinRows("cross", long, short, null), orderedBy: position },
    order: [sortKey(position)],
    outputs: exprs.map((expr, i) => ({ name: names[i], expr })),
  });
  const source = { ...view, length: scanLength(scan), dictionary: (codes: Column) => dictionaryOf(scan, codes) };
  return { ...scan, id: nextId(), source, columns };
}

const isRange = (term: Expr): boolean => term.kind === "call" && ["lt", "le", "gt", "ge"].includes(term.fn);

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

/** Also gives, for each new column of codes, the encoded column that it is looked up in. */
async function lookUpIn(segment: Segment, use: Use, probe: Probe): Promise<[Segment, ReadonlyMap<Expr, Column>]> {
  const scan = baseOf(segment.rows);
  const origins = new Map<Expr, Column>();
  if (scan.kind !== "scan" || scanLength(scan) < LONG || !hasSureLength(scan)) return [segment, origins];
  const namer = new Namer(scan.columns.map(({ name }) => name));
  const lookUps: LookUp[] = [];
  let current = segment;
  for (const layOut of [layOutGroups, layOutEntries]) {
    const replacements = new Map<Node, Node>();
    for (const layout of await layOut(current, use, probe)) {
      for (const [member, value] of layout.values) {
        const made = column(namer.take(nameOf(member)), value.dtype, member);
        lookUps.push({ layout, value, column: made });
        if (layout.codes.includes(value as Column)) origins.set(made, value as Column);
        replacements.set(member, retype(origins.has(made) ? decoded(made) : made, member.dtype));
      }
    }
    if (replacements.size) current = replaceIn(current, replacements);
  }
  if (!lookUps.length) return [segment, origins];
  const wider = await extended(scan, new Set(segmentNodes(current)), lookUps, probe);
  return [replaceIn(current, new Map([[scan, wider]]), hideEqualities), origins];
}

export async function lookUpBySlot(given: Query, probe: Probe): Promise<Query> {
  const query = await restateInnerSegments(given, async (segment) => (await lookUpIn(segment, "inner", probe))[0]);
  const segment = rootSegment(query);
  const [restated, origins] = await lookUpIn(segment, probe.giveCodes ? "stored" : "result", probe);
  if (restated === segment) return query;
  const exprs = restated.exprs.map((expr, i) => {
    const codes = origins.get(codesOf(expr));
    if (!codes || !probe.giveCodes) return expr;
    probe.giveCodes(query.outputs[i].name, codes);
    return codesOf(expr);
  });
  return withRootSegment(query, { ...restated, exprs });
}
