import { PintailError, quote } from "../../errors.js";
import { getOption } from "../../options/options.js";
import {
  aggregate,
  and,
  check,
  coalesce,
  compare,
  countRows,
  FALSE,
  int,
  matches,
  not,
  nullOf,
  over,
  TRUE,
  when,
} from "../../plan/build.js";
import { BOOL, valueType } from "../../plan/dtype.js";
import { type Expr, mapKeys } from "../../plan/expr.js";
import { declareNumbering, isRowNumber, isSortedByIndex, rowNumber, sortKey } from "../../plan/order.js";
import { type Carrier, filterRows, joinRows, joinSides, scalarOf } from "../../plan/rows.js";
import { exprsOf, field, mapFields, mapTable, type Table } from "../../plan/table.js";
import { knownLength } from "../construct/tables.js";
import { unifyKeys } from "../convert.js";
import { carryLevelOrder } from "../reshape/level-order.js";

// Alignment of unrelated tables: a join on their indexes.

/** `outer` is arithmetic's alignment, and `left` is assignment's: the left rows, each matched at most once. */
export type AlignHow = "outer" | "left" | "inner";

/** Whether some level holds times that have a zone in only one of the two. Such labels are never equal. */
function zonesClash(a: Table, b: Table): boolean {
  return a.index.some(({ expr }, i) => {
    const [x, y] = [valueType(expr.dtype), valueType(b.index[i].expr.dtype)];
    return x.kind === "datetime" && y.kind === "datetime" && (x.zone === null) !== (y.zone === null);
  });
}

/** Refuses to match such labels. Their common dtype, `object`, keeps no zone, so it would take some of them as equal. */
export function refuseZoneClash(a: Table, b: Table): void {
  if (!zonesClash(a, b) || knownLength(a) === 0 || knownLength(b) === 0) return;
  throw new PintailError(
    "WRONG_DTYPE",
    "An index of times with a zone cannot be matched to one without. Use tzLocalize on one of them first.",
  );
}

/** The labels of both, level by level, in common dtypes. */
function commonLabels(a: Table, b: Table): [Expr[], Expr[]] {
  refuseZoneClash(a, b);
  const pairs = a.index.map((level, i) => unifyKeys([level.expr, b.index[i].expr]));
  return [pairs.map(([left]) => left), pairs.map(([, right]) => right)];
}

/** Equality of keys across a join. */
export function carriedMatch(left: Carrier, right: Carrier, leftKeys: readonly Expr[], rightKeys: readonly Expr[]): Expr {
  // Only real nulls match, so the test follows the keys' own nullability and not the join's.
  const test = (key: Expr, i: number): Expr => {
    const [x, y] = [left.carry(key), right.carry(rightKeys[i])];
    return key.nullable && rightKeys[i].nullable ? matches(x, y) : compare("eq", x, y);
  };
  return and(...leftKeys.map(test));
}

/** A scalar: whether the two have the same labels in the same order. */
export function indexesEqual(a: Table, b: Table): Expr {
  if (a.index.length !== b.index.length || zonesClash(a, b)) return FALSE;
  const [leftKeys, rightKeys] = commonLabels(a, b);
  const [left, right] = joinSides("full", a.rows, b.rows);
  const positions = [left.carry(rowNumber(a)), right.carry(rowNumber(b))];
  const same = and(
    matches(positions[0], positions[1]),
    ...leftKeys.map((key, i) => matches(left.carry(key), right.carry(rightKeys[i]))),
  );
  const rows = joinRows("full", left, right, compare("eq", positions[0], positions[1]));
  return scalarOf(rows, coalesce(aggregate("all", [same], BOOL), TRUE));
}

/** An error at run time if a label of `table` repeats, unless `excused`. */
export function refuseRepeats(table: Table, excused: Expr, code: "DUPLICATE_LABEL" | "DIFFERENT_FRAMES", advice: string): Table {
  const labels = exprsOf(table.index);
  const repeated = and(compare("gt", over(countRows(), { rows: table.rows, partitionBy: labels }), int(1)), not(excused));
  return {
    ...table,
    rows: filterRows(table.rows, check(TRUE, repeated, code, "The index label ", labels[0], ` repeats, ${advice}`)),
  };
}

const NO_SINGLE_MATCH = "so the values cannot be matched to the rows. Make the index unique first, with resetIndex or a groupby.";

/** Whether levels can be paired by this label. As in pandas, having no name counts as one, unless several levels have none. */
export function pairsLevels(label: string | null, ...tables: Table[]): boolean {
  return label !== null || tables.every(({ index }) => index.filter((level) => level.label === null).length === 1);
}

/** Matches the levels of `narrow` by name among those of `wide`, whose index the result keeps. */
function broadcast(wide: Table, given: Table, how: AlignHow): [Table, Table] {
  // Assignment in pandas never pairs unnamed levels.
  const pairs = (label: string | null): boolean => (how === "left" ? label !== null : pairsLevels(label, wide, given));
  const levels = given.index.map(({ label }) => wide.index.find((level) => level.label === label && pairs(label)));
  if (!levels.every((level) => level !== undefined)) {
    const names = (table: Table): string => quote(table.index.map(({ label }) => label));
    throw new PintailError(
      "INVALID_ARGUMENT",
      `Indexes with the levels ${names(wide)} and ${names(given)} cannot be aligned. Give the shared levels the same names.`,
    );
  }
  const narrow = given.uniqueIndex ? given : refuseRepeats(given, FALSE, "DUPLICATE_LABEL", NO_SINGLE_MATCH);
  // On one level pandas keeps the wide rows; on several it makes a sorted outer join.
  const kind = how === "outer" && levels.length > 1 ? "full" : how === "inner" ? how : "left";
  const [left, right] = joinSides(kind, wide.rows, narrow.rows);
  const [wideKeys, narrowKeys] = commonLabels({ ...wide, index: levels }, narrow);
  const on = carriedMatch(left, right, wideKeys, narrowKeys);
  const [kept, columns] = [mapTable(wide, left.carry), mapFields(narrow.columns, right.carry)];
  if (kind === "left") carryLevelOrder(wide, left.carry);
  const shared = kind === "full" ? wideKeys.map((key, i) => coalesce(left.carry(key), right.carry(narrowKeys[i]))) : [];
  const index = mapFields(kept.index, (expr, _level, i) => shared[levels.indexOf(wide.index[i])] ?? expr);
  const order = [...shared.map((expr) => sortKey(expr)), ...kept.order];
  const table = { ...kept, index, order, rows: joinRows(kind, left, right, on) };
  return [table, { ...table, columns }];
}

/** The positions of the levels that both name, if each also has levels of its own. */
function overlappingLevels(a: Table, b: Table): [number, number][] {
  const [x, y] = [a, b].map(({ index }) => index.map(({ label }) => label));
  const inStep = x.length === y.length && x.every((label, i) => label === y[i] || label === null || y[i] === null);
  const shared = x.flatMap((label, i): [number, number][] =>
    y.includes(label) && pairsLevels(label, a, b) ? [[i, y.indexOf(label)]] : [],
  );
  return inStep || shared.length >= Math.min(x.length, y.length) ? [] : shared;
}

/** A join on the `shared` levels. The result has the levels of `a`, then the others of `b`. */
function joinOnShared(a: Table, b: Table, shared: readonly [number, number][], how: "outer" | "inner"): [Table, Table] {
  const kind = how === "outer" ? "full" : how;
  const [left, right] = joinSides(kind, a.rows, b.rows);
  const [leftKeys, rightKeys] = commonLabels(
    { ...a, index: shared.map(([i]) => a.index[i]) },
    { ...b, index: shared.map(([, i]) => b.index[i]) },
  );
  const on = carriedMatch(left, right, leftKeys, rightKeys);
  const [x, y] = [mapTable(a, left.carry), mapTable(b, right.carry)];
  const keys = leftKeys.map((key, i) => coalesce(left.carry(key), right.carry(rightKeys[i])));
  const index = [
    ...mapFields(x.index, (expr, _level, i) => keys[shared.findIndex(([own]) => own === i)] ?? expr),
    ...y.index.filter((_, i) => !shared.some(([, own]) => own === i)),
  ];
  const order = [...(how === "outer" ? keys.map((key) => sortKey(key)) : []), ...x.order, ...y.order];
  const table = { rows: joinRows(kind, left, right, on), order, index, uniqueIndex: a.uniqueIndex && b.uniqueIndex };
  return [
    { ...table, columns: x.columns },
    { ...table, columns: y.columns },
  ];
}

/** `b` with its levels in the order of `a`, when both name the same ones. */
function withLevelsOf(a: Table, b: Table): Table {
  const levels = a.index.map(({ label }) => b.index.find((level) => label !== null && level.label === label));
  return levels.every((level) => level !== undefined) && new Set(levels).size === levels.length ? { ...b, index: levels } : b;
}

/** Joins two indexes that have as many levels, in the same order. */
function joinOnAllLevels(a: Table, given: Table, how: AlignHow): [Table, Table] {
  if (how === "left" && zonesClash(a, given))
    return [a, { ...a, columns: mapFields(given.columns, ({ dtype }) => nullOf(dtype)) }];
  const unique = a.uniqueIndex && given.uniqueIndex;
  const orderIsKnown = how !== "outer" || (isSortedByIndex(a) && isSortedByIndex(given));
  const byLabelAlone = orderIsKnown && (unique || (how === "left" && given.uniqueIndex));
  const equal = byLabelAlone ? FALSE : indexesEqual(a, given);
  const [leftPairing, rightPairing] = [a, given].map((table) => when(equal, rowNumber(table), int(-1)));
  const b = how === "left" && !given.uniqueIndex ? refuseRepeats(given, equal, "DUPLICATE_LABEL", NO_SINGLE_MATCH) : given;

  const kind = how === "outer" ? "full" : how;
  const [left, right] = joinSides(kind, a.rows, b.rows);
  const [leftKeys, rightKeys] = commonLabels(a, b);
  const on = byLabelAlone
    ? carriedMatch(left, right, leftKeys, rightKeys)
    : carriedMatch(left, right, [...leftKeys, leftPairing], [...rightKeys, rightPairing]);
  const [x, y] = [mapTable(a, left.carry), mapTable(b, right.carry)];
  let { index, order } = x;
  if (how === "left") carryLevelOrder(a, left.carry);
  if (how !== "left") {
    const labelAt = (i: number): Expr =>
      how === "outer" ? coalesce(left.carry(leftKeys[i]), right.carry(rightKeys[i])) : left.carry(leftKeys[i]);
    index = a.index.map(({ label }, i) => field(label, labelAt(i)));
    const ifEqual = byLabelAlone ? [] : [left.carry(when(equal, rowNumber(a)))];
    const byLabel = [...ifEqual, ...exprsOf(index)].map((expr) => sortKey(expr));
    const ties = unique ? [] : [...mapKeys(a.order, left.carry), ...y.order];
    order = how === "outer" ? [...byLabel, ...ties] : [...x.order, ...(b.uniqueIndex ? [] : y.order)];
  }
  const shared = { rows: joinRows(kind, left, right, on), order, index, uniqueIndex: how === "left" ? a.uniqueIndex : unique };
  const numbered = (table: Table): boolean => table.index.length === 1 && isRowNumber(table.index[0].expr, table);
  if (byLabelAlone && numbered(a) && numbered(b)) declareNumbering(shared.rows, index[0].expr);
  return [
    { ...shared, columns: x.columns },
    { ...shared, columns: y.columns },
  ];
}

/**
 * As in pandas, equal indexes pair by position and keep their order.
 * Otherwise repeated labels multiply, and the union of an outer join is sorted.
 */
export function joinOnIndex(a: Table, other: Table, how: AlignHow): [Table, Table] {
  const overlap = overlappingLevels(a, other);
  if (overlap.length && how !== "left") return joinOnShared(a, other, overlap, how);
  if (a.index.length > other.index.length || (a.index.length < other.index.length && how === "left"))
    return broadcast(a, other, how);
  if (a.index.length < other.index.length) return broadcast(other, a, how).reverse() as [Table, Table];
  return joinOnAllLevels(a, withLevelsOf(a, other), how);
}

export function requireJoinOption(): void {
  if (getOption("compute.ops_on_diff_frames")) return;
  const advice = 'To allow it, call pt.setOption("compute.ops_on_diff_frames", true), or use merge or join.';
  throw new PintailError(
    "DIFFERENT_FRAMES",
    `The operands come from different frames, and aligning them needs a join on their indexes. ${advice}`,
  );
}
