import { zoneFromArrow, zoneToArrow } from "../../engine/arrow/types.js";
import { PintailError } from "../../errors.js";
import { text } from "../../plan/build.js";
import { type ColumnAxis, isPlainAxis, levelsOf, padLabel } from "../../plan/column-axis.js";
import { BOOL, DATE, DATETIME, type DType, dtypeName, STR, TIMEDELTA, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { heldPart, type LabelPart, type LabelParts, textPart } from "../../plan/label-parts.js";
import { parseDType } from "../../plan/parse-dtype.js";
import { storedPeriodType } from "../../plan/period.js";
import { toPhysical } from "../../plan/value.js";
import { constantValue } from "../../verbs/time/constant.js";
import { toTimedeltas } from "../../verbs/time/to-time.js";
import { type DTypeJson, dtypeFromJson, dtypeToJson, valueFromJson, valueToJson } from "./dtype-json.js";

// The column axis in stored metadata. pandas keeps each label as text, and a dtype for each level to read the text by.
// pintail's own form is exact: it also has mixed levels, categories and booleans, which pandas' cannot give back.

/** An entry of pandas' `column_indexes`. */
export interface PandasLevel {
  readonly name: unknown;
  readonly field_name?: unknown;
  readonly pandas_type: string;
  readonly numpy_type: string;
  readonly metadata: { readonly timezone?: string | null; readonly encoding?: string } | null;
}

/** The entry by which pyarrow restores a level. For periods, dates and lengths of time, that is not the one it writes itself. */
function pandasLevelType(dtype: DType, hasGaps: boolean): Omit<PandasLevel, "name"> {
  const entry = (
    pandas_type: string,
    numpy_type = pandas_type,
    metadata: PandasLevel["metadata"] = null,
  ): Omit<PandasLevel, "name"> => ({
    pandas_type,
    numpy_type,
    metadata,
  });
  if (dtype.kind === "int" || dtype.kind === "float") return entry(hasGaps ? "float64" : dtypeName(dtype));
  if (dtype.kind === "timedelta") return entry("timedelta64[us]");
  if (dtype.kind === "period") return entry("unicode", dtypeName(dtype));
  if (dtype.kind === "date") return entry("datetime64[us]");
  if (dtype.kind !== "datetime") return entry("unicode", "str", { encoding: "UTF-8" });
  const numpy = `datetime64[${dtype.nanos ? "ns" : "us"}]`;
  return dtype.zone === null ? entry(numpy) : entry("datetimetz", numpy, { timezone: zoneToArrow(dtype.zone) });
}

export function pandasLevels(axis: ColumnAxis): PandasLevel[] {
  return levelsOf(axis).map(({ dtype, values }, level) => ({
    name: axis.names[level],
    field_name: axis.names[level],
    ...pandasLevelType(valueType(dtype), values.includes(null)),
  }));
}

/** A label as pandas stores it: its text, or with several levels the tuple of texts as Python prints it. */
export function pandasLabel(parts: LabelParts): string {
  const texts = parts.map(({ value, text: written }) => (value === null ? "nan" : written));
  const quoted = (part: string): string => `'${JSON.stringify(part).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
  return texts.length === 1 ? texts[0] : `(${texts.map(quoted).join(", ")})`;
}

/** The texts in a tuple that Python printed; null if it is none. */
export function tupleTexts(tuple: string): string[] | null {
  const parts = [...tuple.matchAll(/'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/g)].map((match) =>
    (match[1] ?? match[2]).replace(/\\(['"\\])/g, "$1"),
  );
  return /^\(.*\)$/s.test(tuple) && parts.length ? parts : null;
}

function levelDType({ pandas_type, numpy_type, metadata }: PandasLevel): DType {
  if (pandas_type === "datetimetz") return { kind: "datetime", zone: zoneFromArrow(metadata?.timezone) };
  if (pandas_type === "categorical") return STR;
  if (pandas_type === "date") return DATE;
  if (/^(u?int(8|16|32|64)|float(32|64))$/.test(numpy_type)) return parseDType(numpy_type);
  const [, kind, freq] = /^(\w+?)(?:64)?(?:\[(.+)\])?$/.exec(numpy_type) ?? [];
  if (kind === "period") return storedPeriodType(freq);
  return kind === "datetime" ? DATETIME : kind === "timedelta" ? TIMEDELTA : kind === "bool" ? BOOL : STR;
}

function readValue(written: string, dtype: DType): Physical | undefined {
  if (/^(nan|NaT)$/.test(written)) return null;
  if (dtype.kind === "bool") return written === "True";
  if (dtype.kind === "int") return /^-?\d+$/.test(written) ? toPhysical(BigInt(written), dtype) : undefined;
  if (dtype.kind === "float") return toPhysical(Number(written.replace("inf", "Infinity")), dtype) ?? undefined;
  if (dtype.kind === "timedelta") return constantValue(toTimedeltas({ label: null, expr: text(written) }, {}));
  return toPhysical(written, dtype);
}

/** Text that is no value of the level's dtype, as in a column that another tool added, stays text. */
function readPart(written: string, dtype: DType): LabelPart {
  try {
    const value = dtype.kind === "str" ? undefined : readValue(written, dtype);
    return value === undefined ? textPart(written) : { ...heldPart(value, dtype), text: written };
  } catch (error) {
    if (error instanceof PintailError) return textPart(written);
    throw error;
  }
}

/** `columns` has each column's text label, and the name that pandas stored for it. Undefined if the axis is plain. */
export function axisFromPandas(
  levels: readonly PandasLevel[],
  columns: readonly (readonly [string, string])[],
): ColumnAxis | undefined {
  if (!levels.length) return undefined;
  const dtypes = levels.map(levelDType);
  const partsOf = (name: string): LabelParts => {
    const texts = (levels.length > 1 && tupleTexts(name)?.slice(0, levels.length)) || [name];
    return padLabel(
      texts.map((written, level) => readPart(written, dtypes[level])),
      levels.length,
    );
  };
  const axis = {
    names: levels.map(({ name }) => (name === null || name === undefined ? null : String(name))),
    labels: new Map(columns.map(([label, name]) => [label, partsOf(name)])),
  };
  return isPlainAxis(axis) ? undefined : axis;
}

/** Each part of a label is the position of its dtype in `dtypes`, its value and its text. */
export interface AxisJson {
  readonly names: readonly (string | null)[];
  readonly dtypes: readonly DTypeJson[];
  readonly labels: readonly (readonly [label: string, ...parts: (readonly [number, unknown, string])[]])[];
}

export function axisToJson({ names, labels }: ColumnAxis): AxisJson {
  const dtypes = [...new Set([...labels.values()].flatMap((parts) => parts.map(({ dtype }) => dtype)))];
  const written = ({ dtype, value, text: shown }: LabelPart): [number, unknown, string] => [
    dtypes.indexOf(dtype),
    valueToJson(value),
    shown,
  ];
  return { names, dtypes: dtypes.map(dtypeToJson), labels: [...labels].map(([label, parts]) => [label, ...parts.map(written)]) };
}

/** Throws if the JSON is not an axis. */
export function axisFromJson(json: AxisJson): ColumnAxis {
  const dtypes = json.dtypes.map(dtypeFromJson);
  const names = json.names.map((name) => (name === null ? null : String(name)));
  const read = ([at, value, shown]: readonly [number, unknown, string]): LabelPart => ({
    dtype: dtypes[at],
    value: valueFromJson(value, valueType(dtypes[at])),
    text: String(shown),
  });
  if (!names.length || json.labels.some((entry) => entry.length !== names.length + 1)) throw new RangeError("uneven labels");
  return { names, labels: new Map(json.labels.map(([label, ...parts]) => [String(label), parts.map(read)])) };
}
