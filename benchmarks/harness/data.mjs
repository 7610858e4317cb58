import { existsSync, mkdirSync, renameSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";

export const DATA = fileURLToPath(new URL("../data", import.meta.url));

/** A whole number from 1 to `count` for each row of `range`, the same in every run. */
export const draw = (count, salt) => `(hash(range, ${salt}) % ${count} + 1)::int`;

/** The path of a generated file, which is written on first use. */
export async function generated(name, select) {
  const path = `${DATA}/${name}`;
  if (existsSync(path)) return path;
  mkdirSync(DATA, { recursive: true });
  const instance = await DuckDBInstance.create();
  await (await instance.connect()).run(`copy (${select}) to '${path}.part' (format ${name.split(".").pop()})`);
  instance.closeSync();
  renameSync(`${path}.part`, path);
  return path;
}
