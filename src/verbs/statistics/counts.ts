import { invalidArgument, quote } from "../../errors.js";
import {
  aggregate,
  and,
  coalesce,
  compare,
  countRows,
  FALSE,
  float,
  int,
  minus,
  nanToNull,
  notNull,
  over,
  TRUE,
  when,
  windowCall,
} from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { countAlong, rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { lineage } from "../../plan/relation.js";
import { exprsOf, type Field, field, getColumn, seriesOn, type Table } from "../../plan/table.js";
import { alignAll } from "../align/align.js";
import { withDefaultIndex } from "../construct/tables.js";
import { aggregateByKeys, type GroupKeySpec, type Groups, groupKeys, selection } from "../groups.js";
import { keepRows } from "../project.js";
import { floats } from "./moments.js";

// How often values occur, and what follows from that.

export interface CountSettings {
  readonly normalize?: boolean;
  readonly sort?: boolean;
  readonly ascending?: boolean;
  readonly dropna?: boolean;
}

/** The counts of the `counted` keys within each combination of the `outer` ones. */
function countKeys(
  table: Table,
  outer: readonly GroupKeySpec[],
  counted: readonly GroupKeySpec[],
  settings: CountSettings,
): Table {
  const { normalize = false, sort = true, ascending = false } = settings;
  const counts = aggregateByKeys(table, [...outer, ...counted], [field("count", countRows())]);
  const count = counts.columns[0].expr;
  const within = exprsOf(counts.index.slice(0, outer.length));
  const leading = within.filter((_, i) => outer[i].sort).map((key) => sortKey(key));
  const sorted = sort ? sortBy(counts, [...leading, sortKey(count, !ascending)]) : counts;
  if (!normalize) return sorted;
  const share = floats.div(count, over(aggregate("sum", [count], INT64), { rows: counts.rows, partitionBy: within }));
  const mayBeEmpty = [...outer, ...counted].some((key) => key.complete);
  return seriesOn(
    sorted,
    "proportion",
    !mayBeEmpty ? share : outer.length ? coalesce(nanToNull(share), float(0)) : nanToNull(share),
  );
}

/** A Series' counts, or an Index's. Ties keep the order of appearance; categories and several levels keep their own. */
export function valueCounts(table: Table, fields: readonly Field[], settings: CountSettings = {}): Table {
  const sort = fields.length > 1 || fields[0].expr.dtype.kind === "category";
  return countKeys(
    table,
    [],
    groupKeys(fields, { sort, dropna: settings.dropna ?? true, observed: fields.length > 1 }),
    settings,
  );
}

/** The counts of a frame's different rows. */
export function rowCounts(table: Table, fields: readonly Field[], settings: CountSettings = {}): Table {
  if (!fields.length) throw invalidArgument("valueCounts needs at least one column.");
  return countKeys(table, [], groupKeys(fields, { sort: false, dropna: settings.dropna ?? true, observed: false }), settings);
}

export function groupValueCounts(groups: Groups, subset: readonly unknown[] | null, settings: CountSettings): Table {
  const isKey = (column: Field): boolean => groups.keys.some((key) => key.label === column.label && key.expr === column.expr);
  const chosen = subset?.map((label) => getColumn(selection(groups), label));
  const clash = chosen?.find(isKey);
  if (clash) throw invalidArgument(`${quote(clash.label)} is a key of the groups, so it cannot be in subset.`);
  const fields = groups.values.filter((column) => !isKey(column) && (chosen?.includes(column) ?? true));
  const counted = groupKeys(fields, { sort: false, dropna: settings.dropna ?? true, observed: false });
  const counts = countKeys(groups.table, groupKeys(groups.keys, groups), counted, settings);
  const { label } = counts.columns[0];
  if (!groups.asIndex && counts.index.some((level) => level.label === label))
    throw invalidArgument(
      `The result has a column ${quote(label)}, so a key or counted column cannot have that label. Rename it.`,
    );
  return counts;
}

/** Ascending. pandas sorts categories and times by their integers, among which a missing value is the least. */
const modeOrder = (x: Expr): SortKey => sortKey(x, false, ["category", "datetime", "timedelta", "period"].includes(x.dtype.kind));

/** The modes as some of the table's own rows. It is slower, but a group's callback cannot make new rows. */
function modeRows(given: Table, column: Field, dropna: boolean): Table {
  const table = dropna ? keepRows(given, notNull(column.expr)) : given;
  const count = over(countRows(), { rows: table.rows, partitionBy: [column.expr] });
  const isFirst = compare("eq", countAlong(table.rows, table.order, [column.expr]), int(0));
  const kept = keepRows(table, and(isFirst, isHighest(count, table)));
  return withDefaultIndex(sortBy({ ...kept, columns: [column] }, [modeOrder(column.expr)]));
}

function isHighest(count: Expr, { rows }: Table): Expr {
  return compare("eq", count, over(aggregate("max", [count], INT64), { rows }));
}

function modesOf(table: Table, column: Field, dropna: boolean): Table {
  if (lineage(table.rows).some((step) => step.kind === "filter" && step.scope)) return modeRows(table, column, dropna);
  const counts = aggregateByKeys(table, groupKeys([column], { sort: true, dropna, observed: true }), [
    field("count", countRows()),
  ]);
  const count = counts.columns[0].expr;
  const commonest = keepRows(counts, isHighest(count, counts));
  return withDefaultIndex({ ...commonest, order: [modeOrder(counts.index[0].expr)], columns: counts.index });
}

/** The commonest values of each column, ascending. A column with fewer is filled up with missing values. */
export function modes(table: Table, dropna: boolean): Table {
  const merged = (columns: readonly Field[]): Table => {
    if (columns.length === 1) return modesOf(table, columns[0], dropna);
    const middle = columns.length >> 1;
    const [left, right] = alignAll([merged(columns.slice(0, middle)), merged(columns.slice(middle))], "outer", true);
    return { ...left, columns: [...left.columns, ...right.columns] };
  };
  return table.columns.length ? merged(table.columns) : withDefaultIndex(keepRows(table, FALSE));
}

/** Numbers the combinations of `keys` from 0, by value or as they first appear. Rows outside `member` get null. */
export function combinationNumbers(table: Table, keys: readonly Expr[], sort: boolean, member: Expr, descending = false): Expr {
  const position = rowPosition(table);
  const ranked = sort
    ? keys
    : [over(aggregate("min", [position], position.dtype, { nullable: false }), { rows: table.rows, partitionBy: keys })];
  const orderBy = ranked.map((key) => sortKey(key, descending, descending));
  const rank = windowCall(
    "window_dense_rank",
    [],
    INT64,
    { rows: table.rows, partitionBy: [member], orderBy },
    { nullable: false },
  );
  return when(member, minus(rank, int(1)));
}

/** A code for each value, and an Index's table of the values that the codes stand for. */
export function factorize(table: Table, sort: boolean, useNaSentinel: boolean): [Table, Table] {
  const { label, expr } = table.columns[0];
  const codes = coalesce(combinationNumbers(table, [expr], sort, useNaSentinel ? notNull(expr) : TRUE), int(-1));
  const uniques = aggregateByKeys(table, groupKeys([{ label: null, expr }], { sort, dropna: useNaSentinel, observed: true }), []);
  return [seriesOn(table, label, codes), uniques];
}
