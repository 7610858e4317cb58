import type { RunOptions, StoredTable } from "../engine/engine.js";
import type { Runtime } from "../engine/session/runtime.js";
import { PintailError, quote } from "../errors.js";
import { fetchAggregates } from "../io/fetch-aggregates.js";
import { aggregate, and, call, column, countOf, countRows, countWhere, isNull, minus, not, notNull } from "../plan/build.js";
import { BOOL, type DType, INT64 } from "../plan/dtype.js";
import type { ColumnRef, Expr } from "../plan/expr.js";
import { scanRows } from "../plan/rows.js";

// `cache()` learns facts from the stored values, such as that a column is never null, and later plans leave out guards and sorts
// because of them. After `unpersist()` the rows are computed again from a source that may have changed, so each fact is checked
// before anything reads them.

/** What was learned of a column from its values, as opposed to what its plan proves. */
export type Fact = { readonly column: ColumnRef } & (
  | { readonly kind: "complete" | "finite" | "unique" }
  | { readonly kind: "categories"; readonly dtype: DType & { readonly kind: "category" } }
);

const BREACHES = {
  complete: "missing values",
  finite: "infinite values",
  unique: "repeated values",
  categories: "values outside its categories",
};

/** An aggregate that is 0 if the fact holds of `values`. */
function countBreaches(fact: Fact, values: Expr): Expr {
  switch (fact.kind) {
    case "complete":
      return minus(countRows(), countOf(values));
    case "finite":
      return countWhere(not(call("is_finite", [values], BOOL)));
    case "unique":
      return minus(countRows(), aggregate("count_distinct", [values], INT64));
    case "categories": {
      const code = call("list_position", [fact.dtype.categories, values], INT64, { nullable: true });
      return countWhere(and(notNull(values), isNull(code)));
    }
  }
}

/** The facts that the stored column `tuned` has, and the expression `planned` from which it was computed does not prove. */
export function learnedFacts(planned: Expr, tuned: ColumnRef): Fact[] {
  return [
    ...(planned.nullable && !tuned.nullable ? [{ kind: "complete", column: tuned } as const] : []),
    ...(!planned.finite && tuned.finite ? [{ kind: "finite", column: tuned } as const] : []),
  ];
}

/** Rejects unless each fact holds of the table. */
export async function checkFacts(table: StoredTable, facts: readonly Fact[], runtime: Runtime, run: RunOptions): Promise<void> {
  const unknown = new Map(facts.map(({ column: held }) => [held, column(held.name, held.dtype)]));
  const rows = scanRows({ ...table.source, owner: runtime }, [...unknown.values()]);
  const breaches = facts.map((fact) => countBreaches(fact, unknown.get(fact.column) as ColumnRef));
  const counts = await fetchAggregates(rows, breaches, run);
  const broken = facts.find((_, i) => Number(counts[i]) > 0);
  if (!broken) return;
  throw new PintailError(
    "INVALID_VALUE",
    `This frame's rows were freed by unpersist and have changed since: the column ${quote(broken.column.name)} now has ` +
      `${BREACHES[broken.kind]}, and had none when it was kept. Use the original frame, or cache that again.`,
  );
}
