import { asBuffer } from "../../plan/bytes.js";
import type { ByteSpan } from "../remote/replies.js";
import type { ColumnMetaData, FileMetaData, RowGroup, SchemaElement } from "./thrift.js";
import { ThriftByte, thriftBytes } from "./thrift-writer.js";

// A remote Parquet file is copied in pieces. A piece is a local Parquet file of its own, for one row group or a few neighbours,
// with room for all of their columns. The engine is given only the pieces that a query needs, and reads only the columns that the
// query names, so it never comes to a byte that has not been fetched.

export const PARQUET_MAGIC = Buffer.from("PAR1");
const MOST_PIECES = 512;
/** Early versions of parquet-mr left the dictionary page's header out of a chunk's size. */
const SLACK = 100;

export interface Piece {
  readonly groups: readonly RowGroup[];
  /** The number of rows before it in the file. */
  readonly firstRow: number;
  readonly rows: number;
}

export function piecesOf({ field_4: all = [] }: FileMetaData): Piece[] {
  const groups = all.filter((group) => group.field_3 > 0n);
  const length = Math.ceil(groups.length / MOST_PIECES);
  const pieces: Piece[] = [];
  for (let start = 0, firstRow = 0; start < groups.length; start += length) {
    const own = groups.slice(start, start + length);
    const rows = own.reduce((sum, group) => sum + Number(group.field_3), 0);
    pieces.push({ groups: own, firstRow, rows });
    firstRow += rows;
  }
  return pieces;
}

/** A column at the top of the schema. A nested one has a chunk in each row group for each of its leaves. */
export interface TopColumn {
  readonly node: SchemaElement;
  readonly leaves: readonly number[];
}

export function topColumns({ field_2: nodes }: FileMetaData): TopColumn[] {
  const columns: TopColumn[] = [];
  for (let at = 1, leaf = 0; at < nodes.length; ) {
    const column = { node: nodes[at], leaves: [] as number[] };
    for (let pending = 1; pending > 0; pending--) {
      const children = nodes[at++].field_5 ?? 0;
      if (!children) column.leaves.push(leaf++);
      pending += children;
    }
    columns.push(column);
  }
  return columns;
}

/** Some writers put 0 for no dictionary. */
const dictionaryOffset = ({ field_11: offset }: ColumnMetaData): bigint | undefined =>
  offset && offset >= 4n ? offset : undefined;

function chunkSpan(chunk: ColumnMetaData, dataEnd: number): ByteSpan {
  const start = Math.min(Number(dictionaryOffset(chunk) ?? Infinity), Number(chunk.field_9));
  const end = start + Number(chunk.field_7);
  if (!(start >= PARQUET_MAGIC.length && start < end && end <= dataEnd)) throw new RangeError("A column lies outside the file.");
  return { start, end: Math.min(end + SLACK, dataEnd) };
}

/** Where these leaves of a piece lie in the remote file, in order and with neighbours joined. Its footer starts at `dataEnd`. */
export function spansOf({ groups }: Piece, leaves: readonly number[] | null, dataEnd: number): ByteSpan[] {
  const chunks = groups.flatMap(({ field_1: all }) => (leaves ? leaves.map((leaf) => all[leaf]) : all));
  const spans = chunks.flatMap(({ field_1: otherFile, field_3: chunk }) =>
    chunk && !otherFile?.length ? [chunkSpan(chunk, dataEnd)] : [],
  );
  const joined: ByteSpan[] = [];
  for (const { start, end } of spans.sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && start <= last.end) joined[joined.length - 1] = { start: last.start, end: Math.max(last.end, end) };
    else joined.push({ start, end });
  }
  return joined;
}

/** Only what a scan needs. Above all, it points to no Bloom filter or page index, since those are not fetched. */
function movedGroup({ field_1: chunks, field_2, field_3 }: RowGroup, shift: bigint): object {
  const moved = (chunk: ColumnMetaData): object => {
    const { field_1, field_2, field_3, field_4, field_5, field_6, field_7, field_9, field_12 } = chunk;
    const dictionary = dictionaryOffset(chunk);
    const offsets = { field_9: field_9 - shift, field_11: dictionary && dictionary - shift };
    return { field_1, field_2, field_3, field_4, field_5, field_6, field_7, ...offsets, field_12 };
  };
  const field_1 = chunks.map((chunk) => ({
    field_1: chunk.field_1,
    field_2: 0n,
    field_3: chunk.field_3 && moved(chunk.field_3),
  }));
  return { field_1, field_2, field_3 };
}

/** The width of an integer type is the one 8-bit field that a schema must have. */
function writableNode(node: SchemaElement): object {
  const integer = node.field_10?.field_10;
  return integer ? { ...node, field_10: { field_10: { ...integer, field_1: new ThriftByte(integer.field_1) } } } : node;
}

/** These are large, and only `footers.ts` reads them. */
const FRAME_METADATA = ["pandas", "pintail", "ARROW:schema"];

/** The end of a piece's file, whose bytes lie `shift` places earlier than in the remote one. */
export function pieceFooter(metadata: FileMetaData, { groups, rows }: Piece, shift: number): Buffer {
  const footer = thriftBytes({
    field_1: metadata.field_1,
    field_2: metadata.field_2.map(writableNode),
    field_3: BigInt(rows),
    field_4: groups.map((group) => movedGroup(group, BigInt(shift))),
    field_5: metadata.field_5?.filter(({ field_1: key }) => !FRAME_METADATA.includes(asBuffer(key).toString())),
    field_6: metadata.field_6,
    field_7: metadata.field_7,
  });
  const length = Buffer.alloc(4);
  length.writeUInt32LE(footer.length);
  return Buffer.concat([footer, length, PARQUET_MAGIC]);
}
