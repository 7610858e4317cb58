// The JavaScript side of a peer process. It prints one JSON line for each query, then its peak memory.
import { readSync, writeSync } from "node:fs";

/** What the runner passes: `{ runs, only, ...the suite's own settings }`. */
export const settings = JSON.parse(process.env.BENCH ?? "{}");

const now = settings.cpu ? () => (process.cpuUsage().user + process.cpuUsage().system) / 1000 : () => performance.now();

/** Weights that make a sum depend on row order. */
export const PERIOD = 97;

const say = (message) => writeSync(1, `${JSON.stringify(message)}\n`);

/** The runner lets one peer work at a time. */
function awaitTurn() {
  say({ ready: true });
  readSync(0, Buffer.alloc(1));
}

/**
 * Times each query after one run to warm up. A query must materialise its whole result.
 * `digest(result)` gives `{ rows, sums }`, by which peers are checked against each other, and `release` frees the result.
 * `warmUps` may give a query something shorter to warm up with.
 */
export async function measure(queries, { digest, release = () => {}, warmUps = {} }) {
  for (const [query, run] of Object.entries(queries)) {
    if (settings.only && !settings.only.includes(query)) continue;
    const times = [];
    let answer;
    for (let i = -1; i < (settings.runs ?? 3); i++) {
      awaitTurn();
      const start = now();
      const warmUp = i < 0 && warmUps[query];
      const result = await (warmUp || run)();
      if (i >= 0) times.push(now() - start);
      if (!warmUp) answer ??= await digest(result);
      await release(result);
      globalThis.gc?.();
    }
    say({ query, times, answer });
  }
  say({ peakMb: process.resourceUsage().maxRSS / 1024 });
}

/** Columns that are not numbers are checked on every so-manyth row. */
export const STRIDE = 997;

/** A number that stands for a time or a text in a sum. */
export function numberFor(value) {
  if (value instanceof Date) return (value.getTime() / 1000) % 1_000_003;
  return Buffer.from(value ?? "").reduce((sum, byte, i) => sum + byte * (i + 1), 0);
}

/** The digest of columns of plain values. */
export function digestColumns(columns) {
  const total = (values) =>
    values.reduce((sum, value, row) => sum + (Number(value) || 0) * (settings.ordered ? (row % PERIOD) + 1 : 1), 0);
  const numeric = Object.entries(columns).filter(([, values]) =>
    values.some((value) => typeof value === "number" || typeof value === "bigint"),
  );
  return {
    rows: Object.values(columns)[0].length,
    sums: Object.fromEntries(numeric.map(([name, values]) => [name, total(values)])),
  };
}

export function digestRecords(records) {
  return digestColumns(Object.fromEntries(Object.keys(records[0]).map((name) => [name, records.map((record) => record[name])])));
}
