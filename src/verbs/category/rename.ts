import { invalidArgument } from "../../errors.js";
import { coalesce, listItem, literal } from "../../plan/build.js";
import { commonType, listOf, literalKey, sameType } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import type { Table } from "../../plan/table.js";
import { fromPhysical, isMissing } from "../../plan/value.js";
import { listOperand } from "../align/operand.js";
import { convert, literalFor } from "../convert.js";
import { keyFor } from "../elementwise/keys.js";
import { categoryCodes, categoryIn, requireSameSize, withCategories } from "./edit.js";
import {
  categoryType,
  convertItems,
  type Guard,
  gather,
  type Items,
  itemsOf,
  itemType,
  knownItems,
  listFromOperand,
  positionInList,
  requireDistinct,
} from "./lists.js";

// New names for categories. Each value keeps its position among them.

/** The categories replaced by position. Values whose position is past the end of `list` become missing. */
export function relabel(table: Table, list: Expr, ordered: boolean, method: string, ...guards: Guard[]): Expr {
  return withCategories(
    listItem(list, categoryCodes(table)),
    categoryType(list, ordered),
    ...guards,
    requireDistinct(list, method),
  );
}

export function renameByList(table: Table, list: Expr): Expr {
  const [, { categories, ordered }] = categoryIn(table);
  return relabel(table, list, ordered, "renameCategories", requireSameSize(list, categories, "renameCategories"));
}

const listOfValues = (values: readonly unknown[]): Expr => listFromOperand("newCategories", listOperand(values));

/** `lazily` applies the function to categories that only the data knows. */
export function renameByFunction(table: Table, rename: (category: unknown) => unknown, lazily: (items: Items) => Expr): Expr {
  const [, { categories, value, ordered }] = categoryIn(table);
  const known = knownItems(categories);
  if (known)
    return renameByList(table, known.length ? listOfValues(known.map((item) => rename(fromPhysical(item, value)))) : categories);
  const items = itemsOf(categories);
  return relabel(table, gather({ ...items, item: lazily(items) }), ordered, "renameCategories");
}

/** Categories that are not among the keys keep their names. `textKeys`: the pairs are those of an object. */
export function renameByMapping(table: Table, pairs: readonly (readonly [unknown, unknown])[], textKeys: boolean): Expr {
  const [x, { categories, value, ordered }] = categoryIn(table);
  const entries = pairs.flatMap(([from, to]): { key: Physical; to: unknown }[] => {
    const key = literalFor(keyFor(from, value, textKeys), value);
    return key.kind === "literal" && !isMissing(from) && sameType(key.dtype, value) ? [{ key: key.value, to }] : [];
  });
  if (entries.some(({ to }) => isMissing(to)))
    throw invalidArgument("A category cannot be renamed to a missing value. Use removeCategories.");
  if (!entries.length) return table.columns[0].expr;
  const known = knownItems(categories);
  if (known?.length) {
    const names = new Map(entries.map(({ key, to }) => [literalKey(key), to]));
    const name = (item: Physical): unknown =>
      names.has(literalKey(item)) ? names.get(literalKey(item)) : fromPhysical(item, value);
    return renameByList(
      table,
      listFromOperand("newCategories", listOperand(known.map(name)), value.kind === "timedelta" ? value : undefined),
    );
  }
  const keys = literal(
    entries.map(({ key }) => key),
    listOf(value),
  );
  const given = listOfValues(entries.map(({ to }) => to));
  const names = convertItems(given, commonType(value, itemType(given)));
  const renamed = (old: Expr): Expr => coalesce(listItem(names, positionInList(keys, old)), convert(old, itemType(names)));
  const items = itemsOf(categories);
  const list = gather({ ...items, item: renamed(items.item) });
  return withCategories(renamed(x), categoryType(list, ordered), requireDistinct(list, "renameCategories"));
}
