import { streamBatches } from "../engine/execute.js";
import type { Stage } from "../engine/staging.js";
import { PintailError } from "../errors.js";
import { getOption } from "../options/options.js";
import { column } from "../plan/build.js";
import type { DType } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { storageNames } from "../plan/names.js";
import { sortKey } from "../plan/order.js";
import { scanRows } from "../plan/rows.js";
import { field, type Table } from "../plan/table.js";
import { type Batch, vectorToArray } from "../plan/vector.js";
import { toVector } from "../verbs/construct.js";
import { tableQuery } from "../verbs/queries.js";

export interface Fallback {
  /** What the engine cannot do, as the start of a sentence: "A look-ahead in a pattern". */
  readonly reason: string;
  readonly args: readonly Expr[];
  readonly dtype: DType;
  /** Gets one row's arguments as users would, null where missing. */
  compute(...values: never[]): unknown;
}

/** Computes one value a row in JavaScript, if `compute.pandas_fallback` allows. The table comes back on new rows. */
export function fallBack(table: Table, { reason, args, dtype, compute }: Fallback): { table: Table; expr: Expr } {
  if (!getOption("compute.pandas_fallback")) {
    throw new PintailError(
      "NEEDS_FALLBACK",
      `${reason} cannot run in SQL. To run it in JavaScript, set the option "compute.pandas_fallback" to true.`,
    );
  }
  const carried = [...table.index, ...table.columns];
  const input = tableQuery(table, [...carried, ...args.map((arg) => field(null, arg))]);
  const names = storageNames([...carried.map(({ label }) => label), null]);
  const columns = [...carried.map(({ expr }, i) => column(names[i], expr.dtype, expr)), column(names[carried.length], dtype)];
  const stage: Stage = {
    inputs: [input],
    async place({ runtime, options }) {
      async function* batches(): AsyncGenerator<Batch> {
        for await (const { length, vectors } of streamBatches(input, { ...options, runtime })) {
          const arrays = vectors.slice(carried.length).map((vector) => vectorToArray(vector));
          const results = Array.from({ length }, (_, row) => compute(...(arrays.map((values) => values[row]) as never[])));
          yield { length, vectors: [...vectors.slice(0, carried.length), toVector(results, dtype)] };
        }
      }
      const stored = await (await runtime.engine()).store(columns, batches(), options);
      return { source: stored.source, release: stored.drop };
    },
  };
  const scan = scanRows(
    { kind: "deferred", name: "fallback", owner: null, description: `${reason}, in JavaScript`, stage },
    columns,
  );
  const fields = carried.map(({ label }, i) => field(label, columns[i]));
  const levels = table.index.length;
  return {
    table: {
      ...table,
      rows: scan,
      order: [sortKey(scan.position)],
      index: fields.slice(0, levels),
      columns: fields.slice(levels),
    },
    expr: columns[carried.length],
  };
}
