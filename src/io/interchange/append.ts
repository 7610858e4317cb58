import { invalidArgument, PintailError, quote } from "../../errors.js";
import { retype } from "../../plan/build.js";
import { commonType, type DType, dtypeName, sameType } from "../../plan/dtype.js";
import { findColumn, getColumn, labelsOf, mapColumns, type Table } from "../../plan/table.js";
import { knownItems } from "../../verbs/category/lists.js";
import { categoryOf } from "../../verbs/construct/tables.js";
import type { Fetch } from "../../verbs/queries.js";
import { showPath } from "../file-errors.js";
import { mergedCategories } from "./categories.js";
import { isNumbered, type StoredLayout, storedLayout, withKnownCategories } from "./layout.js";
import { stackFiles } from "./stack.js";

/** Refuses rows to append whose columns are not those of `target`, or are of other kinds. */
export function requireAppendable(old: Table, added: Table, target: string): void {
  const [before, after] = [labelsOf(old), labelsOf(added)];
  if (before.length !== after.length || after.some((label) => !findColumn(old, label)))
    throw invalidArgument(
      `${target} has the columns ${quote(before)}, but the rows to append have ${quote(after)}, the index included.`,
    );
  for (const { label, expr } of old.columns) {
    const { dtype } = getColumn(added, label).expr;
    if (commonType(expr.dtype, dtype).kind === "object" && expr.dtype.kind !== "object")
      throw misfit(label, expr.dtype, dtype, target);
  }
}

export function misfit(label: string | null, old: DType, added: DType, target: string): PintailError {
  const problem = `Column ${quote(label)} is ${dtypeName(old)} in ${target}, but ${dtypeName(added)} in the rows to append`;
  return new PintailError("WRONG_DTYPE", `${problem}. Convert it with astype first.`);
}

/** The frame in a file, and then more rows: no typed format can be added to in place. */
export async function appended(frame: Table, added: StoredLayout, path: string, fetch: Fetch): Promise<StoredLayout> {
  const { table, levels } = storedLayout(frame, !isNumbered(frame));
  const old = await withKnownCategories(table, fetch);
  requireAppendable(old, added.table, showPath(path));
  const stacked = stackFiles([old, added.table], labelsOf(old));
  const whole = mapColumns(stacked, (expr, { label }) => {
    const [a, b] = [old, added.table].map((part) => getColumn(part, label).expr.dtype);
    if (a.kind !== "category" || b.kind !== "category" || !sameType(a.value, b.value)) return expr;
    return retype(
      expr,
      categoryOf(mergedCategories([a, b].map(({ categories }) => knownItems(categories) ?? [])), a.value, a.ordered),
    );
  });
  return { table: { ...whole, columnAxis: frame.columnAxis }, levels };
}
