import { invalidArgument, PintailError, quote } from "../../errors.js";
import { getOption } from "../../options/options.js";
import {
  and,
  coalesce,
  compare,
  countRows,
  countWhere,
  fold,
  int,
  isNull,
  notNull,
  or,
  over,
  plus,
  TRUE,
  when,
} from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { groupRows } from "../../plan/rows.js";
import { exprsOf, type Field, findColumn, getColumn, mapColumns, type Table, toLabel } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector.js";
import { align } from "../align.js";
import { convert } from "../convert.js";
import { seriesFromValues } from "../from-values.js";
import { keepRows } from "../project.js";
import type { Fetch } from "../queries.js";
import { broadcast, type Cell, cellOf, type Input, type Mapping } from "./broadcast.js";
import { withReplacements } from "./conditional.js";
import { keyFor } from "./keys.js";
import { isin } from "./members.js";

/** The column with its missing values replaced, in the rows where that is `allowed`. */
export function fillColumn(column: Field, cell: Cell | undefined, allowed: Expr = TRUE): Expr {
  if (!cell || !column.expr.nullable) return column.expr;
  const [own, value] = withReplacements(column, [[and(isNull(column.expr), allowed), cell]]);
  return coalesce(own, when(allowed, value));
}

/** A mapping from row labels to values, beside the rows of `table`. The user asked for this look-up, so it may join. */
function byRowLabel(table: Table, { entries, textKeys }: Mapping): { table: Table; cell: Cell | undefined } {
  if (!entries.length) return { table, cell: undefined };
  const values = entries.map(([key, entry]): [unknown, unknown] => {
    if (entry.kind !== "value") throw invalidArgument(`The entry ${quote(key)} must be a plain value.`);
    return [keyFor(key, table.index[0].expr.dtype, textKeys), entry.value];
  });
  const [kept, given] = align(table, seriesFromValues(new Map(values), null, undefined), "left", true);
  return { table: kept, cell: cellOf(given.columns[0].expr) };
}

/** What fills each column. `axis` is null for a Series. */
function fillers(given: Table, input: Input, axis: 0 | 1 | null): { table: Table; cells: (Cell | undefined)[] } {
  if (input.kind === "list") throw invalidArgument("fillna takes a value, a mapping, a Series or a DataFrame, not a list.");
  if (input.kind === "mapping" && axis !== 0) {
    const { table, cell } = byRowLabel(given, input);
    return { table, cells: table.columns.map(() => cell) };
  }
  if (input.kind === "mapping") {
    const entries = input.entries.filter(([label]) => findColumn(given, toLabel(label)));
    if (entries.some(([, entry]) => entry.kind === "list"))
      throw invalidArgument("fillna fills a column with a value or a Series, not a list.");
    const { table, spreads } = broadcast(
      given,
      entries.map(([, entry]) => ({ input: entry, axis: null })),
      "left",
    );
    const cells = new Map<string | null, Cell | undefined>(entries.map(([label], i) => [toLabel(label), spreads[i].at(null, 0)]));
    return { table, cells: table.columns.map(({ label }) => cells.get(label)) };
  }
  const { table, spreads } = broadcast(given, [{ input, axis: axis === null ? null : axis ? 0 : 1 }], "left");
  return { table, cells: table.columns.map(({ label }, i) => spreads[0].at(label, i)) };
}

const oneIf = (condition: Expr): Expr => convert(condition, INT64);

/** Fills at most `limit` gaps in each column, or with `axis` 1 in each row. */
export function fillna(given: Table, input: Input, axis: 0 | 1 | null, limit?: number): Table {
  const { table, cells } = fillers(given, input, axis);
  const running = { rows: table.rows, orderBy: table.order, frame: { unit: "rows", start: null, end: 0 } } as const;
  let gapsInRow: Expr = int(0);
  return mapColumns(table, (expr, column, i) => {
    if (limit === undefined || !expr.nullable) return fillColumn(column, cells[i]);
    gapsInRow = plus(oneIf(isNull(expr)), gapsInRow);
    const gaps = axis === 1 ? gapsInRow : over(countWhere(isNull(expr)), running);
    return fillColumn(column, cells[i], compare("le", gaps, int(limit)));
  });
}

export interface DropRule {
  readonly how: "any" | "all";
  /** The fewest present values that keep a row or a column. It overrides `how`. */
  readonly thresh?: number;
  readonly subset?: readonly unknown[];
}

export function dropMissingRows(table: Table, { how, thresh, subset }: DropRule): Table {
  const present = exprsOf(subset?.map((label) => getColumn(table, label)) ?? table.columns).map(notNull);
  if (thresh === undefined) return keepRows(table, how === "any" ? and(...present) : or(...present));
  return keepRows(table, compare("ge", fold([...present.map(oneIf), int(0)], plus), int(thresh)));
}

/** `subset` lists row labels; with several levels, those of the first. */
export async function dropMissingColumns(table: Table, { how, thresh, subset }: DropRule, fetch: Fetch): Promise<Table> {
  const labels = table.index[0].expr;
  const { rows } = subset ? keepRows(table, isin(labels, subset)) : table;
  const expected = subset && getOption("compute.eager_check") ? subset : [];
  const counts = [
    countRows(),
    ...table.columns.map(({ expr }) => countWhere(notNull(expr))),
    ...expected.map((label) => countWhere(isin(labels, [label]))),
  ];
  const grouped = groupRows(rows, [], counts);
  const { vectors } = await fetch({
    rows: grouped.rows,
    order: [],
    outputs: grouped.values.map((expr) => ({ name: "count", expr })),
  });
  const [length, ...found] = vectors.map((vector) => Number(vectorToArray(vector)[0]));
  const absent = expected.filter((_, i) => !found[table.columns.length + i]);
  if (absent.length)
    throw new PintailError("UNKNOWN_LABEL", `subset names the rows ${quote(absent)}, which are not in the index.`);
  const least = thresh ?? (how === "any" ? length : 1);
  return { ...table, columns: table.columns.filter((_, i) => found[i] >= least) };
}
