import { pacedCalls } from "../engine/interrupt/call-pace.js";
import type { RowFunction } from "../engine/stages/row-functions.js";
import { PintailError } from "../errors.js";
import { getOption } from "../options/options.js";
import { externalCall } from "../plan/build.js";
import type { DType } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import type { Table } from "../plan/table.js";
import { vectorToArray } from "../plan/vector-values.js";
import { toVector } from "../verbs/construct/tables.js";

export interface Fallback {
  /** What the engine cannot do, as the start of a sentence: "A look-ahead in a pattern". */
  readonly reason: string;
  readonly args: readonly Expr[];
  readonly dtype: DType;
  /** Gets one row's arguments as users would, null where missing. */
  compute(...values: never[]): unknown;
}

/** Computes one value a row in JavaScript, if `compute.pandas_fallback` allows. */
export function fallBack(table: Table, { reason, args, dtype, compute }: Fallback): { table: Table; expr: Expr } {
  if (!getOption("compute.pandas_fallback")) {
    throw new PintailError(
      "NEEDS_FALLBACK",
      `${reason} cannot run in SQL. To run it in JavaScript, set the option "compute.pandas_fallback" to true.`,
    );
  }
  const external: RowFunction = {
    description: `${reason}, in JavaScript`,
    async *evaluate(input, { signal }) {
      for await (const { length, vectors } of input) {
        const arrays = vectors.map((vector) => vectorToArray(vector));
        const results: unknown[] = [];
        await pacedCalls(length, signal, (row) => results.push(compute(...(arrays.map((values) => values[row]) as never[]))));
        yield toVector(results, dtype);
      }
    },
  };
  return { table, expr: externalCall(external, args, dtype, { rows: table.rows, orderBy: table.order }) };
}
