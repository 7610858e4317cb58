import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { RowFunction } from "../engine/stages/row-functions.js";
import type { EngineStep } from "../engine/stages/stage.js";
import { rebatch } from "../engine/streams/rebatch.js";
import { eachJob } from "../frame/functions/values.js";
import { callbackOf } from "../frame/functions/worker.js";
import { zipRecords } from "../frame/records.js";
import { externalCall } from "../plan/build.js";
import { STR } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { exprsOf, labelsOf, type Table } from "../plan/table.js";
import { vectorToArray } from "../plan/vector-values.js";
import type { UserFunction } from "../udf/callback.js";
import { shipped } from "../udf/executor/ship.js";
import { onExecutors } from "../udf/per-row.js";
import { complaintOf, JUDGED_AT_ONCE, judgeAll } from "../udf/verdicts.js";
import { toVector } from "../verbs/construct/tables.js";
import { plain } from "../verbs/convert.js";
import type { CheckBody } from "./check-spec.js";

// Checks that run in JavaScript. Each gives a row null if it passes, and else what is wrong with it, which may be "".

type Complaint = string | null;

/** How a cluster runs a check on its executors. Undefined unless the user asked for that. */
function executorStep(
  judge: UserFunction,
  labels: readonly string[] | undefined,
  description: string,
): EngineStep["runInEngine"] | undefined {
  const job = eachJob({ callback: callbackOf(description.replace("The", "the"), judge), conversion: {} }, labels);
  const layout = { series: true, columns: [{ label: null, dtype: STR }] };
  const fn = shipped(job, { sameLength: { layout, as: "verdicts" } });
  return fn ? onExecutors(fn) : undefined;
}

/** The complaint about each row of `table`: about its one value, or with `records` about the row as an object. */
export function complaints(
  body: Exclude<CheckBody, { kind: "builtin" }>,
  table: Table,
  records: boolean,
  description: string,
): Expr {
  const judge = body.kind === "standard" ? (value: unknown) => body.schema["~standard"].validate(value) : body.fn;
  const read = (result: unknown): Complaint =>
    body.kind === "standard" ? complaintOf(result as StandardSchemaV1.Result<unknown>) : result ? null : "";
  const external: RowFunction & Partial<EngineStep> = {
    description,
    runInEngine: executorStep(judge as UserFunction, records ? labelsOf(table) : undefined, description),
    async *evaluate(input, { signal }) {
      for await (const { length, vectors } of rebatch(input, JUDGED_AT_ONCE)) {
        const arrays = vectors.map((vector) => vectorToArray(vector));
        const results = await judgeAll(
          records ? zipRecords(labelsOf(table), arrays, length) : arrays[0],
          judge,
          description,
          signal,
        );
        yield toVector(results.map(read), STR);
      }
    },
  };
  return externalCall(external, exprsOf(table.columns).map(plain), STR, { rows: table.rows, orderBy: table.order });
}
