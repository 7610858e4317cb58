import type { ColumnChunk, SchemaElement } from "./thrift.js";

// What Parquet allows and DuckDB does not read. Left to itself, it would fail only once a query reaches such a page.

const CODECS = new Map([
  [3, "LZO"],
  [5, "LZ4, in Hadoop's framing"],
]);
const LAST_CODEC = 7;
const BYTE_STREAM_SPLIT = 9;
const [FLOAT, DOUBLE] = [4, 5];
const MOST_DIGITS = 38;

/** Why the chunk cannot be read, to follow "is"; undefined if it can. */
export function whyUnreadable({ field_1: otherFile, field_3: chunk, field_8: crypto }: ColumnChunk): string | undefined {
  if (crypto) return "encrypted";
  if (otherFile?.length) return "stored in another file";
  if (!chunk?.field_5) return undefined;
  const { field_1: type, field_2: encodings = [], field_4: codec } = chunk;
  if (CODECS.has(codec) || codec > LAST_CODEC) return `compressed with the codec ${CODECS.get(codec) ?? `number ${codec}`}`;
  if (encodings.includes(BYTE_STREAM_SPLIT) && type !== FLOAT && type !== DOUBLE)
    return "in the encoding BYTE_STREAM_SPLIT, and is not float32 or float64";
  const newer = encodings.find((encoding) => encoding > BYTE_STREAM_SPLIT);
  return newer === undefined ? undefined : `in the encoding number ${newer}`;
}

/** The same for a node of the schema. DuckDB makes floats of wider decimals, and gets them right only from whole words of 8 bytes. */
export function whyTypeUnreadable({ field_2: bytes, field_8: precision = 0 }: SchemaElement): string | undefined {
  return precision > MOST_DIGITS && (!bytes || bytes % 8)
    ? `a decimal of ${precision} digits, and the most is ${MOST_DIGITS}`
    : undefined;
}
