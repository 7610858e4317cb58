import { call, cast, coalesce, countOf, countRows, countWhere, decoded, int, nullOf, plus, retype } from "../../plan/build.js";
import { BOOL, INT32, INT64, STR, valueType } from "../../plan/dtype.js";
import type { ColumnRef, Expr } from "../../plan/expr.js";
import { subexpressions, substitute } from "../../plan/graph.js";
import { isCheapToReread, scanLength } from "../../plan/long-scans.js";
import { baseOf, dictionaryOf, lineage, type Plan, type Scan } from "../../plan/relation.js";
import { UNIT, unionRows } from "../../plan/rows.js";
import { CHEAP } from "../dictionary-tests.js";
import { becomesJoin, type Segment } from "../scan-order.js";
import { fitsInLists, inList, isText, type LookUp, largestMembers, widthOf } from "./families.js";
import type { Probe } from "./probe.js";
import { endsEarly } from "./segments.js";
import { totalsOf } from "./totals.js";

// Functions of dictionary-encoded text, computed once for each entry. Costs are in plain operations on text, such as `lower`.

const SLOW_COST = 12;
/** What is saved by storing a code in place of a text. */
const STORING_COST = 2;
const LEAST_COST = 3;
/** Over all rows. It repays the statements that make the lists. */
const LEAST_TOTAL_COST = 1_000_000;
/** Of an entry, beside the function itself: a place in a list, and for text, in a new dictionary too. */
const [LISTING_COST, ENCODING_COST] = [15, 75];
const CODE_BYTES = 4;

/** What becomes of a segment's values: they are the result, are stored as the result, or go to a join or a grouping. */
export type Use = "result" | "stored" | "inner";

function costOf(member: Expr, probe: Probe): number {
  const costs = subexpressions([member]).map((expr): number => {
    if (expr.kind !== "call" || CHEAP.has(expr.fn)) return 0;
    return probe.isSlow(expr.fn) || becomesJoin(expr) || expr.fn === "list_position" ? SLOW_COST : 1;
  });
  return costs.reduce((sum, cost) => sum + cost, 0);
}

/** A dictionary's code from 1, and 0 for a missing value. */
export function slotOfCode(codes: Expr): Expr {
  return coalesce(plus(cast(call("code_number", [codes], INT32), INT64), int(1)), int(0));
}

/** The rows that are left after the first filters, up to one that reads any of `members`. */
function rowsBefore(rows: Plan, members: readonly Expr[]): Plan {
  const isPlain = (step: Plan): boolean =>
    step.kind === "filter" &&
    isCheapToReread(step, []) &&
    !subexpressions([step.predicate]).some((expr) => members.includes(expr));
  const steps = lineage(rows).reverse();
  const end = steps.findIndex((step, i) => i > 0 && !isPlain(step));
  return end < 0 ? rows : steps[end - 1];
}

/** The stored values with their text as codes. Null if some column has a NUL, which an entry cannot, or has no text at all. */
async function encodeText(stored: Scan, texts: readonly ColumnRef[], probe: Probe): Promise<Scan | null> {
  if (!texts.length) return stored;
  const asks = texts.flatMap((text) => [countOf(text), countWhere(call("has_nul", [text], BOOL))]);
  const counts = await totalsOf(stored, asks, probe);
  return counts.every((count, i) => (i % 2 ? count === 0n : count !== 0n)) ? probe.encode(stored, texts) : null;
}

async function layOut(codes: Expr, entries: Scan, members: readonly Expr[], probe: Probe): Promise<LookUp[]> {
  const [entry] = entries.columns;
  const rows = unionRows([
    { rows: UNIT, exprs: [int(0), nullOf(STR)] },
    { rows: entries, exprs: [slotOfCode(entry), decoded(entry)] },
  ]);
  const [slot, text] = rows.columns;
  const held = substitute(members, new Map([[codes, text]])).map((value) =>
    retype(value, isText(value.dtype) ? STR : valueType(value.dtype)),
  );
  const outputs = [slot, ...held].map((expr, i) => ({ name: `value_${i}`, expr }));
  const plain = await probe.store({ rows, order: [], outputs });
  const hasText = ({ dtype }: ColumnRef): boolean => isText(dtype);
  const stored = await encodeText(plain, plain.columns.filter(hasText), probe);
  if (!stored) return [];
  const [position, ...values] = stored.columns;
  const own = slotOfCode(codes);
  return values.map((value, i) => ({
    ...inList(members[i], own, stored, position, value),
    codes: hasText(value) ? value : undefined,
  }));
}

/** The functions of each encoded column of a segment on a long scan, where they cost more than looking them up. */
export async function lookUpEntries(segment: Segment, use: Use, taken: readonly LookUp[], probe: Probe): Promise<LookUp[]> {
  if (endsEarly(segment)) return [];
  const scan = baseOf(segment.rows);
  const cost = (member: Expr): number => {
    // Below a join or a grouping, `dictionary-tests.ts` has a way for tests that needs no statement of its own.
    if (use === "inner" && member.dtype.kind === "bool") return 0;
    const own = costOf(member, probe);
    return own && use === "stored" && member.dtype.kind === "str" && segment.exprs.includes(member) ? own + STORING_COST : own;
  };
  const lookUps: LookUp[] = [];
  for (const [codes, all] of largestMembers(segment, taken, (expr) => (dictionaryOf(scan, expr) ? expr : undefined))) {
    const entries = dictionaryOf(scan, codes);
    const members = [...all].filter((member) => cost(member) >= LEAST_COST);
    if (!entries || !members.length) continue;
    const [size, total] = [scanLength(entries), members.reduce((sum, member) => sum + cost(member), 0)];
    const each = members.reduce((sum, { dtype }) => sum + LISTING_COST + (isText(dtype) ? ENCODING_COST : 0), total);
    const pays = (length: number): boolean => length * total >= LEAST_TOTAL_COST + size * each;
    const widths = members.map(({ dtype }) => (isText(dtype) ? CODE_BYTES : widthOf(dtype)));
    if (!size || !fitsInLists(size, widths) || !pays(scanLength(scan))) continue;
    probe.assume(() => dictionaryOf(scan, codes) === entries);
    const found = await probe.attempt(async () => {
      const filtered = rowsBefore(segment.rows, members);
      if (filtered !== scan && !pays(Number((await totalsOf(filtered, [countRows()], probe))[0]))) return null;
      return layOut(codes, entries, members, probe);
    });
    lookUps.push(...(found ?? []));
  }
  return lookUps;
}
