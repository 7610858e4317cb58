import type { ShippedFunction } from "../engine/executors.js";
import { type RowFunction, runExternal } from "../engine/stages/row-functions.js";
import type { EngineStep } from "../engine/stages/stage.js";
import { externalCall, TRUE } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { fieldsOf } from "../plan/nested.js";
import { sortKey } from "../plan/order.js";
import type { Query } from "../plan/relation.js";
import { filterRows } from "../plan/rows.js";
import type { Field, Table } from "../plan/table.js";
import { type DirectCalls, directCalls } from "./direct.js";
import { shipped } from "./executor/ship.js";
import { resultField } from "./hints.js";
import type { Job } from "./job.js";
import { converterFor, resultsOf, resultType, type SameLength } from "./same-length.js";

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

/** Has a session with executors run a step there. Any other session streams its rows through `evaluate`. */
export function onExecutors(fn: ShippedFunction): EngineStep["runInEngine"] {
  return (step, context) => context.engine.executors?.runStep(fn, step, context) ?? runExternal(step, context);
}

/** The function's results, as fields on the rows of the input's table. */
export function perRow({ table, args, partitionBy, active = TRUE }: RowInput, job: Job, results: SameLength): Field[] {
  const [{ columns }, dtype] = [results.layout, resultType(results)];
  const calls = directCalls(job, converterFor(results));
  const fn = shipped(job, { sameLength: results });
  const external: RowFunction & Pick<DirectCalls, "direct"> & Partial<EngineStep> = {
    direct: calls.direct,
    description: `${job.method}, in JavaScript`,
    evaluate: (input, options) => resultsOf(calls.job(), results, input, options),
    runInEngine: fn ? onExecutors(fn) : undefined,
  };
  const made = externalCall(external, args, dtype, { rows: table.rows, orderBy: table.order, partitionBy });
  const whole = { ...made, args: [active, ...args] };
  const parts = columns.length === 1 ? [whole] : fieldsOf(whole).map(({ value }) => value);
  return columns.map((column, i) => resultField(table, column, parts[i]));
}
