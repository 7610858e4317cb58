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
import { INT64, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { groupRows } from "../../plan/rows.js";
import { exprsOf, type Field, findColumn, getColumn, labelIn, mapColumns, type Table } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { vectorToArray } from "../../plan/vector-values.js";
import type { Constant } from "../align/operand.js";
import { convert } from "../convert.js";
import { keepRows } from "../project.js";
import type { Fetch } from "../queries.js";
import { broadcast, type Input, type Mapping, scalarOperand } from "./broadcast.js";
import { withReplacements } from "./conditional.js";
import { keyFor } from "./keys.js";
import { translate, typeBeside } from "./lookup.js";
import { asHeldValue, isin } from "./members.js";

/** The column with its missing values replaced, in the rows where that is `allowed`. */
export function fillColumn(column: Field, cell: Constant | undefined, allowed: Expr = TRUE): Expr {
  if (!cell || !column.expr.nullable) return column.expr;
  const [own, value] = withReplacements(column, [[and(isNull(column.expr), allowed), cell]]);
  return coalesce(own, when(allowed, value));
}

/** What a mapping from row labels to values gives for each row of `column`. With several levels, the first counts. */
function byRowLabel(table: Table, { entries, textKeys }: Mapping, column: Expr): Constant | undefined {
  const pairs = entries.map(([key, entry]): [unknown, unknown] => {
    if (entry.kind !== "value") throw invalidArgument(`The entry ${quote(key)} must be a plain value.`);
    return [keyFor(key, table.index[0].expr.dtype, textKeys), entry.value];
  });
  const labels = table.index[0].expr;
  const known = pairs.filter(([key]) => isMissing(key) || asHeldValue(key, valueType(labels.dtype)) !== undefined);
  return known.length
    ? scalarOperand(
        translate(
          labels,
          known,
          typeBeside(
            known.map(([, value]) => value),
            column.dtype,
          ),
        ),
      )
    : undefined;
}

const OPTION_NAMES: readonly unknown[] = ["value", "method", "axis", "limit", "inplace"];

/** Labels that match nothing are ignored, so options written in place of the value would fill nothing, unnoticed. */
function refuseOptionsAsValue(table: Table, { entries, textKeys }: Mapping, axis: 0 | 1 | null): void {
  const isLabel = (key: unknown): boolean =>
    axis === 0 ? !!findColumn(table, key as string) : asHeldValue(key, valueType(table.index[0].expr.dtype)) !== undefined;
  if (!textKeys || !entries.length || entries.some(([key]) => !OPTION_NAMES.includes(key) || isLabel(key))) return;
  throw invalidArgument(
    `fillna takes the value first, and ${quote(entries[0][0])} is not a label. To carry values on, use ffill or bfill.`,
  );
}

/** What fills each column. `axis` is null for a Series. */
function fillers(given: Table, input: Input, axis: 0 | 1 | null): { table: Table; cells: (Constant | undefined)[] } {
  if (input.kind === "list") throw invalidArgument("fillna takes a value, a mapping, a Series or a DataFrame, not a list.");
  if (input.kind === "mapping") refuseOptionsAsValue(given, input, axis);
  if (input.kind === "mapping" && axis !== 0)
    return { table: given, cells: given.columns.map(({ expr }) => byRowLabel(given, input, expr)) };
  if (input.kind === "mapping") {
    const entries = input.entries.filter(([label]) => findColumn(given, labelIn(given, label)));
    if (entries.some(([, entry]) => entry.kind === "list"))
      throw invalidArgument("fillna fills a column with a value or a Series, not a list.");
    const { table, spreads } = broadcast(
      given,
      entries.map(([, entry]) => ({ input: entry, axis: null })),
      "left",
    );
    const cells = new Map<string | null, Constant | undefined>(
      entries.map(([label], i) => [labelIn(given, label), spreads[i].at(null, 0)]),
    );
    return { table, cells: table.columns.map(({ label }) => cells.get(label)) };
  }
  const { table, spreads } = broadcast(given, [{ input, axis: axis === null ? null : axis ? 0 : 1 }], "left");
  return { table, cells: table.columns.map(({ label }, i) => spreads[0].at(label, i)) };
}

const oneIf = (condition: Expr): Expr => convert(condition, INT64);

/** The sum of the first one, two, three… terms, each only a logarithmic number of steps deep. */
function runningSums(terms: readonly Expr[]): readonly Expr[] {
  if (terms.length <= 1) return terms;
  const ofPairs = runningSums(terms.flatMap((term, i) => (i % 2 ? plus(terms[i - 1], term) : [])));
  return terms.map((term, i) => (i % 2 ? ofPairs[i >> 1] : i ? plus(ofPairs[(i >> 1) - 1], term) : term));
}

/** Fills at most `limit` gaps in each column, or with `axis` 1 in each row. */
export function fillna(given: Table, input: Input, axis: 0 | 1 | null, limit?: number): Table {
  const { table, cells } = fillers(given, input, axis);
  const running = { rows: table.rows, orderBy: table.order, frame: { unit: "rows", start: null, end: 0 } } as const;
  const gapsInRow = axis === 1 && limit !== undefined ? runningSums(table.columns.map(({ expr }) => oneIf(isNull(expr)))) : [];
  return mapColumns(table, (expr, column, i) => {
    if (limit === undefined || !expr.nullable) return fillColumn(column, cells[i]);
    const gaps = axis === 1 ? gapsInRow[i] : over(countWhere(isNull(expr)), running);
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
