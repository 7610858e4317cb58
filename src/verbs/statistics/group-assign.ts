import { invalidArgument, quote } from "../../errors.js";
import type { Expr } from "../../plan/expr.js";
import { sameNodes } from "../../plan/graph.js";
import { lineage } from "../../plan/relation.js";
import { exprsOf, seriesOn, type Table } from "../../plan/table.js";
import { constantOf, type Operand } from "../align/operand.js";
import { type GroupScope, type Groups, groupScope, selection, withinGroups } from "../groups.js";
import { assign } from "../project.js";

/** Makes a column of one group, which stands for any. */
export type GroupColumn = (group: Table) => Operand;

/** What a callback made of its group, on the rows of all groups. */
function onAllRows(scope: GroupScope, label: string, made: Operand): Expr {
  if (!("table" in made)) return scope.perRow(constantOf(made));
  const { table } = made;
  const keepsRows =
    made.kind !== "frame" &&
    lineage(table.rows).includes(scope.table.rows) &&
    (made.kind === "list" ? table.order === scope.table.order : sameNodes(exprsOf(table.index), exprsOf(scope.table.index)));
  if (keepsRows) return scope.perRow(table.columns[0].expr, table);
  throw invalidArgument(
    `The callback for ${quote(label)} must give one value, or a Series with the group's own rows and labels. Start from a column of its argument, as in (g) => g.col("x").sub(g.col("x").mean()).`,
  );
}

/** `assign`, with each callback computed within each group. Rows that are in no group get null from it. */
export function assignInGroups(groups: Groups, entries: readonly (readonly [string, Operand | GroupColumn])[]): Table {
  // The keys travel as unlabelled columns, since an operand may replace the rows by a join.
  const count = groups.keys.length;
  const own = (table: Table): Table => ({ ...table, columns: table.columns.slice(count) });
  const inGroups =
    (label: string, make: GroupColumn) =>
    (table: Table): Operand => {
      const current = { ...groups, table: own(table), keys: table.columns.slice(0, count) };
      const scope = groupScope(current);
      const expr = withinGroups(current, onAllRows(scope, label, make(scope.table)));
      return { kind: "series", table: seriesOn(table, label, expr) };
    };
  const rows = selection(groups);
  const hidden = groups.keys.map(({ expr }) => ({ label: null, expr }));
  return own(
    assign(
      { ...rows, columns: [...hidden, ...rows.columns] },
      entries.map(([label, value]) => [label, typeof value === "function" ? inGroups(label, value) : value]),
    ),
  );
}
