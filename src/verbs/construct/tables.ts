import { invalidArgument, PintailError, quote } from "../../errors.js";
import { isArrayLike } from "../../options/arguments.js";
import { getOption } from "../../options/options.js";
import { currentOwner } from "../../options/owner.js";
import { call, column, int, isLiteral, literal, nanToNull, plus, screenNan, times } from "../../plan/build.js";
import { type DType, FLOAT32, FLOAT64, INT64, listOf, UINT64, valueType } from "../../plan/dtype.js";
import type { ColumnRef, Expr, Physical } from "../../plan/expr.js";
import type { FunctionTaking } from "../../plan/functions.js";
import { storageNames } from "../../plan/names.js";
import { countAlong, rowNumber, sortKey } from "../../plan/order.js";
import { parseDType } from "../../plan/parse-dtype.js";
import type { Plan, Scan } from "../../plan/relation.js";
import { scanRows } from "../../plan/rows.js";
import type { Owner, Source } from "../../plan/source.js";
import { type Field, field, type Table } from "../../plan/table.js";
import { comparePhysical, inferType, physicalOrder, storable, toPhysical } from "../../plan/value.js";
import { buildVector, fixedArrayType, physicalAt, type Vector } from "../../plan/vector.js";
import { vectorToArray } from "../../plan/vector-values.js";

// New tables: from a source, and from values in JavaScript.

/** The scan as a table with a default index of the type that the option now names. */
export function scanTable(scan: Scan, columns: readonly Field[]): Table {
  const order = [sortKey(scan.position)];
  const type = getOption("compute.default_index_type");
  const label = type === "sequence" ? countAlong(scan, order) : type === "distributed" ? scan.position : scan.rowNumber;
  return { rows: scan, order, index: [{ label: null, expr: label }], uniqueIndex: true, columns };
}

/** The table with the index 0…n-1 in its present order. */
export function withDefaultIndex(table: Table): Table {
  return { ...table, index: [{ label: null, expr: rowNumber(table) }], uniqueIndex: true };
}

export interface SourceColumn {
  /** The source's own name for it. */
  readonly name: string;
  /** Default: `name`. */
  readonly label?: string | null;
  readonly dtype: DType;
  /** The template that brings the engine's type to the way that `dtype` is held. */
  readonly via?: FunctionTaking<1>;
}

/** A table over a source whose values pintail has not seen, and so may be null or NaN. */
export function sourceTable(source: Source, specs: readonly SourceColumn[]): Table {
  const scan = scanRows(
    source,
    specs.map(({ name, dtype }) => column(name, dtype)),
  );
  const fields = specs.map(({ name, label = name, dtype, via }, i) =>
    field(label, screenNan(via ? call(via, [scan.columns[i]], dtype) : scan.columns[i])),
  );
  return scanTable(scan, fields);
}

const TYPED_ARRAYS = new Map<unknown, DType>([
  [Float64Array, FLOAT64],
  [Float32Array, FLOAT32],
  [BigInt64Array, INT64],
  [BigUint64Array, UINT64],
  ...[Int8Array, Int16Array, Int32Array, Uint8Array, Uint16Array, Uint32Array].map((type): [unknown, DType] => [
    type,
    parseDType(type.name.slice(0, -5)),
  ]),
]);

/** The category dtype with exactly these categories. */
export function categoryOf(categories: readonly Physical[], value: DType, ordered = false): DType {
  const ascending = categories.every((category, i) => i === 0 || comparePhysical(categories[i - 1], category) < 0);
  return { kind: "category", value, categories: literal(categories, listOf(value)), ascending, ordered };
}

function asCategory(vector: Vector): Vector {
  const distinct = new Set(Array.from({ length: vector.length }, (_, row) => physicalAt(vector, row)));
  distinct.delete(null);
  // A Set keeps equal binary values apart.
  const categories = [...distinct]
    .sort(physicalOrder(vector.dtype))
    .filter((held, i, all) => i === 0 || comparePhysical(all[i - 1], held) !== 0);
  return { ...vector, dtype: categoryOf(categories, vector.dtype) };
}

/** A copy of a user's values. `dtype` is a name or a dtype; without one it is inferred. `what` is for messages. */
export function toVector(values: ArrayLike<unknown>, dtype?: string | DType, what = "the values"): Vector {
  if (dtype === "category") return asCategory(toVector(values, undefined, what));
  const own = TYPED_ARRAYS.get(values.constructor);
  try {
    const target = typeof dtype === "string" ? parseDType(dtype) : (dtype ?? own ?? storable(inferType(values)));
    if (own && own.kind === target.kind && fixedArrayType(target) === values.constructor) {
      const copy = (values as Float64Array).slice();
      if (target.kind !== "float" || !copy.includes(Number.NaN))
        return { dtype: target, length: copy.length, values: copy, validity: null };
    }
    return buildVector(target, values.length, (row) => toPhysical(values[row], target));
  } catch (error) {
    throw error instanceof PintailError ? new PintailError(error.code, `In ${what}: ${error.message}`) : error;
  }
}

export interface LocalColumn {
  readonly label: string | null;
  readonly vector: Vector;
}

function localColumn(name: string, vector: Vector): [ColumnRef, Expr] {
  const floats = valueType(vector.dtype).kind === "float" ? (vector.values as Float64Array) : null;
  let finite = true;
  if (floats) for (let row = 0; finite && row < floats.length; row++) finite = Number.isFinite(floats[row]);
  const made = column(name, vector.dtype, { nullable: vector.validity !== null, finite });
  return [made, !finite && floats?.includes(Number.NaN) ? nanToNull(made) : made];
}

// Past this, proving the labels unique costs more than it is likely to save.
const MOST_LABELS_CHECKED = 100_000;

/** Whether no label repeats; undefined if there are too many to check. */
export function allDistinct(levels: readonly LocalColumn[]): boolean | undefined {
  const { length } = levels[0].vector;
  if (length > MOST_LABELS_CHECKED) return undefined;
  const keyAt = (row: number): string => JSON.stringify(levels.map(({ vector }) => physicalAt(vector, row)?.toString() ?? null));
  return new Set(Array.from({ length }, (_, row) => keyAt(row))).size === length;
}

/** A table of values in memory. With no `index` levels it gets a default index. */
export function localTable(
  columns: readonly LocalColumn[],
  index: readonly LocalColumn[] = [],
  length = (columns[0] ?? index[0])?.vector.length ?? 0,
): Table {
  const all = [...columns, ...index];
  const uneven = all.find(({ vector }) => vector.length !== length);
  if (uneven) {
    const what = index.includes(uneven) ? "The index" : `Column ${quote(uneven.label)}`;
    throw invalidArgument(`${what} has ${uneven.vector.length} values, but the frame has ${length} rows.`);
  }
  const names = storageNames(all.map(({ label }, i) => label ?? (i < columns.length ? "value" : "index")));
  const made = all.map(({ vector }, i) => localColumn(names[i], vector));
  const batch = { length, vectors: all.map(({ vector }) => vector) };
  const scan = scanRows(
    { kind: "local", name: "data", owner: currentOwner(), batch },
    made.map(([stored]) => stored),
  );
  const fields = all.map(({ label }, i) => field(label, made[i][1]));
  const table = scanTable(scan, fields.slice(0, columns.length));
  return index.length ? { ...table, index: fields.slice(columns.length), uniqueIndex: allDistinct(index) ?? false } : table;
}

/** A Series of a user's list, with a default index. */
export function listTable(values: unknown, label: string | null = null, dtype?: string | DType): Table {
  if (!isArrayLike(values)) throw invalidArgument(`Expected an array of values, not ${quote(values)}.`);
  return localTable([{ label, vector: toVector(values, dtype) }]);
}

// Maps the cached rows of a table of JavaScript values back to that table, and each cached expression to its original.
const origins = new WeakMap<Plan, { readonly table: Table; readonly exprs: ReadonlyMap<Expr, Expr> }>();

/** Records that `kept` is a cached copy of `table`, so that its values can still be read from memory with no query. */
export function rememberOrigin(table: Table, kept: Table): void {
  if (table.rows.kind !== "scan" || kept.rows.kind !== "scan" || kept.rows === table.rows || knownLength(table) === null) return;
  const before = [...table.index, ...table.columns];
  const exprs = new Map([...kept.index, ...kept.columns].map(({ expr }, i) => [expr, before[i].expr]));
  origins.set(kept.rows, { table, exprs: exprs.set(kept.rows.rowNumber, table.rows.rowNumber) });
}

/** The values of a scan's column, if they are in memory, in the order in which they were given. */
export function scannedValues(rows: Plan, expr: Expr): Vector | null {
  const origin = origins.get(rows);
  const before = origin?.exprs.get(expr);
  if (origin && before) return scannedValues(origin.table.rows, before);
  if (rows.kind !== "scan" || rows.source.kind !== "local") return null;
  if (expr === rows.rowNumber) return buildVector(INT64, rows.source.batch.length, BigInt);
  return rows.source.batch.vectors[rows.columns.indexOf(expr as ColumnRef)] ?? null;
}

function isInGivenOrder({ rows, order }: Table): boolean {
  if (rows.kind !== "scan" || order.length !== 1 || order[0].expr !== rows.position || order[0].descending) return false;
  const origin = origins.get(rows);
  return !origin || isInGivenOrder(origin.table);
}

/** The values of `expr` in row order, when they are in memory and nothing has filtered or sorted them. */
export function localValues(table: Table, expr: Expr): Vector | null {
  return isInGivenOrder(table) ? scannedValues(table.rows, expr) : null;
}

/** `localValues` as an array of JavaScript values. */
export function localArray(table: Table, expr: Expr): unknown[] | null {
  const vector = localValues(table, expr);
  return vector && vectorToArray(vector);
}

/** The number of rows, if it is known without running anything. */
export function knownLength({ rows }: Pick<Table, "rows">): number | null {
  if (rows.kind === "unit") return 1;
  if (rows.kind !== "scan") return null;
  const origin = origins.get(rows);
  if (origin) return knownLength(origin.table);
  return rows.source.kind === "range" ? rows.source.length : rows.source.kind === "local" ? rows.source.batch.length : null;
}

/** One `int64` column, `id`, from `start` up to but not including `end`. */
export function rangeTable(start: number, end: number, step: number, owner: Owner | null = currentOwner()): Table {
  if (step === 0) throw invalidArgument("The step of a range must not be 0.");
  const scan = scanRows({ kind: "range", name: "ids", owner, length: Math.max(0, Math.ceil((end - start) / step)) }, []);
  const stride = int(step);
  return scanTable(scan, [field("id", plus(isLiteral(stride, 1n) ? scan.rowNumber : times(scan.rowNumber, stride), int(start)))]);
}
