import { type DType, INT32, INT64, listOf, sameType, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { type Batch, buildVector, physicalAt, type Vector } from "../../plan/vector.js";
import { loadArrow } from "../arrow/load.js";
import { vectorFromArrow } from "../arrow/read.js";
import { arrowSchemaOf, batchToArrow } from "../arrow/write.js";

const WIDER: Readonly<Record<number, DType>> = {
  8: { kind: "int", bits: 16, signed: true },
  16: INT32,
  32: INT64,
  64: { kind: "decimal", precision: 20, scale: 0 },
};

/** Spark has no unsigned integers, and holds nanoseconds as a count. */
function signedType(given: DType): DType {
  const dtype = valueType(given);
  if (dtype.kind === "datetime" && dtype.nanos) return INT64;
  if (dtype.kind === "list") return listOf(signedType(dtype.item));
  if (dtype.kind === "struct")
    return { kind: "struct", fields: dtype.fields.map((field) => ({ ...field, dtype: signedType(field.dtype) })) };
  return dtype.kind === "int" && !dtype.signed ? WIDER[dtype.bits] : dtype;
}

function widened(value: Physical, dtype: DType): Physical {
  if (value === null) return null;
  if (dtype.kind === "list") return (value as Physical[]).map((item) => widened(item, dtype.item));
  if (dtype.kind === "struct") return (value as Physical[]).map((item, i) => widened(item, dtype.fields[i].dtype));
  return sameType(dtype, INT64) ? BigInt(value as number) : value;
}

function signed(vector: Vector): Vector {
  const dtype = signedType(vector.dtype);
  if (sameType(dtype, valueType(vector.dtype))) return vector;
  return buildVector(dtype, vector.length, (row) => widened(physicalAt(vector, row), dtype));
}

/** A batch as an Arrow stream, in the types that hold its dtypes on Spark. */
export function encodeBatch(names: readonly string[], batch: Batch): Uint8Array {
  const vectors = batch.vectors.map(signed);
  const columns = vectors.map(({ dtype }, i) => ({ name: names[i], dtype }));
  const record = batchToArrow({ length: batch.length, vectors }, arrowSchemaOf(columns, { held: true }));
  const { AsyncByteQueue, RecordBatchStreamWriter } = loadArrow();
  // The library's own joining of chunks merges neighbours that share memory, as two equal columns may, and so drops one.
  const chunks: Uint8Array[] = [];
  const sink = Object.assign(new AsyncByteQueue(), { write: (chunk: Uint8Array) => void chunks.push(chunk) });
  new RecordBatchStreamWriter().reset(sink).writeAll([record]);
  return Buffer.concat(chunks);
}

/** The first columns of an Arrow stream, one for each dtype. */
export function decodeBatches(stream: Uint8Array, dtypes: readonly DType[]): Batch[] {
  return Array.from(loadArrow().RecordBatchReader.from(stream), ({ data }) => ({
    length: data.length,
    vectors: dtypes.map((dtype, i) => vectorFromArrow(data.children[i], dtype)),
  }));
}
