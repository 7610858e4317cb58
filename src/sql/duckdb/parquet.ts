import type { FileSource } from "../../plan/source.js";
import { fragment, identifier, joined, raw, type SqlNode, string } from "../nodes.js";
import { print, type Sql } from "../printer.js";
import { duckdb } from "./dialect.js";
import { readFiles } from "./read.js";

const exactFiles = (paths: readonly string[]): SqlNode =>
  fragment`[${joined(paths.map((path) => string(path.replace(/[*?[]/g, "[$&]"))))}]`;

export function selectAll(source: Pick<FileSource, "format" | "paths" | "options">): Sql {
  return print(fragment`select * from ${readFiles(source)}`, duckdb);
}

/**
 * Facts from footers, as rows of file, key and bytes. The keys are `rows`, `writer`, `schema` (a JSON list of each node's name,
 * repetition, children and type), those of the metadata and, if asked, `complete` (the leaves with no null).
 */
export function parquetFooters(paths: readonly string[], withStatistics: boolean): Sql {
  const files = exactFiles(paths);
  const parts = [
    fragment`select file_name, unnest(['rows', 'writer']), encode(unnest([cast(num_rows as varchar), created_by])) from parquet_file_metadata(${files})`,
    fragment`select file_name, 'schema', encode(cast(to_json(list([name, repetition_type, cast(num_children as varchar), duckdb_type] order by column_id)) as varchar))
      from parquet_schema(${files}) group by file_name`,
    fragment`select file_name, cast(key as varchar), value from parquet_kv_metadata(${files}) where cast(key as varchar) in ('pandas', 'pintail', 'ARROW:schema')`,
    fragment`select file_name, 'complete', encode(string_agg(column_id, ',')) from (
      select file_name, column_id from parquet_metadata(${files}) group by all having bool_and(stats_null_count is not distinct from 0)) group by file_name`,
  ];
  return print(joined(withStatistics ? parts : parts.slice(0, -1), "\nunion all\n"), duckdb);
}

/** For each chunk of these columns that has a dictionary page: its file, column, codec, and where the page starts and ends. */
export function dictionaryPages(paths: readonly string[], columns: readonly string[]): Sql {
  return print(
    fragment`select file_name, path_in_schema, compression, dictionary_page_offset, data_page_offset from parquet_metadata(${exactFiles(paths)})
      where path_in_schema in (${joined(columns.map(string))}) and dictionary_page_offset > 0 and data_page_offset > dictionary_page_offset order by row_group_id`,
    duckdb,
  );
}

/** The same rows with some text columns as enums, whose members DuckDB writes, in order, as the dictionary page. */
export function withEnums(select: Sql, members: ReadonlyMap<string, readonly string[]>): Sql {
  if (!members.size) return select;
  const casts = [...members].map(
    ([name, values]) => fragment`cast(${identifier(name)} as enum(${joined(values.map(string))})) as ${identifier(name)}`,
  );
  const head = print(raw(["select * replace (", ") from"], [joined(casts)]), duckdb);
  return { ...select, text: `${head.text} (\n${select.text}\n)` };
}
