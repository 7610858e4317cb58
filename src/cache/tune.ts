import type { StoredTable, StoreOptions } from "../engine/engine.js";
import { fetchBatch } from "../engine/execute.js";
import type { Runtime } from "../engine/session/runtime.js";
import { fetchAggregates } from "../io/fetch-aggregates.js";
import { aggregate, call, column, countOf, countRows, countWhere, not } from "../plan/build.js";
import { BOOL, INT64 } from "../plan/dtype.js";
import type { ColumnRef, Expr } from "../plan/expr.js";
import { noteFirstText } from "../plan/first-texts.js";
import { sortKey } from "../plan/order.js";
import type { Scan } from "../plan/relation.js";
import { scanRows, sliceRows } from "../plan/rows.js";
import { physicalAt } from "../plan/vector.js";

// What `cache()` does beyond storing rows, to make later queries faster: it finds the columns that have no missing, infinite or
// repeated values, and encodes repetitive text as dictionary codes.

export interface Tuned {
  readonly stored: StoredTable;
  readonly length: number;
  /** With what is now known of their gaps and infinities. */
  readonly columns: readonly ColumnRef[];
  /** Those of `columns` in which no value is missing or repeats. */
  readonly keys: readonly ColumnRef[];
  /** For each column that now holds codes, a table of its entries under the same name. */
  readonly dictionaries: readonly (StoredTable | undefined)[];
}

// Encoding takes a few statements for each column. A wide table repays that only if it is long too.
const COLUMNS_ALWAYS_ENCODED = 10;
const ROWS_FOR_EACH_MORE = 100;
// A short table is likely to be joined to a long one, which repeats its text.
const SHORT_TABLE = 20_000;
const MOST_DICTIONARY_ENTRIES = 1_000_000;
const MOST_KEYS_CHECKED = 4;

function isWorthEncoding(distinct: number, length: number, textColumns: number): boolean {
  const most = Math.min(Math.max(length / 10, SHORT_TABLE), MOST_DICTIONARY_ENTRIES);
  return textColumns <= COLUMNS_ALWAYS_ENCODED + length / ROWS_FOR_EACH_MORE && distinct > 0 && distinct <= most;
}

/** Notes each text in the first row, under the column of `known` that takes its column's place. */
async function noteFirstRow(
  rows: Scan,
  known: readonly ColumnRef[],
  plainText: ReadonlySet<ColumnRef>,
  options: StoreOptions,
): Promise<void> {
  const outputs = rows.columns.filter((held) => plainText.has(held)).map((held) => ({ name: held.name, expr: held }));
  if (!outputs.length) return;
  const { vectors } = await fetchBatch({ rows: sliceRows(rows, [sortKey(rows.position)], 0, 1), order: [], outputs }, options);
  for (const [i, { expr }] of outputs.entries()) {
    const value = physicalAt(vectors[i], 0);
    if (typeof value === "string") noteFirstText(known[rows.columns.indexOf(expr)], value);
  }
}

/** Learns which columns have no gaps, infinities or repeats, and encodes repetitive text. A copy takes the place of `stored`. */
export async function tune(
  stored: StoredTable,
  columns: readonly ColumnRef[],
  plainText: ReadonlySet<ColumnRef>,
  runtime: Runtime,
  options: StoreOptions,
): Promise<Tuned> {
  const engine = await runtime.engine();
  const rows = scanRows({ ...stored.source, owner: runtime }, columns);
  const count = async (aggregates: readonly Expr[]): Promise<number[]> =>
    (await fetchAggregates(rows, aggregates, options)).map(Number);
  // Only an engine with dictionaries has a use for the number of different values.
  const isEstimated = (held: ColumnRef): boolean => !!engine.encode && (plainText.has(held) || held.dtype.kind === "int");
  const asks = columns.flatMap((held) => {
    const encodable = engine.encode && plainText.has(held);
    const flaw = encodable ? call("has_nul", [held], BOOL) : held.finite ? null : not(call("is_finite", [held], BOOL));
    const distinct = isEstimated(held) ? aggregate("estimate_distinct", [held], INT64) : countRows();
    return [countOf(held), flaw ? countWhere(flaw) : countRows(), distinct];
  });
  const [length, ...counts] = await count([countRows(), ...asks]);
  const facts = columns.map((_, i) => ({ present: counts[3 * i], flawed: counts[3 * i + 1] > 0, distinct: counts[3 * i + 2] }));
  const known = columns.map((held, i) =>
    column(held.name, held.dtype, { nullable: facts[i].present < length, finite: held.finite || !facts[i].flawed }),
  );

  if (length > SHORT_TABLE && engine.dialect.keepsScanOrder) await noteFirstRow(rows, known, plainText, options);

  // The estimate is rough, and an exact count of long text is dear.
  const mayBeKey = (held: ColumnRef, i: number): boolean =>
    isEstimated(held) &&
    !known[i].nullable &&
    facts[i].distinct > length / 2 &&
    (held.dtype.kind === "int" || length <= SHORT_TABLE);
  const candidates = columns.filter(mayBeKey).slice(0, MOST_KEYS_CHECKED);
  const exact = await count(candidates.map((held) => aggregate("count_distinct", [held], INT64)));
  const keys = known.filter((_, i) => exact[candidates.indexOf(columns[i])] === length);

  const encoded = columns.filter(
    (held, i) => plainText.has(held) && !facts[i].flawed && isWorthEncoding(facts[i].distinct, length, plainText.size),
  );
  if (!engine.encode || !encoded.length) return { stored, length, columns: known, keys, dictionaries: [] };
  const [copy, ...dictionaries] = await engine.encode(
    stored,
    encoded.map(({ name }) => name),
    options,
  );
  await stored.drop();
  return { stored: copy, length, columns: known, keys, dictionaries: columns.map((held) => dictionaries[encoded.indexOf(held)]) };
}
