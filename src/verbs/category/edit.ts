import { invalidArgument, quote } from "../../errors.js";
import {
  aggregate,
  and,
  call,
  cast,
  check,
  coalesce,
  compare,
  FALSE,
  int,
  isTrue,
  literal,
  minus,
  not,
  notNull,
  nullOf,
  plus,
  retype,
  when,
  windowCall,
} from "../../plan/build.js";
import { BOOL, type CategoryType, commonType, type DType, INT32, INT64, listOf, literalKey } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import { lineage } from "../../plan/relation.js";
import { filterRows, memberOf, scalarOf, unionRows } from "../../plan/rows.js";
import { describeField, type Table } from "../../plan/table.js";
import { comparePhysical, fromPhysical } from "../../plan/value.js";
import { comparable, convert, plain } from "../convert.js";
import { categorySource, toCategory } from "./encode.js";
import {
  categoryType,
  convertItems,
  type Guard,
  gather,
  itemsOf,
  itemType,
  knownItems,
  listSize,
  positionInList,
  requireDistinct,
} from "./lists.js";

// Changes to the categories of a Series. Each takes its table and gives its new values.

/** The values of a Series of categories, and their dtype. */
export function categoryIn({ columns: [{ expr }] }: Table): [values: Expr, dtype: CategoryType] {
  return [plain(expr), expr.dtype as CategoryType];
}

/** The values as a category. The guards hold whether the values or only the categories are read. */
export function withCategories(values: Expr, dtype: CategoryType, ...guards: Guard[]): Expr {
  const guarded = (expr: Expr): Expr => guards.reduce((inner, guard) => guard(inner), expr);
  return retype(guarded(values), { ...dtype, categories: guarded(dtype.categories) });
}

/** Each value's position among the categories; null if it is missing. */
export function categoryCodes(table: Table): Expr {
  const [x, dtype] = categoryIn(table);
  const origin = categorySource(dtype);
  if (origin?.expr !== x || !lineage(table.rows).includes(origin.rows)) return positionInList(dtype.categories, x);
  // The data may have as many categories as rows, and a search of the list for each would be quadratic.
  const rank = windowCall("window_dense_rank", [], INT64, { rows: origin.rows, orderBy: [sortKey(x)] }, { nullable: false });
  return when(notNull(x), minus(rank, int(1)));
}

/** pandas' codes: -1 for a missing value, in the narrowest integers that are known to hold them. */
export function codes(table: Table): Expr {
  const count = knownItems(categoryIn(table)[1].categories)?.length ?? Infinity;
  const dtype: DType = count < 32_767 ? { kind: "int", bits: count < 127 ? 8 : 16, signed: true } : INT32;
  return cast(coalesce(categoryCodes(table), int(-1)), dtype);
}

const LONGEST_IN_LIST = 64;

/** Whether `x` is one of the items, which have its dtype. */
function isAmong(x: Expr, list: Expr): Expr {
  const known = knownItems(list);
  if (known?.length === 0) return FALSE;
  if (known && known.length <= LONGEST_IN_LIST)
    return isTrue(call("in", [x, ...known.map((item) => literal(item, x.dtype))], BOOL));
  const { rows, item } = itemsOf(list);
  return isTrue(memberOf(x, rows, item));
}

/** Two lists in the dtype that holds the items of both. */
function unifyLists(a: Expr, b: Expr): [Expr, Expr] {
  const common = commonType(itemType(a), itemType(b));
  return [convertItems(a, common), convertItems(b, common)];
}

/** Every item of `list` that is present is in `whole`. `problem` follows the first that is not. */
function requireWithin(list: Expr, whole: Expr, problem: string): Guard {
  const [some, all] = unifyLists(list, whole);
  const [known, allowed] = [knownItems(some), knownItems(all)];
  if (known && allowed) {
    const keys = new Set(allowed.map(literalKey));
    const stray = known.find((item) => item !== null && !keys.has(literalKey(item)));
    if (stray !== undefined) throw invalidArgument(`${quote(fromPhysical(stray, itemType(some)))} ${problem}`);
    return (expr) => expr;
  }
  const { rows, item, position } = itemsOf(some);
  const strays = filterRows(rows, and(notNull(item), not(isAmong(item, all))));
  const stray = scalarOf(strays, aggregate("min_by", [item, position], item.dtype));
  return (expr) => check(expr, notNull(stray), "INVALID_VALUE", stray, ` ${problem}`);
}

/** `list` has an item for each of the categories. */
export function requireSameSize(list: Expr, categories: Expr, method: string): Guard {
  const [given, needed] = [knownItems(list)?.length, knownItems(categories)?.length];
  const start = `${method} needs one new category for each of the `;
  if (given === undefined || needed === undefined) {
    const sizes = [listSize(categories), listSize(list)];
    return (expr) =>
      check(expr, compare("ne", sizes[0], sizes[1]), "INVALID_VALUE", start, sizes[0], " old ones, not ", sizes[1], ".");
  }
  if (given !== needed) throw invalidArgument(`${start}${needed} old ones, not ${given}.`);
  return (expr) => expr;
}

export function withOrdered(table: Table, ordered: boolean): Expr {
  const [x, dtype] = categoryIn(table);
  return retype(x, { ...dtype, ordered });
}

/** Values that are not among the new categories become missing. */
export function setCategories(table: Table, given: Expr, ordered: boolean): Expr {
  const [x] = categoryIn(table);
  const related = comparable(x.dtype, itemType(given));
  const list = related ? convertItems(given, commonType(x.dtype, itemType(given))) : given;
  const values = related ? convert(x, itemType(list)) : nullOf(itemType(list));
  const kept = related ? when(isAmong(values, list), values) : values;
  return withCategories(kept, categoryType(list, ordered), requireDistinct(list, "setCategories"));
}

export function reorderCategories(table: Table, given: Expr, ordered: boolean): Expr {
  const [x, { categories }] = categoryIn(table);
  const list = convertItems(given, commonType(x.dtype, itemType(given)));
  return withCategories(
    convert(x, itemType(list)),
    categoryType(list, ordered),
    requireWithin(
      list,
      categories,
      `is not a category of ${describeField(table.columns[0])}, so reorderCategories cannot place it.`,
    ),
    requireSameSize(list, categories, "reorderCategories"),
    requireDistinct(list, "reorderCategories"),
  );
}

function concatenate(first: Expr, second: Expr): Expr {
  const [a, b] = [knownItems(first), knownItems(second)];
  if (a && b) return literal([...a, ...b], first.dtype);
  const [head, tail] = [itemsOf(first), itemsOf(second)];
  const rows = unionRows([
    { rows: head.rows, exprs: [head.item, head.position] },
    { rows: tail.rows, exprs: [tail.item, plus(tail.position, listSize(first))] },
  ]);
  return gather({ rows, item: rows.columns[0], position: rows.columns[1] });
}

export function addCategories(table: Table, added: Expr): Expr {
  const [x, { categories, ordered }] = categoryIn(table);
  const list = concatenate(...unifyLists(categories, added));
  return withCategories(convert(x, itemType(list)), categoryType(list, ordered), requireDistinct(list, "addCategories"));
}

/** As in pandas, categories without an order come out sorted. */
export function removeCategories(table: Table, given: Expr): Expr {
  const [x, dtype] = categoryIn(table);
  const { categories, ordered, value } = dtype;
  const guard = requireWithin(
    given,
    categories,
    `is not a category of ${describeField(table.columns[0])}, so it cannot be removed.`,
  );
  const [old, removals] = unifyLists(categories, given);
  const stays = (item: Expr): Expr => not(isAmong(convert(item, itemType(removals)), removals));
  const [known, compared, removed] = [categories, old, removals].map(knownItems);
  if (known && compared && removed) {
    const gone = new Set(removed.map(literalKey));
    const kept = known.filter((_, i) => !gone.has(literalKey(compared[i])));
    return retype(when(stays(x), x), categoryType(literal(ordered ? kept : kept.sort(comparePhysical), listOf(value)), ordered));
  }
  const { rows, item, position } = itemsOf(categories);
  const list = gather({ rows: filterRows(rows, stays(item)), item, position: ordered ? position : item });
  return withCategories(when(stays(x), x), categoryType(list, ordered, !ordered || dtype.ascending), guard);
}

export function removeUnusedCategories(table: Table): Expr {
  const [x, { categories, ordered, ascending }] = categoryIn(table);
  if (ascending) return retype(x, { ...(toCategory(table, x).dtype as CategoryType), ordered });
  const items = itemsOf(categories);
  const used = filterRows(items.rows, memberOf(items.item, table.rows, x));
  return retype(x, categoryType(gather({ ...items, rows: used }), ordered));
}
