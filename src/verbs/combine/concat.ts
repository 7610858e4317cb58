import { invalidArgument } from "../../errors.js";
import { and } from "../../plan/build.js";
import { commonAxis } from "../../plan/column-axis.js";
import { partFor } from "../../plan/label-parts.js";
import { rowPosition } from "../../plan/order.js";
import { exprsOf, field, findColumn, labelsOf, seriesOn, type Table, withColumns } from "../../plan/table.js";
import { indexesEqual } from "../align/by-index.js";
import { numberedColumns } from "../construct/column-labels.js";
import { knownLength, withDefaultIndex } from "../construct/tables.js";
import { literalFor } from "../convert.js";
import { markUnsorted, markUnsortedIf, placeOfLabels } from "../reshape/level-order.js";
import { relabelColumns, withOuterLevels } from "../selection/column-levels.js";
import { sortLabels } from "../selection/label-order.js";
import { placeSideBySide } from "./concat-columns.js";
import { stackTables } from "./concat-rows.js";

export interface ConcatPart {
  readonly table: Table;
  readonly isSeries: boolean;
  /** One value for each outer level; empty when there are no keys. */
  readonly key: readonly unknown[];
}

export interface ConcatSpec {
  readonly join: "outer" | "inner";
  readonly ignoreIndex: boolean;
  readonly names: readonly (string | null)[];
  readonly sort: boolean | undefined;
}

/** A frame with neither rows nor columns, such as a loop starts from, has no say in the index. */
function withoutBlanks(parts: readonly ConcatPart[], join: ConcatSpec["join"]): readonly ConcatPart[] {
  const filled = parts.filter(({ table, key }) => key.length || table.columns.length || knownLength(table) !== 0);
  return join === "outer" && filled.length ? filled : parts;
}

/** A Series as the column of a frame: without a name, the column `number`. */
function asColumn(table: Table, number: number): Table {
  return table.columns[0].label === null ? relabelColumns(table, [null], [[partFor(number)]]) : table;
}

function withKeyLevels(table: Table, key: readonly unknown[], names: ConcatSpec["names"]): Table {
  if (!key.length) return table;
  const levels = [...key.map((value) => ({ label: null, expr: literalFor(value) })), ...table.index];
  if (names.length && names.length !== key.length && names.length !== levels.length)
    throw invalidArgument(`names needs one name for each of the ${key.length} key levels, or for all ${levels.length} levels.`);
  return { ...table, index: levels.map((level, i) => (i < names.length ? { ...level, label: names[i] } : level)) };
}

function keptLabels(tables: readonly Table[], { join, sort }: ConcatSpec): string[] {
  const labels =
    join === "outer"
      ? [...new Set(tables.flatMap(labelsOf))]
      : labelsOf(tables[0]).filter((label) => tables.every((table) => findColumn(table, label)));
  return sort ? sortLabels(labels, commonAxis(tables)) : labels;
}

/** `stackTables`, in which a level that all tables share keeps the order of its labels. What orders them crosses as one more level. */
function stackKeepingLevelOrder(tables: readonly Table[], labels: readonly (string | null)[]): Table {
  const depth = tables[0].index.length;
  const shared = [...tables[0].index.entries()].flatMap(([i, { expr }]) => {
    const places = tables.map((table) => table.index[i]?.expr === expr && placeOfLabels(table, table.index[i]));
    return places.every((place) => !!place) ? [{ level: i, places }] : [];
  });
  if (!shared.length || tables.some(({ index }) => index.length !== depth)) return stackTables(tables, labels);
  const stacked = stackTables(
    tables.map((table, part) => ({
      ...table,
      index: [...table.index, ...shared.map(({ places }) => field(null, places[part]))],
    })),
    labels,
  );
  for (const [i, { level }] of shared.entries()) markUnsorted(stacked.index[level].expr, stacked.index[depth + i].expr);
  return { ...stacked, index: stacked.index.slice(0, depth) };
}

/** One below the other. If all parts are Series, so is the result. */
export function concatRows(given: readonly ConcatPart[], spec: ConcatSpec): Table {
  const parts = withoutBlanks(given, spec.join);
  const allSeries = given.every(({ isSeries }) => isSeries);
  const names = new Set(parts.map(({ table }) => table.columns[0]?.label));
  const sharedName = names.size === 1 ? ([...names][0] ?? null) : null;
  const tables = parts.map(({ table, isSeries, key }) => {
    const labelled = isSeries ? (allSeries ? seriesOn(table, sharedName, table.columns[0].expr) : asColumn(table, 0)) : table;
    return spec.ignoreIndex ? { ...labelled, index: [] } : withKeyLevels(labelled, key, spec.names);
  });
  const labels = allSeries ? [sharedName] : keptLabels(tables, spec);
  if (spec.ignoreIndex) return withDefaultIndex(stackTables(tables, labels));
  const stacked = parts[0].table.index.length > 1 ? stackKeepingLevelOrder(tables, labels) : stackTables(tables, labels);
  // Plain keys keep their order as a level; tuples give sorted levels.
  if (parts[0].key.length === 1) markUnsorted(stacked.index[0].expr, rowPosition(stacked));
  const [first, ...others] = parts.map(({ table }) => table);
  // Under keys, pandas keeps the order of an index that all parts have.
  if (parts[0].key.length && first.index.length === 1) {
    const unlike = others.filter(
      ({ rows, order, index }) => rows !== first.rows || order !== first.order || index !== first.index,
    );
    markUnsortedIf(stacked.index[parts[0].key.length].expr, rowPosition(stacked), () =>
      and(...unlike.map((other) => indexesEqual(first, other))),
    );
  }
  return stacked;
}

/** Side by side. */
export function concatColumns(given: readonly ConcatPart[], { join, ignoreIndex, names, sort }: ConcatSpec): Table {
  const parts = withoutBlanks(given, join);
  const wide = placeSideBySide(
    parts.map(({ table }) => table),
    join,
    sort,
  );
  if (ignoreIndex) return { ...wide, ...numberedColumns(exprsOf(wide.columns)) };
  const allSeries = given.every(({ isSeries }) => isSeries);
  let unnamed = 0;
  const labelled = parts.map(({ table, isSeries, key }) => {
    const outer = key.map(partFor);
    if (allSeries && key.length)
      return relabelColumns(
        table,
        outer.map(() => null),
        [outer],
      );
    const frame = isSeries && table.columns[0].label === null ? asColumn(table, unnamed++) : table;
    return key.length ? withOuterLevels(frame, outer) : frame;
  });
  const axis = commonAxis(labelled);
  const named =
    axis && parts[0].key.length ? { ...axis, names: axis.names.map((name, i) => (i < names.length ? names[i] : name)) } : axis;
  const labels = labelled.flatMap(labelsOf);
  return withColumns(
    { ...wide, columnAxis: named },
    wide.columns.map(({ expr }, i) => field(labels[i], expr)),
  );
}
