import type { Expr } from "./expr.js";
import { readsOwnRow } from "./graph.js";
import { baseOf, lineage, type Plan, type Scan } from "./relation.js";
import { expectedLength } from "./source.js";

/** From this many rows on, a faster way repays a few more milliseconds of planning, or a small query beforehand. */
export const LONG = 100_000;

/** The length of the scan behind `rows`; 0 if that is unknown, or they are not a scan's. */
export function scanLength(rows: Plan): number {
  const base = baseOf(rows);
  const length = base.kind === "scan" ? expectedLength(base.source) : 0;
  return Number.isFinite(length) ? length : 0;
}

/** Whether a second read costs little: a plain filter of rows that know their own position. */
export function isCheapToReread(rows: Plan, exprs: readonly Expr[]): boolean {
  const base = baseOf(rows);
  if (base.kind !== "scan" || (base.source.kind === "file" && base.source.rowCounts === null)) return false;
  const steps = lineage(rows).slice(0, -1);
  if (!steps.every((step) => step.kind === "filter")) return false;
  return readsOwnRow([...exprs, ...steps.map((step) => step.predicate)]);
}

/** Whether the engine, too, takes a long scan to be long. It guesses the length of several files from one of them. */
export function hasSureLength({ source }: Scan): boolean {
  return source.kind !== "file" || (source.format === "parquet" && !!source.rowCounts?.every((count) => count >= LONG / 2));
}
