import type { RowFunction } from "../engine/stages/row-functions.js";
import { externalCall, TRUE } from "../plan/build.js";
import type { DType } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { fieldsOf } from "../plan/nested.js";
import { sortKey } from "../plan/order.js";
import type { Query } from "../plan/relation.js";
import { filterRows } from "../plan/rows.js";
import { describeField, type Field, type Table } from "../plan/table.js";
import { type Batch, buildVector, packedVector, physicalAt, type Vector } from "../plan/vector.js";
import { concatVectors } from "../plan/vector-concat.js";
import { toVectors } from "./convert.js";
import { type DirectCalls, directCalls } from "./direct.js";
import { heldType, type OutputLayout, resultField } from "./hints.js";
import { type Job, runJob } from "./job.js";
import { Misfit, type OutputRows } from "./outputs.js";
import { pieces } from "./pieces.js";

// Functions that give one result for each row. They are expressions, so they align with their frame as any column does.

export interface RowInput {
  readonly table: Table;
  /** The first vectors of each piece. */
  readonly args: readonly Expr[];
  readonly partitionBy?: readonly Expr[];
  /** The rows that the function sees. The others get null. */
  readonly active?: Expr;
}

/** The rows that the function will get, as a query to sample. */
export function inputQuery({ table, args, partitionBy = [], active = TRUE }: RowInput): Query {
  const keys = partitionBy.filter((key) => key.kind !== "literal");
  return {
    rows: filterRows(table.rows, active),
    order: [...keys.map((key) => sortKey(key)), ...table.order],
    outputs: [...args, ...keys].map((expr) => ({ name: "value", expr })),
  };
}

/** One value in each of `length` rows. */
export function repeated(vector: Vector, length: number): Vector {
  const value = physicalAt(vector, 0);
  return buildVector(vector.dtype, length, () => value);
}

export interface RowResults {
  readonly layout: OutputLayout;
  read(output: unknown, piece: Batch): OutputRows;
  /** What to do with a single row for a whole piece. Default: refuse it. */
  spread?(vector: Vector, length: number): Vector;
  /** Added to the error for a result of the wrong length. */
  readonly advice?: string;
}

function fitted(rows: OutputRows, length: number, { layout, spread, advice = "" }: RowResults): Vector[] {
  if (spread && rows.single) return toVectors(rows, layout).map((vector) => spread(vector, length));
  if (rows.length === length && !rows.single) return toVectors(rows, layout);
  const given = rows.single ? "a single value" : `${rows.length} value${rows.length === 1 ? "" : "s"}`;
  const target = describeField(layout.columns[0]);
  throw new Misfit(`gave ${given} for ${target}, but must give one for each of the ${length} rows that it got. ${advice}`.trim());
}

/** The function's results, as fields on the rows of the input's table. */
export function perRow({ table, args, partitionBy, active = TRUE }: RowInput, job: Job, results: RowResults): Field[] {
  const { columns } = results.layout;
  const fields = columns.map((column, i) => ({ name: `f${i}`, dtype: heldType(column) }));
  // A call has one value, so several columns travel as a struct.
  const dtype: DType = fields.length === 1 ? fields[0].dtype : { kind: "struct", fields };
  const convert = (output: unknown, piece: Batch): Vector => {
    const vectors = fitted(results.read(output, piece), piece.length, results);
    return vectors.length === 1 ? vectors[0] : packedVector(dtype, piece.length, null, { kind: "struct", fields: vectors });
  };
  const calls = directCalls(job, convert);
  const external: RowFunction & Pick<DirectCalls, "direct"> = {
    direct: calls.direct,
    description: `${job.method}, in JavaScript`,
    async *evaluate(input, options) {
      for await (const done of runJob(calls.job(), pieces(input, job.cut), options, convert)) yield concatVectors(dtype, done);
    },
  };
  const made = externalCall(external, args, dtype, { rows: table.rows, orderBy: table.order, partitionBy });
  const whole = { ...made, args: [active, ...args] };
  const parts = columns.length === 1 ? [whole] : fieldsOf(whole).map(({ value }) => value);
  return columns.map((column, i) => resultField(table, column, parts[i]));
}
