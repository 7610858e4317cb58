import { shownName } from "../../engine/session/stand-ins.js";
import type { DType } from "../../plan/dtype.js";
import { joinChunks, type OnBytes, type RemoteObject, readSpan, tailOrDownload, type Version } from "../remote/objects.js";
import type { ByteSpan } from "../remote/replies.js";
import { type Copies, writeCopy } from "../storage/copies.js";
import { unionOfBounds, type ValueBounds } from "./bounds.js";
import { PARQUET_MAGIC, type Piece, pieceFooter, piecesOf, spansOf, type TopColumn, topColumns } from "./pieces.js";
import { chunkBounds } from "./statistics.js";
import { type FileMetaData, notParquet, parseThrift, readingRanges } from "./thrift.js";

/** The first request asks for this much of a file's end, which holds most footers. */
const TAIL = 1 << 14;
/** A footer is followed by its size and four letters. */
const TRAILER = 8;

/** A piece's local file. */
interface Held {
  readonly path: string;
  /** How much earlier its bytes lie than in the remote file. */
  readonly shift: number;
  /** The positions of the columns that have been fetched. */
  readonly columns: Set<number>;
}

/** The requests that a piece's file still needs. It has the columns once they have all succeeded, and `done` has been called. */
export interface PieceFilling {
  readonly path: string;
  readonly requests: readonly ((signal: AbortSignal) => Promise<unknown>)[];
  done(): void;
}

/** One version of a remote Parquet file, and the pieces of it that are held here. */
export class RemoteParquet {
  readonly pieces: readonly Piece[];
  readonly #remote: Version;
  readonly #metadata: FileMetaData;
  readonly #columns: readonly TopColumn[];
  readonly #dataEnd: number;
  readonly #path: string;
  readonly #copies: Copies;
  readonly #held = new Map<Piece, Held>();

  private constructor(remote: Version, metadata: FileMetaData, dataEnd: number, path: string, copies: Copies) {
    this.#remote = remote;
    this.#metadata = metadata;
    this.#dataEnd = dataEnd;
    this.#path = path;
    this.#copies = copies;
    this.#columns = topColumns(metadata);
    this.pieces = piecesOf(metadata);
  }

  /**
   * Fetches the footer, and writes it to `path` as a file with no data, for all that reads only footers. Null if `path` needs no
   * more: it has the whole object, or enough to show that this is no Parquet file.
   */
  static async open(
    object: RemoteObject,
    path: string,
    copies: Copies,
    signal: AbortSignal,
    onBytes: OnBytes,
  ): Promise<RemoteParquet | null> {
    const found = await tailOrDownload(object, TAIL, path, signal, onBytes);
    if (!found) return null;
    const { tail, ...remote } = found;
    const length = tail.readUInt32LE(TAIL - TRAILER) + TRAILER;
    const dataEnd = remote.size - length;
    if (!tail.subarray(-4).equals(PARQUET_MAGIC) || dataEnd < PARQUET_MAGIC.length)
      return writeCopy(path, [Buffer.alloc(TRAILER), tail.subarray(-TRAILER)]).then(() => null);
    const rest = length > TAIL ? [await readSpan(remote, { start: dataEnd, end: remote.size - TAIL }, signal, joinChunks)] : [];
    await writeCopy(path, [PARQUET_MAGIC, ...rest, tail.subarray(-length)]);
    return readingRanges(path, async (read, size) => {
      const [metadata] = await parseThrift<FileMetaData>(await read(PARQUET_MAGIC.length, size - TRAILER));
      return new RemoteParquet(remote, metadata, dataEnd, path, copies);
    });
  }

  read(span: ByteSpan, signal: AbortSignal | undefined): Promise<Buffer> {
    return readSpan(this.#remote, span, signal, joinChunks);
  }

  /** `column` is a position among the file's columns, and `dtype` how the engine reads it. */
  bounds({ groups }: Piece, column: number, dtype: DType): ValueBounds {
    const { node, leaves } = this.#columns[column];
    return unionOfBounds(groups.map((group) => chunkBounds(group.field_1[leaves[0]]?.field_3, node, dtype)));
  }

  #spans(piece: Piece, columns: readonly number[] | null): ByteSpan[] {
    try {
      return spansOf(piece, columns?.flatMap((column) => this.#columns[column].leaves) ?? null, this.#dataEnd);
    } catch (cause) {
      throw notParquet(this.#path, cause);
    }
  }

  async #create(piece: Piece): Promise<Held> {
    const all = this.#spans(piece, null);
    const shift = (all[0]?.start ?? PARQUET_MAGIC.length) - PARQUET_MAGIC.length;
    const path = await this.#copies.pathFor(`${this.#path}/${this.#held.size}.parquet`, shownName(this.#path));
    await writeCopy(path, [PARQUET_MAGIC]);
    await writeCopy(path, [pieceFooter(this.#metadata, piece, shift)], (all.at(-1)?.end ?? PARQUET_MAGIC.length) - shift);
    const held = { path, shift, columns: new Set<number>() };
    this.#held.set(piece, held);
    return held;
  }

  /** Makes the piece's file if there is none, and says what it lacks of these columns. Calls must not overlap. */
  async fill(piece: Piece, columns: readonly number[]): Promise<PieceFilling> {
    const { path, shift, columns: present } = this.#held.get(piece) ?? (await this.#create(piece));
    const missing = columns.filter((column) => !present.has(column));
    const requests = this.#spans(piece, missing).map(
      (span) => (signal: AbortSignal) =>
        readSpan(this.#remote, span, signal, (chunks) => writeCopy(path, chunks, span.start - shift)),
    );
    return { path, requests, done: () => void missing.map((column) => present.add(column)) };
  }
}
