import type * as arrow from "apache-arrow";
import { arrowDictionary, vectorFromArrow } from "../../engine/arrow/read.js";
import { dtypeOfField, fieldName, TYPE } from "../../engine/arrow/types.js";
import { keyOf } from "../../engine/arrow/write.js";
import { PintailError, quote } from "../../errors.js";
import { type DType, INT64, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { mapColumns, type Table } from "../../plan/table.js";
import { comparePhysical } from "../../plan/value.js";
import { buildVector, physicalAt, restated, type Vector } from "../../plan/vector.js";
import { copyVectors } from "../../plan/vector-concat.js";
import { toCategory } from "../../verbs/category/encode.js";
import type { LocalData } from "../../verbs/construct/local.js";
import { categoryOf, localTable } from "../../verbs/construct/tables.js";
import { readMetadata, type Stored } from "../interchange/metadata.js";
import { objectVectorFromText } from "../interchange/objects.js";
import { type Choice, restoredType, splitIndex, usableRange } from "../interchange/restore.js";

// Past this, a dictionary whose order means nothing is left for the engine to sort, if anything asks.
const MOST_SORTED_CATEGORIES = 1000;

/** Whether this is a table or a record batch of any copy of apache-arrow. */
export function isArrowTable(value: unknown): value is arrow.Table | arrow.RecordBatch {
  const { schema, batches, data } = (value ?? {}) as arrow.Table & { data: arrow.Data };
  return Array.isArray(schema?.fields) && (Array.isArray(batches) || Array.isArray(data?.children));
}

export function storedMetadata({ metadata }: arrow.Schema): Stored {
  return readMetadata(metadata?.get("pandas"), metadata?.get("pintail"));
}

/** apache-arrow turns an empty name that it read from bytes into "null". The metadata tells which it was. */
export function fieldNames({ fields }: arrow.Schema, { labels }: Stored): string[] {
  return fields.map(fieldName).map((name) => (name === "null" && labels.has("") && !labels.has(name) ? "" : name));
}

/** Reads one column batch after batch, and learns its categories on the way. */
export class ColumnReader {
  /** That of the vectors: for a dictionary, that of its values. */
  readonly dtype: DType;
  readonly name: string;
  readonly isDictionary: boolean;
  readonly #isOrdered: boolean;
  readonly #keepsOrder: boolean;
  readonly #isMixed: boolean;
  readonly #dictionaries = new Set<Vector>();

  constructor(name: string, field: arrow.Field, stored: Stored) {
    const { type } = field;
    this.name = name;
    this.#isOrdered = (type as arrow.Dictionary).isOrdered === true;
    const [own, wanted] = [this.#named(() => dtypeOfField(field)), stored.dtypes.get(this.name)];
    this.dtype = wanted ? restoredType(own, valueType(wanted)) : own;
    this.isDictionary = type.typeId === TYPE.dictionary;
    this.#keepsOrder = this.#isOrdered || stored.hints.get(this.name)?.category !== undefined;
    this.#isMixed = this.dtype.kind === "object";
  }

  #named<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof PintailError
        ? new PintailError(error.code, `In column ${quote(this.name)}: ${error.message}`)
        : error;
    }
  }

  /** The vector may share the data's memory. */
  read(data: arrow.Data): Vector {
    return this.#named(() => {
      if (this.isDictionary) this.#dictionaries.add(arrowDictionary(data));
      if (!data.length) return buildVector(this.dtype, 0, () => null);
      return this.#isMixed ? objectVectorFromText(vectorFromArrow(data)) : vectorFromArrow(data, this.dtype);
    });
  }

  /**
   * The dtype once all is read, here and by `later`.
   * apache-arrow makes a dictionary of any text, in order of appearance; such ones are sorted.
   */
  finalType(later: readonly ColumnReader[] = []): DType {
    const dictionaries = [this, ...later].flatMap((reader) => [...reader.#dictionaries]);
    if (!this.isDictionary || (!this.#keepsOrder && dictionaries.some(({ length }) => length > MOST_SORTED_CATEGORIES)))
      return this.dtype;
    const distinct = new Map<unknown, Physical>();
    for (const dictionary of dictionaries) {
      for (let row = 0; row < dictionary.length; row++) {
        const value = physicalAt(dictionary, row);
        if (value !== null && !Number.isNaN(value)) distinct.set(keyOf(value), value);
      }
    }
    const categories = [...distinct.values()];
    return categoryOf(this.#keepsOrder ? categories : categories.sort(comparePhysical), this.dtype, this.#isOrdered);
  }
}

/** A copy of an Arrow table's rows, under the index that its metadata describes. `lazy` lists the dictionaries left as plain values. */
function localFromArrow(
  table: arrow.Table | arrow.RecordBatch,
  choice: Choice = {},
): LocalData & { readonly lazy: ReadonlySet<string | null> } {
  const [stored, batches, length] = [storedMetadata(table.schema), "batches" in table ? table.batches : [table], table.numRows];
  const fields = fieldNames(table.schema, stored).map((name, position) => ({ label: name as string | null, name, position }));
  const split = splitIndex(fields, stored, choice);
  const lazy = new Set<string | null>();
  const copy = ({ label, name, position }: (typeof fields)[number]): LocalData["columns"][number] => {
    const reader = new ColumnReader(name, table.schema.fields[position], stored);
    const parts = batches.map(({ data }) => reader.read(data.children[position])).filter((part) => part.length);
    const dtype = reader.finalType();
    if (reader.isDictionary && dtype.kind !== "category") lazy.add(label);
    return { label, vector: restated(copyVectors(reader.dtype, parts), dtype) };
  };
  const range = usableRange(split.range, length);
  const index = range
    ? [{ label: range.label, vector: buildVector(INT64, length, (row) => BigInt(range.start + row * range.step)) }]
    : split.index.map(copy);
  lazy.clear();
  return { length, index, columns: split.columns.map(copy), columnAxis: stored.columnAxis, lazy };
}

export function tableFromArrow(source: arrow.Table | arrow.RecordBatch, choice: Choice): Table {
  const { length, index, columns, columnAxis, lazy } = localFromArrow(source, choice);
  const table = { ...localTable(columns, index, length), columnAxis };
  return mapColumns(table, (expr, { label }) => (lazy.has(label) ? toCategory(table, expr) : expr));
}
