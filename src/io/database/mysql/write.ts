import { randomBytes } from "node:crypto";
import { PintailError, quote } from "../../../errors.js";
import { asBuffer } from "../../../plan/bytes.js";
import { fragment, parameter, raw, type SqlNode, stringNode } from "../../../sql/nodes.js";
import { cannotHold, withUsualYear } from "../cells.js";
import type { ServerLink } from "../link.js";
import type { ServerCell, ServerColumn, Writing } from "../server.js";
import { columnList, definitions, referenced, runsOfRows, tableIn } from "../statements.js";
import { cancellable, fetchText, name, textValue } from "./driver.js";

// MySQL commits at every CREATE, DROP and RENAME. So a new table is filled under another name, and then takes its place in one step.

/** In hexadecimal, this stays below the smallest default of `max_allowed_packet`. */
const BYTES_PER_INSERT = 2 ** 19;

/** Without these, the server cuts a value to fit its column, and gives a key of 0 a new number. */
const MODES = "STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO";

/** The condition on an `information_schema` view that finds a table. */
export function isTable(path: readonly string[], schemaColumn = "table_schema", nameColumn = "table_name"): SqlNode {
  const [table, schema = raw("database()")] = path.toReversed().map(textValue);
  return fragment`${raw(schemaColumn)} = ${schema} and ${raw(nameColumn)} = ${table}`;
}

export async function hasTransaction(link: ServerLink): Promise<boolean> {
  if (link.isTransaction) return true;
  const [[autocommit, begun]] = await fetchText(link, "select @@autocommit + 0 /*M! , @@in_transaction */");
  if (autocommit === "0" || begun !== undefined) return autocommit === "0" || begun !== "0";
  // Only MariaDB has that variable. Outside a transaction, a savepoint is gone at once.
  await link.run("savepoint pintail");
  return link.tidy("release savepoint pintail");
}

function bound(cell: ServerCell, column: ServerColumn): unknown {
  if (typeof cell !== "string") return cell && asBuffer(cell as Uint8Array);
  if (column.dtype.kind === "str") return Buffer.from(cell);
  if (column.dtype.kind === "float" && cell.endsWith("Infinity")) throw cannotHold(column, cell);
  return withUsualYear(cell, column);
}

function placeFor({ dtype, type }: ServerColumn): string {
  if (dtype.kind === "str") return "_utf8mb4 ?";
  if (type.startsWith("bit")) return "cast(? as unsigned)";
  // A TIMESTAMP takes its values in the session's zone.
  const isInstant = type.startsWith("timestamp") && dtype.kind === "datetime" && dtype.zone !== null;
  return isInstant ? "convert_tz(?, '+00:00', @@session.time_zone)" : "?";
}

async function insert(link: ServerLink, table: SqlNode, { columns, batches }: Writing): Promise<void> {
  const head = link.compile(fragment`insert into ${table} (${columnList(name, columns)}) values `);
  const places = columns.map(placeFor);
  // The server takes in each statement while the next is made.
  let sent: Promise<unknown> | undefined;
  for await (const cells of runsOfRows(batches, Infinity, BYTES_PER_INSERT)) {
    const rows: string[] = [];
    for (let start = 0; start < cells.length; start += columns.length)
      rows.push(`(${places.map((place, i) => (cells[start + i] === null ? "?" : place))})`);
    const parameters = [...head.parameters, ...cells.map((cell, i) => bound(cell, columns[i % columns.length]))];
    await sent;
    sent = link.send({ ...head, sql: head.sql + rows.join(), parameters });
    sent.catch(() => {});
  }
  await sent;
}

async function addRows(link: ServerLink, writing: Writing): Promise<void> {
  const { path, action } = writing;
  const [[engine, transactions] = []] = await fetchText(
    link,
    fragment`select engine, transactions from information_schema.tables join information_schema.engines using (engine) where ${isTable(path)}`,
  );
  if (transactions === "NO") {
    const problem = `The table ${quote(path.join("."))} uses ${engine}, which cannot undo a write that fails`;
    throw new PintailError("UNSUPPORTED", `${problem}. Convert it to InnoDB.`);
  }
  const isNested = await hasTransaction(link);
  await link.run(isNested ? "savepoint pintail" : "start transaction");
  try {
    if (action === "refill") await link.run(fragment`delete from ${tableIn(name, path)}`);
    await insert(link, tableIn(name, path), writing);
    await link.commit(isNested ? "release savepoint pintail" : "commit");
  } catch (error) {
    await link.tidy(isNested ? "rollback to savepoint pintail" : "rollback");
    throw error;
  }
}

async function swapIn(link: ServerLink, writing: Writing): Promise<void> {
  const { path, action, columns, note } = writing;
  const spare = (): SqlNode => tableIn(name, [...path.slice(0, -1), `pintail_${randomBytes(8).toString("hex")}`]);
  const [table, fresh, old] = [tableIn(name, path), spare(), spare()];
  try {
    const options = fragment`engine = InnoDB character set utf8mb4 collate utf8mb4_bin comment ${stringNode(note ?? "")}`;
    await link.run(fragment`create table ${fresh} (${definitions(name, columns)}) ${options}`);
    await insert(link, fresh, writing);
    await link.commit(
      fragment`rename table ${action === "replace" ? fragment`${table} to ${old}, ` : raw("")}${fresh} to ${table}`,
    );
  } finally {
    const drop = fragment`drop table if exists ${fresh}, ${old}`;
    if (!(await link.tidy(drop))) link.leftovers.push(drop);
  }
}

async function refuseIfReferenced(link: ServerLink, path: readonly string[]): Promise<void> {
  const isTarget = isTable(path, "unique_constraint_schema", "referenced_table_name");
  const [other] = await fetchText(
    link,
    fragment`select table_name from information_schema.referential_constraints where ${isTarget} and not (${isTable(path, "constraint_schema")})`,
  );
  if (other) throw referenced(path, other[0]);
}

export async function writeToMysql(link: ServerLink, writing: Writing): Promise<void> {
  const { action, path } = writing;
  if (action === "replace" || action === "refill") await refuseIfReferenced(link, path);
  const [[modes]] = await fetchText(link, "select @@session.sql_mode");
  const setModes = (value: string): SqlNode => fragment`set session sql_mode = ${parameter(value)}`;
  try {
    await link.run(setModes(modes ? `${modes},${MODES}` : MODES));
    await cancellable(link, () => (action === "append" || action === "refill" ? addRows : swapIn)(link, writing));
  } finally {
    await link.tidy(modes ? setModes(modes) : "set session sql_mode = ''");
  }
}
