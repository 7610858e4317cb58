import type { RunOptions } from "../../engine/engine.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { invalidArgument, quote } from "../../errors.js";
import type { Table } from "../../plan/table.js";
import { isMissing, isPlainObject } from "../../plan/value.js";
import { embeddedIn } from "../../sql/embedded.js";
import { parameter, raw, type SqlNode } from "../../sql/nodes.js";
import { parameterPieces } from "../../sql/user-text.js";
import { piecesNode } from "../sql/pieces.js";
import { Database } from "./database.js";
import { compileFor, QUERY_ID, type ServerStatement } from "./link.js";
import { keptQuery } from "./read.js";

// A user's SQL or Kysely select, run on a server.

const QUERY = /^(?:\s|\(|(?:--|#)[^\n]*\n|\/\*(?:(?!\*\/)[\s\S])*\*\/)*(?:select|with|values|table)\b/i;

const FRAMES_STAY = "A frame cannot be sent to the server. Read the server's rows, and merge the two frames.";

function boundValue({ server }: Database, value: unknown): unknown {
  if (isMissing(value)) return null;
  const isPlain = typeof value === "object" ? [Date, Uint8Array, Array].some((type) => value instanceof type) : true;
  if (typeof value === "function" || typeof value === "symbol" || !(isPlain || isPlainObject(value)))
    throw invalidArgument(`${quote(value)} cannot be a value in SQL that a server runs.`);
  return server.bind(value);
}

function runQuery(database: Database, query: ServerStatement, runtime: Runtime, run: RunOptions): Promise<Table> {
  if (!QUERY.test(query.sql)) throw invalidArgument("With con, the SQL must be a query. Run other statements with Kysely.");
  let end = query.sql.length;
  while (/[\s;]/.test(query.sql[end - 1])) end--;
  return keptQuery(database, { ...query, sql: query.sql.slice(0, end) }, runtime, run);
}

/** `readSql` with `con`. */
export function readServerSql(
  con: unknown,
  text: string,
  params: readonly unknown[] | ReadonlyMap<string, unknown>,
  runtime: Runtime,
  run: RunOptions,
): Promise<Table> {
  const database = new Database(con);
  const bind = (value: unknown): unknown => boundValue(database, value);
  // Text that needs no help goes as it is, since `?` is also an operator of PostgreSQL's.
  const isOwnForm = compileFor(database.executor, parameter(0)).sql === "$1" && /\$1\b/.test(text);
  if (Array.isArray(params) && (isOwnForm || !params.length))
    return runQuery(database, { ...compileFor(database.executor, raw(text)), parameters: params.map(bind) }, runtime, run);
  const node = piecesNode(parameterPieces(text, params, database.server.quoting), (value) => parameter(bind(value)));
  return runQuery(database, compileFor(database.executor, node), runtime, run);
}

/** `fromKysely` with `con`. The values in the query go to the driver as Kysely would send them. */
export function readServerSelect(con: unknown, node: SqlNode, runtime: Runtime, run: RunOptions): Promise<Table> {
  const database = new Database(con);
  if (embeddedIn(node).length) throw invalidArgument(FRAMES_STAY);
  // A select has been through the plugins of the instance that built it, and a `sql` template through none.
  const query = node.kind === "RawNode" ? database.executor.transformQuery(node, QUERY_ID) : node;
  return runQuery(database, database.executor.compileQuery(query, QUERY_ID), runtime, run);
}
