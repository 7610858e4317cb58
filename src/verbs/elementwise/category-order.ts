import { PintailError } from "../../errors.js";
import { and, bool, call, check, FALSE, isNull, matches, not, notNull, TRUE } from "../../plan/build.js";
import { type CategoryType, dtypeName, INT64, literalKey, sameType } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { plain } from "../convert.js";

// How categories compare with each other and with plain values.

/** The position of each value among the categories; null if it is none of them. */
export function categoryPosition(dtype: CategoryType, value: Expr): Expr {
  return call("list_position", [dtype.categories, plain(value)], INT64, { nullable: true });
}

/** A scalar. Unordered categories may be listed in any order. */
export function sameCategories(a: CategoryType, b: CategoryType): Expr {
  if (sameType(a, b)) return TRUE;
  if (a.ordered !== b.ordered || !sameType(a.value, b.value)) return FALSE;
  if (a.categories.kind === "literal" && b.categories.kind === "literal") {
    const [x, y] = [a.categories, b.categories].map(({ value }) => (value as Physical[]).map(literalKey).sort().join());
    return bool(!a.ordered && x === y);
  }
  const [x, y] = [a, b].map(({ categories, ordered, ascending }) =>
    ordered || ascending ? categories : call("category_list_sorted", [categories], categories.dtype),
  );
  return matches(x, y);
}

/** `a`, after making sure that two categories have the same dtype: at the call if they are known, else when the query runs. */
export function requireSameCategories(a: Expr, b: Expr, subject: string): Expr {
  if (a.dtype.kind !== "category" || b.dtype.kind !== "category") return a;
  const same = sameCategories(a.dtype, b.dtype);
  const message = `Two categories compare only if they have the same categories, and in ${subject} they differ. Use cat.setCategories, or astype("${dtypeName(a.dtype.value)}").`;
  if (same === FALSE) throw new PintailError("WRONG_DTYPE", message);
  return check(a, not(same), "WRONG_DTYPE", message);
}

/** Both sides of `<` and its kin as codes, when at least one is a category. */
export function orderedCodes(a: Expr, b: Expr, subject: string): Expr[] {
  const dtype = (a.dtype.kind === "category" ? a.dtype : b.dtype) as CategoryType;
  if (!dtype.ordered)
    throw new PintailError("WRONG_DTYPE", `The categories of ${subject} have no order. Use cat.asOrdered() first.`);
  return [requireSameCategories(a, b, subject), b].map((side) => {
    if (side.dtype.kind === "category") return categoryPosition(dtype, side);
    const code = categoryPosition(dtype, side);
    return check(code, and(isNull(code), notNull(side)), "INVALID_VALUE", side, ` is not a category of ${subject}.`);
  });
}
