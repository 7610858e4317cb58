import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { asList, entriesOf } from "../../options/arguments.js";
import { parseDType } from "../../plan/parse-dtype.js";
import { type Field, findColumn, getColumn, type Table, toLabel } from "../../plan/table.js";
import { isStandardSchema } from "../../udf/verdicts.js";
import { withDefaultIndex } from "../../verbs/construct/tables.js";
import { frameOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { type Conversion, conversionTo, losslessAmong, requireLossless } from "./dtypes.js";
import { probe, throughStandard } from "./standard.js";

// The `schema` option of every reader. It works on the table that was read, so it is the same for every format and source.

export interface ReaderSchema {
  /** The dtypes for a reader of text to use, for those of these columns that it finds. */
  readonly textDtypes: ReadonlyMap<string, string>;
  /** The columns that it is to read as times, by its own `dateFormat` and `dayfirst`. */
  readonly textDates?: readonly string[];
  /** Converts and checks the table that was read. */
  apply(table: Table, run: RunOptions): Promise<Table>;
}

/** One kind of schema. `apply` gets a table in which each of `labels` that exists is a column. */
interface Rules extends ReaderSchema {
  readonly labels: readonly string[];
}

/** What is needed of a `DataFrameSchema`, which this layer cannot import. */
interface Validator {
  readonly columns: Readonly<Record<string, { dtype: string | null; coerce: boolean; regex: boolean }>>;
  readonly options: { readonly coerce: boolean };
  validate(frame: object, run: RunOptions): Promise<object>;
}

const isValidator = (schema: Partial<Validator>): schema is Validator =>
  typeof schema.validate === "function" && typeof schema.columns === "object";

function dtypeRules(entries: readonly [unknown, unknown][]): Rules {
  const dtypes = new Map(entries.map(([label, dtype]) => [toLabel(label), dtype as string]));
  for (const dtype of dtypes.values()) if (dtype !== "category") parseDType(dtype);
  return {
    labels: [...dtypes.keys()],
    textDtypes: dtypes,
    async apply(table, run) {
      const conversions = [...dtypes].map(([label, dtype]) => conversionTo(dtype, getColumn(table, label), table));
      await requireLossless(conversions, table, run);
      return { ...table, columns: conversions.map(({ field }) => field) };
    },
  };
}

/** Converts those columns that lose no value by it. The others stay as they are, for the schema to report. */
async function convertedIfLossless(dtypes: ReadonlyMap<string, string>, table: Table, run: RunOptions): Promise<Table> {
  const possible = table.columns.flatMap((column): Conversion[] => {
    const dtype = dtypes.get(column.label as string);
    try {
      return dtype ? [conversionTo(dtype, column, table)] : [];
    } catch (error) {
      if (error instanceof PintailError) return [];
      throw error;
    }
  });
  const converted = new Map((await losslessAmong(possible, table, run)).map(({ field }) => [field.label, field]));
  return { ...table, columns: table.columns.map((column) => converted.get(column.label) ?? column) };
}

type Declared = Iterable<readonly [label: string, dtype: string | null]>;

function labelsOfKind(declared: Declared, kinds: readonly string[]): string[] {
  return [...declared].flatMap(([label, dtype]) =>
    dtype && dtype !== "category" && kinds.includes(parseDType(dtype).kind) ? [label] : [],
  );
}

/** A reader must know which columns are text: after it has made a number of "1.50", the text is lost. */
const onlyText = (declared: Declared): Map<string, string> =>
  new Map(labelsOfKind(declared, ["str"]).map((label) => [label, "str"]));

function validatorRules(schema: Validator): Rules {
  const named = Object.entries(schema.columns).filter(([, { regex }]) => !regex);
  const uncoerced = named.flatMap(([label, { dtype, coerce }]) =>
    dtype && !coerce && !schema.options.coerce ? [[label, dtype] as const] : [],
  );
  return {
    labels: named.map(([label]) => label),
    textDtypes: onlyText(named.map(([label, { dtype }]) => [label, dtype])),
    textDates: labelsOfKind(uncoerced, ["date", "datetime"]),
    apply: async (table, run) =>
      tableOf(await schema.validate(frameOf(await convertedIfLossless(new Map(uncoerced), table, run)), run)),
  };
}

async function standardRules(schema: StandardSchemaV1): Promise<Rules> {
  const keys = await probe(schema);
  const labels = [...keys.keys()];
  return {
    labels,
    textDtypes: onlyText(keys),
    textDates: labelsOfKind(keys, ["datetime"]),
    async apply(table, run) {
      const dates = [...keys].flatMap(([label, dtype]) =>
        dtype === "datetime64" && findColumn(table, label)?.expr.dtype.kind === "str" ? [[label, dtype] as const] : [],
      );
      return throughStandard(schema, labels, await convertedIfLossless(new Map(dates), table, run), run);
    },
  };
}

function rulesOf(schema: unknown): Rules | Promise<Rules> {
  if (isStandardSchema(schema)) return standardRules(schema);
  if (isValidator(schema as object)) return validatorRules(schema as Validator);
  const entries = entriesOf(schema);
  if (entries) return dtypeRules(entries);
  throw invalidArgument(`schema is a dtype for each column, a DataFrameSchema or a Standard Schema, not ${quote(schema)}.`);
}

/**
 * Applies the rules to the index levels that they name as well. The frame's type has such a level as a column unless
 * `indexCol` names it, so a level that only the file's metadata asks for becomes a column.
 */
async function applyWithLevels(rules: Rules, read: Table, indexCol: readonly unknown[], run: RunOptions): Promise<Table> {
  const named = read.index.filter(({ label }) => label !== null && rules.labels.includes(label) && !findColumn(read, label));
  const unasked = named.filter(({ label }) => !indexCol.includes(label));
  if (unasked.length && indexCol.length)
    throw invalidArgument(`The schema has the column ${quote(unasked[0].label)}, so indexCol must give it by its label.`);
  const levels = read.index.filter((level) => !unasked.includes(level));
  const opened = {
    ...read,
    index: levels,
    uniqueIndex: read.uniqueIndex && !unasked.length,
    columns: [...named, ...read.columns],
  };
  const table = await rules.apply(levels.length ? opened : withDefaultIndex(opened), run);
  const converted = (level: Field): Field | undefined =>
    named.some(({ label }) => label === level.label) ? findColumn(table, level.label as string) : undefined;
  const index = table.index.map((level) => converted(level) ?? level);
  const uniqueIndex = table.uniqueIndex && index.every((level, i) => level === table.index[i]);
  return { ...table, index, uniqueIndex, columns: table.columns.filter((column) => !index.includes(column)) };
}

/** Checks a reader's `schema` option, before anything is read. Without one, `apply` changes nothing. */
export async function readerSchema(given: { readonly schema?: unknown; readonly indexCol?: unknown }): Promise<ReaderSchema> {
  if (given.schema === undefined || given.schema === null) return { textDtypes: new Map(), apply: async (table) => table };
  const rules = await rulesOf(given.schema);
  const indexCol = given.indexCol === false ? [] : asList(given.indexCol ?? []);
  return { ...rules, apply: (table, run) => applyWithLevels(rules, table, indexCol, run) };
}
