import { isDeepStrictEqual } from "node:util";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { keepTable } from "../../cache/keep.js";
import type { RunOptions } from "../../engine/engine.js";
import { streamBatches } from "../../engine/execute.js";
import type { RowFunction } from "../../engine/stages/row-functions.js";
import { rebatch } from "../../engine/streams/rebatch.js";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { externalCall } from "../../plan/build.js";
import { commonType, type DType, NULL } from "../../plan/dtype.js";
import { fieldsOf } from "../../plan/nested.js";
import { exprsOf, type Field, field, findColumn, getColumn, labelsOf, type Table } from "../../plan/table.js";
import { getOwn, inferType, isMissing, isPlainObject, storable } from "../../plan/value.js";
import type { Batch } from "../../plan/vector.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { isThenable } from "../../udf/callback.js";
import { complaintOf, JUDGED_AT_ONCE, judgeAll, pathKey } from "../../udf/verdicts.js";
import { toVector } from "../../verbs/construct/tables.js";
import { plain } from "../../verbs/convert.js";
import { tableQuery } from "../../verbs/queries.js";
import { zipRecords } from "../records.js";
import type { Row } from "../types.js";

// Reads a table through a Standard Schema of one row. The schema's type is that of its output, so the frame holds the output.

type Result = StandardSchemaV1.Result<unknown>;

const FOR_EXPECTED = new Map([
  ["string", "str"],
  ["date", "datetime64"],
]);

/**
 * The keys that the schema reads, each with the dtype that it needs if a file's text cannot show that: digits may be a string,
 * and a string may be a date. The standard has no way to ask. So the schema gets a row whose every value is wrong, and its
 * issues say what it expected, in the words of Zod and Valibot. With any other library, the keys have no dtype.
 */
export async function probe(schema: StandardSchemaV1): Promise<Map<string, string | null>> {
  const keys = new Map<string, string | null>();
  const get = (_: object, key: string | symbol): unknown => {
    if (typeof key === "symbol" || key === "then") return undefined;
    keys.set(key, null);
    return Symbol(key);
  };
  try {
    const { issues = [] } = await schema["~standard"].validate(new Proxy({}, { get, has: () => true }));
    for (const issue of issues) {
      const dtype = FOR_EXPECTED.get(String((issue as { expected?: unknown }).expected).toLowerCase());
      if (dtype && issue.path?.length === 1) keys.set(pathKey(issue.path[0]), dtype);
    }
  } catch {
    // A transform that expects a real value may throw. The real rows show whether the schema works.
  }
  return keys;
}

/** `next` of a result, at once unless the schema is async. */
function once(result: Result | Promise<Result>, next: (result: Result) => Result | Promise<Result>): Result | Promise<Result> {
  return isThenable(result) ? Promise.resolve(result).then(next) : next(result);
}

/** A frame has null where an object would have no key. So a null that the schema refuses is tried again as an absent key. */
function judge(schema: StandardSchemaV1, row: Row): Result | Promise<Result> {
  const again = (result: Result): Result | Promise<Result> => {
    const refused = result.issues?.flatMap(({ path }) =>
      path?.length && row[pathKey(path[0])] === null ? [pathKey(path[0])] : [],
    );
    if (!refused?.length) return result;
    const second = schema["~standard"].validate(
      Object.fromEntries(Object.entries(row).filter(([key]) => !refused.includes(key))),
    );
    const better = (other: Result): Result =>
      other.issues && other.issues.length >= (result.issues?.length ?? 0) ? result : other;
    return once(second, better);
  };
  return once(schema["~standard"].validate(row), again);
}

/** Each batch's rows, and what the schema makes of them. The first row that fails is an error. */
async function* parsed(
  schema: StandardSchemaV1,
  labels: readonly string[],
  input: AsyncIterable<Batch>,
  { signal }: RunOptions,
): AsyncGenerator<{ rows: Row[]; outputs: Row[] }> {
  let start = 0;
  for await (const { length, vectors } of rebatch(input, JUDGED_AT_ONCE)) {
    const rows = zipRecords(
      labels,
      vectors.map((vector) => vectorToArray(vector)),
      length,
    );
    const results = (await judgeAll(rows, (row) => judge(schema, row as Row), "The schema", signal)) as Result[];
    const outputs = results.map((result, i) => {
      if (result.issues)
        throw new PintailError("VALIDATION_FAILED", `The row at position ${start + i} fails the schema: ${complaintOf(result)}`);
      if (isPlainObject(result.value)) return result.value;
      throw invalidArgument(`A reader's schema must give an object for each row, not ${quote(result.value)}.`);
    });
    yield { rows, outputs };
    start += length;
  }
}

/** What the schema gave for one key, over all rows. */
interface Seen {
  dtype: DType;
  changed: boolean;
}

const isSame = (a: unknown, b: unknown): boolean => a === b || (isMissing(a) && isMissing(b)) || isDeepStrictEqual(a, b);

/** Null if there are no rows. */
async function survey(schema: StandardSchemaV1, table: Table, run: RunOptions): Promise<Map<string, Seen> | null> {
  const seen = new Map<string, Seen>();
  // Keys that some row had and its output lacked, before any output had them.
  const dropped = new Set<string>();
  const labels = labelsOf(table);
  let hasRows = false;
  for await (const { rows, outputs } of parsed(schema, labels, streamBatches(tableQuery(table), run), run)) {
    hasRows ||= rows.length > 0;
    for (const output of outputs)
      for (const key of Object.keys(output)) if (!seen.has(key)) seen.set(key, { dtype: NULL, changed: dropped.has(key) });
    for (const label of labels) if (!seen.has(label) && rows.some((row) => row[label] !== null)) dropped.add(label);
    for (const [key, column] of seen) {
      const values = outputs.map((output) => getOwn(output, key));
      column.changed ||= !labels.includes(key) || values.some((value, i) => !isSame(value, rows[i][key]));
      column.dtype = commonType(column.dtype, inferType(values));
    }
  }
  return hasRows ? seen : null;
}

/** With no rows to show what the schema gives, the columns are those that it reads. */
async function emptyColumns(schema: StandardSchemaV1, keys: readonly string[], table: Table): Promise<readonly Field[]> {
  const [{ issues = [] }] = (await judgeAll([{}], (row) => judge(schema, row as Row), "The schema")) as Result[];
  for (const { path } of issues) if (path?.length) getColumn(table, pathKey(path[0]));
  return keys.length ? keys.flatMap((key) => findColumn(table, key) ?? []) : table.columns;
}

/** The values that the schema gives for some keys, by a second pass over the rows. */
function outputColumns(schema: StandardSchemaV1, dtypes: ReadonlyMap<string, DType>, table: Table): Field[] {
  const keys = [...dtypes.keys()];
  // The engine's field names ignore case, so the keys cannot serve.
  const struct: DType = { kind: "struct", fields: [...dtypes.values()].map((dtype, i) => ({ name: `c${i}`, dtype })) };
  const pick = (output: Row): Row => Object.fromEntries(keys.map((key, i) => [`c${i}`, getOwn(output, key)]));
  const external: RowFunction = {
    description: "The schema",
    async *evaluate(input, run) {
      for await (const { outputs } of parsed(schema, labelsOf(table), input, run)) yield toVector(outputs.map(pick), struct);
    },
  };
  const result = externalCall(external, exprsOf(table.columns).map(plain), struct, { rows: table.rows, orderBy: table.order });
  return fieldsOf(result).map(({ value }, i) => field(keys[i], value));
}

/**
 * Checks every row now. If the schema changes no value, the table stays lazy; otherwise its rows are stored.
 * `keys` are those that the schema reads, in its order.
 */
export async function throughStandard(
  schema: StandardSchemaV1,
  keys: readonly string[],
  table: Table,
  run: RunOptions,
): Promise<Table> {
  const seen = await survey(schema, table, run);
  if (!seen) return { ...table, columns: await emptyColumns(schema, keys, table) };
  const changed = new Map([...seen].flatMap(([key, { changed, dtype }]) => (changed ? [[key, storable(dtype)] as const] : [])));
  const made = new Map(changed.size ? outputColumns(schema, changed, table).map((column) => [column.label, column]) : []);
  const labels = new Set([...keys.filter((key) => seen.has(key)), ...seen.keys()]);
  const result = { ...table, columns: [...labels].map((label) => made.get(label) ?? getColumn(table, label)) };
  return made.size ? keepTable(result, false, run) : result;
}
