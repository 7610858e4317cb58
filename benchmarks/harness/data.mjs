import { existsSync, mkdirSync, renameSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";

export const DATA = fileURLToPath(new URL("../data", import.meta.url));

/** A count of rows, times BENCH_SCALE. */
export const scaled = (count) => Math.round(count * Number(process.env.BENCH_SCALE ?? 1));

/** The sizes of the suites that have two, by the ends of their names. */
export const SIZES = { "3m": 3_000_000, "10m": 10_000_000 };

/** A whole number from 1 to `count` for each row of `range`, the same in every run. */
export const draw = (count, salt) => `(hash(range, ${salt}) % ${count} + 1)::int`;

/** The path of a generated file, which is written on first use. */
export async function generated(name, select) {
  const path = `${DATA}/${name}`;
  if (existsSync(path)) return path;
  mkdirSync(DATA, { recursive: true });
  const part = `${path}.${process.pid}.part`;
  const instance = await DuckDBInstance.create();
  await (await instance.connect()).run(`copy (${select}) to '${part}' (format ${name.split(".").pop()})`);
  instance.closeSync();
  renameSync(part, path);
  return path;
}
