import { aggregate, call, coalesce, float, notNull } from "../../plan/build.js";
import { type DType, FLOAT64 } from "../../plan/dtype.js";
import type { Expr, Literal } from "../../plan/expr.js";
import { type AsofRule, isFixedWidth, type KernelRows, kernelCall, offerKernels } from "../../plan/kernel.js";
import { fieldsOf } from "../../plan/nested.js";
import type { Join, Plan } from "../../plan/relation.js";
import { filterRows, scalarOf } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";

// `mergeAsof` with no sort and no join: one kernel holds the right side, and another finds each left row's match in it.

export function unsortedKeys(side: "left" | "right"): string {
  return `mergeAsof needs the ${side} keys in ascending order, with none missing. Use dropna and sortValues first.`;
}

export interface AsofSides {
  readonly left: Table;
  readonly right: Table;
  /** The left and the right form of each key that must be equal, and then of the one that must be near. */
  readonly keys: readonly (readonly Expr[])[];
  /** For each left column of the join, what it is on the left rows. */
  readonly leftValues: ReadonlyMap<Expr, Expr>;
}

interface Rule extends Omit<AsofRule, "tolerance"> {
  /** The tolerance, in microseconds if the keys are times. */
  readonly limit: Literal | null;
}

function toleranceIn(dtype: DType, limit: Literal | null): AsofRule["tolerance"] {
  if (typeof limit?.value !== "bigint") return limit?.value === Infinity ? null : ((limit?.value as number | undefined) ?? null);
  if (dtype.kind === "date") return String(limit.value / 86_400_000_000n);
  return String(dtype.kind === "datetime" && dtype.nanos ? limit.value * 1000n : limit.value);
}

function replacement(join: Join, sides: AsofSides, { limit, ...rule }: Rule, isRead: (column: Expr) => boolean): KernelRows {
  const { left, right, keys, leftValues } = sides;
  const near = keys[keys.length - 1];
  // The two sides have different dictionaries, so codes cannot stand for their text.
  const windowOn = ({ rows, order }: Table, side: number) => ({
    rows,
    orderBy: order,
    partitionBy: keys.slice(0, -1).map((pair) => call("cast", [pair[side]], pair[side].dtype)),
  });
  const wanted = join.right.outputs.filter(({ column }) => isRead(column));
  // A result of one value would be no struct, so a short list is padded.
  const held = [near[1], ...wanted.map(({ expr }) => expr), ...[float(0), float(1)].slice(wanted.length)];
  const built = kernelCall({ name: "asofBuild", unsorted: unsortedKeys("right") }, held, FLOAT64, windowOn(right, 1));
  const ticket = coalesce(scalarOf(right.rows, aggregate("max", [built], FLOAT64)), float(-1));
  const fields = held.slice(1).map(({ dtype }, i) => ({ name: `f${i}`, dtype }));
  const kernel = { name: "asof", ...rule, tolerance: toleranceIn(near[0].dtype, limit), unsorted: unsortedKeys("left") } as const;
  const match = kernelCall(kernel, [ticket, near[0]], { kind: "struct", fields }, windowOn(left, 0));
  const columns = new Map(leftValues);
  const values = fieldsOf(match);
  for (const [i, { column }] of wanted.entries()) columns.set(column, values[i].value);
  // The keys are checked even if no column of the right side is read.
  return { rows: wanted.length ? left.rows : filterRows(left.rows, notNull(match)), columns };
}

/** Offers kernels in the place of `rows`, which are those of `join` once the keys have been checked. */
export function offerAsofKernels(rows: Plan, join: Join, sides: AsofSides, rule: Rule): void {
  if (!isFixedWidth(sides.keys[sides.keys.length - 1][0].dtype)) return;
  offerKernels(rows, {
    plans: [rows, join],
    left: { rows: sides.left.rows, columns: sides.leftValues },
    make: (isRead) => replacement(join, sides, rule, isRead),
  });
}
