import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type * as pt from "pintail";

setFlagsFromString("--expose-gc");
const gc = runInNewContext("gc");

async function count(session: pt.Session, query: string): Promise<number> {
  return (await (await session.readSql<{ n: number }>(query)).col("n").sum().item()) as number;
}

/** The tables that the session holds for pintail's own use. */
export const temporaryTables = (session: pt.Session) =>
  count(session, "select count(*) as n from duckdb_tables() where database_name like 'pintail_temp%'");

/** Bytes that the session's queries and tables hold, in memory and spilt. */
export const engineBytes = (session: pt.Session) =>
  count(session, "select (memory_usage_bytes + temporary_storage_bytes)::bigint as n from duckdb_memory()");

/** Collects garbage until `done` holds, and says whether it came to. */
export async function collectUntil(done: () => Promise<boolean> | boolean): Promise<boolean> {
  for (let round = 0; round < 100; round++) {
    gc();
    await sleep(round * 2);
    if (await done()) return true;
  }
  return false;
}
