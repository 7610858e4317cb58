import duckdb from "@duckdb/node-bindings";
import { invalidArgument, quote } from "../../errors.js";
import { isMissing } from "../../plan/value.js";
import type { Sql } from "../../sql/printer.js";
import { useGroupSlots } from "./group-slots.js";

/** The driver wraps round where a value has one bit too many for its type. */
function bindInteger(statement: duckdb.PreparedStatement, position: number, value: bigint): void {
  if (value === BigInt.asIntN(64, value)) duckdb.bind_int64(statement, position, value);
  else if (value === BigInt.asIntN(128, value)) duckdb.bind_hugeint(statement, position, value);
  else if (value === BigInt.asUintN(128, value)) duckdb.bind_uhugeint(statement, position, value);
  else throw invalidArgument(`The parameter ${value} does not fit in 128 bits. Pass it as a number, or as text.`);
}

function bind(statement: duckdb.PreparedStatement, position: number, value: unknown): void {
  if (isMissing(value)) duckdb.bind_null(statement, position);
  else if (typeof value === "string") duckdb.bind_varchar(statement, position, value);
  else if (typeof value === "boolean") duckdb.bind_boolean(statement, position, value);
  else if (typeof value === "bigint" || Number.isSafeInteger(value)) bindInteger(statement, position, BigInt(value as number));
  else if (typeof value === "number") duckdb.bind_double(statement, position, value);
  else if (value instanceof Date) duckdb.bind_timestamp(statement, position, { micros: BigInt(value.getTime()) * 1000n });
  else if (value instanceof Uint8Array) duckdb.bind_blob(statement, position, value);
  else throw invalidArgument(`${quote(value)} cannot be a parameter of a query.`);
}

/** DuckDB expands a PIVOT into statements that create a type for each of its keys, and then the query itself. */
async function prepareExpanded(connection: duckdb.Connection, text: string): Promise<duckdb.PreparedStatement> {
  const { extracted_statements: statements, statement_count: count } = await duckdb.extract_statements(connection, text);
  for (let i = 0; i < count - 1; i++) {
    const step = await duckdb.prepare_extracted_statement(connection, statements, i);
    try {
      if (duckdb.prepared_statement_type(step) !== duckdb.StatementType.CREATE)
        throw invalidArgument("The SQL has more than one statement. Run them one at a time.");
      await duckdb.execute_prepared(step);
    } finally {
      duckdb.destroy_prepare_sync(step);
    }
  }
  return duckdb.prepare_extracted_statement(connection, statements, count - 1);
}

/** Runs exactly one statement: text that holds several is refused. */
export async function runPrepared(
  connection: duckdb.Connection,
  sql: Sql,
  execute: (statement: duckdb.PreparedStatement) => Promise<duckdb.Result> = duckdb.execute_prepared,
): Promise<duckdb.Result> {
  await useGroupSlots(connection, sql.groupSlots);
  const statement = await duckdb
    .prepare(connection, sql.text)
    .catch((error: Error) =>
      /multiple statements/.test(error.message) ? prepareExpanded(connection, sql.text) : Promise.reject(error),
    );
  try {
    for (const [i, value] of sql.parameters.entries()) bind(statement, i + 1, value);
    return await execute(statement);
  } finally {
    duckdb.destroy_prepare_sync(statement);
  }
}

export async function runWhole(connection: duckdb.Connection, sql: Sql): Promise<duckdb.Result> {
  if (sql.parameters.length) return runPrepared(connection, sql);
  await useGroupSlots(connection, sql.groupSlots);
  return duckdb.query(connection, sql.text);
}

/** An unfinished stream holds its query's memory, and the database file, until it is collected. An interrupt ends it now. */
export async function endStream(connection: duckdb.Connection, result: duckdb.Result): Promise<void> {
  for (;;) {
    duckdb.interrupt(connection);
    const chunk = await duckdb.fetch_chunk(result);
    if (!chunk || duckdb.data_chunk_get_size(chunk) === 0) return;
  }
}
