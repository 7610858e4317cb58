import { fetchFirst } from "../display/first-rows.js";
import { getOption } from "../options/options.js";
import { call, compare, int, times } from "../plan/build.js";
import { INT64 } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { rowNumber } from "../plan/order.js";
import type { Plan } from "../plan/relation.js";
import { filterRows, groupRows, sliceRows, UNIT, unionRows } from "../plan/rows.js";
import type { Table } from "../plan/table.js";
import { vectorToArray } from "../plan/vector-values.js";
import { fetchLocal, type LocalData } from "../verbs/construct/local.js";
import { type Fetch, rowCountOf } from "../verbs/queries.js";
import type { Channel } from "./columns.js";
import { counted } from "./layout.js";
import type { Datum } from "./request.js";

// The queries of plots. Each moves about as many rows as are drawn.

export interface Drawn {
  /** For each channel. */
  readonly values: Datum[][];
  readonly note: string | null;
}

function channelTable(table: Table, channels: readonly Channel[]): Table {
  return { ...table, index: [], columns: channels.flatMap(({ exprs }) => exprs.map((expr) => ({ label: null, expr }))) };
}

function readChannels(channels: readonly Channel[], { columns }: LocalData): Datum[][] {
  const vectors = columns.map(({ vector }) => vector);
  return channels.map(({ exprs, read }) => read(vectors.splice(0, exprs.length)));
}

/** The first `plotting.max_rows` rows. */
export async function leadingRows(table: Table, channels: readonly Channel[], fetch: Fetch): Promise<Drawn> {
  const { data, more } = await fetchFirst(channelTable(table, channels), getOption("plotting.max_rows"), fetch);
  return { values: readChannels(channels, data), note: more ? `Showing only the first ${counted(data.length)} rows` : null };
}

/** Exactly `wanted` of `length` rows, evenly spaced from the first to the last. */
function spacedRows(table: Table, wanted: number, length: number): Plan {
  if (wanted >= length) return table.rows;
  if (wanted < 2) return sliceRows(table.rows, table.order, 0, wanted);
  const phase = call("floor_mod", [times(rowNumber(table), int(wanted - 1)), int(length - 1)], INT64);
  return filterRows(table.rows, compare("lt", phase, int(wanted - 1)));
}

/** The share of rows that `plotting.sample_ratio` asks for, or else `plotting.max_rows` of them. */
export async function sampledRows(table: Table, channels: readonly Channel[], fetch: Fetch): Promise<Drawn> {
  const [ratio, most] = [getOption("plotting.sample_ratio"), getOption("plotting.max_rows")];
  const [[length]] = await fetchNumbers(UNIT, [rowCountOf(table)], fetch);
  const wanted = ratio === null ? most : Math.max(Math.round(length * ratio), Math.ceil(ratio));
  const data = await fetchLocal({ ...channelTable(table, channels), rows: spacedRows(table, wanted, length) }, fetch);
  return {
    values: readChannels(channels, data),
    note: wanted < length ? `Showing ${counted(data.length)} evenly spaced rows of ${counted(length)}` : null,
  };
}

/** Rows of numbers, in no order. A missing one is NaN. */
export async function fetchNumbers(rows: Plan, exprs: readonly Expr[], fetch: Fetch): Promise<number[][]> {
  const { length, vectors } = await fetch({ rows, order: [], outputs: exprs.map((expr) => ({ name: "value", expr })) });
  const arrays = vectors.map((vector) => vectorToArray(vector));
  return Array.from({ length }, (_, row) => arrays.map((values) => (values[row] ?? Number.NaN) as number));
}

/** A flat list in runs of `size`. */
export function inRuns<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: items.length / size }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** Each column's aggregates, all in one scan. */
export async function fetchTotals(rows: Plan, totals: readonly (readonly Expr[])[], fetch: Fetch): Promise<number[][]> {
  const grouped = groupRows(rows, [], totals.flat());
  const [row] = await fetchNumbers(grouped.rows, grouped.values, fetch);
  return inRuns(row, totals[0].length);
}

/** The rows of several plans of one shape, in one statement. */
export async function fetchEach(
  parts: readonly { readonly rows: Plan; readonly exprs: readonly Expr[] }[],
  fetch: Fetch,
): Promise<number[][][]> {
  if (parts.length === 1) return [await fetchNumbers(parts[0].rows, parts[0].exprs, fetch)];
  const union = unionRows(parts.map(({ rows, exprs }, i) => ({ rows, exprs: [int(i), ...exprs] })));
  const found = parts.map((): number[][] => []);
  for (const [part, ...row] of await fetchNumbers(union, union.columns, fetch)) found[part].push(row);
  return found;
}
