import {
  aggregate,
  and,
  call,
  coalesce,
  compare,
  int,
  isNull,
  listItem,
  matches,
  notNull,
  nullOf,
  retype,
} from "../../plan/build.js";
import { type CategoryType, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { subexpressions, substitute } from "../../plan/graph.js";
import type { Plan } from "../../plan/relation.js";
import { Carrier, filterRows, groupRows, joinRows, joinSides, repeatRows, UNIT, unionRows } from "../../plan/rows.js";

// Groups that have no rows: the categories that `observed: false` keeps.

/** Rows with distinct `keys`, and any other expressions on them. */
export interface DistinctKeys {
  readonly rows: Plan;
  readonly keys: readonly Expr[];
  readonly values: readonly Expr[];
}

/**
 * `groupRows` with one row for each row of `grid`, whose keys stand for `keys`. Where `input` has no row,
 * each value is what its aggregates give for no rows. The grid's own values come first in the result's.
 */
export function groupOnto(grid: DistinctKeys, input: Plan, keys: readonly Expr[], values: readonly Expr[]): DistinctKeys {
  const isAggregate = (expr: Expr): boolean => expr.kind === "aggregate";
  const measures = subexpressions(values, isAggregate).filter(isAggregate);
  const grouped = groupRows(input, keys, measures);
  const [left, right] = joinSides("left", grid.rows, grouped.rows);
  const same = (key: Expr, i: number): Expr => {
    const [a, b] = [left.carry(key), right.carry(grouped.keys[i])];
    return key.nullable ? matches(a, b) : compare("eq", a, b);
  };
  const on = and(...grid.keys.map(same));
  const filled = measures.map((measure, i): [Expr, Expr] => {
    const carried = right.carry(grouped.values[i]);
    // Only counts are never null.
    return [measure, measure.nullable ? carried : coalesce(carried, int(0))];
  });
  const [gridKeys, gridValues] = [grid.keys.map(left.carry), grid.values.map(left.carry)];
  return {
    rows: joinRows("left", left, right, on),
    keys: gridKeys,
    values: [...gridValues, ...substitute(values, new Map(filled))],
  };
}

/** Every category of `key`, and null if it is in `input` and wanted. The values are its first position and its code. */
function categoryRows(input: Plan, key: Expr, position: Expr, dropna: boolean): DistinctKeys {
  const { categories } = key.dtype as CategoryType;
  const carrier = new Carrier(UNIT);
  const list = carrier.carry(categories);
  const all = repeatRows(carrier, call("list_length", [categories], INT64));
  const branches = [{ rows: all as Plan, exprs: [retype(listItem(list, all.position), key.dtype), all.position] }];
  if (!dropna && key.nullable) {
    const missing = groupRows(filterRows(input, isNull(key)), [key], []);
    branches.push({ rows: missing.rows, exprs: [missing.keys[0], nullOf(INT64)] });
  }
  const union = branches.length > 1 ? unionRows(branches) : null;
  const [value, code] = union?.columns ?? branches[0].exprs;
  const listed = groupOnto(
    { rows: union ?? all, keys: [value], values: [code] },
    input,
    [key],
    [aggregate("min", [position], position.dtype)],
  );
  return { ...listed, values: listed.values.toReversed() };
}

function crossed(a: DistinctKeys, b: DistinctKeys): DistinctKeys {
  const [left, right] = joinSides("cross", a.rows, b.rows);
  const keys = [...a.keys.map(left.carry), ...b.keys.map(right.carry)];
  const values = [...a.values.map(left.carry), ...b.values.map(right.carry)];
  return { rows: joinRows("cross", left, right, null), keys, values };
}

export interface GridKey {
  readonly expr: Expr;
  readonly dropna: boolean;
  /** It is a category, and all of its categories count. */
  readonly complete: boolean;
}

/**
 * The combinations of the other keys that occur, with every category of each complete key.
 * The values sort it as pandas' unsorted grid: each key by first appearance, then its unused categories.
 */
export function keyGrid(input: Plan, keys: readonly GridKey[], position: Expr): DistinctKeys {
  const observed = keys.filter((key) => !key.complete);
  const complete = keys.filter((key) => key.complete);
  const parts = complete.map(({ expr, dropna }) => categoryRows(input, expr, position, dropna));
  if (observed.length) {
    const present = and(...observed.filter((key) => key.dropna).map(({ expr }) => notNull(expr)));
    parts.unshift(
      groupRows(
        filterRows(input, present),
        observed.map(({ expr }) => expr),
        [aggregate("min", [position], position.dtype)],
      ),
    );
  }
  const grid = parts.reduce(crossed);
  const listed = [...observed, ...complete];
  return { ...grid, keys: keys.map((key) => grid.keys[listed.indexOf(key)]) };
}
