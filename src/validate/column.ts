import { invalidArgument, PintailError, quote } from "../errors.js";
import type { Series } from "../frame/series.js";
import type { DTypeName, TypeOfDType, Value } from "../frame/types.js";
import { flag, parseArguments, string } from "../options/arguments.js";
import { parseDType } from "../plan/parse-dtype.js";
import { isMissing, toPhysical } from "../plan/value.js";
import { isStandardSchema } from "../udf/verdicts.js";
import { type Check, type Checks, checkList } from "./check.js";

type ChecksOn<D> = Checks<Series<TypeOfDType<D>>>;

interface FieldOptions<D, Nullable> {
  readonly checks?: ChecksOn<D> | null;
  /** Whether values may be missing. Default: false. */
  readonly nullable?: Nullable | null;
  /** No value may repeat. As in pandas, a missing value repeats another. */
  readonly unique?: boolean | null;
  /** Converts to the dtype first, as `astype` does. A value that cannot be converted is a failure case. */
  readonly coerce?: boolean | null;
  /** Takes the place of missing values. */
  readonly default?: Value;
}

export interface ColumnOptions<D = DTypeName | null, Nullable = boolean, Required = boolean, Regex = boolean>
  extends FieldOptions<D, Nullable> {
  /** Whether the frame must have the column. Default: true. */
  readonly required?: Required | null;
  /** The column's name in the schema is a pattern, and stands for every column whose label it matches from the start. */
  readonly regex?: Regex | null;
}

export interface IndexOptions<D = DTypeName | null> extends FieldOptions<D, boolean> {
  /** The name that the level must have. */
  readonly name?: string | null;
}

/** What a column and an index level both declare. */
export interface FieldRules {
  /** Null accepts any. */
  readonly dtype: string | null;
  readonly checks: readonly Check[];
  readonly nullable: boolean;
  readonly unique: boolean;
  readonly coerce: boolean;
  /** Null if there is none. */
  readonly default: Value;
}

/** Any Column, whatever it tells the compiler. */
export interface ColumnRules extends FieldRules {
  readonly required: boolean;
  readonly regex: boolean;
}

export interface IndexRules extends FieldRules {
  readonly name: string | null;
}

const FIELD_OPTIONS = ["nullable", "unique", "coerce", "default"];

function parseField(owner: string, args: readonly unknown[], own: readonly string[]): Record<string, unknown> {
  // Some Standard Schemas are plain objects, which would be taken for options.
  const listed = args.map((arg, i) => (i === 1 && isStandardSchema(arg) ? [arg] : arg));
  return parseArguments<Record<string, unknown>>(owner, listed, ["dtype", "checks"], [...FIELD_OPTIONS, ...own]);
}

function checkDefault(value: unknown, dtype: string | null): Value {
  if (isMissing(value)) return null;
  try {
    if (dtype !== null && dtype !== "category") toPhysical(value, parseDType(dtype));
    return value as Value;
  } catch (error) {
    throw error instanceof PintailError ? invalidArgument(`The default does not fit: ${error.message}`) : error;
  }
}

function fieldRules(given: Record<string, unknown>): FieldRules {
  const dtype = (given.dtype ?? null) as string | null;
  if (dtype !== null && dtype !== "category") parseDType(dtype);
  const [nullable, unique, coerce] = ["nullable", "unique", "coerce"].map((name) => flag(name, given[name] ?? false));
  if (coerce && dtype === null) throw invalidArgument("coerce needs a dtype to convert to.");
  return { dtype, checks: checkList(given.checks ?? []), nullable, unique, coerce, default: checkDefault(given.default, dtype) };
}

/** Gives a class the fields of `Rules`, as read-only properties. */
const Declaring = class {
  constructor(rules: object) {
    Object.freeze(Object.assign(this, rules));
  }
} as new <Rules extends object>(
  rules: Rules,
) => Rules;

/** What one column of a frame must be like. Its dtype, checks and options are read-only properties. */
export class Column<
  const D extends DTypeName | null = null,
  Nullable extends boolean = false,
  Required extends boolean = true,
  Regex extends boolean = false,
> extends Declaring<ColumnRules> {
  /** Only a type: there is no such property at run time. */
  declare readonly "~column": { dtype: D; nullable: Nullable; required: Required; regex: Regex };

  /**
   * A column of this dtype, or of any if it is `null`, that passes these checks.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ n: new Column("int64", Check.ge(0), { coerce: true, default: 0 }) });
   * const typed = await schema.validate(new pt.DataFrame({ n: ["7", null] }));
   * await typed.col("n").toList(); // => [7, 0]
   */
  constructor(dtype?: D | null, checks?: ChecksOn<D> | null, options?: ColumnOptions<D, Nullable, Required, Regex>);
  constructor(dtype: D, options: ColumnOptions<D, Nullable, Required, Regex>);
  constructor(options: ColumnOptions<D, Nullable, Required, Regex> & { readonly dtype?: D | null });
  constructor(...args: unknown[]) {
    const given = parseField("Column", args, ["required", "regex"]);
    super({
      ...fieldRules(given),
      required: flag("required", given.required ?? true),
      regex: flag("regex", given.regex ?? false),
    });
  }
}

/** What one level of a frame's index must be like. Its dtype, checks and options are read-only properties. */
export class Index<const D extends DTypeName | null = null> extends Declaring<IndexRules> {
  /**
   * A level of this dtype that passes these checks. A schema takes a list of them for several levels.
   *
   * @example
   * import { DataFrameSchema, Index } from "pintail/validate";
   * const schema = new DataFrameSchema({}, { index: new Index("str", { name: "id", unique: true }) });
   * (await schema.report(new pt.DataFrame({ id: ["a", "b"] }).setIndex("id"))).ok; // => true
   */
  constructor(dtype?: D | null, checks?: ChecksOn<D> | null, options?: IndexOptions<D>);
  constructor(dtype: D, options: IndexOptions<D>);
  constructor(options: IndexOptions<D> & { readonly dtype?: D | null });
  constructor(...args: unknown[]) {
    const given = parseField("Index", args, ["name"]);
    super({ ...fieldRules(given), name: (given.name ?? null) === null ? null : string("name", given.name) });
  }
}

/** A level from what a user passed as `index`. A Column stands for a level of any name. */
export function toLevel(level: unknown): IndexRules {
  if (level instanceof Index) return level;
  if (!(level instanceof Column))
    throw invalidArgument(`index takes an Index from "pintail/validate", or a list of them, not ${quote(level)}.`);
  const { required: _required, regex: _regex, ...rules } = level;
  return new Index(rules as IndexOptions<null>);
}
