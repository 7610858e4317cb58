import { open } from "node:fs/promises";
import { PintailError } from "../../errors.js";
import { badFile, fileError } from "../file-errors.js";

// The parts of parquet.thrift that pintail reads, under their field numbers. One read of a footer here costs a fraction
// of DuckDB's metadata functions, which each parse it again.

export interface SchemaElement {
  /** Physical type. */
  readonly field_1?: number;
  /** The bytes in each value of a fixed length. */
  readonly field_2?: number;
  /** Repetition: 0 required, 1 optional, 2 repeated. */
  readonly field_3?: number;
  /** Name. */
  readonly field_4: Uint8Array;
  /** Number of children. */
  readonly field_5?: number;
  /** Converted type, which the logical type has replaced. */
  readonly field_6?: number;
  /** A decimal's precision. */
  readonly field_8?: number;
  /** Logical type. */
  readonly field_10?: {
    /** A timestamp; its unit is milliseconds (field 1), microseconds (field 2) or nanoseconds. */
    readonly field_8?: { readonly field_2: { readonly field_1?: object; readonly field_2?: object } };
    /** An integer; its field 1 is the number of bits. */
    readonly field_10?: { readonly field_1: number };
    /** The null type. */
    readonly field_11?: object;
  };
}

export interface ColumnMetaData {
  /** Physical type. */
  readonly field_1: number;
  /** The encodings of its pages. */
  readonly field_2?: readonly number[];
  /** Its path in the schema. */
  readonly field_3: readonly Uint8Array[];
  /** Codec. */
  readonly field_4: number;
  /** Number of values, nulls included. */
  readonly field_5: bigint;
  /** Size, and size when compressed. */
  readonly field_6: bigint;
  readonly field_7: bigint;
  /** Where the first data page starts. */
  readonly field_9: bigint;
  /** Where the dictionary page starts. */
  readonly field_11?: bigint;
  /** Statistics; their field 3 is the number of nulls, 5 the largest value and 6 the smallest. */
  readonly field_12?: { readonly field_3?: bigint; readonly field_5?: Uint8Array; readonly field_6?: Uint8Array };
}

export interface ColumnChunk {
  /** The file that holds it, if not this one. */
  readonly field_1?: Uint8Array;
  readonly field_3?: ColumnMetaData;
  /** How it is encrypted. */
  readonly field_8?: object;
}

export interface RowGroup {
  /** A chunk for every leaf of the schema. */
  readonly field_1: readonly ColumnChunk[];
  /** Its size, and its number of rows. */
  readonly field_2: bigint;
  readonly field_3: bigint;
}

export interface FileMetaData {
  /** The format's version. */
  readonly field_1: number;
  /** The schema's tree, depth first. */
  readonly field_2: readonly SchemaElement[];
  readonly field_4?: readonly RowGroup[];
  /** Keys and values. */
  readonly field_5?: readonly { readonly field_1: Uint8Array; readonly field_2?: Uint8Array }[];
  /** The writer's name. */
  readonly field_6?: Uint8Array;
  /** How each leaf's statistics are ordered. */
  readonly field_7?: readonly object[];
}

export interface PageHeader {
  /** Size, and size when compressed. */
  readonly field_2: number;
  readonly field_3: number;
  /** For a dictionary page; its field 1 is the number of values. */
  readonly field_7: { readonly field_1: number };
}

/** The structure at the start of `bytes`, and what follows it. */
export async function parseThrift<T>(bytes: Buffer): Promise<[T, Buffer]> {
  const { deserializeTCompactProtocol } = await import("hyparquet/src/thrift.js");
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  return [deserializeTCompactProtocol(reader) as T, bytes.subarray(reader.offset)];
}

/** Gives `use` a way to read ranges of a file. Whatever goes wrong in it is the fault of the file's content. */
export async function readingRanges<T>(
  path: string,
  use: (read: (start: number, end: number) => Promise<Buffer>, size: number) => Promise<T>,
): Promise<T> {
  const file = await open(path).catch((error) => Promise.reject(fileError(error, path, "read")));
  try {
    const { size } = await file.stat();
    return await use(async (start, end) => {
      if (!(start >= 0 && start <= end && end <= size)) throw new RangeError("A part of the file is past its end.");
      return (await file.read(Buffer.alloc(end - start), 0, end - start, start)).buffer;
    }, size);
  } catch (cause) {
    const error = fileError(cause, path, "read");
    throw error instanceof PintailError ? error : notParquet(path, cause);
  } finally {
    await file.close();
  }
}

export function notParquet(path: string, cause?: unknown): PintailError {
  return badFile(path, "is not a Parquet file, or is damaged or cut short.", cause);
}
