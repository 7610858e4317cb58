import type * as arrow from "apache-arrow";
import { setMissing, sliceValidity } from "../../plan/bitmap.js";
import { type CategoryType, literalKey } from "../../plan/dtype.js";
import type { Literal, Physical } from "../../plan/expr.js";
import {
  allValid,
  type Batch,
  buildVector,
  type FixedArray,
  packOf,
  physicalAt,
  sliceVector,
  type Vector,
} from "../../plan/vector.js";
import type { ColumnSpec } from "../engine.js";
import { loadArrow } from "./load.js";
import { type ArrowOptions, arrowFieldOf, arrowTypeOf, TYPE } from "./types.js";

// From vectors to Arrow data. The two share memory wherever their layouts agree.

const categoryVectors = new WeakMap<object, Vector>();
// An IPC file allows one dictionary for each column, which the writer recognises by identity.
const dictionaries = new WeakMap<arrow.DataType, arrow.Vector>();

/** The categories of a dtype that lists them: the same vector each time. */
export function categoriesOf({ categories, value }: CategoryType): Vector {
  const list = (categories as Literal).value as readonly Physical[];
  if (!categoryVectors.has(categories))
    categoryVectors.set(
      categories,
      buildVector(value, list.length, (i) => list[i]),
    );
  return categoryVectors.get(categories) as Vector;
}

/** The key under which a Map finds a value. */
export function keyOf(value: Physical): unknown {
  return typeof value === "object" ? literalKey(value) : value;
}

function codesOf(vector: Vector, categories: Vector): { codes: Int32Array; validity: Uint8Array | null } {
  const { packed, length } = vector;
  if (packed?.kind === "coded" && packed.dictionary === categories) return { codes: packed.codes, validity: vector.validity };
  const known = new Map(Array.from({ length: categories.length }, (_, i) => [keyOf(physicalAt(categories, i)), i]));
  const [codes, validity] = [new Int32Array(length), allValid(length)];
  for (let row = 0; row < length; row++) {
    const value = physicalAt(vector, row);
    const code = value === null ? undefined : known.get(keyOf(value));
    if (code === undefined) setMissing(validity, row);
    else codes[row] = code;
  }
  return { codes, validity: sliceValidity(validity, 0, length) };
}

function packBits(flags: Uint8Array): Uint8Array {
  const bits = new Uint8Array(((flags.length + 63) >> 6) * 8);
  for (let row = 0; row < flags.length; row++) if (flags[row]) bits[row >> 3] |= 1 << (row & 7);
  return bits;
}

function fromZero(offsets: Int32Array): Int32Array {
  const [first] = offsets;
  return first ? offsets.map((offset) => offset - first) : offsets;
}

/** A vector as Arrow data. `type` is what `arrowTypeOf` gives for its dtype. */
function vectorToArrow(vector: Vector, type: arrow.DataType = arrowTypeOf(vector.dtype)): arrow.Data {
  const library = loadArrow();
  const { length } = vector;
  const make = (buffers: object, validity = vector.validity): arrow.Data =>
    library.makeData({ type, length, nullBitmap: validity ?? undefined, ...buffers } as never);
  const typeId = type.typeId as number;
  if (typeId === TYPE.dictionary) {
    const { dictionary: valueType, indices } = type as arrow.Dictionary;
    const categories = categoriesOf(vector.dtype as CategoryType);
    if (!dictionaries.has(type)) dictionaries.set(type, new library.Vector([vectorToArrow(categories, valueType)]));
    const { codes, validity } = codesOf(vector, categories);
    return make({ data: new (indices.ArrayType as Int32ArrayConstructor)(codes), dictionary: dictionaries.get(type) }, validity);
  }
  if (typeId === TYPE.bool) return make({ data: packBits(vector.values as Uint8Array) });
  if (vector.dtype.kind === "null") return make({ data: new Float64Array(length) });
  if (!([TYPE.utf8, TYPE.binary, TYPE.decimal, TYPE.list, TYPE.struct] as number[]).includes(typeId))
    return make({ data: vector.values as FixedArray });
  const packed = packOf(vector);
  if (packed.kind === "decimal") return make({ data: new Uint32Array(packed.words.buffer, packed.words.byteOffset, length * 4) });
  if (packed.kind === "struct")
    return make({ children: packed.fields.map((field, i) => vectorToArrow(field, type.children[i].type)) });
  const [valueOffsets, start, end] = [fromZero(packed.offsets), packed.offsets[0], packed.offsets[length]];
  if (packed.kind === "bytes") return make({ valueOffsets, data: packed.data.subarray(start, end) });
  return make({ valueOffsets, child: vectorToArrow(sliceVector(packed.items, start, end), type.children[0].type) });
}

export function arrowSchemaOf(
  columns: readonly ColumnSpec[],
  options: ArrowOptions & { readonly metadata?: ReadonlyMap<string, string> } = {},
): arrow.Schema {
  const { Schema } = loadArrow();
  return new Schema(
    columns.map(({ name, dtype }) => arrowFieldOf(name, dtype, options)),
    new Map(options.metadata),
  );
}

/** A batch under a schema from `arrowSchemaOf`. */
export function batchToArrow({ length, vectors }: Batch, schema: arrow.Schema): arrow.RecordBatch {
  const { makeData, RecordBatch, Struct } = loadArrow();
  const children = vectors.map((vector, i) => vectorToArrow(vector, schema.fields[i].type));
  const batch = new RecordBatch(schema, makeData({ type: new Struct(schema.fields), length, nullCount: 0, children }));
  // The constructor merges fields by name, which is needless here.
  return Object.assign(batch, { schema });
}
