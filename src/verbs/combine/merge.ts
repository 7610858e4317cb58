import { invalidArgument, PintailError, quote } from "../../errors.js";
import { cases, coalesce, isLiteral, literal, not } from "../../plan/build.js";
import { type ColumnAxis, commonAxis } from "../../plan/column-axis.js";
import { STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { type LabelParts, textPart } from "../../plan/label-parts.js";
import { filterRows } from "../../plan/rows.js";
import { type Field, field, findColumn, getColumn, type Table, withColumns } from "../../plan/table.js";
import { alignWithoutJoin } from "../align/align.js";
import { pairsLevels, refuseZoneClash } from "../align/by-index.js";
import { categoryOf } from "../construct/tables.js";
import { plain, unifyKeys } from "../convert.js";
import { equivalent, indexSide, type KeySpec, type MergeSide, requireMergeable, resolveSides, unifyKeeping } from "./keys.js";
import { type MergeHow, type PairedRows, type PairingSpec, pairRows } from "./pair-rows.js";

export type Suffixes = readonly [string | null, string | null];

type Labels = Pick<Table, "index" | "uniqueIndex">;

export interface MergeSpec extends KeySpec, PairingSpec {
  readonly suffixes: Suffixes;
  /** The label of the column that says where each row came from. */
  readonly indicator: string | null;
}

/** The columns of both sides, with a suffix on each label that both have. */
function suffixed(left: readonly Field[], right: readonly Field[], suffixes: Suffixes): Field[] {
  const onLeft = new Set(left.map(({ label }) => label));
  const overlap = new Set(right.map(({ label }) => label).filter((label) => onLeft.has(label)));
  if (overlap.size && !suffixes[0] && !suffixes[1]) {
    throw new PintailError(
      "DUPLICATE_LABEL",
      `Both frames have the columns ${quote([...overlap])}. Give a suffix: suffixes in merge, lsuffix or rsuffix in join.`,
    );
  }
  return [left, right].flatMap((columns, side) =>
    columns.map(({ label, expr }) => field(overlap.has(label) ? `${label}${suffixes[side] ?? ""}` : label, expr)),
  );
}

/** The axis of the columns that `suffixed` gives. As in pandas, a suffix goes on the outermost level, and makes it text. */
function mergedAxis(left: Table, right: Table, suffixes: Suffixes): ColumnAxis | undefined {
  const axis = commonAxis([left, right]);
  if (!axis) return undefined;
  const overlap = [...axis.labels].filter(([label]) => findColumn(left, label) && findColumn(right, label));
  const withSuffix = (suffix: string | null): (readonly [string, LabelParts])[] =>
    overlap.map(([label, [outer, ...inner]]) => [label + suffix, [textPart(outer.text + suffix), ...inner]]);
  return { ...axis, labels: new Map([...suffixes.filter(Boolean).flatMap(withSuffix), ...axis.labels]) };
}

/** A key's value in each row: that of the side named first, or the other's where the first has no row. */
function keyValue({ left, right }: PairedRows, i: number, first: "left" | "right" = "left"): Expr {
  const [own, other] = first === "left" ? [left, right] : [right, left];
  const [a, b] = [own.keys[i], other.keys[i]];
  if (isLiteral(own.present, true)) return equivalent(a.dtype, b.dtype) ? a : plain(a);
  const [x, y] = unifyKeeping([a, b], unifyKeys);
  return isLiteral(other.present, true) ? y : coalesce(x, y);
}

function withIndicator(table: Table, { left, right }: PairedRows, label: string | null): Table {
  if (label === null) return table;
  const dtype = categoryOf(["left_only", "right_only", "both"], STR);
  const origin = cases(
    [
      [not(right.present), literal("left_only", dtype)],
      [not(left.present), literal("right_only", dtype)],
    ],
    literal("both", dtype),
  );
  return withColumns(table, [...table.columns, field(label, origin)]);
}

function labelsFrom(paired: PairedRows, sides: readonly [MergeSide, MergeSide], spec: KeySpec): Labels {
  if (!spec.leftIndex && !spec.rightIndex) return { index: [{ label: null, expr: paired.position }], uniqueIndex: true };
  // The index that is not a key survives, and of two the left one.
  const [kept, { table }] = spec.rightIndex ? [paired.left, sides[0]] : [paired.right, sides[1]];
  return { index: kept.index, uniqueIndex: table.uniqueIndex && kept.once && isLiteral(kept.present, true) };
}

/** The result of a merge in which some keys are columns: each key once, unless the two sides call it differently. */
export function assemble(
  paired: PairedRows,
  [left, right]: readonly [MergeSide, MergeSide],
  labels: Labels,
  suffixes: Suffixes,
): Table {
  const shared = new Set(left.keys.flatMap(({ label }, i) => (label !== null && label === right.keys[i].label ? [label] : [])));
  const rightColumns = paired.right.columns.filter(({ label }) => !shared.has(label as string));
  const columns = suffixed(paired.left.columns, rightColumns, suffixes);
  let { index } = labels;
  for (const [i, a] of left.keys.entries()) {
    const b = right.keys[i];
    if (a.label !== null && b.label !== null && a.label !== b.label) continue;
    const label = a.label ?? b.label ?? `key_${i}`;
    const key = field(label, keyValue(paired, i, a.label === null && b.label !== null ? "right" : "left"));
    const position = columns.findIndex((column) => column.label === label);
    if (position >= 0 && (a.label ?? b.label) !== null) columns[position] = key;
    else if (index.some((level) => level.label === label)) index = index.map((level) => (level.label === label ? key : level));
    else columns.splice(i, 0, key);
  }
  const columnAxis = mergedAxis(left.table, right.table, suffixes);
  return withColumns(
    { rows: paired.rows, order: paired.order, index, uniqueIndex: labels.uniqueIndex, columns, columnAxis },
    columns,
  );
}

/** Keys that are index levels on both sides become the index again. */
function restoreLevels(table: Table, [left, right]: readonly [MergeSide, MergeSide]): Table {
  const index = left.keys
    .filter(({ label, isLevel }, i) => label !== null && isLevel && right.keys[i].isLevel && right.keys[i].label === label)
    .map(({ label }) => getColumn(table, label));
  if (!index.length) return table;
  return { ...table, index, uniqueIndex: false, columns: table.columns.filter((column) => !index.includes(column)) };
}

/** The positions of the levels that are joined, on each side: all of them, or those with a name in common. */
function joinedLevels(left: Table, right: Table): { levels: [number, number][]; whole: boolean } {
  const [a, b] = [left, right].map(({ index }) => index.map(({ label }) => label));
  if (a.length === b.length && (a.length === 1 || a.every((label, i) => label === b[i])))
    return { levels: a.map((_, i) => [i, i]), whole: true };
  const levels = a.flatMap((label, i): [number, number][] =>
    b.includes(label) && pairsLevels(label, left, right) ? [[i, b.indexOf(label)]] : [],
  );
  if (!levels.length)
    throw invalidArgument(
      `Indexes with the levels ${quote(a)} and ${quote(b)} cannot be joined. Give the shared levels the same names.`,
    );
  return { levels, whole: false };
}

/** One level against several only ever adds columns to the rows of the several, in their order. */
function howByLevel(left: Table, right: Table, how: MergeHow): { how: MergeHow; matchedOnly: boolean } {
  const several = left.index.length > 1 ? "left" : "right";
  if (how === "left_anti" || how === "right_anti" || (left.index.length > 1 && right.index.length > 1))
    return { how, matchedOnly: false };
  if (how === several || how === "outer") return { how: several, matchedOnly: false };
  return { how: several === "left" ? "inner" : "right", matchedOnly: several === "right" };
}

function mergeIndexes(left: Table, right: Table, spec: MergeSpec): Table {
  const { levels, whole } = joinedLevels(left, right);
  if (whole) refuseZoneClash(left, right);
  const lookUp = whole && spec.how === "left" && !spec.sort && spec.indicator === null && left.uniqueIndex && right.uniqueIndex;
  const aligned = lookUp && alignWithoutJoin(left, right, "left");
  const columnAxis = mergedAxis(left, right, spec.suffixes);
  if (aligned) return withColumns({ ...aligned[0], columnAxis }, suffixed(aligned[0].columns, aligned[1].columns, spec.suffixes));

  const [a, b] = [left, right].map((table, side) => {
    const { keys } = indexSide(table);
    return { table, keys: levels.map((pair) => keys[pair[side]]) };
  });
  const { how, matchedOnly } = whole ? { how: spec.how, matchedOnly: false } : howByLevel(left, right, spec.how);
  const paired = pairRows(a, b, { ...spec, how, sort: spec.sort && whole });
  const rightLeads =
    whole || Math.min(left.index.length, right.index.length) > 1 ? how.startsWith("right") : left.index.length === 1;
  const [lead, rest] = rightLeads ? [1, 0] : [0, 1];
  const indexes = [paired.left.index, paired.right.index];
  const index = [
    ...indexes[lead].map((level, position) => {
      const i = levels.findIndex((pair) => pair[lead] === position);
      return i < 0 ? level : field(level.label, keyValue(paired, i, rightLeads ? "right" : "left"));
    }),
    ...indexes[rest].filter((_, position) => !levels.some((pair) => pair[rest] === position)),
  ];
  const rows = matchedOnly ? filterRows(paired.rows, paired.left.present) : paired.rows;
  const table = {
    rows,
    order: paired.order,
    index,
    uniqueIndex: paired.left.once && paired.right.once && left.uniqueIndex && right.uniqueIndex,
    columns: [],
    columnAxis,
  };
  return withIndicator(
    withColumns(table, suffixed(paired.left.columns, paired.right.columns, spec.suffixes)),
    paired,
    spec.indicator,
  );
}

export function mergeTables(left: Table, right: Table, spec: MergeSpec): Table {
  const { how, indicator } = spec;
  if (indicator !== null && (findColumn(left, indicator) || findColumn(right, indicator)))
    throw new PintailError("DUPLICATE_LABEL", `There is already a column ${quote(indicator)}. Pass another label as indicator.`);
  if (how === "cross" && (spec.on || spec.leftOn || spec.rightOn || spec.leftIndex || spec.rightIndex))
    throw invalidArgument("A cross merge has no keys. Leave out on, leftOn, rightOn, leftIndex and rightIndex.");
  const sides: [MergeSide, MergeSide] =
    how === "cross"
      ? [
          { table: left, keys: [] },
          { table: right, keys: [] },
        ]
      : resolveSides(left, right, spec);
  if (spec.leftIndex && spec.rightIndex) return mergeIndexes(left, right, spec);
  requireMergeable(...sides);
  const paired = pairRows(...sides, spec);
  const table = assemble(paired, sides, labelsFrom(paired, sides, spec), spec.suffixes);
  return withIndicator(restoreLevels(table, sides), paired, indicator);
}
