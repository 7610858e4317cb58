import { pacer } from "../../../engine/interrupt/pace.js";
import { throwIfAborted } from "../../../engine/interrupt/raised.js";
import { NULL } from "../../../plan/dtype.js";
import type { Batch } from "../../../plan/vector.js";
import { fragment, identifier, joined, raw, type SqlNode, selectNode } from "../../../sql/nodes.js";
import { parameterPieces } from "../../../sql/user-text.js";
import type { ServerLink, ServerStatement } from "../link.js";
import { type DriverValue, RowBuffer } from "../parse.js";
import type { Server, ServerColumn } from "../server.js";
import { holding, kindsIn, SAFE, sqliteColumn } from "./types.js";

/** How many of a table's rows are looked at to confirm its declared types. A later value that does not fit is an error. */
const SAMPLE_ROWS = 100_000;

/**
 * better-sqlite3 rounds a large integer, unless the whole connection is told otherwise. So that comes as text behind an `i`, and
 * all text that it could be taken for, behind an `s`.
 */
export function sqliteSelection({ dtype }: ServerColumn, value: SqlNode): SqlNode {
  if (!isTagged(dtype)) return value;
  return fragment`case typeof(${value}) when 'integer' then iif(${value} ${SAFE}, ${value}, 'i' || ${value}) when 'text' then 's' || ${value} else ${value} end`;
}

const isTagged = ({ kind }: ServerColumn["dtype"]): boolean => ["int", "bool", "float", "object"].includes(kind);

function readerFor({ dtype }: ServerColumn): (value: DriverValue | null) => DriverValue | null {
  if (!isTagged(dtype)) return (value) => value;
  return (value) => {
    if (typeof value === "string") return value[0] === "i" ? BigInt(value.slice(1)) : value.slice(1);
    return dtype.kind !== "float" && Number.isSafeInteger(value) ? BigInt(value as number) : value;
  };
}

/** The statement names its columns `pt_0`, `pt_1` and so on. */
export async function* sqliteRows(
  link: ServerLink,
  statement: ServerStatement,
  columns: readonly ServerColumn[],
): AsyncGenerator<Batch> {
  throwIfAborted(link.signal);
  const [readers, buffer, pause] = [columns.map(readerFor), new RowBuffer(columns), pacer(link)];
  const keys = columns.map((_, i) => `pt_${i}`);
  // Kysely streams only what it knows to be a select.
  for await (const { rows } of link.connection.streamQuery({ ...statement, query: selectNode({ selections: [] }) }, 1)) {
    for (const row of rows as Record<string, DriverValue | null>[]) buffer.add((i) => readers[i](row[keys[i]]));
    if (!buffer.isFull) continue;
    yield buffer.take();
    await pause();
  }
  yield buffer.take();
}

const aliased = (nodes: readonly SqlNode[]): SqlNode => joined(nodes.map((node, i) => fragment`${node} as ${raw(`pt_${i}`)}`));

async function withKinds(
  link: ServerLink,
  statement: ServerStatement,
  columns: readonly ServerColumn[],
): Promise<ServerColumn[]> {
  const kinds = Object.values((await link.send(statement))[0]);
  return columns.map((column, i) => holding(column, Number(kinds[i])));
}

export const measure: Server["measure"] = (link, from, columns) => {
  const kinds = columns.map((column) => kindsIn(column, identifier(column.name)));
  const rows = columns.some(({ dtype }) => dtype === NULL)
    ? from
    : fragment`(select * from ${from} limit ${raw(`${SAMPLE_ROWS}`)})`;
  return withKinds(link, link.compile(fragment`select ${aliased(kinds)} from ${rows}`), columns);
};

/** Kysely gives neither the types of a result's columns nor their order. A temporary view has both, but takes no parameters. */
async function columnsOf(link: ServerLink, { sql, parameters }: ServerStatement): Promise<ServerColumn[]> {
  const text = parameters.length ? parameterPieces(sql, parameters, "standard").texts.join("null") : sql;
  await link.run(`create temp view pintail_query as ${text}`);
  try {
    const columns = await link.run("select name, type from pragma_table_info('pintail_query', 'temp') order by cid");
    return columns.map(([name, type]) => sqliteColumn(name as string, type as string));
  } finally {
    await link.tidy("drop view temp.pintail_query");
  }
}

/** The query runs twice: first to see what kinds of value it has. */
export const runSqliteQuery: Server["query"] = async (link, query, take) => {
  const declared = await columnsOf(link, query);
  const names = declared.map((_, i) => raw(`c${i}`));
  const selecting = (nodes: readonly SqlNode[]): ServerStatement =>
    link.around(
      query,
      (inner) => fragment`with pintail_query (${joined(names)}) as (${inner}) select ${aliased(nodes)} from pintail_query`,
    );
  const columns = await withKinds(link, selecting(declared.map((column, i) => kindsIn(column, names[i]))), declared);
  return take(columns, sqliteRows(link, selecting(columns.map((column, i) => sqliteSelection(column, names[i]))), columns));
};
