import * as A from "apache-arrow";
import { PintailError } from "../../errors.js";
import { type DType, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { type Batch, buildVector, physicalAt } from "../../plan/vector.js";

function cell(data: A.Data, row: number, given: DType): Physical {
  const dtype = valueType(given);
  const { type } = data;
  if (A.DataType.isNull(type) || !data.getValid(row)) return null;
  if (dtype.kind === "list") {
    const [start, end] = [data.valueOffsets[row], data.valueOffsets[row + 1]];
    return Array.from({ length: end - start }, (_, i) => cell(data.children[0], start + i, dtype.item));
  }
  if (dtype.kind === "struct") return dtype.fields.map((field, i) => cell(data.children[i], row, field.dtype));
  let value: Physical;
  if (A.DataType.isDecimal(type)) {
    const words = data.values.subarray(4 * row, 4 * row + 4) as Uint32Array;
    value = BigInt.asIntN(
      128,
      words.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n),
    );
    if (dtype.kind === "float") return Number(value) / 10 ** type.scale;
  } else if (A.DataType.isTimestamp(type) || A.DataType.isDate(type)) value = data.values[row];
  else value = new A.Vector([data]).get(row);
  if (dtype.kind === "float" || (dtype.kind === "int" && dtype.bits < 64)) return Number(value);
  return dtype.kind === "int" || dtype.kind === "timedelta" ? BigInt(value as number) : value;
}

export function decodeBatches(bytes: Uint8Array, dtypes: readonly DType[]): Batch[] {
  return A.tableFromIPC(bytes).batches.map(({ numRows, data }) => ({
    length: numRows,
    vectors: dtypes.map((dtype, i) => buildVector(dtype, numRows, (row) => cell(data.children[i], row, dtype))),
  }));
}

function dataOf(given: DType, cells: readonly Physical[]): A.Data {
  const dtype = valueType(given);
  const { length, validity, values } = buildVector(dtype, cells.length, (row) => cells[row]);
  const base = { length, nullBitmap: validity ?? undefined, nullCount: cells.filter((one) => one === null).length };
  const built = (type: A.DataType, all: readonly unknown[] = cells): A.Data => A.vectorFromArray(all, type).data[0];
  const decimals = (precision: number, scale: number): A.Data => {
    const words = BigInt64Array.from(cells.flatMap((one) => [BigInt((one ?? 0) as bigint), BigInt((one ?? 0) as bigint) >> 64n]));
    return A.makeData({ ...base, type: new A.Decimal(scale, precision, 128), data: new Uint32Array(words.buffer) });
  };
  switch (dtype.kind) {
    case "int":
      if (!dtype.signed && dtype.bits === 64) return decimals(20, 0);
      if (!dtype.signed && dtype.bits === 32)
        return built(
          new A.Int64(),
          cells.map((one) => (one === null ? one : BigInt(one as number))),
        );
      return built(
        { 8: new A.Int8(), 16: new A.Int16(), 32: new A.Int32(), 64: new A.Int64() }[
          dtype.signed ? dtype.bits : dtype.bits * 2
        ] as A.DataType,
      );
    case "decimal":
      return decimals(dtype.precision, dtype.scale);
    case "timedelta":
      return built(new A.Int64());
    case "bool":
      return built(new A.Bool());
    case "binary":
      return built(new A.Binary());
    case "str":
    case "object":
      return built(new A.Utf8());
    case "date":
      return A.makeData({ ...base, type: new A.DateDay(), data: values as Int32Array });
    case "datetime":
      if (dtype.nanos) throw new PintailError("UNSUPPORTED", "Datetimes in nanoseconds are not on Spark.");
      return A.makeData({ ...base, type: new A.TimestampMicrosecond(), data: values as BigInt64Array });
    case "list": {
      const lists = cells.map((one) => (one ?? []) as Physical[]);
      const child = dataOf(dtype.item, lists.flat());
      const valueOffsets = new Int32Array(length + 1);
      for (const [i, list] of lists.entries()) valueOffsets[i + 1] = valueOffsets[i] + list.length;
      return A.makeData({ ...base, type: new A.List(new A.Field("element", child.type, true)), valueOffsets, child });
    }
    case "struct": {
      const children = dtype.fields.map((field, i) =>
        dataOf(
          field.dtype,
          cells.map((one) => (one as Physical[] | null)?.[i] ?? null),
        ),
      );
      const type = new A.Struct(dtype.fields.map(({ name }, i) => new A.Field(name, children[i].type, true)));
      return A.makeData({ ...base, type, children });
    }
    default:
      return built(dtype.kind === "float" && dtype.bits === 32 ? new A.Float32() : new A.Float64());
  }
}

export function encodeBatch(names: readonly string[], { length, vectors }: Batch): Uint8Array {
  const children = vectors.map((vector) =>
    dataOf(
      vector.dtype,
      Array.from({ length }, (_, row) => physicalAt(vector, row)),
    ),
  );
  const schema = new A.Schema(names.map((name, i) => new A.Field(name, children[i].type, true)));
  const data = A.makeData({ type: new A.Struct(schema.fields), length, children });
  return A.tableToIPC(new A.Table([new A.RecordBatch(schema, data)]), "stream");
}
