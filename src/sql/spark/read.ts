import { INT64 } from "../../plan/dtype.js";
import type { ColumnRef } from "../../plan/expr.js";
import type { Scan } from "../../plan/relation.js";
import type { FileSource, TableSource } from "../../plan/source.js";
import type { Dialect, Readable, Relation } from "../dialect.js";
import {
  alias,
  castNode,
  fragment,
  func,
  identifier,
  joined,
  raw,
  reference,
  type SqlNode,
  stringNode,
  tableName,
} from "../nodes.js";
import { isVirtual, positionName, withPosition } from "../positions.js";

/** Spark's name for a field of a CSV file. */
export const csvFieldName = (position: number): string => `_c${position}`;

/** What keeps CSV files alive once a cluster has opened them: a numbered view, and its name for each column of text. */
export class OpenedText {
  readonly table: TableSource;
  readonly fields: readonly string[];

  constructor(table: TableSource, fields: readonly string[]) {
    this.table = table;
    this.fields = fields;
  }
}

const stacked = (parts: readonly SqlNode[]): SqlNode => fragment`(${joined(parts, " union all ")})`;

/** For rows that nothing has numbered. A running session numbers them first, so this is for text that must stand alone. */
function counted(node: SqlNode, scan: Scan, used: readonly ColumnRef[], orderColumn: string | null = null): Relation {
  const order = orderColumn === null ? raw("monotonically_increasing_id()") : reference(orderColumn);
  const number = used.includes(scan.rowNumber) ? fragment`cast(row_number() over (order by ${order}) as bigint) - 1` : order;
  return withPosition(node, scan, used, number);
}

/** A field of text as its column's dtype, without the markers of a missing value. */
function parsed(text: SqlNode, { dtype }: ColumnRef, { options }: FileSource, type: Dialect["type"]): SqlNode {
  const markers = (Array.isArray(options.nullstr) ? options.nullstr : []).filter(Boolean).map(stringNode);
  const present = markers.length ? fragment`if(${text} in (${joined(markers)}), null, ${text})` : text;
  return dtype.kind === "str" ? present : castNode(present, type(dtype));
}

/** Files that DuckDB opened, by their paths. */
function readPaths(source: FileSource, scan: Scan, used: readonly ColumnRef[], type: Dialect["type"]): Relation {
  const { format, paths, options, rowCounts } = source;
  const columns = used.filter((column) => !isVirtual(scan, column));
  const position = rowCounts && columns.length < used.length ? positionName(scan) : null;
  let offset = 0;
  const parts = paths.map((path, i) => {
    let from = tableName([format, path]);
    if (format === "json" && options.format === "array") from = fragment`${from} with (multiLine = true)`;
    if (format === "csv") {
      const [sep, quote] = [options.delim, options.quote].map((mark) => stringNode(String(mark)));
      const names = [...(options.columns as ReadonlyMap<string, string>).keys()].map(identifier);
      from = fragment`${from} with (header = ${raw(String(options.header))}, sep = ${sep}, quote = ${quote}, escape = ${quote}, multiLine = true) as t (${joined(names)})`;
    }
    const selections = columns.map((column): SqlNode => {
      const { name, dtype } = column;
      if (name === "file_index" && format !== "parquet") return alias(castNode(raw(String(i)), type(INT64)), name);
      if (format === "csv") return alias(parsed(reference(name), column, source, type), name);
      return format === "json" ? alias(castNode(reference(name), type(dtype)), name) : reference(name);
    });
    if (position) selections.push(alias(raw(`_metadata.row_index${offset ? ` + ${offset}` : ""}`), position));
    offset += rowCounts?.[i] ?? 0;
    return fragment`select ${selections.length ? joined(selections) : raw("1 as one")} from ${from}`;
  });
  if (!position) return counted(stacked(parts), scan, used);
  return { node: stacked(parts), column: (column) => (isVirtual(scan, column) ? position : column.name) };
}

function readFile(source: FileSource, scan: Scan, used: readonly ColumnRef[], type: Dialect["type"]): Relation {
  if (!(source.keepAlive instanceof OpenedText)) return readPaths(source, scan, used, type);
  const { table, fields } = source.keepAlive;
  return {
    node: tableName(table.path),
    column: (column, from) =>
      isVirtual(scan, column)
        ? (table.orderColumn as string)
        : parsed(reference(fields[scan.columns.indexOf(column)], from), column, source, type),
  };
}

function readTable({ path, orderColumn, dense }: TableSource, scan: Scan, used: readonly ColumnRef[]): Relation {
  const node = tableName(path);
  if (orderColumn === null || (!dense && used.includes(scan.rowNumber))) return counted(node, scan, used, orderColumn);
  return { node, column: (column) => (isVirtual(scan, column) ? orderColumn : column.name) };
}

export function readSparkSource(this: Pick<Dialect, "type">, source: Readable, scan: Scan, used: readonly ColumnRef[]): Relation {
  switch (source.kind) {
    case "range":
      return { node: func("range", [raw(String(source.length))]), column: () => "id" };
    case "file":
      return readFile(source, scan, used, this.type);
    case "table":
      return readTable(source, scan, used);
    case "query":
      return counted(source.node, scan, used);
  }
}
