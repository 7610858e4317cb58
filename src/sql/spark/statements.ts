import { fragment, identifier, joined, raw, type SqlNode, stringNode } from "../nodes.js";
import { print, type Sql } from "../printer.js";
import { spark } from "./dialect.js";

/** Numbers the rows of a view that pintail made. */
export const ROW_COLUMN = "__pt_row";

const printed = (node: SqlNode): Sql => print(node, spark);

export function stackViews(names: readonly string[]): Sql {
  return printed(
    joined(
      names.map((name) => fragment`select * from ${identifier(name)}`),
      " union all ",
    ),
  );
}

export function createView(name: string, sql: Sql): Sql {
  return { ...sql, text: printed(fragment`create or replace temporary view ${identifier(name)} as\n${raw(sql.text)}`).text };
}

/** When the rows of a cache are computed. */
export type CacheTiming = "now" | "when read";

export function cacheView(name: string, level: string, filled: CacheTiming): Sql {
  const command = raw(filled === "now" ? "cache table" : "cache lazy table");
  return printed(fragment`${command} ${identifier(name)} options ('storageLevel' = ${stringNode(level)})`);
}

/** Spark keeps one cache entry for equal plans, so dropping one would free the other. The optimiser removes the mark. */
export function distinctCopy(sql: Sql, mark: string): Sql {
  return { ...sql, text: printed(fragment`select * from (\n${raw(sql.text)}\n) where ${stringNode(mark)} is not null`).text };
}

/** Its plan shows how many partitions the cluster uses by default. */
export const ANY_RANGE: Sql = { text: "select * from range(1000000)", parameters: [] };
