import type { ColumnRef } from "../../plan/expr.js";
import type { Scan } from "../../plan/relation.js";
import type { FileSource, ReaderOption, TableSource } from "../../plan/source.js";
import type { Readable, Relation } from "../dialect.js";
import {
  alias,
  fragment,
  func,
  identifier,
  joined,
  raw,
  reference,
  type SqlNode,
  selectNode,
  stringNode,
  tableName,
} from "../nodes.js";
import { isVirtual, positionName, withPosition } from "../positions.js";

const list = (items: readonly SqlNode[]): SqlNode => fragment`[${joined(items)}]`;

export function optionValue(value: ReaderOption): SqlNode {
  if (typeof value === "string") return stringNode(value);
  if (typeof value !== "object") return raw(String(value));
  if (Array.isArray(value)) return list(value.map(stringNode));
  return fragment`{${joined([...(value as ReadonlyMap<string, string>)].map(([key, item]) => fragment`${stringNode(key)}: ${stringNode(item)}`))}}`;
}

/** The table function that reads exactly these files. */
export function fileReaderCall({ format, paths, options }: Pick<FileSource, "format" | "paths" | "options">): SqlNode {
  // DuckDB takes every path as a pattern.
  const exact = paths.map((path) => stringNode(path.replace(/[*?[]/g, "[$&]")));
  const named = Object.entries(options).map(([name, value]) => fragment`${identifier(name)} = ${optionValue(value)}`);
  return func(`read_${format}`, [exact.length === 1 ? exact[0] : list(exact), ...named]);
}

/** For rows with no position of their own: counts them as they stream by, and only if a position is read. */
function counted(node: SqlNode, scan: Scan, used: readonly ColumnRef[], orderColumn: string | null = null): Relation {
  const number =
    orderColumn === null ? raw("row_number() over () - 1") : fragment`row_number() over (order by ${reference(orderColumn)}) - 1`;
  return withPosition(node, scan, used, number);
}

const hides = (scan: Scan, ...names: string[]): boolean => scan.columns.some(({ name }) => names.includes(name.toLowerCase()));

/** The scan with `file_row_number` as an ordinary column of the reader, if that alone gives its positions. */
export function withRowNumberColumn(scan: Scan): Scan {
  const { source } = scan;
  if (source.kind !== "file" || source.rowCounts?.length !== 1 || hides(scan, "file_row_number", "file_index")) return scan;
  return { ...scan, source: { ...source, options: { ...source.options, file_row_number: true } } };
}

/** Parquet files that each hold a run of a scan's rows. */
export interface FilePieces extends FileSource {
  /** For each path, the scan's position and row number of its first row. */
  readonly starts: readonly { readonly position: bigint; readonly rowNumber: bigint }[];
}

function readPieces(source: FilePieces, scan: Scan): Relation {
  const column = (wanted: ColumnRef): string | SqlNode => {
    if (!isVirtual(scan, wanted)) return wanted.name;
    const starts = source.starts.map((start) => raw(String(wanted === scan.position ? start.position : start.rowNumber)));
    return fragment`(${list(starts)}[cast(file_index as bigint) + 1] + file_row_number)`;
  };
  // As in `withRowNumberColumn`, since there may be only one piece.
  return { node: fileReaderCall({ ...source, options: { ...source.options, file_row_number: true } }), column };
}

function readFile(source: FileSource | FilePieces, scan: Scan, used: readonly ColumnRef[]): Relation {
  const node = fileReaderCall(source);
  const { rowCounts } = source;
  if (rowCounts === null || hides(scan, "file_row_number", "file_index")) return counted(node, scan, used);
  if ("starts" in source) return readPieces(source, scan);
  let total = 0;
  const offsets = rowCounts.map((count) => {
    total += count;
    return raw(String(total - count));
  });
  const column = (wanted: ColumnRef): string | SqlNode => {
    if (!isVirtual(scan, wanted)) return wanted.name;
    if (rowCounts.length === 1) return "file_row_number";
    if (wanted === scan.position) return raw(`(cast(file_index as bigint) * ${2 ** 33} + file_row_number)`);
    return fragment`(${list(offsets)}[cast(file_index as bigint) + 1] + file_row_number)`;
  };
  return { node, column };
}

function readTable({ path, orderColumn, dense }: TableSource, scan: Scan, used: readonly ColumnRef[]): Relation {
  const node = tableName(path);
  if (orderColumn === null && hides(scan, "rowid")) return counted(node, scan, used);
  if (!dense && used.includes(scan.rowNumber)) return counted(node, scan, used, orderColumn);
  return { node, column: (column) => (isVirtual(scan, column) ? (orderColumn ?? "rowid") : column.name) };
}

/** Lays the tables side by side. That is done on one thread, so only those that hold a used column are read. */
function readParts(parts: NonNullable<TableSource["parts"]>, scan: Scan, used: readonly ColumnRef[]): Relation {
  const needed = parts.filter(({ names }) => used.some((column) => !isVirtual(scan, column) && names.has(column.name)));
  const tables = (needed.length ? needed : parts.slice(0, 1)).map((part, i) => ({ ...part, as: `part_${i}` }));
  const position = positionName(scan);
  const selections = tables.flatMap(({ names, as }) =>
    used.flatMap(({ name }) => (names.has(name) ? [alias(reference(names.get(name) as string, as), name)] : [])),
  );
  const from = tables
    .map(({ path, as }): SqlNode => alias(tableName(path), as))
    .reduce((left, right) => fragment`${left} positional join ${right}`);
  return {
    node: selectNode({ selections: [...selections, alias(reference("rowid", tables[0].as), position)], from }),
    column: (column) => (isVirtual(scan, column) ? position : column.name),
  };
}

export function readDuckDBSource(source: Readable, scan: Scan, used: readonly ColumnRef[]): Relation {
  switch (source.kind) {
    case "range":
      return { node: func("range", [raw(String(source.length))]), column: () => "range" };
    case "file":
      return readFile(source, scan, used);
    case "table":
      return source.parts ? readParts(source.parts, scan, used) : readTable(source, scan, used);
    case "query": {
      const { node, position } = source;
      if (position === undefined) return counted(node, scan, used);
      return { node, column: (column) => (isVirtual(scan, column) ? position : column.name) };
    }
  }
}
