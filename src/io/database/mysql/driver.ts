import { throwIfAborted } from "../../../engine/interrupt/raised.js";
import type { Batch } from "../../../plan/vector.js";
import { identifier, parameter, raw, type SqlNode } from "../../../sql/nodes.js";
import type { ServerLink, ServerStatement } from "../link.js";
import { type DriverValue, RowBuffer } from "../parse.js";
import type { ServerColumn } from "../server.js";

// Kysely hands a statement's text to mysql2 as it is, and mysql2 takes an object of options in its place. Those set how the values
// of one statement are read, whatever the pool's options are.

/** What mysql2 gives a `typeCast` function for each value. */
export interface MysqlField {
  readonly name: string;
  readonly type: string;
  readonly length: number;
  string(encoding?: string): string | null;
  buffer(): Buffer | null;
}

/** mysql2 puts values into the text itself, and may take a `?` in a name for the place of one. Such a name goes as a value. */
export function name(text: string): SqlNode {
  const quoted = (): string => `\`${text.replaceAll("`", "``")}\``;
  return text.includes("?") ? parameter({ toSqlString: quoted, toString: quoted }) : identifier(text);
}

/** mysql2 writes bytes in hexadecimal, which means the same in every SQL mode and character set. */
export const textValue = (text: string): SqlNode => raw(["_utf8mb4 ", ""], [parameter(Buffer.from(text))]);

function withReader(statement: ServerStatement, typeCast: (field: MysqlField) => unknown): ServerStatement {
  // It is a String, so that the user's log can treat it as text.
  const options = Object.assign(new String(statement.sql), {
    sql: statement.sql,
    rowsAsArray: true,
    nestTables: false,
    typeCast,
  });
  return { ...statement, sql: options as unknown as string };
}

const textOf = (field: MysqlField): string | null => (field.type === "JSON" ? field.string("utf8") : field.string());

/** The rows of a short result, with each value as `read` gives it. */
export async function fetchWith<T>(
  link: ServerLink,
  statement: ServerStatement,
  read: (field: MysqlField, text: string | null) => T,
): Promise<T[][]> {
  return (await link.send(withReader(statement, (field) => read(field, textOf(field))))) as T[][];
}

/** The rows of a short result, as text. */
export function fetchText(link: ServerLink, node: SqlNode | string): Promise<(string | null)[][]> {
  return fetchWith(link, link.compile(node), (_, text) => text);
}

function readerFor({ dtype, type }: ServerColumn): (field: MysqlField) => DriverValue | null {
  const reading =
    <T>(read: (field: MysqlField) => T | null, convert: (value: T) => DriverValue) =>
    (field: MysqlField): DriverValue | null => {
      const value = read(field);
      return value === null ? null : convert(value);
    };
  if (type.startsWith("bit"))
    return reading(
      (field) => field.buffer(),
      (bytes) => BigInt(`0x0${bytes.toString("hex")}`),
    );
  if (dtype.kind === "int") return reading(textOf, (text) => (/^-?\d+$/.test(text) ? BigInt(text) : text));
  if (dtype.kind === "float") return reading(textOf, Number);
  return dtype.kind === "binary" ? (field) => field.buffer() : textOf;
}

export async function* mysqlRows(
  link: ServerLink,
  statement: ServerStatement,
  columns: readonly ServerColumn[],
): AsyncGenerator<Batch> {
  throwIfAborted(link.signal);
  const [readers, buffer] = [columns.map(readerFor), new RowBuffer(columns)];
  let position = 0;
  const rows = link.connection.streamQuery(
    withReader(statement, (field) => readers[position++ % readers.length](field)),
    1,
  );
  let isDone = false;
  const fill = async (): Promise<void> => {
    while (!buffer.isFull && !isDone) {
      const next = await rows.next();
      if (next.done) isDone = true;
      else for (const row of next.value.rows as (DriverValue | null)[][]) buffer.add((i) => row[i]);
    }
  };
  let filling = fill();
  // mysql2 does not tell a stream that its connection has dropped, but it tells a statement that waits behind the stream.
  const behind = link.connection.executeQuery(link.compile("do 0"));
  const dropped = behind.then(() => new Promise<never>(() => {}));
  try {
    for (; ; filling = fill()) {
      await Promise.race([filling, dropped]);
      yield buffer.take();
      if (isDone) break;
    }
    await behind;
  } finally {
    // After a drop, the stream never ends.
    await Promise.race([rows.return?.(), dropped]).catch(() => {});
  }
}

/** Runs `work`, and on abort has the server stop the statement that is running. */
export async function cancellable<T>(link: ServerLink, work: () => Promise<T>): Promise<T> {
  if (!link.signal) return work();
  const [[id]] = await fetchText(link, "select connection_id()");
  return work().finally(link.cancelWith(raw(`kill query ${Number(id)}`)));
}
