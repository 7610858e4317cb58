// What checking a whole file costs, beside a plain typed scan of it: node scripts/run-ts.mjs scripts/files/cost.ts [ROWS]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import * as pt from "pintail";

const rows = Number(process.argv[2] ?? 1_000_000);
const folder = mkdtempSync(join(tmpdir(), "pintail-cost-"));
const duck = await (await DuckDBInstance.create()).connect();

/** The least processor time of three runs, on all threads, in milliseconds. Other work on the machine barely changes it. */
async function cost(work: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 3; run++) {
    const before = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(before);
    times.push((user + system) / 1000);
  }
  return Math.min(...times);
}

const DATA = `select i as id, i % 1000 as shop, hash(i) % 97 as units, hash(i, 1) % 100000 / 100 as price,
  case when i % 9 > 0 then hash(i, 2) % 1000 / 1000 end as discount, 'city ' || i % 100 as city, md5(i::varchar)[:12] as code,
  (date '2020-01-01' + (i % 1500)::integer)::varchar as day, i % 3 = 0 as paid from range(${rows}) t(i)`;

const CASES = [
  ["csv", "csv", "CSV", (path: string) => pt.readCsv(path)],
  ["csv", "csv", "CSV, copied (skipfooter)", (path: string) => pt.readCsv(path, { skipfooter: 1 })],
  ["jsonl", "json", "JSON Lines", (path: string) => pt.readJson(path)],
] as const;

for (const [extension, format, name, read] of CASES) {
  const path = join(folder, `data.${extension}`);
  await duck.run(`copy (${DATA}) to '${path}' (format ${format})`);
  const scanOf = (source: string) => cost(() => duck.run(`select count(columns(*)) from ${source}`));
  const plain = await scanOf(`read_${format}('${path}')`);
  const frame = await read(path);
  const costs = {
    check: await cost(() => read(path)),
    "later scan": await scanOf(`(${frame.toSQL()})`),
    "sample_size = -1": await cost(() => duck.run(`describe from read_${format}('${path}', sample_size = -1)`)),
  };
  const ratios = Object.entries(costs).map(([what, time]) => `${what} ${(time / plain).toFixed(1)}x`);
  console.log(`${name} (${frame.columns.length} columns): plain scan ${plain.toFixed(0)} ms, ${ratios.join(", ")}`);
}
rmSync(folder, { recursive: true });
