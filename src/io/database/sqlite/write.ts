import { pacer } from "../../../engine/interrupt/pace.js";
import { asBuffer } from "../../../plan/bytes.js";
import { fragment, identifier, parameter, raw, tableName } from "../../../sql/nodes.js";
import { cannotHold, withUsualYear } from "../cells.js";
import type { ServerLink } from "../link.js";
import { unscaled } from "../numbers.js";
import type { ServerCell, ServerColumn, Writing } from "../server.js";
import { columnList, definitions, referenced, runsOfRows } from "../statements.js";

const VALUES_PER_INSERT = 2000;
const BYTES_PER_INSERT = 2 ** 22;

/** better-sqlite3 binds a number as a float, and only a bigint as an integer. */
export function bound(cell: ServerCell, column: ServerColumn): unknown {
  if (typeof cell !== "string") return cell && asBuffer(cell as Uint8Array);
  const { dtype } = column;
  const { kind } = dtype;
  // A NUMERIC column would keep it as a float.
  if (kind === "decimal" && unscaled(String(Number(cell)), dtype.scale) !== unscaled(cell, dtype.scale))
    throw cannotHold(column, cell);
  if (kind === "int" || kind === "bool") return BigInt(cell);
  return kind === "float" ? Number(cell) : withUsualYear(cell, column);
}

async function refuseIfReferenced(link: ServerLink, path: readonly string[]): Promise<void> {
  const [table, schema = null] = path.toReversed();
  const [other] = await link.run(fragment`
    select t.name from pragma_table_list as t, pragma_foreign_key_list(t.name, t.schema) as k
    where k."table" = ${parameter(table)} collate nocase and t.name <> k."table" collate nocase
      and t.schema = coalesce(${parameter(schema)}, t.schema) collate nocase`);
  if (other) throw referenced(path, other[0]);
}

async function fill(link: ServerLink, { path, action, columns, note, batches }: Writing): Promise<void> {
  const table = tableName(path);
  if (action === "replace") {
    await refuseIfReferenced(link, path);
    await link.run(fragment`drop table ${table}`);
  }
  // SQLite keeps the text of the statement, comments and all.
  if (action !== "append")
    await link.run(fragment`create table ${table} (${definitions(identifier, columns)}${raw(note ? ` /* ${note} */` : "")})`);
  // A table's own conflict clause could skip rows, or end the caller's transaction.
  const head = link.compile(fragment`insert or abort into ${table} (${columnList(identifier, columns)}) values `);
  const [row, pause] = [`(${columns.map(() => "?")})`, pacer(link)];
  for await (const cells of runsOfRows(batches, Math.ceil(VALUES_PER_INSERT / columns.length), BYTES_PER_INSERT)) {
    const sql =
      head.sql +
      Array(cells.length / columns.length)
        .fill(row)
        .join();
    await link.send({ ...head, sql, parameters: cells.map((cell, i) => bound(cell, columns[i % columns.length])) });
    await pause();
  }
}

/** A savepoint is a transaction of its own if the caller has none. */
export async function writeToSqlite(link: ServerLink, writing: Writing): Promise<void> {
  await link.run("savepoint pintail");
  try {
    await fill(link, writing);
    await link.commit("release pintail");
  } catch (error) {
    // While another process reads the file, only a plain ROLLBACK can end a transaction.
    if ((await link.tidy("rollback to pintail")) && !(await link.tidy("release pintail"))) await link.tidy("rollback");
    throw error;
  }
}
