import { PintailError, quote } from "../../errors.js";
import { checkOptions, entriesOf, flag, mapped } from "../../options/arguments.js";
import { refuseStrayOptions } from "../../options/stray.js";
import { OBJECT, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import { seriesOn, type Table } from "../../plan/table.js";
import { fallBack } from "../../udf/fallback.js";
import {
  addCategories,
  categoryIn,
  codes,
  removeCategories,
  removeUnusedCategories,
  reorderCategories,
  setCategories,
  withOrdered,
} from "../../verbs/category/edit.js";
import { categoriesTable, type Items, listFromOperand } from "../../verbs/category/lists.js";
import { relabel, renameByFunction, renameByList, renameByMapping } from "../../verbs/category/rename.js";
import { wrongType } from "../../verbs/convert.js";
import type { Index } from "../index-class.js";
import { indexOf, seriesOf } from "../instances.js";
import { tableOf, toOperand } from "../operands.js";
import type { Series } from "../series.js";
import { create } from "../state.js";
import type { Holds, NoLevels, NullOf, Value, Widen } from "../types.js";

export interface ReorderCategoriesOptions {
  /** Whether the result has an order. Default: as it is now. */
  readonly ordered?: boolean | null;
}

export interface SetCategoriesOptions extends ReorderCategoriesOptions {
  /** `true` takes the new categories as new names for the old ones, by position. */
  readonly rename?: boolean | null;
}

type Categories<C = unknown> = readonly C[] | Holds<C> | (ArrayLike<C> & ArrayBufferView);

function changed<R>(accessor: object, change: (table: Table) => Expr): R {
  const table = tableOf(accessor);
  return seriesOf(seriesOn(table, table.columns[0].label, change(table))) as R;
}

/** A user's categories, in the dtype of the old ones if they fit it. `single` also takes one bare value. */
function listBeside(table: Table, name: string, given: unknown, single = false): Expr {
  const operand = toOperand(given);
  return listFromOperand(name, single && operand.kind === "value" ? toOperand([given]) : operand, categoryIn(table)[1].value);
}

const orderedOr = (table: Table, ordered: unknown): boolean => flag("ordered", ordered ?? categoryIn(table)[1].ordered);

/**
 * Renames categories that are not known until the query runs. The result's dtype is needed now, so text categories must
 * get text names.
 */
function renameLazily({ rows, item, position }: Items, rename: (category: unknown) => unknown): Expr {
  const isText = item.dtype.kind === "str";
  const compute = (category: unknown): unknown => {
    const name = rename(category);
    if (!isText || typeof name === "string") return name;
    throw new PintailError(
      "CALLBACK_FAILED",
      `renameCategories gave ${quote(name)} for ${quote(category)}. For names that are not text, pass an array.`,
    );
  };
  const reason = "A function that renames categories which depend on the data";
  const table = { rows, order: [sortKey(position)], index: [], uniqueIndex: false, columns: [] };
  return fallBack(table, { reason, args: [item], dtype: isText ? STR : OBJECT, compute }).expr;
}

/**
 * The methods for categories, at `series.cat`. None runs a query: categories that depend on the data stay lazy,
 * and a mistake about them is an error when the result is read.
 */
export class CategoryMethods<T = unknown, I = NoLevels, N extends string = string> {
  private constructor() {}

  /**
   * The categories, in their order.
   *
   * @example
   * await new pt.Series(["b", "a", "b"], { dtype: "category" }).cat.categories.toList(); // => ["a", "b"]
   */
  get categories(): Index<NonNullable<T>> {
    return indexOf(categoriesTable(categoryIn(tableOf(this))[1]));
  }

  /**
   * Whether the categories have an order, which `min`, `max` and comparisons need.
   *
   * @example
   * new pt.Series(["a"], { dtype: "category" }).cat.ordered; // => false
   */
  get ordered(): boolean {
    return categoryIn(tableOf(this))[1].ordered;
  }

  /**
   * Each value's position among the categories, or -1 if it is missing.
   *
   * @example
   * await new pt.Series(["b", null, "a"], { dtype: "category" }).cat.codes.toList(); // => [1, -1, 0]
   */
  get codes(): Series<number, I> {
    const table = tableOf(this);
    return seriesOf(seriesOn(table, null, codes(table)));
  }

  /**
   * New names for the categories: a list in their order, a mapping of some of them, or a function.
   * A function needs the option `compute.pandas_fallback` if the categories depend on the data.
   *
   * @example
   * await new pt.Series(["a", "b"], { dtype: "category" }).cat.renameCategories({ a: "A" }).toList(); // => ["A", "b"]
   */
  renameCategories<C>(newCategories: Series<C, unknown>): Series<T | C, I, N>;
  renameCategories<C>(newCategories: Categories<C> | ((category: NonNullable<T>) => C)): Series<Widen<C> | NullOf<T>, I, N>;
  renameCategories<C>(newCategories: ReadonlyMap<unknown, C> | Readonly<Record<string, C>>): Series<T | Widen<C>, I, N>;
  renameCategories(newCategories: unknown): unknown {
    return changed(this, (table) => {
      if (typeof newCategories === "function") {
        const rename = (category: unknown): unknown => newCategories(category);
        return renameByFunction(table, rename, (items) => renameLazily(items, rename));
      }
      const mapping = mapped(newCategories);
      const pairs = entriesOf(mapping);
      if (pairs) return renameByMapping(table, pairs, !(mapping instanceof Map));
      return renameByList(table, listFromOperand("newCategories", toOperand(newCategories)));
    });
  }

  /**
   * The same categories in another order.
   *
   * @example
   * const sizes = new pt.Series(["L", "S"], { dtype: "category" });
   * await sizes.cat.reorderCategories(["S", "L"], { ordered: true }).max(); // => "L"
   */
  reorderCategories(newCategories: Categories, options?: ReorderCategoriesOptions): Series<T, I, N> {
    const { ordered } = checkOptions("reorderCategories", options, ["ordered"]);
    return changed(this, (table) =>
      reorderCategories(table, listBeside(table, "newCategories", newCategories), orderedOr(table, ordered)),
    );
  }

  /**
   * More categories, after the present ones.
   *
   * @example
   * await new pt.Series(["b"], { dtype: "category" }).cat.addCategories(["a"]).cat.categories.toList(); // => ["b", "a"]
   */
  addCategories(newCategories: Categories | Value): Series<T, I, N> {
    return changed(this, (table) => addCategories(table, listBeside(table, "newCategories", newCategories, true)));
  }

  /**
   * Without some categories. Their values become missing.
   *
   * @example
   * await new pt.Series(["a", "b"], { dtype: "category" }).cat.removeCategories("a").toList(); // => [null, "b"]
   */
  removeCategories(removals: Categories | Value): Series<T | null, I, N> {
    return changed(this, (table) => removeCategories(table, listBeside(table, "removals", removals, true)));
  }

  /**
   * Without the categories that no value has.
   *
   * @example
   * const first = new pt.Series(["a", "b"], { dtype: "category" }).head(1);
   * await first.cat.removeUnusedCategories().cat.categories.toList(); // => ["a"]
   */
  removeUnusedCategories(): Series<T, I, N> {
    return changed(this, removeUnusedCategories);
  }

  /**
   * Exactly these categories. Values that are not among them become missing.
   *
   * @example
   * await new pt.Series(["a", "b"], { dtype: "category" }).cat.setCategories(["b", "c"]).toList(); // => [null, "b"]
   */
  setCategories<C>(newCategories: Categories<C>, options?: SetCategoriesOptions): Series<Widen<C> | null, I, N> {
    const { ordered, rename = false } = checkOptions("setCategories", options, ["ordered", "rename"]);
    return changed(this, (table) =>
      flag("rename", rename)
        ? relabel(table, listFromOperand("newCategories", toOperand(newCategories)), orderedOr(table, ordered), "setCategories")
        : setCategories(table, listBeside(table, "newCategories", newCategories), orderedOr(table, ordered)),
    );
  }

  /**
   * The same categories, with their present order as a meaningful one.
   *
   * @example
   * await new pt.Series(["b", "a"], { dtype: "category" }).cat.asOrdered().min(); // => "a"
   */
  asOrdered(): Series<T, I, N> {
    return changed(this, (table) => withOrdered(table, true));
  }

  /**
   * The same categories, without a meaningful order.
   *
   * @example
   * pt.cut([1, 2], [0, 1, 2]).cat.asUnordered().cat.ordered; // => false
   */
  asUnordered(): Series<T, I, N> {
    return changed(this, (table) => withOrdered(table, false));
  }
}

export class SeriesCategories<T, I, N extends string> {
  /**
   * The methods for a Series of dtype `category`.
   *
   * @example
   * await new pt.Series(["b", "a"]).astype("category").cat.codes.toList(); // => [1, 0]
   */
  get cat(): CategoryMethods<T, I, N> {
    const table = tableOf(this);
    if (table.columns[0].expr.dtype.kind !== "category")
      throw wrongType("cat", table.columns[0], 'Convert it with astype("category") first.');
    return create(CategoryMethods, table);
  }
}

refuseStrayOptions(CategoryMethods);
