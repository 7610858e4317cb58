import { and, coalesce, compare, int, minus, not, notNull, TRUE, when } from "../../plan/build.js";
import { valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { either, isFixedWidth, type KernelSpec, kernelCall } from "../../plan/kernel.js";
import { exprsOf, mapColumns, type Table } from "../../plan/table.js";
import { unify } from "../convert.js";
import { type Neighbours, neighboursAcross, neighboursDown } from "./neighbours.js";
import { along, type Partitions, transformColumns } from "./partitions.js";

/** Which gaps may be filled. */
export interface FillLimits {
  /** The most values to fill in one gap, from each side that fills. */
  readonly limit: number | null;
  /** Only the gaps between present values, or only those at the ends. */
  readonly limitArea: "inside" | "outside" | null;
}

export type FillSide = "before" | "after";

/** Whether the neighbour on one side, if there is one, is near enough. */
export function withinLimit(near: Neighbours, side: FillSide, { limit }: FillLimits): Expr {
  if (limit === null) return TRUE;
  const distance = side === "before" ? minus(near.position, near.before.position) : minus(near.after.position, near.position);
  return compare("le", distance, int(limit));
}

export function withinArea({ before, after }: Neighbours, { limitArea }: FillLimits): Expr {
  if (limitArea === null) return TRUE;
  const inside = and(notNull(before.position), notNull(after.position));
  return limitArea === "inside" ? inside : not(inside);
}

function filled(near: Neighbours, side: FillSide, limits: FillLimits): Expr {
  if (!near.value.nullable) return near.value;
  const carried = when(withinLimit(near, side, limits), near[side].value);
  return limits.limitArea === null ? carried : coalesce(near.value, when(withinArea(near, limits), carried));
}

function fillKernel(partitions: Partitions, x: Expr, side: FillSide, { limit, limitArea }: FillLimits): Expr | null {
  const run = (kernel: KernelSpec): Expr => kernelCall(kernel, [x], x.dtype, along(partitions), { finite: x.finite });
  if (side === "before" && limitArea === null) return x.dtype.kind === "null" ? null : run({ name: "ffill", limit });
  return isFixedWidth(valueType(x.dtype))
    ? coalesce(x, run({ name: "gaps", method: side, sides: [side], limit, limitArea }))
    : null;
}

/** Fills each gap with the nearest value on one side, in row order. */
export function fillDown(partitions: Partitions, side: FillSide, limits: FillLimits): Table {
  return transformColumns(partitions, ({ expr }) =>
    expr.nullable
      ? either(filled(neighboursDown(partitions, expr), side, limits), fillKernel(partitions, expr, side, limits))
      : expr,
  );
}

/** The same along each row, which gives all columns one dtype. */
export function fillAcross(table: Table, side: FillSide, limits: FillLimits): Table {
  const near = neighboursAcross(unify(exprsOf(table.columns)));
  return mapColumns(table, (_expr, _column, i) => filled(near[i], side, limits));
}
