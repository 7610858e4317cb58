import type { RunOptions } from "../engine/engine.js";
import { invalidArgument, quote } from "../errors.js";
import type { DataFrame } from "../frame/dataframe.js";
import { RUN_OPTIONS, runOptions } from "../frame/run.js";
import { stateOf } from "../frame/state.js";
import type { Flat, Label } from "../frame/types.js";
import { asList, checkOptions, entriesOf } from "../options/arguments.js";
import { and, cases, not, nullOf, or, TRUE } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { sameNodes } from "../plan/graph.js";
import { exprsOf, type Field, field, findColumn, getColumnOrLevel, type Table } from "../plan/table.js";
import { unify } from "../verbs/convert.js";
import { keyFor } from "../verbs/elementwise/keys.js";
import { isin } from "../verbs/elementwise/members.js";
import { compile } from "./compile.js";
import { enforce, inputTable, type Report, runRules } from "./report.js";
import { type Compiled, tupleOf, type ValidationRule } from "./rules.js";
import { DataFrameSchema } from "./schema.js";
import type { SchemaSpec } from "./schema-spec.js";
import type { Declares, Validatable, Validated } from "./types.js";

export interface ValidateByOptions<Default = Declares> extends RunOptions {
  /** The schema of every key that has none of its own. Each such key is validated by itself. */
  readonly default?: Default | null;
}

type Schemas = Readonly<Record<string, Declares>> | ReadonlyMap<unknown, Declares>;
type SchemaIn<M> = M extends ReadonlyMap<unknown, infer Schema> ? Schema : M[keyof M];
type RowsOf<Schema, S> = Schema extends Declares ? Validated<Schema["~schema"][0], Schema["~schema"][1], S> : never;
type KeysOf<Rows> = Rows extends unknown ? keyof Rows : never;
type CellIn<Rows, K> = Rows extends unknown ? (K extends keyof Rows ? Rows[K] : null) : never;

/** A column has the type that any of the schemas gives it. */
type Merged<Rows, S> = [Rows] extends [never]
  ? S
  : Flat<{ [K in keyof Pick<Rows, keyof Rows>]: Rows[K] } & { [K in Exclude<KeysOf<Rows>, keyof Rows>]: CellIn<Rows, K> }>;

type ValidatedBy<M, Default, S> = Merged<RowsOf<SchemaIn<M> | Default, S>, S>;
type Key<S, I> = Label<S> | Label<I>;

function specFor(what: string, schema: unknown): SchemaSpec {
  if (schema instanceof DataFrameSchema) return stateOf(schema);
  throw invalidArgument(`${what} must be a DataFrameSchema, not ${quote(schema)}.`);
}

function keyMask(keys: readonly Expr[], key: unknown, textKeys: boolean): Expr {
  const parts = keys.length === 1 && !Array.isArray(key) ? [key] : key;
  if (!Array.isArray(parts) || parts.length !== keys.length)
    throw invalidArgument(
      `With ${keys.length} key columns, pass a Map from arrays of ${keys.length} values, not the key ${quote(key)}.`,
    );
  return and(...keys.map((expr, i) => isin(expr, [keyFor(parts[i], expr.dtype, textKeys)])));
}

/** In each row, the value that its own schema gives. A schema that drops the column leaves it missing. */
function merged(masks: readonly Expr[], fields: readonly (Field | undefined)[]): Field[] {
  const first = fields.find((each) => each !== undefined);
  if (!first) return [];
  if (fields.every((each) => each && sameNodes([each.expr], [first.expr]))) return [first];
  const values = unify(fields.map((each) => each?.expr ?? nullOf({ kind: "null" })));
  return [field(first.label, cases(values.map((value, i) => [masks[i], value])))];
}

function mergedOutput(input: Table, masks: readonly Expr[], outputs: readonly Table[]): Table {
  if (!outputs.length) return input;
  const across = (pick: (output: Table) => Field | undefined): Field[] => merged(masks, outputs.map(pick));
  const relabelled = outputs.some(({ index }) => index !== input.index);
  return {
    ...input,
    ...(relabelled && { index: input.index.flatMap((_, i) => across(({ index }) => index[i])), uniqueIndex: false }),
    columns: input.columns.flatMap(({ label }) => across((output) => findColumn(output, label as string))),
  };
}

function compileBy(method: string, frame: unknown, by: unknown, schemas: unknown, fallback: unknown): Compiled {
  const input = inputTable(method, frame);
  const fields = asList(by).map((label) => getColumnOrLevel(input, label));
  if (!fields.length) throw invalidArgument(`${method} needs at least one key column.`);
  const entries = entriesOf(schemas);
  if (!entries) throw invalidArgument(`${method} takes an object or a Map from keys to schemas, not ${quote(schemas)}.`);
  const keys = exprsOf(fields);
  const masks = entries.map(([key]) => keyMask(keys, key, !(schemas instanceof Map)));
  const parts = entries.map(([key, schema], i) => {
    const part = compile(specFor(`The schema of ${quote(key)}`, schema), input, { mask: masks[i], by: keys, perKey: false });
    return { ...part, rules: part.rules.map((rule): ValidationRule => ({ ...rule, key })) };
  });
  const others = not(or(...masks));
  const unlisted: ValidationRule[] = [];
  if (fallback === undefined) {
    const test = { kind: "row", failed: others, tested: TRUE, value: tupleOf(keys) } as const;
    const error = "These keys have no schema: add theirs, or pass { default }.";
    unlisted.push({ column: fields.length === 1 ? fields[0].label : null, check: "hasSchema", test, error });
  } else parts.push(compile(specFor("default", fallback), input, { mask: others, by: keys, perKey: true }) as (typeof parts)[0]);
  return {
    input,
    output: mergedOutput(
      input,
      [...masks, others],
      parts.map(({ output }) => output),
    ),
    rules: [...unlisted, ...parts.flatMap(({ rules }) => rules)],
    title: `the schemas by ${fields.map(({ label }) => quote(label)).join(", ")}`,
  };
}

/**
 * Validates the rows of each key with that key's schema, in one pass. Statistics and uniqueness hold within a key.
 * The rows of a key with no schema fail, unless there is a `default`. Use a Map for keys that are not text.
 *
 * @example
 * import { Check, Column, DataFrameSchema, validateBy } from "pintail/validate";
 * const priced = (low: number, high: number) => new DataFrameSchema({ price: new Column("int64", Check.inRange(low, high)) });
 * const df = new pt.DataFrame({ state: ["FL", "CA"], price: [8, 16] });
 * await (await validateBy(df, "state", { FL: priced(7, 13), CA: priced(15, 21) })).len(); // => 2
 */
export async function validateBy<S, I, M extends Schemas, Default extends Declares = never>(
  frame: Validatable<S, I>,
  by: NoInfer<Key<S, I> | readonly Key<S, I>[]>,
  schemas: M,
  options?: ValidateByOptions<Default>,
): Promise<DataFrame<ValidatedBy<M, Default, S>, I>> {
  const given = checkOptions("validateBy", options, ["default", ...RUN_OPTIONS]);
  return (await enforce(compileBy("validateBy", frame, by, schemas, given.default), runOptions(given))) as never;
}

/**
 * The report of `validateBy`, which does not throw on failures.
 *
 * @example
 * import { DataFrameSchema, reportBy } from "pintail/validate";
 * const report = await reportBy(new pt.DataFrame({ state: ["FL", "TX"] }), "state", { FL: new DataFrameSchema() });
 * report.counts; // => [{ column: "state", check: "hasSchema", failures: 1 }]
 */
export async function reportBy<S, I, M extends Schemas, Default extends Declares = never>(
  frame: Validatable<S, I>,
  by: NoInfer<Key<S, I> | readonly Key<S, I>[]>,
  schemas: M,
  options?: ValidateByOptions<Default>,
): Promise<Report<ValidatedBy<M, Default, S>, S, I>> {
  const given = checkOptions("reportBy", options, ["default", ...RUN_OPTIONS]);
  return (await runRules(compileBy("reportBy", frame, by, schemas, given.default), runOptions(given))).report as never;
}
