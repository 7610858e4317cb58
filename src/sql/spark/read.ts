import type { Column } from "../../plan/expr.js";
import { Namer } from "../../plan/names.js";
import type { Scan } from "../../plan/relation.js";
import type { FileSource, TableSource } from "../../plan/source.js";
import type { Readable, Relation } from "../dialect.js";
import { alias, fragment, func, identifier, joined, raw, reference, type SqlNode, select } from "../nodes.js";

export function tableName(path: readonly string[]): SqlNode {
  return joined(path.map(identifier), ".");
}

const isVirtual = (scan: Scan, column: Column): boolean => column === scan.position || column === scan.rowNumber;

/** For rows that nothing has numbered, which only a statement that must stand alone reads. */
function counted(
  node: SqlNode,
  scan: Scan,
  used: readonly Column[],
  order = raw("monotonically_increasing_id()") as SqlNode,
): Relation {
  if (!used.some((column) => isVirtual(scan, column))) return { node, column: ({ name }) => name };
  const position = new Namer(scan.columns.map(({ name }) => name)).take("row_pos");
  const kept = used.filter((column) => !isVirtual(scan, column)).map(({ name }) => reference(name));
  const number = used.includes(scan.rowNumber) ? fragment`cast(row_number() over (order by ${order}) as bigint) - 1` : order;
  return {
    node: select({ selections: [...kept, alias(number, position)], from: node }),
    column: (column) => (isVirtual(scan, column) ? position : column.name),
  };
}

function readFile({ format, paths }: FileSource, scan: Scan, used: readonly Column[]): Relation {
  const each = paths.map((path) => tableName([format, path]));
  const node =
    each.length === 1
      ? each[0]
      : fragment`(${joined(
          each.map((one) => fragment`select * from ${one}`),
          " union all ",
        )})`;
  return counted(node, scan, used);
}

function readTable({ path, orderColumn, dense }: TableSource, scan: Scan, used: readonly Column[]): Relation {
  const node = tableName(path);
  if (orderColumn === null) return counted(node, scan, used);
  if (!dense && used.includes(scan.rowNumber)) return counted(node, scan, used, reference(orderColumn));
  return { node, column: (column) => (isVirtual(scan, column) ? orderColumn : column.name) };
}

export function read(source: Readable, scan: Scan, used: readonly Column[]): Relation {
  switch (source.kind) {
    case "range":
      return { node: func("range", [raw(String(source.length))]), column: () => "id" };
    case "file":
      return readFile(source, scan, used);
    case "table":
      return readTable(source, scan, used);
    case "query":
      return counted(source.node, scan, used);
  }
}
