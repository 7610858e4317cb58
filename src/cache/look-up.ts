import type { RunOptions, StoredTable } from "../engine/engine.js";
import type { Runtime } from "../engine/session/runtime.js";
import { fetchAggregates } from "../io/fetch-aggregates.js";
import {
  aggregate,
  and,
  call,
  cast,
  codesOf,
  column,
  compare,
  countOf,
  countRows,
  decoded,
  int,
  isCall,
  isTrue,
  listItem,
  minus,
  plus,
  TRUE,
  when,
} from "../plan/build.js";
import { INT32, INT64, listOf, valueType } from "../plan/dtype.js";
import type { ColumnRef, Expr } from "../plan/expr.js";
import { queryNodes, readsOwnRow, subexpressions, substitute } from "../plan/graph.js";
import { hasSureLength } from "../plan/long-scans.js";
import { storageNames } from "../plan/names.js";
import { sortKey } from "../plan/order.js";
import { dictionaryOf, type Join, type Plan, type Query, type Scan } from "../plan/relation.js";
import { decodedOnce, joinRows, joinSides, nameOf, scalarOf, scanRows, UNIT } from "../plan/rows.js";
import { expectedLength } from "../plan/source.js";
import { fixedArrayType } from "../plan/vector.js";
import { bindingsOf, canRunTwice, onScan, type Spine } from "./spine.js";
import { keptStageOf, store } from "./stage.js";
import { tune } from "./tune.js";

// A hash join loses the order of its long side, and sorting it back costs as much as copying that side. So where the short
// side's keys are unique, and are close integers or meet dictionary codes, each of its columns becomes a list with a slot for
// every possible key. A row of the long side then finds its values by position, in parallel and in order.

const LEAST_RATIO = 8;
// The engine copies the lists for each chunk of 2,048 rows, so larger ones cost more than a hash join and its sort.
const MOST_BYTES = 2 ** 19;
// Plain text is copied value by value, which costs as much as this many bytes more.
const TEXT_OVERHEAD = 48;

export interface Context {
  readonly runtime: Runtime;
  readonly options: RunOptions;
  /** Tables that the caller drops when it has stored the result. */
  readonly temporary: StoredTable[];
}

/** A spine's rows without its joins: one for each row of the scan, in order. */
export interface LookedUp extends Pick<Query, "rows" | "order"> {
  /** For each expression asked for. Text of a short side may have become `decoded` codes. */
  readonly values: readonly Expr[];
  /** True in the rows that the inner joins and the mask keep. */
  readonly matched: Expr;
}

/** One join as a look-up. */
interface Step {
  readonly join: Join;
  /** The long side's key, as `onScan` gives it. */
  readonly probe: Expr;
  /** If the probe is encoded text, its dictionary. */
  readonly entries: Scan | undefined;
  /** The short side's output columns that are read. */
  readonly wanted: readonly ColumnRef[];
  /** The short side's key, and then a value for each of `wanted`. */
  readonly side: Query;
}

/** A short side laid out by slot. */
interface Lists {
  /** Scalars: whether each slot has a row, and then a list for each wanted column. */
  readonly lists: readonly Expr[];
  /** For each wanted column, whether its list holds codes in place of its text. */
  readonly encoded: readonly boolean[];
  slotOf(probe: Expr): Expr;
  /** Whether a key has a row, if that needs no list because every slot has one. */
  covers?(probe: Expr): Expr;
}

const fitsInt64 = ({ dtype }: Expr): boolean => dtype.kind === "int" && (dtype.signed || dtype.bits < 64);

function namedOutputs(exprs: readonly Expr[]): Query["outputs"] {
  return storageNames(exprs.map(nameOf)).map((name, i) => ({ name, expr: exprs[i] }));
}

/** Whether a side costs little beside the long one, since it is computed again if it turns out not to suit. */
function isShort(side: Query, length: number): boolean {
  const multiplies = ["join", "repeat"];
  const fits = queryNodes(side).every((node) =>
    node.kind === "scan" ? expectedLength(node.source) * LEAST_RATIO <= length : !multiplies.includes(node.kind),
  );
  return fits && canRunTwice(side);
}

/** The two sides of a join's condition, if it is one equality. */
function comparedBy({ on }: Join): readonly Expr[] | null {
  return on && (isCall(on, "eq") || isCall(on, "not_distinct")) ? on.args : null;
}

function stepsOf({ scan, length, joins }: Spine, values: readonly Expr[]): Step[] | null {
  const compared = joins.map(comparedBy);
  if (!compared.every((pair) => pair !== null)) return null;
  const probes = compared.map(([left], i) => onScan([left], joins.slice(0, i + 1))[0]);
  if (!readsOwnRow([...values, ...probes]) || subexpressions(probes).some((expr) => expr.kind === "call" && expr.fallible))
    return null;
  const read = new Set(subexpressions([...values, ...probes]));
  const steps = joins.map((join, i): Step => {
    const wanted = join.right.outputs.map((output) => output.column).filter((output) => read.has(output));
    const outputs = namedOutputs(substitute([compared[i][1], ...wanted], bindingsOf(join.right)));
    const entries = dictionaryOf(scan, codesOf(probes[i]));
    return { join, probe: probes[i], entries, wanted, side: { rows: join.right.rows, order: [], outputs } };
  });
  const suits = ({ probe, entries, side }: Step): boolean =>
    (!!entries || (fitsInt64(probe) && fitsInt64(side.outputs[0].expr))) && isShort(side, length);
  return steps.every(suits) ? steps : null;
}

/** Stores a short side. Its text is encoded, because codes are much quicker to store once for each row of the long side. */
async function storeSide({ side }: Step, { runtime, options, temporary }: Context): Promise<{ rows: Scan; encoded: boolean[] }> {
  let stored = await store(side, runtime, options);
  temporary.push(stored);
  const columns = side.outputs.map(({ name, expr }) => column(name, expr.dtype));
  let encoded = columns.map(() => false);
  // The text of kept rows may be codes already.
  const isPlain = !queryNodes(side).some((node) => node.kind === "scan" && keptStageOf(node));
  const text = columns.slice(1).filter(({ dtype }) => dtype.kind === "str");
  if (isPlain && text.length) {
    const tuned = await tune(stored, columns, new Set(text), runtime, options);
    stored = tuned.stored;
    temporary.push(stored, ...tuned.dictionaries.filter((table) => table !== undefined));
    encoded = columns.map((_, i) => tuned.dictionaries[i] !== undefined);
  }
  return { rows: scanRows({ ...stored.source, owner: runtime }, columns), encoded: encoded.slice(1) };
}

/** For each row of `slots`, in order of `slot`: whether a row of `side` has the key `key`, and that row's other columns. */
function listsBySlot(slots: Plan, slot: Expr, key: Expr, side: Scan): Expr[] {
  const [left, right] = joinSides("left", slots, side);
  const [position, found, values] = [left.carry(slot), right.carry(TRUE), side.columns.slice(1).map(right.carry)];
  const rows = joinRows("left", left, right, compare("eq", left.carry(key), right.carry(side.columns[0])));
  return [found, ...values].map((value) => scalarOf(rows, aggregate("collect", [value, position], listOf(value.dtype))));
}

/** The bytes of a slot, and an aggregate for each column of plain text that gives its whole length. */
function sizeOf({ side }: Step, rows: Scan, encoded: readonly boolean[]): { width: number; texts: Expr[] } {
  let width = 1;
  const texts: Expr[] = [];
  for (const [i, held] of rows.columns.slice(1).entries()) {
    const dtype = valueType(held.dtype);
    if (encoded[i] || dictionaryOf(side.rows, side.outputs[i + 1].expr)) width += 2;
    else if (dtype.kind === "str") {
      width += TEXT_OVERHEAD;
      texts.push(aggregate("sum", [call("text_length", [decoded(held)], INT64)], INT64));
    } else width += fixedArrayType(dtype)?.BYTES_PER_ELEMENT ?? Infinity;
  }
  return { width, texts: texts.map((total) => cast(total, INT64)) };
}

/** Null if the short side's keys repeat, are missing, or are too far apart, or if it is too large. */
async function listsOf(step: Step, length: number, context: Context): Promise<Lists | null> {
  const { rows, encoded } = await storeSide(step, context);
  const [key] = rows.columns;
  const { entries } = step;
  const bounds = entries ? [] : (["min", "max"] as const).map((fn) => cast(aggregate(fn, [key], key.dtype), INT64));
  const counts = [countRows(), countOf(key), aggregate("count_distinct", [key], INT64)];
  const { width, texts } = sizeOf(step, rows, encoded);
  const measured = (await fetchAggregates(rows, [...texts, ...counts, ...bounds], context.options)) as bigint[];
  const [count, present, distinct, least, greatest] = measured.slice(texts.length);
  if (!count || present !== count || distinct !== count) return null;
  const slots = entries ? expectedLength(entries.source) : Number(greatest - least) + 1;
  const bytes = measured.slice(0, texts.length).reduce((sum, total) => sum + Number(total), slots * width);
  if (slots * 2 > length || bytes > MOST_BYTES) return null;
  if (entries) {
    const slotOf = (probe: Expr): Expr => cast(call("code_number", [codesOf(probe)], INT32, { nullable: true }), INT64);
    const [entry] = entries.columns;
    return { lists: listsBySlot(entries, slotOf(entry), decoded(entry), rows), encoded, slotOf };
  }
  const range = scanRows({ kind: "range", name: "slots", owner: context.runtime, length: slots }, []);
  const inRange = (probe: Expr): Expr => and(compare("ge", probe, int(least)), compare("le", probe, int(greatest)));
  return {
    lists: listsBySlot(range, range.rowNumber, plus(range.rowNumber, int(least)), rows),
    encoded,
    slotOf: (probe) => when(inRange(probe), minus(cast(probe, INT64), int(least))),
    covers: slots === Number(count) ? inRange : undefined,
  };
}

async function lookUp(spine: Spine, steps: readonly Step[], values: readonly Expr[], context: Context): Promise<LookedUp | null> {
  const { scan, mask } = spine;
  const laidOut: Lists[] = [];
  for (const step of steps) {
    const lists = await listsOf(step, spine.length, context);
    if (!lists) return null;
    laidOut.push(lists);
  }
  const outputs = laidOut.flatMap(({ lists }) => lists).map((expr, i) => ({ name: `list_${i}`, expr }));
  const stored = await store({ rows: UNIT, order: [], outputs }, context.runtime, context.options);
  context.temporary.push(stored);
  const listColumns = outputs.map(({ name, expr }) => column(name, expr.dtype));

  const [long, short] = joinSides("cross", scan, scanRows({ ...stored.source, owner: context.runtime }, listColumns));
  const known = new Map([...scan.columns, scan.position, scan.rowNumber].map((own): [Expr, Expr] => [own, long.carry(own)]));
  const lists = listColumns.map(short.carry);
  const conditions = mask ? [long.carry(mask)] : [];
  for (const [i, { join, probe, wanted }] of steps.entries()) {
    const [key] = substitute([probe], known);
    const slot = laidOut[i].slotOf(key);
    const [found, ...items] = lists.splice(0, wanted.length + 1).map((list) => listItem(list, slot));
    for (const [j, item] of items.entries()) known.set(wanted[j], laidOut[i].encoded[j] ? decodedOnce(item) : item);
    if (join.how === "inner") conditions.push(isTrue(laidOut[i].covers?.(key) ?? found));
  }
  const position = long.carry(scan.position) as ColumnRef;
  const rows: Join = { ...joinRows("cross", long, short, null), orderedBy: position };
  return { rows, order: [sortKey(position)], values: substitute(values, known), matched: and(...conditions) };
}

/** Restates expressions on a spine's last join, as `onScan` gives them. Null if some join does not suit. */
export async function lookUpJoins(spine: Spine, values: readonly Expr[], context: Context): Promise<LookedUp | null> {
  const steps = hasSureLength(spine.scan) && stepsOf(spine, values);
  if (!steps) return null;
  // A dictionary may belong to another frame, which could be freed between two statements.
  const dictionaries = steps.flatMap(({ entries }) => (entries && keptStageOf(entries)) ?? []);
  const held = dictionaries.reduce(
    (work, stage) => () => stage.holding(work),
    () => lookUp(spine, steps, values, context),
  );
  return held();
}
