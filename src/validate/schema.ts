import type { RunOptions } from "../engine/engine.js";
import { queryText } from "../engine/execute.js";
import { invalidArgument, nearest, PintailError, quote } from "../errors.js";
import type { DataFrame } from "../frame/dataframe.js";
import { onlyRunOptions } from "../frame/run.js";
import { setState, stateOf } from "../frame/state.js";
import type { DTypeName, Label, NoLevels, Only, With, Without } from "../frame/types.js";
import { asList, checkOptions, entriesOf } from "../options/arguments.js";
import { toLabel } from "../plan/table.js";
import { dialectNamed } from "../sql/compile.js";
import { type Check, checkList } from "./check.js";
import { Column, type ColumnOptions, type ColumnRules } from "./column.js";
import { compile } from "./compile.js";
import { counting } from "./count.js";
import { type SchemaJson, schemaFromJson, schemaToJson } from "./json.js";
import { enforce, inputTable, type Report, runRules } from "./report.js";
import {
  columnMap,
  type SchemaOptions,
  type SchemaSettings,
  type SchemaSpec,
  type Strictness,
  schemaSettings,
} from "./schema-spec.js";
import type { Columns, Declares, Updated, Validatable, Validated } from "./types.js";

/** The options of a column that are to change. */
export interface ColumnUpdate extends ColumnOptions {
  readonly dtype?: DTypeName | null;
}

const specOf = (schema: object): SchemaSpec => stateOf(schema);

function declaredColumn({ columns }: SchemaSpec, name: unknown): [string, ColumnRules] {
  const label = toLabel(name);
  const column = columns.get(label);
  if (column) return [label, column];
  const advice = columns.size ? ` Did you mean ${nearest(label, [...columns.keys()])}?` : "";
  throw new PintailError("UNKNOWN_COLUMN", `The schema has no column ${quote(label)}.${advice}`);
}

/** The schema with other columns. A joint key goes when one of its columns does. */
function withColumns<Schema>({ columns: old, settings }: SchemaSpec, entries: Iterable<readonly [string, ColumnRules]>): Schema {
  const columns = new Map(entries);
  const unique = settings.unique.filter((key) => key.every((label) => columns.has(label) || !old.has(label)));
  return new DataFrameSchema(columns, { ...settings, unique }) as Schema;
}

function withUpdates<Schema>(spec: SchemaSpec, entries: readonly (readonly [unknown, unknown])[]): Schema {
  const updated = entries.map(([name, update]): [string, ColumnRules] => {
    const [label, column] = declaredColumn(spec, name);
    const changes = Object.entries(checkOptions("updateColumn", update as Record<string, unknown>, Object.keys(column)));
    const stated = Object.fromEntries(changes.filter(([, value]) => value !== undefined));
    return [label, new Column({ ...column, ...stated } as object)];
  });
  return withColumns(spec, [...spec.columns, ...updated]);
}

/** What a frame must be like. Immutable: the methods that change it give a new one. */
export class DataFrameSchema<C extends Columns = Columns, Strict extends Strictness = Strictness> {
  /** Only a type: there is no such property at run time. */
  declare readonly "~schema": readonly [C, Strict];
  /** Only a type: the row that a reader gives with this schema. */
  declare readonly "~declared": Validated<C, Strict, NoLevels>;

  /**
   * A schema of these columns. A Map keeps the order of names that look like numbers, which an object does not.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const ordered = new Check((df: pt.DataFrame) => df.col("low").le(df.col("high")));
   * const schema = new DataFrameSchema({ low: new Column("int64"), high: new Column("int64") }, { checks: ordered });
   * (await schema.report(new pt.DataFrame({ low: [1], high: [2] }))).ok; // => true
   */
  constructor(columns?: C | ReadonlyMap<string | number, ColumnRules>, options?: SchemaOptions<Strict>) {
    setState(this, { columns: columnMap(columns ?? {}), settings: schemaSettings(options) } satisfies SchemaSpec);
  }

  /**
   * The columns, by name.
   *
   * @example
   * import { Column, DataFrameSchema } from "pintail/validate";
   * new DataFrameSchema({ a: new Column("str") }).columns.a.nullable; // => false
   */
  get columns(): C {
    return Object.fromEntries(specOf(this).columns) as C;
  }

  /**
   * The options, with every default stated.
   *
   * @example
   * import { DataFrameSchema } from "pintail/validate";
   * new DataFrameSchema({}, { unique: ["a", "b"] }).options.unique; // => [["a", "b"]]
   */
  get options(): SchemaSettings {
    return schemaSettings(specOf(this).settings);
  }

  /**
   * The frame, coerced and typed by the schema, or else a `SchemaError` that reports every failure.
   * The result is lazy, and is not checked again when it is read.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ price: new Column("int64", Check.inRange(5, 20)) });
   * const typed = await schema.validate(new pt.DataFrame({ price: [8, 12] }));
   * await typed.col("price").sum(); // => 20
   */
  async validate<Own extends Columns, Mode extends Strictness, S, I>(
    this: Declares<Own, Mode>,
    frame: Validatable<S, I>,
    options?: RunOptions,
  ): Promise<DataFrame<Validated<Own, Mode, S>, I>> {
    const run = onlyRunOptions("validate", options);
    return (await enforce(compile(specOf(this), inputTable("validate", frame)), run)) as never;
  }

  /**
   * Counts the failures of every check, and does not throw on them.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ price: new Column("int64", Check.le(20)) });
   * const report = await schema.report(new pt.DataFrame({ price: [8, 25] }));
   * report.counts; // => [{ column: "price", check: "le(20)", failures: 1 }]
   */
  async report<Own extends Columns, Mode extends Strictness, S, I>(
    this: Declares<Own, Mode>,
    frame: Validatable<S, I>,
    options?: RunOptions,
  ): Promise<Report<Validated<Own, Mode, S>, S, I>> {
    const run = onlyRunOptions("report", options);
    return (await runRules(compile(specOf(this), inputTable("report", frame)), run)).report as never;
  }

  /**
   * The statement that counts the failures in this frame. Nothing runs.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * console.log(new DataFrameSchema({ id: new Column("int64", Check.lt(5)) }).toSQL(pt.range(10)));
   */
  toSQL(frame: Validatable<unknown, unknown>, options?: { readonly dialect?: "duckdb" | "spark" | null }): string {
    const { dialect } = checkOptions("toSQL", options, ["dialect"]);
    const { query } = counting(compile(specOf(this), inputTable("toSQL", frame)));
    return queryText(query, dialect === undefined ? undefined : dialectNamed(dialect));
  }

  /**
   * The schema with more columns. One of the same name is replaced in its place.
   *
   * @example
   * import { Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ a: new Column("str") }).addColumns({ b: new Column("bool") });
   * Object.keys(schema.columns); // => ["a", "b"]
   */
  addColumns<Own extends Columns, Mode extends Strictness, More extends Columns>(
    this: Declares<Own, Mode>,
    columns: More,
  ): DataFrameSchema<Extract<With<Own, More>, Columns>, Mode> {
    return withColumns(specOf(this), [...specOf(this).columns, ...columnMap(columns)]);
  }

  /**
   * The schema without some columns, and without the joint keys that they are part of.
   *
   * @example
   * import { Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ a: new Column("str"), b: new Column("bool") }).removeColumns(["a"]);
   * Object.keys(schema.columns); // => ["b"]
   */
  removeColumns<Own extends Columns, Mode extends Strictness, K extends Label<Own>>(
    this: Declares<Own, Mode>,
    names: K | readonly K[],
  ): DataFrameSchema<Extract<Without<Own, K>, Columns>, Mode> {
    const spec = specOf(this);
    const removed = new Map(asList(names).map((name) => declaredColumn(spec, name)));
    return withColumns(
      spec,
      [...spec.columns].filter(([name]) => !removed.has(name)),
    );
  }

  /**
   * The schema with only these columns, in this order.
   *
   * @example
   * import { Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ a: new Column("str"), b: new Column("bool") }).selectColumns(["b"]);
   * Object.keys(schema.columns); // => ["b"]
   */
  selectColumns<Own extends Columns, Mode extends Strictness, K extends Label<Own>>(
    this: Declares<Own, Mode>,
    names: K | readonly K[],
  ): DataFrameSchema<Extract<Only<Own, K>, Columns>, Mode> {
    const spec = specOf(this);
    return withColumns(
      spec,
      asList(names).map((name) => declaredColumn(spec, name)),
    );
  }

  /**
   * The schema with some options of one column changed. `checks` replaces the column's checks.
   *
   * @example
   * import { Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ a: new Column("str") }).updateColumn("a", { nullable: true });
   * schema.columns.a.nullable; // => true
   */
  updateColumn<Own extends Columns, Mode extends Strictness, K extends Label<Own>, const Update extends ColumnUpdate>(
    this: Declares<Own, Mode>,
    name: K,
    update: Update,
  ): DataFrameSchema<Extract<{ [P in keyof Own]: P extends K ? Updated<Own[P], Update> : Own[P] }, Columns>, Mode> {
    return withUpdates(specOf(this), [[name, update]]);
  }

  /**
   * The same for several columns.
   *
   * @example
   * import { Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ a: new Column("str") }).updateColumns({ a: { dtype: "int64", coerce: true } });
   * schema.columns.a.dtype; // => "int64"
   */
  updateColumns<Own extends Columns, Mode extends Strictness, const Updates extends { readonly [K in keyof Own]?: ColumnUpdate }>(
    this: Declares<Own, Mode>,
    updates: Updates,
  ): DataFrameSchema<
    Extract<{ [P in keyof Own]: P extends keyof Updates ? Updated<Own[P], Updates[P]> : Own[P] }, Columns>,
    Mode
  > {
    const entries = entriesOf(updates);
    if (!entries) throw invalidArgument(`updateColumns takes an object of each column's changes, not ${quote(updates)}.`);
    return withUpdates(specOf(this), entries);
  }

  /**
   * The schema as plain data, which `JSON.stringify` also writes. A check of your own is stored by its `name`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const stored = new DataFrameSchema({ a: new Column("int64", Check.gt(0)) }).toJSON();
   * stored.columns[0].checks; // => [{ check: "gt", value: 0 }]
   */
  toJSON(): SchemaJson {
    return schemaToJson(specOf(this));
  }

  /**
   * The schema that `toJSON` stored, from the data or its text. `checks` supplies your own checks, by their names.
   *
   * @example
   * import { Column, DataFrameSchema } from "pintail/validate";
   * const text = JSON.stringify(new DataFrameSchema({ a: new Column("int64") }));
   * DataFrameSchema.fromJSON(text).columns.a.dtype; // => "int64"
   */
  static fromJSON(json: unknown, options?: { readonly checks?: readonly Check<unknown>[] | null }): DataFrameSchema {
    const { checks } = checkOptions("fromJSON", options, ["checks"]);
    return new DataFrameSchema(...schemaFromJson(json, checkList(checks)));
  }
}
