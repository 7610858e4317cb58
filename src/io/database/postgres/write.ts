import { invalidArgument } from "../../../errors.js";
import { asBuffer } from "../../../plan/bytes.js";
import type { DType } from "../../../plan/dtype.js";
import { fragment, identifier, stringNode, tableName } from "../../../sql/nodes.js";
import { cannotHold, hasUsualYear } from "../cells.js";
import type { ServerLink } from "../link.js";
import type { ServerCell, ServerColumn, Writing } from "../server.js";
import { columnList, definitions } from "../statements.js";
import { inTransaction } from "./transaction.js";
import { submit } from "./wire.js";

// Rows go as the text of COPY, which the server parses into a column of any type, such as `uuid` or an enum.

const CHARACTERS_PER_COPY = 2 ** 20;
const LONGEST_NAME = 63;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };

/** The year 0 is 1 BC. A column with no zone ignores the offset. */
function timeText(text: string, offset: string): string {
  if (hasUsualYear(text)) return text + offset;
  const end = text.indexOf("-", 1);
  const year = Number(text.slice(0, end));
  return year > 0 ? text + offset : `${String(1 - year).padStart(4, "0")}${text.slice(end)}${offset} BC`;
}

function valueText(cell: NonNullable<ServerCell>, dtype: DType): string {
  if (cell instanceof Uint8Array) return `\\x${asBuffer(cell).toString("hex")}`;
  if (typeof cell === "string")
    return dtype.kind === "datetime" ? timeText(cell, "+00") : dtype.kind === "date" ? timeText(cell, "") : cell;
  const { item } = dtype as DType & { kind: "list" };
  return `{${cell.map((one) => (one === null ? "NULL" : `"${valueText(one, item).replace(/["\\]/g, "\\$&")}"`))}}`;
}

function fieldsOf(cells: readonly ServerCell[], column: ServerColumn): string[] {
  const { dtype } = column;
  const mayNeedEscapes = dtype.kind === "str" || dtype.kind === "binary" || dtype.kind === "list";
  const escaped = (character: string): string => {
    if (character === "\0") throw cannotHold(column, "text with a NUL character");
    return ESCAPES[character];
  };
  return cells.map((cell) => {
    if (cell === null) return "\\N";
    return mayNeedEscapes ? valueText(cell, dtype).replace(/[\\\t\n\r\0]/g, escaped) : valueText(cell, dtype);
  });
}

async function* copyData({ batches, columns }: Writing): AsyncGenerator<Buffer> {
  let [pieces, text, length] = [[] as Buffer[], "", 0];
  for await (const batch of batches) {
    const fields = batch.map((cells, i) => fieldsOf(cells, columns[i]));
    for (let row = 0; row < fields[0].length; row++) {
      for (let i = 0; i < fields.length; i++) text += fields[i][row] + (i < fields.length - 1 ? "\t" : "\n");
      if (text.length < CHARACTERS_PER_COPY / 16) continue;
      // A long chain of short strings is costly to the garbage collector.
      pieces.push(Buffer.from(text));
      [text, length] = ["", length + text.length];
      if (length < CHARACTERS_PER_COPY) continue;
      yield Buffer.concat(pieces);
      [pieces, length] = [[], 0];
    }
  }
  if (length || text) yield Buffer.concat([...pieces, Buffer.from(text)]);
}

/** The server would cut them short, perhaps to the same name. */
export function refuseLongNames(names: readonly string[]): void {
  const long = names.filter((name) => Buffer.byteLength(name) > LONGEST_NAME).map((name) => JSON.stringify(name));
  if (long.length)
    throw invalidArgument(`A name in PostgreSQL has at most ${LONGEST_NAME} bytes, and these have more: ${long.join(", ")}.`);
}

export function writeToPostgres(link: ServerLink, writing: Writing): Promise<void> {
  const { path, action, columns, note } = writing;
  refuseLongNames(columns.map(({ name }) => name));
  return inTransaction(link, true, async () => {
    const table = tableName(path);
    if (action === "replace") await link.run(fragment`drop table ${table}`);
    if (action !== "append") await link.run(fragment`create table ${table} (${definitions(identifier, columns)})`);
    if (note) await link.run(fragment`comment on table ${table} is ${stringNode(note)}`);
    const copy = fragment`copy ${table} (${columnList(identifier, columns)}) from stdin`;
    // The server takes in each piece while the next is made.
    let sent: Promise<unknown> | undefined;
    for await (const data of copyData(writing)) {
      await sent;
      sent = submit(link, copy, { input: data });
      sent.catch(() => {});
    }
    await sent;
  });
}
