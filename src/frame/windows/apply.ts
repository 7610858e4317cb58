import { invalidArgument, quote } from "../../errors.js";
import { field } from "../../plan/table.js";
import { andThen, type Callback } from "../../udf/callback.js";
import { type Windowed, windowValues } from "../../verbs/windows/statistics.js";
import { withRequest } from "../functions/request.js";
import { mapEachValue } from "../functions/values.js";
import { tableOf } from "../operands.js";
import { eachColumn } from "./moving.js";

/** As in pandas, true counts as 1 and false as 0. A function on other threads must give numbers itself. */
function givingNumbers(callback: Callback): Callback {
  const toNumber = (result: unknown): unknown => (typeof result === "boolean" ? Number(result) : result);
  return callback.remote ? callback : { ...callback, fn: (values) => andThen(callback.fn(values), toNumber) };
}

/** `apply` of a rolling or an expanding window. The query makes a list of each window, and the function is mapped over those. */
export function applyToWindows(window: Windowed, func: unknown, options: unknown): unknown {
  return withRequest({ method: "apply" }, func, options, (request) => {
    const { hint = "float64", given, callback } = request;
    if (hint !== "float64" && hint !== "float")
      throw invalidArgument(`A window's apply gives float64, so returns must be "float64", not ${quote(hint)}.`);
    const mapping = { ...request, hint, callback: givingNumbers(callback), given: { ...given, naAction: "ignore" } };
    return eachColumn(window, {}, (column) => {
      const lists = { ...window.partitions.table, columns: [field(column.label, windowValues(window, column))] };
      return tableOf(mapEachValue(lists, mapping) as object).columns[0].expr;
    });
  });
}
