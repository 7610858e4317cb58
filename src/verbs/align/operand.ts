import { invalidArgument } from "../../errors.js";
import { type DType, NULL, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { field, type Table } from "../../plan/table.js";
import { listTable } from "../construct/tables.js";
import { literalFor } from "../convert.js";
import { type Aligned, type AlignHow, align, alignWithoutJoin } from "./align.js";
import { alignByPosition } from "./by-position.js";

/** The other argument of an operation on a frame or a Series, unwrapped from its public class. */
export type Operand =
  | { readonly kind: "value"; readonly value: unknown }
  | { readonly kind: "scalar"; readonly expr: Expr }
  | { readonly kind: "series" | "frame"; readonly table: Table }
  // An array or an Index: matched to rows by position.
  | { readonly kind: "list"; readonly table: Table };

/** An operand that is the same in every row. */
export type Constant = Operand & { readonly kind: "value" | "scalar" };

/** A Scalar among plain values: as a label, a position or a value to look for. */
export class LazyValue {
  readonly expr: Expr;

  constructor(expr: Expr) {
    this.expr = expr;
  }
}

export function listOperand(values: ArrayLike<unknown>): Operand {
  return { kind: "list", table: listTable(values) };
}

/** The operand with a Series matched to rows by position, whatever its index, as NumPy would. */
export function byPosition(operand: Operand): Operand {
  return operand.kind === "series" ? { ...operand, kind: "list" } : operand;
}

/** A value or a lazy scalar as an expression, which is valid on any rows. */
export function constantOf(operand: Constant, beside: DType = NULL): Expr {
  return operand.kind === "scalar" ? operand.expr : literalFor(operand.value, beside);
}

/**
 * Aligns operands with `table`, and gives an expression for each, with the table on whose rows they are valid: a join may have
 * replaced those. A Series is matched by label and a list by position. A single value takes the dtype `beside` if it fits.
 */
export function attachOperands(
  table: Table,
  operands: readonly Operand[],
  how: AlignHow = "left",
  beside: DType = NULL,
): { table: Table; exprs: Expr[] } {
  let wide = table;
  const slots: number[] = [];
  const add = (i: number, [kept, other]: Aligned): void => {
    slots[i] = kept.columns.length;
    wide = { ...kept, columns: [...kept.columns, other.columns[0]] };
  };
  // Those that need no join go first, while the rows are still the ones that they descend from.
  for (const [i, operand] of operands.entries()) {
    if (operand.kind === "frame")
      throw invalidArgument("Expected a value, a list or a Series, not a DataFrame. Pick one column with col.");
    const aligned = operand.kind === "series" && alignWithoutJoin(wide, operand.table, how);
    if (aligned) add(i, aligned);
  }
  for (const [i, operand] of operands.entries()) {
    if (slots[i] !== undefined || !("table" in operand)) continue;
    add(i, operand.kind === "list" ? alignByPosition(wide, operand.table) : align(wide, operand.table, how));
  }
  const exprs = operands.map((operand, i) =>
    "table" in operand ? wide.columns[slots[i]].expr : constantOf(operand, valueType(beside)),
  );
  return { table: wide === table ? table : { ...wide, columns: wide.columns.slice(0, table.columns.length) }, exprs };
}

/** An Index's table as a list operand: its one level. */
export function levelOperand(index: Table): Operand {
  if (index.index.length > 1)
    throw invalidArgument("An Index of several levels has no single value for each row. Pick a level with getLevelValues.");
  return { kind: "list", table: { ...index, columns: [field(index.index[0].label, index.index[0].expr)] } };
}
