import { readFileSync } from "node:fs";
import { plainDuckDB } from "../support/files.js";

export const GROUP = 2048;

/** A Parquet file of `groups` row groups, from a plain DuckDB. `columns` is SQL on the row's number, `i`. */
export async function parquetOf(path: string, columns: string, groups: number): Promise<Buffer> {
  await plainDuckDB(`copy (select ${columns} from range(${groups * GROUP}) t(i)) to '${path}' (row_group_size ${GROUP})`);
  return readFileSync(path);
}

/** Twenty columns that do not compress: `id`, which ascends, and `c1` to `c19`. */
export const TWENTY = ["i as id", ...Array.from({ length: 19 }, (_, n) => `hash(i, ${n}) / 2e19 as c${n + 1}`)].join(", ");
