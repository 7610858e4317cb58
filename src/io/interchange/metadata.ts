import { zoneFromArrow, zoneToArrow } from "../../engine/arrow/types.js";
import { PintailError } from "../../errors.js";
import type { ColumnAxis } from "../../plan/column-axis.js";
import { type DType, dtypeName, holdsPeriods, NULL, TIMEDELTA } from "../../plan/dtype.js";
import { joinLabels, type LabelParts } from "../../plan/label-parts.js";
import { storedPeriodType } from "../../plan/period.js";
import {
  type AxisJson,
  axisFromJson,
  axisFromPandas,
  axisToJson,
  type PandasLevel,
  pandasLabel,
  pandasLevels,
  tupleTexts,
} from "./axis-metadata.js";
import { type DTypeJson, dtypeFromJson, dtypeToJson } from "./dtype-json.js";

// What a flat table of columns needs to be a frame again: pandas' metadata, and pintail's own beside it.

// Version 2 added the column axis and periods. Data with neither is still written as version 1, which every release reads.
const VERSION = 2;

/** A stored column or index level: its name in the file or table, and its label in the frame. */
export interface StoredName {
  readonly field: string;
  readonly label: string | null;
}

export interface StoredColumn extends StoredName {
  readonly dtype: DType;
  /** The column axis that has its label. Absent for an index level, and where the axis is plain. */
  readonly axis?: ColumnAxis;
}

/** An index that is stored as its bounds. */
export interface RangeIndex {
  readonly label: string | null;
  readonly start: number;
  readonly stop: number;
  readonly step: number;
}

/** What a writer says of a column whose stored type does not say it all. */
export interface ColumnHint {
  /** Where it has no opinion, the `null` dtype. */
  readonly dtype: DType;
  /** For each leaf of the column, Arrow's unit if it is a duration. */
  readonly units?: readonly (number | null)[];
  readonly category?: { readonly ordered: boolean; readonly count?: number };
}

export interface Stored {
  readonly levels: readonly StoredName[];
  readonly range: RangeIndex | null;
  readonly columnAxis?: ColumnAxis;
  /** The rest go by field. */
  readonly labels: ReadonlyMap<string, string>;
  readonly hints: ReadonlyMap<string, ColumnHint>;
  /** From pintail's own metadata. */
  readonly dtypes: ReadonlyMap<string, DType>;
}

const NOTHING_STORED: Stored = { levels: [], range: null, labels: new Map(), hints: new Map(), dtypes: new Map() };

interface PandasColumn {
  readonly name: unknown;
  readonly field_name?: string | null;
  readonly pandas_type: string;
  readonly numpy_type: string;
  readonly metadata: {
    timezone?: string | null;
    num_categories?: number;
    ordered?: boolean;
    precision?: number;
    scale?: number;
  } | null;
}

interface PandasJson {
  readonly index_columns: readonly (string | { kind: string; name: unknown; start: number; stop: number; step: number })[];
  readonly column_indexes?: readonly PandasLevel[];
  readonly columns: readonly PandasColumn[];
}

interface OwnJson {
  readonly version: number;
  readonly index: readonly string[];
  readonly columns: readonly (StoredName & { readonly dtype: DTypeJson })[];
  readonly columnAxis?: AxisJson;
}

function pandasType(dtype: DType): Omit<PandasColumn, "name"> {
  const entry = (
    pandas_type: string,
    numpy_type = "object",
    metadata: PandasColumn["metadata"] = null,
  ): Omit<PandasColumn, "name"> => ({ pandas_type, numpy_type, metadata });
  switch (dtype.kind) {
    case "int":
    case "float":
    case "bool":
      return entry(dtypeName(dtype), dtypeName(dtype));
    case "datetime": {
      const numpy = `datetime64[${dtype.nanos ? "ns" : "us"}]`;
      return dtype.zone === null ? entry("datetime", numpy) : entry("datetimetz", numpy, { timezone: zoneToArrow(dtype.zone) });
    }
    case "timedelta":
      return entry("timedelta", "timedelta64[us]");
    case "period":
      return entry("object", dtypeName(dtype));
    case "decimal":
      return entry("decimal", "object", { precision: dtype.precision, scale: dtype.scale });
    case "category": {
      if (dtype.categories.kind !== "literal") return pandasType(dtype.value);
      const count = (dtype.categories.value as unknown[]).length;
      return entry("categorical", count < 2 ** 7 ? "int8" : count < 2 ** 15 ? "int16" : "int32", {
        num_categories: count,
        ordered: dtype.ordered,
      });
    }
    case "list":
      return entry(`list[${pandasType(dtype.item).pandas_type}]`);
    default:
      return entry({ str: "unicode", binary: "bytes", date: "date" }[dtype.kind as string] ?? "object");
  }
}

const axisAmong = (columns: readonly StoredColumn[]): ColumnAxis | undefined => columns.find(({ axis }) => axis)?.axis;

/** The value of the key `pandas`. `index` names the fields that are index levels; with none, `length` gives a range. */
export function pandasMetadata(columns: readonly StoredColumn[], index: readonly string[], length?: number): string {
  const range = length === undefined ? [] : [{ kind: "range", name: null, start: 0, stop: length, step: 1 }];
  const columnAxis = axisAmong(columns);
  const nameOf = ({ label, axis }: StoredColumn): string | null =>
    axis ? pandasLabel(axis.labels.get(label as string) as LabelParts) : label;
  return JSON.stringify({
    index_columns: index.length ? index : range,
    column_indexes: columnAxis ? pandasLevels(columnAxis) : [],
    columns: columns.map((column) => ({ name: nameOf(column), field_name: column.field, ...pandasType(column.dtype) })),
    creator: { library: "pintail" },
    pandas_version: "3.0.0",
  });
}

/** The value of the key `pintail`. */
export function ownMetadata(columns: readonly StoredColumn[], index: readonly string[]): string {
  const described = columns.map(({ field, label, dtype }) => ({ field, label, dtype: dtypeToJson(dtype) }));
  const axis = axisAmong(columns);
  const version = axis || columns.some(({ dtype }) => holdsPeriods(dtype)) ? VERSION : 1;
  return JSON.stringify({ version, index, columns: described, columnAxis: axis && axisToJson(axis) } satisfies OwnJson);
}

function hintOf({ pandas_type, numpy_type, metadata }: PandasColumn): ColumnHint {
  const unit = ["s", "ms", "us", "ns"].indexOf(/^timedelta64\[(\w+)\]$/.exec(numpy_type)?.[1] ?? "");
  if (unit >= 0) return { dtype: TIMEDELTA, units: [unit] };
  const freq = /^period\[(.+)\]$/.exec(numpy_type)?.[1];
  if (freq) return { dtype: storedPeriodType(freq) };
  if (pandas_type === "categorical")
    return { dtype: NULL, category: { ordered: metadata?.ordered === true, count: metadata?.num_categories } };
  return { dtype: pandas_type === "datetimetz" ? { kind: "datetime", zone: zoneFromArrow(metadata?.timezone) } : NULL };
}

function fromPandas({ index_columns, column_indexes, columns }: PandasJson): Omit<Stored, "dtypes"> {
  const labelOf = (name: unknown): string | null =>
    name === null || name === undefined || /^__index_level_\d+__$/.test(String(name)) ? null : String(name);
  const byField = new Map(columns.map((column) => [column.field_name ?? String(column.name), column]));
  const hasLevels = (column_indexes?.length ?? 0) > 1;
  const textOf = (field: string, name: unknown): string =>
    hasLevels ? joinLabels(tupleTexts(field) ?? [field]) : (labelOf(name) ?? field);
  const named = [...byField].filter(([field]) => !index_columns.includes(field));
  const [first] = index_columns;
  const isRange =
    index_columns.length === 1 && typeof first === "object" && [first.start, first.stop, first.step].every(Number.isSafeInteger);
  return {
    levels: index_columns.flatMap((field) =>
      typeof field === "string" ? [{ field, label: labelOf(byField.has(field) ? byField.get(field)?.name : field) }] : [],
    ),
    range: isRange ? { label: labelOf(first.name), start: first.start, stop: first.stop, step: first.step } : null,
    labels: new Map([...byField].map(([field, { name }]) => [field, textOf(field, name)])),
    columnAxis: axisFromPandas(
      column_indexes ?? [],
      named.map(([field, { name }]) => [textOf(field, name), String(name ?? field)]),
    ),
    hints: new Map([...byField].map(([field, column]) => [field, hintOf(column)])),
  };
}

function fromOwn({ version, index, columns, columnAxis }: OwnJson): Stored {
  if (version > VERSION)
    throw new PintailError(
      "UNSUPPORTED",
      `A newer pintail wrote this data (format ${version}; this one reads up to ${VERSION}). Upgrade pintail.`,
    );
  const labels = new Map(columns.flatMap(({ field, label }) => (typeof label === "string" ? [[field, label] as const] : [])));
  return {
    ...NOTHING_STORED,
    levels: index.map((field) => ({ field, label: labels.get(field) ?? null })),
    labels,
    columnAxis: columnAxis && axisFromJson(columnAxis),
    dtypes: new Map(columns.map(({ field, dtype }) => [field, dtypeFromJson(dtype)])),
  };
}

/** Metadata that makes no sense is passed over, since the columns can be read without it. */
function parsed<J, T>(text: string | null | undefined, read: (json: J) => T): T | null {
  try {
    return text ? read(JSON.parse(text)) : null;
  } catch (error) {
    if (error instanceof PintailError && error.code === "UNSUPPORTED") throw error;
    return null;
  }
}

export function readMetadata(pandas: string | null | undefined, own: string | null | undefined): Stored {
  const exact = parsed(own, fromOwn);
  const stored = { ...NOTHING_STORED, ...exact, ...parsed(pandas, fromPandas) };
  return exact?.columnAxis
    ? { ...stored, columnAxis: exact.columnAxis, labels: new Map([...stored.labels, ...exact.labels]) }
    : stored;
}
