import type { RunOptions, StoredTable } from "../engine/engine.js";
import type { Runtime } from "../engine/session/runtime.js";
import type { Dictionaries } from "../engine/stages/probe.js";
import { fetchAggregates } from "../io/fetch-aggregates.js";
import { codesOf, countRows, countWhere, isCall, isLiteral, TRUE } from "../plan/build.js";
import type { ColumnRef, Expr } from "../plan/expr.js";
import { readsOwnRow, subexpressions } from "../plan/graph.js";
import { storageNames } from "../plan/names.js";
import { sortKey } from "../plan/order.js";
import type { Query } from "../plan/relation.js";
import { type Context, type LookedUp, lookUpJoins } from "./look-up.js";
import { Share } from "./share.js";
import { canRunTwice, onScan, type Spine } from "./spine.js";
import { keptStageOf, storeWithCodes } from "./stage.js";

// Stores a result that has one row for each row of a scan, in the same order. Columns that the scan has already stored are
// shared ("borrowed" from the tables that "lend" them), so only the new columns are written.

/** A query reads the tables of a frame side by side, which costs more with each. */
const MOST_LENDERS = 7;
/** The rows that an inner join drops stay in the tables, behind a mask, if at least this share of all rows is left. */
const LEAST_MATCHED = 0.75;
/** Sorting one column back into order costs about as much as copying this many. */
const COPIES_PER_SORT = 2;

export interface AlignedStore {
  readonly shares: readonly Share[];
  /** How many rows the tables have. */
  readonly length: number;
  /** For each output, the scan's column that it is, if it is one. */
  readonly origins: readonly (ColumnRef | undefined)[];
  /** For each output, whether codes were stored in place of its text. */
  readonly encoded: readonly boolean[];
  /** For each output whose codes are of a new dictionary, a table of its entries. */
  readonly entries: readonly (StoredTable | undefined)[];
  /** The name of a further column, which is true in the rows of the result. Null if all are. */
  readonly mask: string | null;
}

/** For each value, the scan's column that holds it, perhaps under another dtype. */
function originsOf({ scan }: Spine, values: readonly Expr[]): (ColumnRef | undefined)[] {
  const own = new Set<Expr>(scan.columns);
  const held = values.map((value) => (isCall(value, "identity") ? value.args[0] : value));
  return held.map((value) => (own.has(value) ? (value as ColumnRef) : undefined));
}

/** Whether the values can also be computed for masked rows, with no error and no effect on the other rows. */
function isHarmless(values: readonly Expr[]): boolean {
  return readsOwnRow(values) && !subexpressions(values).some((expr) => expr.kind === "call" && expr.fallible);
}

/**
 * The query with its joins restated as look-ups (`look-up.ts`), unless inner joins drop so many rows that a mask would not pay.
 */
async function byLookUp(spine: Spine, values: readonly Expr[], context: Context): Promise<LookedUp | null> {
  const found = await lookUpJoins(spine, values, context);
  if (!found || isLiteral(found.matched, true)) return found;
  const [all, kept] = (await fetchAggregates(found.rows, [countRows(), countWhere(found.matched)], context.options)).map(Number);
  if (kept === all) return { ...found, matched: TRUE };
  return kept >= all * LEAST_MATCHED && isHarmless(found.values) ? found : null;
}

/** The query as it is, if its joins are many-to-one and keep every row, and their sort costs less than a copy. */
async function bySorting(query: Query, spine: Spine, values: readonly Expr[], run: RunOptions): Promise<LookedUp | null> {
  const borrowed = originsOf(spine, values).filter(Boolean).length;
  // An order is total, so one that the scan's position alone decides shows that no row of the scan repeats.
  if (spine.mask || query.order.length > 1 || borrowed < COPIES_PER_SORT * (values.length - borrowed) || !borrowed) return null;
  if (spine.joins.some(({ how }) => how === "inner")) {
    if (!canRunTwice(query) || Number((await fetchAggregates(query.rows, [countRows()], run))[0]) !== spine.length) return null;
  }
  return { ...query, values: query.outputs.map(({ expr }) => expr), matched: TRUE };
}

/** The query's values on rows that are the scan's, one for one. */
async function lineUp(query: Query, spine: Spine, values: readonly Expr[], context: Context): Promise<LookedUp | null> {
  const { scan, joins, mask } = spine;
  const lends = !!keptStageOf(scan)?.lenders.length;
  if (spine.matchedByNearest) return lends ? { ...query, values: query.outputs.map(({ expr }) => expr), matched: TRUE } : null;
  // With nothing to borrow, a left join still gains its order and encoded text. An inner one would store rows that it drops.
  if (!lends)
    return joins.length && joins.every(({ how }) => how === "left") && !mask ? lookUpJoins(spine, values, context) : null;
  if (joins.length) return (await byLookUp(spine, values, context)) ?? bySorting(query, spine, values, context.options);
  const suits = !mask || isHarmless(values);
  return suits ? { rows: scan, order: [sortKey(scan.position)], values, matched: mask ?? TRUE } : null;
}

/** Shares in the tables that hold the most of `origins`, under the given names. */
function borrow(spine: Spine, names: readonly string[], origins: readonly (ColumnRef | undefined)[]): Share[] {
  const loans = (keptStageOf(spine.scan)?.lenders ?? []).map((lender) => ({
    lender,
    pairs: origins.flatMap((origin, i) => (origin && lender.names.has(origin.name) ? [[names[i], origin.name] as const] : [])),
  }));
  return loans
    .filter(({ pairs }) => pairs.length)
    .sort((a, b) => b.pairs.length - a.pairs.length)
    .slice(0, MOST_LENDERS)
    .map(({ lender, pairs }) => lender.lend(pairs));
}

async function storeLinedUp(query: Query, spine: Spine, context: Context, options: RunOptions): Promise<AlignedStore | null> {
  const given = onScan(
    query.outputs.map(({ expr }) => spine.matchedByNearest?.get(expr) ?? expr),
    spine.joins,
  );
  const lined = await lineUp(query, spine, given, context);
  if (!lined) return null;
  const masked = !isLiteral(lined.matched, true);
  const names = storageNames([...query.outputs.map(({ name }) => name), ...(masked ? ["matched"] : [])]);
  // An as-of join hands on cached text decoded, but its codes can be borrowed all the same.
  const sources = originsOf(spine, [...given.map(codesOf), ...(masked ? [lined.matched] : [])]);
  const values = [...lined.values, lined.matched];
  const shares = borrow(spine, names, sources);
  const isBorrowed = names.map((name) => shares.some((share) => share.names.has(name)));
  const isDecoded = given.map((value) => codesOf(value) !== value);
  const origins = sources.map((source, i) => (isDecoded[i] && !isBorrowed[i] ? undefined : source));
  const outputs = names.map((name, i) => ({ name, expr: codesOf(values[i]) })).filter((_, i) => !isBorrowed[i]);
  let { length } = spine;
  let made: Dictionaries = new Map();
  try {
    if (outputs.length || !shares.length) {
      const { table, dictionaries } = await storeWithCodes(
        { rows: lined.rows, order: lined.order, outputs },
        context.runtime,
        options,
      );
      made = dictionaries;
      shares.push(
        Share.of(
          table,
          outputs.map(({ name }) => name),
        ),
      );
      length = table.length ?? length;
    }
  } catch (error) {
    await Promise.allSettled(shares.map((share) => share.drop()));
    throw error;
  }
  const encoded = lined.values.map(
    (value, i) => codesOf(value) !== value || (isDecoded[i] && isBorrowed[i]) || made.has(names[i]),
  );
  const entries = names.map((name) => made.get(name));
  return { shares, length, origins, encoded, entries, mask: masked ? (names.at(-1) as string) : null };
}

/** Stores the rows of `query` in its order, sharing columns with the scan of its `spine`. Null if a full copy is needed. */
export async function storeAligned(
  query: Query,
  spine: Spine,
  runtime: Runtime,
  options: RunOptions,
): Promise<AlignedStore | null> {
  const context: Context = { runtime, options: { ...options, onProgress: undefined }, temporary: [] };
  const work = (): Promise<AlignedStore | null> => storeLinedUp(query, spine, context, options);
  const stage = keptStageOf(spine.scan);
  try {
    return await (stage?.isKept ? stage.holding(work) : work());
  } finally {
    await Promise.allSettled(context.temporary.map((table) => table.drop()));
  }
}
