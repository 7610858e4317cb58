import { nullOf } from "../../plan/build.js";
import { FLOAT64, mapLeaves } from "../../plan/dtype.js";
import { field, findColumn, mapColumns, type Table } from "../../plan/table.js";
import { storable } from "../../plan/value.js";
import { stackTables } from "../../verbs/combine/concat-rows.js";
import { withDefaultIndex } from "../../verbs/construct/tables.js";
import { convert } from "../../verbs/convert.js";

/** Neighbours with equal keys, together. */
export function runsOf<T>(items: readonly T[], keyOf: (item: T, position: number) => string): T[][] {
  const runs: T[][] = [];
  let last: string | undefined;
  for (const [i, item] of items.entries()) {
    const key = keyOf(item, i);
    if (key === last) runs[runs.length - 1].push(item);
    else runs.push([item]);
    last = key;
  }
  return runs;
}

/**
 * Tables of files with different schemas, one below the other as `concat` puts them. A column that none has is all missing.
 * Where a file has the `null` dtype, at any depth, the others decide.
 */
export function stackFiles(tables: readonly Table[], labels: readonly string[]): Table {
  const present = labels.filter((label) => tables.some((table) => findColumn(table, label)));
  const whole =
    tables.length === 1
      ? tables[0]
      : withDefaultIndex(
          stackTables(
            tables.map((table) => ({ ...table, index: [] })),
            present,
          ),
        );
  const typed = mapColumns(whole, (expr) => convert(expr, mapLeaves(expr.dtype, storable)));
  if (tables.length === 1 && labels.length === whole.columns.length) return typed;
  return { ...typed, columns: labels.map((label) => findColumn(typed, label) ?? field(label, nullOf(FLOAT64))) };
}
