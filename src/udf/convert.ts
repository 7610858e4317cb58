import { MICROSECOND, NANOSECOND, rescaled } from "../engine/arrow/time-units.js";
import { PintailError, quote } from "../errors.js";
import { isArrayLike } from "../options/arguments.js";
import { type DType, dtypeName, sameType, valueType } from "../plan/dtype.js";
import type { Physical } from "../plan/expr.js";
import { describeField } from "../plan/table.js";
import { getOwn, isMissing, toPhysical, type ValueOptions } from "../plan/value.js";
import { allValid, buildVector, physicalAt, restated, setMissing, type Vector } from "../plan/vector.js";
import { vectorToArray } from "../plan/vector-values.js";
import { heldType, type OutputLayout, type ResultColumn } from "./layout.js";
import { isRecord, Misfit, type OutputRows, type OutputValues } from "./outputs.js";

// Between vectors and a function's arrays. The commonest dtypes have loops of their own, which V8 keeps free of boxing.

/** A vector as the array that a function gets. */
export function toArray(vector: Vector, conversion: ValueOptions): unknown[] {
  if (vector.validity || vector.packed) return vectorToArray(vector, conversion);
  const { length, values, dtype } = vector;
  if (dtype.kind === "float" && values instanceof Float64Array) {
    const numbers = new Array<number>(length);
    for (let row = 0; row < length; row++) numbers[row] = values[row];
    return numbers;
  }
  if (dtype.kind === "int" && values instanceof Int32Array) {
    const numbers = new Array<number>(length);
    for (let row = 0; row < length; row++) numbers[row] = values[row];
    return numbers;
  }
  if (dtype.kind === "int" && values instanceof BigInt64Array && conversion.int64 !== "bigint") {
    const halves = new Int32Array(values.buffer, values.byteOffset, length * 2);
    const numbers = new Array<number>(length);
    for (let row = 0; row < length; row++) {
      const low = halves[2 * row];
      if (halves[2 * row + 1] !== low >> 31) return vectorToArray(vector, conversion);
      numbers[row] = low;
    }
    return numbers;
  }
  return vectorToArray(vector, conversion);
}

/** Stricter than a constructor: text, numbers and booleans never stand for each other, and no digit is lost. */
function heldValue(value: unknown, dtype: DType): Physical {
  if (isMissing(value)) return null;
  if (dtype.kind === "list" && isArrayLike(value)) return Array.from(value, (item) => heldValue(item, dtype.item));
  if (dtype.kind === "struct" && isRecord(value)) {
    const extra = Object.keys(value).find((key) => !dtype.fields.some(({ name }) => name === key));
    if (extra !== undefined) throw new PintailError("INVALID_VALUE", `${dtypeName(dtype)} has no field ${quote(extra)}.`);
    return dtype.fields.map((field) => heldValue(getOwn(value, field.name), field.dtype));
  }
  const { kind } = dtype;
  const crossed =
    kind !== "object" && ((kind === "bool") !== (typeof value === "boolean") || (kind === "str" && typeof value !== "string"));
  if (crossed || (kind === "float" && typeof value === "bigint" && BigInt(Number(value)) !== value))
    throw new PintailError("INVALID_VALUE", `${quote(value)} is not a value of dtype ${dtypeName(dtype)}.`);
  return toPhysical(value, dtype);
}

function hasNan(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) return true;
  return false;
}

function floatVector(given: ArrayLike<unknown>, dtype: DType): Vector {
  const { length } = given;
  if (given instanceof Float64Array && !hasNan(given)) return { dtype, length, values: given.slice(), validity: null };
  const values = new Float64Array(length);
  let validity: Uint8Array | null = null;
  for (let row = 0; row < length; row++) {
    const value = given[row];
    if (typeof value === "number" && !Number.isNaN(value)) values[row] = value;
    else if (!isMissing(given[row])) values[row] = heldValue(given[row], dtype) as number;
    else {
      validity ??= allValid(length);
      setMissing(validity, row);
    }
  }
  return { dtype, length, values, validity };
}

function int64Vector(given: ArrayLike<unknown>, dtype: DType): Vector {
  const { length } = given;
  const values = new BigInt64Array(length);
  let validity: Uint8Array | null = null;
  for (let row = 0; row < length; row++) {
    const value = given[row];
    if (typeof value === "number" && (value | 0) === value) values[row] = BigInt(value | 0);
    else if (!isMissing(value)) values[row] = heldValue(value, dtype) as bigint;
    else {
      validity ??= allValid(length);
      setMissing(validity, row);
    }
  }
  return { dtype, length, values, validity };
}

function heldAlike(a: DType, b: DType): boolean {
  return sameType(a, b) || (a.kind === "datetime" && b.kind === "datetime" && !a.nanos === !b.nanos);
}

function toHeld(values: OutputValues, dtype: DType): Vector {
  if (!isArrayLike(values)) {
    const own = valueType(values.dtype);
    if (heldAlike(own, dtype)) return restated(values, dtype);
    if (own.kind === "datetime" && dtype.kind === "datetime") {
      const [from, to] = [own, dtype].map(({ nanos }) => (nanos ? NANOSECOND : MICROSECOND));
      return { ...values, dtype, values: rescaled(values.values as BigInt64Array, from, to, values.validity) };
    }
    return toHeld(vectorToArray(values, { decimal: dtype.kind === "decimal" ? "string" : "number" }), dtype);
  }
  if (dtype.kind === "float" && dtype.bits === 64) return floatVector(values, dtype);
  if (dtype.kind === "int" && dtype.bits === 64 && dtype.signed) return int64Vector(values, dtype);
  return buildVector(dtype, values.length, (row) => heldValue(values[row], dtype));
}

/** A result's values as `column` holds them. `what` names them if they are not a column. */
export function toColumn(
  values: OutputValues,
  column: ResultColumn,
  layout: Pick<OutputLayout, "inferred">,
  what?: string,
): Vector {
  try {
    return toHeld(values, heldType(column));
  } catch (error) {
    if (!(error instanceof PintailError)) throw error;
    const advice = layout.inferred ? " That dtype was inferred from the first rows: pass a hint to choose another." : "";
    throw new Misfit(`gave a wrong value for ${what ?? describeField(column)}: ${error.message}${advice}`);
  }
}

/** One value in each of `length` rows. */
export function repeated(vector: Vector, length: number): Vector {
  const value = physicalAt(vector, 0);
  return buildVector(vector.dtype, length, () => value);
}

export function gaps(dtype: DType, length: number): Vector {
  return buildVector(dtype, length, () => null);
}

/** The result's values for each column of the layout. */
function matchColumns({ labels, columns }: OutputRows, layout: OutputLayout): readonly OutputValues[] {
  const wanted = layout.columns;
  if (!labels || layout.positional || layout.series) {
    if (columns.length === wanted.length) return columns;
    const advice = layout.series ? "A hint of one dtype gives a Series: for a frame, name its columns." : "";
    const expected = layout.series ? "one" : quote(wanted.map(({ label }) => label));
    throw new Misfit(`gave ${columns.length} column${columns.length === 1 ? "" : "s"} instead of ${expected}. ${advice}`.trim());
  }
  if (labels.length === wanted.length && wanted.every(({ label }, i) => label === labels[i])) return columns;
  const source = layout.inferred ? "its first results" : "the hint";
  const given = new Map(labels.map((label, i) => [label, columns[i]]));
  const matched = wanted.map(({ label }) => {
    const values = given.get(label as string);
    if (!values) throw new Misfit(`gave no column ${quote(label)}, which is in ${source}. It gave ${quote(labels)}.`);
    given.delete(label as string);
    return values;
  });
  const extra = [...given.keys()].find((label) => !layout.dropped?.includes(label));
  if (extra !== undefined) throw new Misfit(`gave a column ${quote(extra)}, which is not in ${source}.`);
  return matched;
}

/** A vector for each column of the layout. Rows that are all gaps need not name their columns. */
export function toVectors(rows: OutputRows, layout: OutputLayout): Vector[] {
  if (!rows.length || (!rows.columns.length && !rows.labels))
    return layout.columns.map((column) => gaps(heldType(column), rows.length));
  return matchColumns(rows, layout).map((values, i) => toColumn(values, layout.columns[i], layout));
}
