import type { StoredTable, StoreOptions } from "../engine/engine.js";
import { fetchBatch } from "../engine/execute.js";
import type { Runtime } from "../engine/session/runtime.js";
import { runtimeOf, type StageRequest } from "../engine/stages/stage.js";
import { fileStageOf } from "../io/read/stage.js";
import { encodedColumns } from "../optimize/origins.js";
import { codesOf, column, notNull, retype, TRUE } from "../plan/build.js";
import { BOOL } from "../plan/dtype.js";
import { type ColumnRef, type Expr, mapKeys } from "../plan/expr.js";
import { storageNames } from "../plan/names.js";
import { isRowNumber, rowNumber, sortKey } from "../plan/order.js";
import { packedOrder } from "../plan/packed-order.js";
import { baseOf, dictionaryOf, type Query, type Scan } from "../plan/relation.js";
import { decodedOnce, filterRows, groupRows, nameOf, scanRows } from "../plan/rows.js";
import type { DeferredSource } from "../plan/source.js";
import { exprsOf, mapFields, type Table } from "../plan/table.js";
import { resolvedTypes } from "../verbs/construct/local.js";
import { storeAligned } from "./aligned.js";
import { checkFacts, type Fact, learnedFacts } from "./facts.js";
import { Share } from "./share.js";
import { declareMask, spineOf } from "./spine.js";
import { KeptStage, keptStageOf, store, storeWithCodes } from "./stage.js";
import { tune } from "./tune.js";

// `cache()` and `compute()`: run a frame's query once, store its rows in the engine, and give a table that reads them.

/** Stored rows, and what is known of them. */
interface Kept {
  /** Computes the same columns again. */
  readonly query: Query;
  readonly shares: readonly Share[];
  readonly length: number | undefined;
  /** One for each output of `query`. */
  readonly columns: readonly ColumnRef[];
  /** For each column, whether it holds codes in place of its output's text. */
  readonly encoded: readonly boolean[];
  /** The columns in which no value is missing or repeats. */
  readonly keys: readonly ColumnRef[];
  /** For each column of codes, its entries: a new table of them, or a way to ask the frame that the column came from. */
  readonly dictionaries: readonly (StoredTable | (() => Scan | undefined) | undefined)[];
  /** The column that is true in the frame's rows, if the tables have others too. */
  readonly mask?: ColumnRef;
}

const columnsOf = ({ outputs }: Query): ColumnRef[] => outputs.map(({ name, expr }) => column(name, expr.dtype, expr));

function shareOf(table: StoredTable, { outputs }: Query): Share[] {
  const names = outputs.map(({ name }) => name);
  return [Share.of(table, names)];
}

/** The dictionary of each output: a new one, or else that of the cached column whose codes the output passes on. */
function dictionariesOf(query: Query, own: readonly (StoredTable | undefined)[]): Kept["dictionaries"] {
  const encoded = encodedColumns(query);
  return query.outputs.map(({ expr }, i) => {
    const origin = encoded.get(expr);
    return own[i] ?? (origin && (() => dictionaryOf(origin.scan, origin.codes)));
  });
}

async function keepPlain(query: Query, runtime: Runtime, options: StoreOptions): Promise<Kept> {
  const { table, dictionaries: made } = await storeWithCodes(query, runtime, options);
  const names = query.outputs.map(({ name }) => name);
  const [encoded, dictionaries] = [
    names.map((name) => made.has(name)),
    dictionariesOf(
      query,
      names.map((name) => made.get(name)),
    ),
  ];
  return {
    query,
    encoded,
    dictionaries,
    keys: [],
    shares: shareOf(table, query),
    length: table.length,
    columns: columnsOf(query),
  };
}

/**
 * Stores the rows, and then tunes them as `cache()` does. `isText` tells an output of plain text from one of dictionary codes.
 */
async function keepTuned(query: Query, isText: (expr: Expr) => boolean, runtime: Runtime, options: StoreOptions): Promise<Kept> {
  const first = await store(query, runtime, options);
  const columns = columnsOf(query);
  const plainText = new Set(columns.filter((_, i) => isText(query.outputs[i].expr)));
  const { stored, ...known } = await tune(first, columns, plainText, runtime, options).catch(async (error) => {
    await first.drop();
    throw error;
  });
  const encoded = known.dictionaries.map((table) => table !== undefined);
  return { ...known, query, shares: shareOf(stored, query), encoded, dictionaries: dictionariesOf(query, known.dictionaries) };
}

/**
 * Stores a result that has a row for each row of a long scan, sharing the columns that the scan has already stored. Null if the
 * result is not of that kind.
 */
async function keepAligned(query: Query, runtime: Runtime, options: StoreOptions): Promise<Kept | null> {
  const spine = spineOf(query.rows, query.order);
  if (!spine || !(await runtime.engine()).dialect.keepsScanOrder) return null;
  const aligned = await storeAligned(query, spine, runtime, options);
  if (!aligned) return null;
  const { origins, entries, mask: name, ...stored } = aligned;
  const { scan } = spine;
  const dictionaries = origins.map((origin, i) => entries[i] ?? (origin && (() => dictionaryOf(scan, origin))));
  const columns = columnsOf(query);
  if (name === null) return { ...stored, query, columns, keys: [], dictionaries };
  const mask = column(name, BOOL, { nullable: false });
  declareMask(mask);
  const withMask = { ...query, outputs: [...query.outputs, { name, expr: TRUE }] };
  return { ...stored, query: withMask, columns: [...columns, mask], keys: [], dictionaries, mask };
}

/** A scan of a column's dictionary, which is kept for as long as `stage`, the stage of `rows`. */
function keptEntries(rows: Scan, stage: KeptStage, codes: ColumnRef, table: StoredTable): Scan {
  const { name, dtype } = codes;
  const distinct = groupRows(filterRows(rows, notNull(codes)), [codes], []);
  const query = { rows: distinct.rows, order: [], outputs: [{ name, expr: distinct.keys[0] }] };
  const own = new KeptStage(shareOf(table, query), ({ runtime, options }) => store(query, runtime, options));
  stage.dependents.push(own);
  const source = { ...KEPT_SOURCE, name: `${name}_entries`, owner: rows.source.owner, stage: own, length: table.length };
  return scanRows(source, [column(name, dtype, { nullable: false })]);
}

const KEPT_SOURCE = { kind: "deferred", name: "cached", description: "kept rows" } as const;

/**
 * A scan of the stored rows. If they are freed and computed again, `facts` are checked first. That a key is unique becomes one
 * of the facts only when a plan relies on it.
 */
function keptRows({ query, shares, length, columns, keys, dictionaries }: Kept, facts: Fact[], owner: Runtime): Scan {
  const recompute = async ({ runtime, options }: StageRequest): Promise<StoredTable> => {
    const table = await store(query, runtime, options);
    await checkFacts(table, facts, runtime, options).catch(async (error) => {
      await table.drop();
      throw error;
    });
    return table;
  };
  const stage = new KeptStage(shares, recompute);
  const isKey = (held: ColumnRef): boolean => {
    if (!stage.isKept || !keys.includes(held)) return false;
    if (!facts.some((fact) => fact.kind === "unique" && fact.column === held)) facts.push({ kind: "unique", column: held });
    return true;
  };
  const entries = new Map<ColumnRef, () => Scan | undefined>();
  const dictionary = (codes: ColumnRef): Scan | undefined => (stage.isKept ? entries.get(codes)?.() : undefined);
  const source: DeferredSource = {
    ...KEPT_SOURCE,
    owner,
    stage,
    dictionary,
    isKey,
    // Long rows of known length may be read several times over, which freed ones must not be.
    get length() {
      return stage.isKept ? length : undefined;
    },
  };
  const rows = scanRows(source, columns);
  for (const [i, given] of dictionaries.entries()) {
    if (typeof given === "function") entries.set(columns[i], given);
    else if (given) {
      const scan = keptEntries(rows, stage, columns[i], given);
      entries.set(columns[i], () => scan);
    }
  }
  return rows;
}

/** The order of a join or an aggregation is cheap to store as keys, and many readers never need it sorted. */
function sortCanWait({ rows, order }: Table): boolean {
  return baseOf(rows).kind !== "scan" && order.length > 0 && order.every((key) => key.expr.kind === "column" && !key.descending);
}

/** A query for the values of `wanted`, each once, with encoded text as its codes. */
function queryFor({ rows, order }: Pick<Table, "rows" | "order">, wanted: readonly Expr[]): Query {
  const exprs = [...new Set(wanted.map(codesOf))];
  const names = storageNames(exprs.map(nameOf));
  return { rows, order, outputs: exprs.map((expr, i) => ({ name: names[i], expr })) };
}

/** Stores a table's rows, and gives the same table reading from the store. `tuned` spends time now to make later reads faster. */
export async function keepTable(table: Table, tuned: boolean, options: StoreOptions): Promise<Table> {
  const numbered = table.index.length === 1 && isRowNumber(table.index[0].expr, table);
  const fields = [...(numbered ? [] : table.index), ...table.columns];
  const wanted = new Set(exprsOf(fields));
  const sorted = queryFor(table, [...wanted]);
  const runtime = runtimeOf(sorted);
  const dtypes = await resolvedTypes(fields, (scalars) => fetchBatch(scalars, { ...options, runtime }));

  const isText = (expr: Expr): boolean => expr.dtype.kind === "str" && wanted.has(expr);
  const inOrder = await (tuned ? keepTuned(sorted, isText, runtime, options) : keepAligned(sorted, runtime, options));
  const keys = !inOrder && sortCanWait(table) ? packedOrder(table.rows, table.order) : [];
  const plain = keys.length ? queryFor({ rows: table.rows, order: [] }, [...wanted, ...keys.map((key) => key.expr)]) : sorted;
  const kept = inOrder ?? (await keepPlain(plain, runtime, options));

  const positions = new Map(plain.outputs.map(({ expr }, i) => [expr, i]));
  const held = (expr: Expr): ColumnRef => kept.columns[positions.get(codesOf(expr)) as number];
  const read = (expr: Expr): Expr =>
    codesOf(expr) !== expr || kept.encoded[positions.get(expr) as number] ? decodedOnce(held(expr)) : held(expr);
  const facts = plain.outputs.flatMap(({ expr }, i) => learnedFacts(expr, kept.columns[i]));
  for (const [i, dtype] of dtypes.entries()) {
    const { expr } = fields[i];
    if (dtype.kind === "category" && dtype !== expr.dtype) facts.push({ kind: "categories", column: held(expr), dtype });
  }
  const scan = keptRows(kept, facts, runtime);
  const rows = kept.mask ? filterRows(scan, kept.mask) : scan;
  const order = keys.length ? mapKeys(keys, held) : [sortKey(scan.position)];
  const restored = mapFields(fields, (expr, _field, i) => retype(read(expr), dtypes[i]));
  const index = numbered ? mapFields(table.index, () => rowNumber({ rows, order })) : restored.slice(0, table.index.length);
  return { ...table, rows, order, index, columns: restored.slice(fields.length - table.columns.length) };
}

/** Frees the kept rows that a table reads directly, if it does. */
export async function releaseTable({ rows }: Table): Promise<void> {
  await fileStageOf({ rows })?.release();
  await keptStageOf(rows)?.release();
}
