import { invalidArgument, quote } from "../errors.js";
import type { DataFrame } from "../frame/dataframe.js";
import { asList, checkOptions, entriesOf, flag, oneOf, string } from "../options/arguments.js";
import type { Stated } from "../options/nulls.js";
import { toLabel } from "../plan/table.js";
import { type Check, type Checks, checkList } from "./check.js";
import { Column, type ColumnRules, type FieldRules, type IndexRules, toLevel } from "./column.js";

export type Strictness = boolean | "filter";

export interface SchemaOptions<Strict = Strictness> {
  /** Its name in messages. */
  readonly name?: string | null;
  /** An `Index`, or one for each level, in order. */
  readonly index?: FieldRules | readonly FieldRules[] | null;
  /** Checks on the whole frame. A built-in one applies to every column. */
  readonly checks?: Checks<DataFrame> | null;
  /** `true` fails on columns that the schema does not name, and `"filter"` drops them. */
  readonly strict?: Strict | null;
  /** The columns must come in the schema's order. */
  readonly ordered?: boolean | null;
  /** Columns that are unique together, or several lists of them. */
  readonly unique?: string | readonly string[] | readonly (readonly string[])[] | null;
  /** Which of several equal rows fail. Default: `"all"`. */
  readonly reportDuplicates?: "all" | "exclude_first" | "exclude_last" | null;
  /** Coerces every column and level that has a dtype. */
  readonly coerce?: boolean | null;
  /** `validate` drops the rows that fail. It still throws on failures that belong to no row. */
  readonly dropInvalidRows?: boolean | null;
}

/** A schema's options, checked, with every default stated. */
export interface SchemaSettings extends Required<Stated<SchemaOptions>> {
  readonly index: readonly IndexRules[] | null;
  readonly checks: readonly Check[];
  readonly unique: readonly (readonly string[])[];
}

/** The state of a DataFrameSchema. */
export interface SchemaSpec {
  readonly columns: ReadonlyMap<string, ColumnRules>;
  readonly settings: SchemaSettings;
}

/** The test of the labels that a `regex` column stands for. */
export function labelPattern(name: string): RegExp {
  try {
    return new RegExp(`^(?:${new RegExp(name).source})`);
  } catch {
    throw invalidArgument(`The column name ${quote(name)} has regex set, but is not a regular expression.`);
  }
}

export function columnMap(columns: unknown): Map<string, ColumnRules> {
  const entries = entriesOf(columns);
  if (!entries) throw invalidArgument(`A schema's columns are an object or a Map of Columns, not ${quote(columns)}.`);
  return new Map(
    entries.map(([name, column]) => {
      if (!(column instanceof Column))
        throw invalidArgument(`The column ${quote(name)} must be a Column, such as new Column("int64"), not ${quote(column)}.`);
      if (column.regex) labelPattern(toLabel(name));
      return [toLabel(name), column];
    }),
  );
}

function uniqueKeys(unique: unknown): string[][] {
  const listed = asList(unique);
  const keys = listed.some(Array.isArray) ? listed.map(asList) : [listed];
  return keys.filter((key) => key.length).map((key) => key.map(toLabel));
}

const OPTIONS = [
  "name",
  "index",
  "checks",
  "strict",
  "ordered",
  "unique",
  "reportDuplicates",
  "coerce",
  "dropInvalidRows",
] as const;

export function schemaSettings(options: SchemaOptions | undefined): SchemaSettings {
  const given = checkOptions("DataFrameSchema", options, OPTIONS);
  const { name = null, index = null, reportDuplicates = "all" } = given;
  return {
    name: name === null ? null : string("name", name),
    index: index === null ? null : asList(index).map(toLevel),
    checks: checkList(given.checks ?? []),
    strict: oneOf("strict", given.strict ?? false, [true, false, "filter"]),
    ordered: flag("ordered", given.ordered ?? false),
    unique: uniqueKeys(given.unique ?? []),
    reportDuplicates: oneOf("reportDuplicates", reportDuplicates, ["all", "exclude_first", "exclude_last"]),
    coerce: flag("coerce", given.coerce ?? false),
    dropInvalidRows: flag("dropInvalidRows", given.dropInvalidRows ?? false),
  };
}
