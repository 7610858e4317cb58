import { invalidArgument } from "../../errors.js";
import { aggregate, cases, compare, FALSE, isNull, literal, nullOf, retype, when } from "../../plan/build.js";
import { commonType, type DType, literalKey, NULL, valueType } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { lookUp, scalarOf } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { inferType, isMissing, storable, toPhysical } from "../../plan/value.js";
import { buildVector } from "../../plan/vector.js";
import { refuseRepeats } from "../align/by-index.js";
import { categoryOf, localTable } from "../construct/tables.js";
import { comparable, literalFor, plain } from "../convert.js";
import { asHeldValue } from "./members.js";
import { comparands, equalityKey } from "./operators.js";

// Translating values through a mapping, for `map` and `replace`.

export type Pair = readonly [from: unknown, to: unknown];

/** Up to here a mapping is written into the query as a CASE. A longer one is a table to join. */
export const LONGEST_INLINE_MAPPING = 32;

/** The pairs whose key `dtype` can hold, with that key as it is held. Of equal keys the last counts. */
function heldPairs(pairs: readonly Pair[], dtype: DType): Map<string, readonly [Physical, unknown]> {
  const held = new Map<string, readonly [Physical, unknown]>();
  for (const [key, value] of pairs) {
    const own = isMissing(key)
      ? null
      : asHeldValue(dtype.kind === "object" && typeof key === "boolean" ? Number(key) : key, dtype);
    if (own !== undefined) held.set(literalKey(own), [own, value]);
  }
  return held;
}

/** What `pairs` give for each value, as `dtype`; null for a value that they lack. */
export function translate(x: Expr, pairs: readonly Pair[], dtype: DType): Expr {
  const probe = equalityKey(plain(x));
  const held = [...heldPairs(pairs, probe.dtype).values()];
  const present = held.filter(([key]) => key !== null);
  const target = (value: unknown): Expr => literal(toPhysical(value, dtype), dtype);
  const forGap = held.filter(([key]) => key === null).map(([, value]): [Expr, Expr] => [isNull(x), target(value)]);
  if (present.length <= LONGEST_INLINE_MAPPING) {
    const branches = present.map(([key, value]): [Expr, Expr] => [
      compare("eq", probe, equalityKey(literal(key, probe.dtype))),
      target(value),
    ]);
    return cases([...branches, ...forGap], nullOf(dtype));
  }
  const { rows, columns } = localTable([
    { label: "key", vector: buildVector(probe.dtype, present.length, (i) => present[i][0]) },
    { label: "value", vector: buildVector(dtype, present.length, (i) => toPhysical(present[i][1], dtype)) },
  ]);
  return cases(forGap, lookUp(probe, rows, equalityKey(columns[0].expr), columns[1].expr));
}

/** The dtype for values that go into a column of dtype `beside`. */
export function typeBeside(values: readonly unknown[], beside: DType): DType {
  return storable(values.reduce((common: DType, value) => commonType(common, literalFor(value, valueType(beside)).dtype), NULL));
}

/** A category stays one if its categories are known and each gets a value of its own. */
function mappedCategories(from: DType, pairs: readonly Pair[], to: DType): DType {
  if (from.kind !== "category" || from.categories.kind !== "literal") return to;
  const held = heldPairs(pairs, from.value);
  const mapped = (from.categories.value as Physical[]).map((category) => toPhysical(held.get(literalKey(category))?.[1], to));
  const isOneToOne =
    !mapped.includes(null) && new Set(mapped.map(literalKey)).size === mapped.length && !held.has(literalKey(null));
  return isOneToOne ? categoryOf(mapped, to, from.ordered) : to;
}

/** `Series.map` with a mapping. With `skipGaps`, a missing value stays missing even if the mapping has one for it. */
export function mapByPairs(x: Expr, given: readonly Pair[], skipGaps: boolean): Expr {
  const dtype = storable(inferType(given.map(([, value]) => value)));
  const pairs = skipGaps ? given.filter(([key]) => !isMissing(key)) : given;
  return retype(translate(x, pairs, dtype), mappedCategories(x.dtype, pairs, dtype));
}

/** `Series.map` with a Series, whose labels are the keys. */
export function mapBySeries(x: Expr, given: Table, skipGaps: boolean): Expr {
  if (given.index.length > 1) throw invalidArgument("map takes a Series with one index level, whose labels are the keys.");
  const { rows, index, columns } = given.uniqueIndex
    ? given
    : refuseRepeats(given, FALSE, "DUPLICATE_LABEL", "so map cannot choose a value for it.");
  const [key, value] = [index[0].expr, columns[0].expr];
  if (!comparable(x.dtype, key.dtype)) return nullOf(value.dtype);
  const [probe, held] = comparands(x, key);
  const found = lookUp(probe, rows, held, value);
  if (skipGaps || !key.nullable) return found;
  return when(isNull(x), scalarOf(rows, aggregate("max", [when(isNull(key), value)], value.dtype)), found);
}
