import { invalidArgument } from "../../../errors.js";
import type { Batch } from "../../../plan/vector.js";
import { fragment, joined, raw } from "../../../sql/nodes.js";
import { bareText } from "../../../sql/user-text.js";
import type { ServerLink, ServerStatement } from "../link.js";
import type { Server, ServerColumn } from "../server.js";
import { decodeRows } from "./decode.js";
import { inTransaction } from "./transaction.js";
import { castFor, postgresColumn, postgresSelection } from "./types.js";
import { type PostgresReply, submit } from "./wire.js";

// Rows come from a binary cursor, whose values do not depend on the session's time zone, date style or number of digits.

const BYTES_PER_FETCH = 2 ** 21;
const FIRST_FETCH = 32;
const GROWTH = 8;

/** A cursor is planned for its first rows unless the server is told otherwise. */
const ALL_ROWS = "set local cursor_tuple_fraction = 1";

/** With these, a table that has no key gives its rows in the order of storage, with no sort. */
const STORAGE_ORDER = ["synchronize_seqscans", "enable_indexscan", "enable_indexonlyscan"].map(
  (name) => `set local ${name} = off`,
);

async function declare(link: ServerLink, query: ServerStatement): Promise<void> {
  await link.send(link.around(query, (inner) => fragment`declare pintail binary no scroll cursor for ${inner}`));
}

/** The columns of a query, which does not run. */
export async function columnsOf(link: ServerLink, query: ServerStatement): Promise<ServerColumn[]> {
  await declare(link, query);
  return (await submit(link, "fetch 0 from pintail; close pintail")).fields.map(postgresColumn);
}

/** The server works on each fetch while the one before it is decoded and stored. */
async function* fetchAll(link: ServerLink, query: ServerStatement, columns: readonly ServerColumn[]): AsyncGenerator<Batch> {
  const fetch = (count: number): Promise<PostgresReply> => {
    const reply = submit(link, `fetch ${count} from pintail`);
    // Its failure is thrown when its turn comes.
    reply.catch(() => {});
    return reply;
  };
  await declare(link, query);
  let count = FIRST_FETCH;
  for (let next: Promise<PostgresReply> | null = fetch(count); next; ) {
    const reply: PostgresReply = await next;
    const isLast = reply.rowCount < count;
    const bytes = reply.runs.reduce((sum, run) => sum + run.length, 0);
    count = Math.min(count * GROWTH, Math.ceil((count * BYTES_PER_FETCH) / bytes));
    next = isLast ? null : fetch(count);
    yield decodeRows(reply, columns);
  }
  await link.run("close pintail");
}

export const tableRows: Server["rows"] = async function* (link, statement, columns, isKeyed) {
  await link.run([ALL_ROWS, ...(isKeyed ? [] : STORAGE_ORDER)].join("; "));
  yield* fetchAll(link, statement, columns);
};

export const runPostgresQuery: Server["query"] = (link, query, take) => {
  if (bareText(query.sql).includes(";")) throw invalidArgument("The SQL has more than one statement. Run them one at a time.");
  // A query may call a function that writes.
  return inTransaction(link, true, async (isNested) => {
    if (!isNested) await link.run(ALL_ROWS);
    const columns = await columnsOf(link, query);
    if (!columns.some(castFor)) return take(columns, fetchAll(link, query, columns));
    const names = columns.map((_, i) => raw(`c${i}`));
    const selections = columns.map((column, i) => postgresSelection(column, names[i]));
    const cast = link.around(query, (inner) => fragment`select ${joined(selections)} from (${inner}) as t (${joined(names)})`);
    return take(columns, fetchAll(link, cast, columns));
  });
};
