import { digestColumns, digestRecords, settings } from "../harness/peer.mjs";

export const NUMBERS = `select range as id, range * 0.5::double as x, (range % 1000)::int as k from range(${settings.rows})`;
export const MIXED = `select *, 'customer number ' || k as name from (${NUMBERS})`;

export const columns = {
  id: BigInt64Array.from({ length: settings.rows }, (_, row) => BigInt(row)),
  x: Float64Array.from({ length: settings.rows }, (_, row) => row / 2),
  k: Int32Array.from({ length: settings.rows }, (_, row) => row % 1000),
};

export const digestValues = (result) => (Array.isArray(result) ? digestRecords(result) : digestColumns(result));
export const digestTotal = (total) => ({ rows: 1, sums: { total: Number(total) } });
