import type { DType } from "../../plan/dtype.js";
import { fragment, identifier, joined, raw, type SqlNode, stringNode, tableName } from "../nodes.js";
import { print, type Sql } from "../printer.js";
import { duckdb } from "./dialect.js";

// The statements other than SELECT that the DuckDB engine sends.

const text = (node: SqlNode): Sql => print(node, duckdb);
const before = (prefix: SqlNode, sql: Sql): Sql => ({ ...sql, text: `${text(prefix).text} ${sql.text}` });

export function attachDatabase(path: string, catalog: string): Sql {
  return text(fragment`attach ${stringNode(path)} as ${identifier(catalog)} (read_write)`);
}

export function detach(catalog: string): Sql {
  return text(fragment`detach database if exists ${identifier(catalog)}`);
}

export function createTable(path: readonly string[], columns: readonly { readonly name: string; readonly dtype: DType }[]): Sql {
  return text(
    fragment`create table ${tableName(path)} (${joined(columns.map(({ name, dtype }) => fragment`${identifier(name)} ${duckdb.type(dtype)}`))})`,
  );
}

export function createTableAs(path: readonly string[], select: Sql): Sql {
  return before(fragment`create table ${tableName(path)} as`, select);
}

export function dropTable(path: readonly string[]): Sql {
  return text(fragment`drop table if exists ${tableName(path)}`);
}

export function dropColumn(path: readonly string[], name: string): Sql {
  return text(fragment`alter table ${tableName(path)} drop column ${identifier(name)}`);
}

export function explain(select: Sql, analyze: boolean): Sql {
  return before(raw(analyze ? "explain analyze" : "explain"), select);
}

/** The line breaks end any comment that `select` ends with. */
export function withoutRows(select: Sql): Sql {
  return { ...select, text: `select * from (\n${select.text}\n) limit 0` };
}

export function transactionStep(step: "begin" | "commit" | "rollback"): Sql {
  return text(raw(step));
}

export function setting(name: string, value: string, scope: "global" | "session" = "global"): Sql {
  return text(fragment`set ${raw(scope)} ${identifier(name)} = ${stringNode(value)}`);
}

/** A row for each setting, with its value as text. */
export function currentSettings(names: readonly string[]): Sql {
  const values = names.map((name) => fragment`coalesce(cast(current_setting(${stringNode(name)}) as varchar), '')`);
  return text(fragment`select unnest([${joined(values)}])`);
}

/** DuckDB adds its database file and its temporary folder. The last statement stops any later one from undoing this. */
export function confineTo(folders: readonly string[]): Sql[] {
  return [
    text(fragment`set allowed_directories = [${joined(folders.map((folder) => stringNode(folder)))}]`),
    setting("enable_external_access", "false"),
    setting("autoload_known_extensions", "false"),
    setting("lock_configuration", "true"),
  ];
}

/** Has a connection estimate progress without printing it. Unlike `set`, these work when the settings are locked. */
export function trackProgress(): Sql {
  return text(raw("pragma disable_print_progress_bar; pragma enable_progress_bar"));
}

/** A row if the current database has no file. */
export function isInMemory(): Sql {
  return text(raw("from duckdb_databases() where database_name = current_database() and path is null"));
}

export function writableFiles(): Sql {
  return text(raw("select path from duckdb_databases() where path is not null and type = 'duckdb' and not readonly"));
}

export function skipLastCheckpoint(): Sql {
  return text(raw("pragma disable_checkpoint_on_shutdown"));
}

/** Frees the threads and the buffers of an instance that will run nothing more. */
export function shrink(): Sql {
  return text(raw("set threads = 1; set memory_limit = '2MB'"));
}

/** A type whose members are the column's values in ascending order, so that its codes sort as the text does. */
export function createEnum(type: readonly string[], table: readonly string[], column: string): Sql {
  const name = identifier(column);
  return text(
    fragment`create type ${tableName(type)} as enum (select distinct ${name} from ${tableName(table)} where ${name} is not null order by 1)`,
  );
}

/** The members of a column's enum. The type is taken from a row, since DuckDB builds it anew wherever its name stands. */
export function selectMembers(table: readonly string[], column: string): Sql {
  const name = identifier(column);
  return text(
    fragment`select cast_to_type(unnest(enum_range(${name})), ${name}) as ${name} from (from ${tableName(table)} limit 1)`,
  );
}

export function dropType(type: readonly string[]): Sql {
  return text(fragment`drop type if exists ${tableName(type)}`);
}

export function selectCasting(table: readonly string[], types: ReadonlyMap<string, readonly string[]>): Sql {
  const casts = [...types].map(
    ([column, type]) => fragment`cast(${identifier(column)} as ${tableName(type)}) as ${identifier(column)}`,
  );
  return text(fragment`select * replace (${joined(casts)}) from ${tableName(table)}`);
}
