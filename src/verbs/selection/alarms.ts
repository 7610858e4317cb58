import type { ErrorCode } from "../../errors.js";
import { getOption } from "../../options/options.js";
import { check, FALSE, isLiteral, not, when } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import type { Plan } from "../../plan/relation.js";
import { scalarOf } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { keepRows } from "../project.js";

// Errors about a whole set of rows, such as a label that none of them has.

/** A scalar that is false, or stops the query. `failed` and the message are expressions over aggregates of `rows`. */
export function alarm(rows: Plan, failed: Expr, code: ErrorCode, ...message: (string | Expr)[]): Expr {
  return scalarOf(rows, check(FALSE, failed, code, ...message));
}

/** The alarm, unless `compute.eager_check` is off. */
export function eagerly(build: () => Expr): Expr {
  return getOption("compute.eager_check") ? build() : FALSE;
}

/** The rows where `condition` holds. Beside `and` or `or`, an engine that can settle the condition would skip the alarm. */
export function keepWithAlarm(table: Table, condition: Expr, raised: Expr): Table {
  return keepRows(table, isLiteral(condition, true) ? not(raised) : when(raised, FALSE, condition));
}
