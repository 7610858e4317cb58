import { types } from "node:util";
import { invalidArgument, quote } from "../../errors.js";
import { NeedsSql } from "../../kernels/step.js";
import { FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { MovingFunction } from "../../plan/kernel.js";
import { field } from "../../plan/table.js";
import { physicalAt } from "../../plan/vector.js";
import { andThen, type Callback, isThenable } from "../../udf/callback.js";
import { toColumn } from "../../udf/convert.js";
import { failure } from "../../udf/job.js";
import { type Windowed, windowFunction } from "../../verbs/windows/statistics.js";
import { withRequest } from "../functions/request.js";
import { mapEachValue } from "../functions/values.js";
import { tableOf } from "../operands.js";
import { eachColumn } from "./moving.js";

/** As in pandas, true counts as 1 and false as 0. */
const toNumber = (result: unknown): unknown => (typeof result === "boolean" ? Number(result) : result);

/** The function as a kernel calls it. If it gives a promise after all, the query starts again with lists. */
function directly(callback: Callback, label: string | null): MovingFunction["call"] | null {
  if (callback.remote || types.isAsyncFunction(callback.fn)) return null;
  return (values) => {
    try {
      const result = toNumber(callback.fn(values));
      if (typeof result === "number") return result;
      if (!isThenable(result))
        return (physicalAt(toColumn([result], { label, dtype: FLOAT64 }, {}), 0) as number | null) ?? Number.NaN;
      Promise.resolve(result).catch(() => {});
    } catch (error) {
      throw failure(callback, error);
    }
    throw new NeedsSql("Its function gave a promise.");
  };
}

/** `apply` of a rolling or an expanding window. */
export function applyToWindows(window: Windowed, func: unknown, options: unknown): unknown {
  return withRequest({ method: "apply" }, func, options, (request) => {
    const { hint = "float64", given, callback } = request;
    if (hint !== "float64" && hint !== "float")
      throw invalidArgument(`A window's apply gives float64, so returns must be "float64", not ${quote(hint)}.`);
    // A function on other threads must give numbers itself.
    const fn = callback.remote ? callback.fn : (values: unknown): unknown => andThen(callback.fn(values), toNumber);
    const mapping = { ...request, hint, callback: { ...callback, fn }, given: { ...given, naAction: "ignore" } };
    return eachColumn(window, {}, (column) => {
      const mapLists = (lists: Expr): Expr =>
        tableOf(mapEachValue({ ...window.partitions.table, columns: [field(column.label, lists)] }, mapping) as object).columns[0]
          .expr;
      return windowFunction(window, column, mapLists, directly(callback, column.label));
    });
  });
}
