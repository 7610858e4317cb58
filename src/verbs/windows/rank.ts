import {
  aggregate,
  and,
  bool,
  call,
  cast,
  coalesce,
  compare,
  countOf,
  countRows,
  float,
  fold,
  int,
  isNull,
  matches,
  not,
  notNull,
  over,
  plus,
  TRUE,
  when,
  windowCall,
} from "../../plan/build.js";
import { FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortable, sortKey } from "../../plan/order.js";
import { exprsOf, type Field, mapColumns, type Table } from "../../plan/table.js";
import { convert, plain, wrongType } from "../convert.js";
import { areMany, largeFamilies, stackValues, unstackValue } from "../reshape/stacked.js";
import { rowValues } from "./across.js";
import { type Partitions, throughout, transformColumns, wholeTable } from "./partitions.js";

export const RANK_METHODS = ["average", "min", "max", "first", "dense"] as const;

export interface RankSettings {
  readonly method: (typeof RANK_METHODS)[number];
  readonly naOption: "keep" | "top" | "bottom";
  readonly ascending: boolean;
  readonly pct: boolean;
}

/** Where a value stands among the others. Each is built only if the method needs it. */
interface Standing {
  min(): Expr;
  max(): Expr;
  first(): Expr;
  dense(): Expr;
  /** How many values get a rank. */
  ranked(): Expr;
  /** The highest dense rank. */
  distinct(dense: Expr): Expr;
}

function rankFrom(standing: Standing, x: Expr, { method, naOption, pct }: RankSettings): Expr {
  const quotient = (a: Expr, b: Expr): Expr => call("divide", [a, b], FLOAT64, { finite: true });
  const rank = method === "average" ? quotient(plus(standing.min(), standing.max()), float(2)) : standing[method]();
  const present = naOption === "keep" ? notNull(x) : TRUE;
  if (!pct) return when(present, cast(rank, FLOAT64));
  return when(present, quotient(rank, method === "dense" ? standing.distinct(when(present, rank)) : standing.ranked()));
}

/** What a column is ranked by. Only an ordered category ranks by its order. */
function rankable(column: Field): Expr {
  const { dtype } = column.expr;
  if (dtype.kind === "object" || dtype.kind === "struct") throw wrongType("rank", column);
  return dtype.kind === "category" && dtype.ordered ? sortable(column.expr) : plain(column.expr);
}

// Side by side, each column's sort carries all the other columns, and a row's values are compared pair by pair.
const MOST_SIDE_BY_SIDE = 24;

/** Ranks values of one dtype by one sort: down each column within `keys`, or along each row if that is null. */
function rankStacked(table: Table, values: readonly Expr[], keys: readonly Expr[] | null, settings: RankSettings): Expr[] {
  const stack = stackValues(table, [values], keys ?? []);
  const [value, ...others] = stack.table.columns;
  const long = { ...stack.table, order: [sortKey(keys ? stack.row : stack.column)], columns: [value] };
  const within = keys ? [stack.column, ...exprsOf(others)] : [stack.row];
  const [{ expr }] = rankDown({ ...wholeTable(long), keys: within }, settings).columns;
  return unstackValue(table, stack, expr, values.length);
}

export function rankDown(partitions: Partitions, settings: RankSettings): Table {
  const whole = throughout(partitions);
  const stacked = new Map<Field, Expr>();
  for (const family of largeFamilies(partitions.table, MOST_SIDE_BY_SIDE))
    for (const [i, rank] of rankStacked(partitions.table, exprsOf(family), partitions.keys, settings).entries())
      stacked.set(family[i], rank);
  return transformColumns(partitions, (column) => {
    if (stacked.has(column)) return stacked.get(column) as Expr;
    const x = rankable(column);
    // A window needs something to order by, and a constant is dropped.
    const key = x.kind === "literal" ? call("coalesce", [x, x], x.dtype) : x;
    const byValue = { ...whole, orderBy: [sortKey(key, !settings.ascending, settings.naOption === "top")] };
    const numbered = (fn: "row_number" | "window_rank" | "window_dense_rank", orderBy = byValue.orderBy): Expr =>
      windowCall(fn, [], INT64, { ...whole, orderBy }, { nullable: false });
    const standing: Standing = {
      min: () => numbered("window_rank"),
      // The frame ends after the last tie, and shares the sort of `min`.
      max: () => over(countRows(), { ...byValue, frame: { unit: "range", start: null, end: 0 } }),
      first: () => numbered("row_number", [...byValue.orderBy, ...partitions.table.order]),
      dense: () => numbered("window_dense_rank"),
      ranked: () => over(settings.naOption === "keep" ? countOf(x) : countRows(), whole),
      distinct: (dense) => over(aggregate("max", [dense], INT64), whole),
    };
    return rankFrom(standing, x, settings);
  });
}

/** Ranks the values of each row, by counting those that come before each. */
export function rankAcross(table: Table, settings: RankSettings): Table {
  const { ascending, naOption } = settings;
  const values = rowValues("rank", table).map((expr, i) => rankable({ ...table.columns[i], expr }));
  if (areMany(table, values.length, MOST_SIDE_BY_SIDE)) {
    const ranks = rankStacked(table, values, null, settings);
    return mapColumns(table, (_expr, _column, i) => ranks[i]);
  }
  const count = (conditions: readonly Expr[], from: number): Expr =>
    fold([...conditions.map((condition) => convert(condition, INT64)), int(from)], plus);
  const precedes = (a: Expr, b: Expr): Expr =>
    coalesce(
      compare(ascending ? "lt" : "gt", a, b),
      naOption === "top" ? and(isNull(a), notNull(b)) : and(notNull(a), isNull(b)),
    );
  const ranked = values.map((x) => (naOption === "keep" ? notNull(x) : bool(true)));
  const isNew =
    settings.method === "dense" ? values.map((x, i) => and(...values.slice(0, i).map((y) => not(matches(x, y))))) : [];
  const totals = {
    ranked: count(ranked, 0),
    distinct: count(
      isNew.map((fresh, i) => and(fresh, ranked[i])),
      0,
    ),
  };
  return mapColumns(table, (_expr, _column, i) => {
    const x = values[i];
    const others = (test: (y: Expr, j: number) => Expr): Expr =>
      count(
        values.flatMap((y, j) => (j === i ? [] : [test(y, j)])),
        1,
      );
    const standing: Standing = {
      min: () => others((y) => precedes(y, x)),
      max: () => others((y) => not(precedes(x, y))),
      first: () => others((y, j) => (j < i ? not(precedes(x, y)) : precedes(y, x))),
      dense: () => others((y, j) => and(isNew[j], precedes(y, x))),
      ranked: () => totals.ranked,
      distinct: () => totals.distinct,
    };
    return rankFrom(standing, x, settings);
  });
}
