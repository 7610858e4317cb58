import type { Expr, Window } from "../plan/expr.js";
import { subexpressions } from "../plan/graph.js";

function specKey({ partitionBy, orderBy, frame }: Window): string {
  const keys = orderBy.map((key) => `${key.expr.id} ${key.descending} ${key.nullsFirst}`);
  return `${partitionBy.map(({ id }) => id)};${keys};${frame?.unit} ${frame?.start} ${frame?.end}`;
}

/**
 * Names for the window specifications that a SELECT list uses more than once. They go on from the `taken` of
 * earlier blocks, since DuckDB gives the branches of a union one scope.
 */
export function sharedWindows(
  exprs: readonly Expr[],
  taken: number,
): { names: Map<Expr, string>; definitions: [string, Window][] } {
  const bySpec = new Map<string, Window[]>();
  for (const expr of subexpressions(exprs)) {
    if (expr.kind !== "window" || !(expr.frame || expr.orderBy.length)) continue;
    const users = bySpec.get(specKey(expr)) ?? [];
    bySpec.set(specKey(expr), users);
    users.push(expr);
  }
  const shared = [...bySpec.values()].filter((users) => users.length > 1);
  const nameAt = (i: number): string => (taken + i ? `w${taken + i + 1}` : "w");
  return {
    names: new Map(shared.flatMap((users, i) => users.map((window): [Expr, string] => [window, nameAt(i)]))),
    definitions: shared.map(([first], i) => [nameAt(i), first]),
  };
}
