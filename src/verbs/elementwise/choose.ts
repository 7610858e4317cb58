import { invalidArgument } from "../../errors.js";
import { cases } from "../../plan/build.js";
import { INT64, isNumber, NULL } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { seriesOn, type Table } from "../../plan/table.js";
import { attachOperands, byPosition, type Constant, type Operand } from "../align/operand.js";
import { asMask } from "../align/own-labels.js";
import { withDefaultIndex } from "../construct/tables.js";
import { convert, plain, unify } from "../convert.js";
import { scalarOperand } from "./broadcast.js";
import { conditionOf } from "./conditional.js";
import { valueBeside } from "./operators.js";

// NumPy's `where` and `select`.

type Picked = { readonly kind: "scalar"; readonly expr: Expr } | { readonly kind: "series"; readonly table: Table };

/** The choices in one dtype. A plain value adapts to the first lazy one, and a boolean among numbers counts as 0 or 1. */
function commonValues(choices: readonly Constant[]): Expr[] {
  const [lazy] = choices.flatMap((choice) => (choice.kind === "scalar" ? [plain(choice.expr)] : []));
  const values = choices.map((choice) =>
    choice.kind === "scalar" ? plain(choice.expr) : valueBeside(choice.value, lazy?.dtype ?? NULL),
  );
  const hasNumbers = values.some(({ dtype }) => isNumber(dtype));
  return unify(values.map((value) => (hasNumbers && value.dtype.kind === "bool" ? convert(value, INT64) : value)));
}

/**
 * The choice of the first condition that holds; the last of `choices` has none. As in NumPy, the operands meet by position,
 * and so does the result with whatever it meets later. It has the labels of the first Series.
 */
export function firstChoice(method: string, conditions: readonly Operand[], choices: readonly Operand[]): Picked {
  const operands = [...conditions, ...choices];
  if (operands.some(({ kind }) => kind === "frame"))
    throw invalidArgument(`pt.${method} takes Series, arrays and single values. For a DataFrame, use its own where.`);
  const pick = (cells: readonly Constant[]): Expr => {
    const values = commonValues(cells.slice(conditions.length));
    return cases(
      conditions.map((_, i) => [conditionOf(method, cells[i]), values[i]]),
      values[conditions.length],
    );
  };
  const columnar = operands.filter((operand) => "table" in operand);
  const model = columnar.find(({ kind }) => kind === "series") ?? columnar[0];
  if (!model) return { kind: "scalar", expr: pick(operands as Constant[]) };
  const { table, exprs } = attachOperands(model.table, columnar.map(byPosition));
  const cells = operands.map((operand) => ("table" in operand ? scalarOperand(exprs[columnar.indexOf(operand)]) : operand));
  const result = seriesOn(table, null, pick(cells));
  return { kind: "series", table: asMask(model.kind === "series" ? result : withDefaultIndex(result)) };
}
