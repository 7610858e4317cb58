import type { FileSource } from "../../plan/source.js";
import { fragment, identifier, joined, raw, stringNode } from "../nodes.js";
import { print, type Sql } from "../printer.js";
import { duckdb } from "./dialect.js";
import { fileReaderCall } from "./read.js";

export function selectFromFiles(source: Pick<FileSource, "format" | "paths" | "options">): Sql {
  return print(fragment`select * from ${fileReaderCall(source)}`, duckdb);
}

/** The same rows with some text columns as enums, whose members DuckDB writes, in order, as the dictionary page. */
export function withEnums(select: Sql, members: ReadonlyMap<string, readonly string[]>): Sql {
  if (!members.size) return select;
  const casts = [...members].map(
    ([name, values]) => fragment`cast(${identifier(name)} as enum(${joined(values.map(stringNode))})) as ${identifier(name)}`,
  );
  const head = print(raw(["select * replace (", ") from"], [joined(casts)]), duckdb);
  return { ...select, text: `${head.text} (\n${select.text}\n)` };
}
