import { invalidArgument } from "../../errors.js";
import { optionContext } from "../../options/options.js";
import { and, compare, countRows, FALSE, int, isLiteral, not, or, TRUE, when } from "../../plan/build.js";
import { valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortBy, sortKey } from "../../plan/order.js";
import { scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, findColumn, type Table } from "../../plan/table.js";
import { MICROS_PER_DAY, zoneOffset } from "../../plan/time.js";
import { comparePhysical } from "../../plan/value.js";
import { physicalAt } from "../../plan/vector.js";
import type { Constant } from "../align/operand.js";
import { attachOperands, constantOf } from "../align/operand.js";
import { unify } from "../convert.js";
import { filterByMask, keepRows } from "../project.js";
import { hasWholeDays } from "../time/whole-days.js";
import { alarm, eagerly, keepWithAlarm } from "./alarms.js";
import { pickColumns } from "./column-keys.js";
import { columnSection } from "./column-levels.js";
import { checkDepth, isLocal, type SelectionKey, Slice, selectsAll } from "./keys.js";
import { sliceLabels, withinSlice } from "./label-slice.js";
import {
  absenceAlarm,
  filterByLabels,
  hasAnyLabel,
  hasLabel,
  labelExpr,
  rankAmong,
  readsAsTuple,
  respeltKey,
  rowsWithLabels,
  showLabel,
  sourceLabels,
} from "./labels.js";
import { levelPositions, nameLevels } from "./levels.js";
import { isMonotonic } from "./monotonic.js";
import { cellOf, type OneRow, onlyValue, rowAsSeries, rowAtPosition, rowWithLabel } from "./one-row.js";
import { periodOf } from "./periods.js";
import { slicePositions, takeRows } from "./positions.js";

// `loc`, `iloc` and `xs`: which kind of key it is, and which kind of result it gives.

export type Located =
  { readonly kind: "frame" | "series"; readonly table: Table } | { readonly kind: "scalar"; readonly expr: Expr };

type Picked = Table | OneRow;

/** Whether a partial date names a period and not one label. In pandas it does when some label is finer than the text. */
function namesPeriod(table: Table, { expr }: Field, value: unknown): boolean {
  const period = periodOf(value, expr.dtype);
  if (!period) return false;
  const dtype = valueType(expr.dtype);
  if (dtype.kind === "period") return true;
  if (period.length > MICROS_PER_DAY || dtype.kind !== "datetime") return period.length > MICROS_PER_DAY;
  const known = sourceLabels(table, expr);
  if (!known) return period.length > 1_000_000n && !hasWholeDays(table, expr);
  for (let row = 0; row < known.length; row++) {
    const held = physicalAt(known, row) as bigint | null;
    const micros = held !== null && dtype.nanos ? held / 1000n : held;
    if (micros !== null && (micros + zoneOffset(micros, dtype.zone ?? "UTC")) % period.length) return true;
  }
  return false;
}

/** The rows with these values in these levels. Levels that were matched exactly are dropped if others remain. */
function crossSection(table: Table, levels: readonly Field[], parts: readonly unknown[], dropLevel: boolean): Table {
  const periods = levels.map((level, i) => namesPeriod(table, level, parts[i]));
  const test = and(
    ...levels.map((level, i) =>
      periods[i] ? withinSlice(level, new Slice(parts[i], parts[i], 1)) : hasLabel([level], [parts[i]]),
    ),
  );
  const none = compare("eq", countRows(), int(0));
  const raised = periods.every(Boolean)
    ? FALSE
    : eagerly(() =>
        alarm(keepRows(table, test).rows, none, "UNKNOWN_LABEL", "The index has no label ", ...showLabel(parts), "."),
      );
  const kept = keepWithAlarm(table, test, raised);
  const index = table.index.filter((level) => !levels.includes(level) || periods[levels.indexOf(level)]);
  return dropLevel && index.length && index.length < table.index.length ? { ...kept, index, uniqueIndex: false } : kept;
}

function byLabel(table: Table, key: readonly unknown[]): Picked {
  const parts = respeltKey(table.index, key);
  checkDepth(table, parts);
  const levels = table.index.slice(0, parts.length);
  const exact = parts.length === table.index.length && !levels.some((level, i) => namesPeriod(table, level, parts[i]));
  return exact ? rowWithLabel(table, parts) : crossSection(table, levels, parts, true);
}

function ascends(level: Field, values: readonly unknown[]): boolean {
  const held = values
    .map((value) => labelExpr(value, level.expr.dtype))
    .map((expr) => (expr?.kind === "literal" ? expr.value : null));
  return held.every((value, i) => value !== null && (i === 0 || comparePhysical(held[i - 1], value) <= 0));
}

/** A key with a label, a list, a slice or a mask for each level. */
function byLevels(given: Table, parts: readonly SelectionKey[]): Table {
  const attached = attachOperands(
    given,
    parts.flatMap((part) => (part.kind === "mask" ? [part.mask] : [])),
  );
  const { table } = attached;
  const [tests, alarms, ranks]: Expr[][] = [[...attached.exprs], [], []];
  let [ordering, shuffled] = [true, false];
  for (const [i, part] of parts.entries()) {
    const level = table.index[i];
    if (part.kind === "tuple") throw invalidArgument("A key of several levels cannot hold another one.");
    if (part.kind === "slice") tests.push(withinSlice(level, part.slice));
    if (part.kind === "slice" || part.kind === "mask") ordering &&= selectsAll(part);
    else if (part.kind === "one" && namesPeriod(table, level, part.value))
      tests.push(withinSlice(level, new Slice(part.value, part.value, 1)));
    else {
      const labels = part.kind === "one" ? [part.value] : part.labels;
      alarms.push(absenceAlarm(table, [level], labels));
      if (!isLocal(labels)) continue;
      tests.push(hasAnyLabel([level], labels));
      if (ordering && labels.length > 1) ranks.push(rankAmong([level], labels));
      shuffled ||= !ascends(level, labels);
    }
  }
  // Lists put the rows in their order, except that pandas leaves a sorted index alone when the lists ascend.
  const reorder = shuffled || !ranks.length ? TRUE : not(isMonotonic(table, exprsOf(table.index)));
  const sorted = sortBy(
    keepWithAlarm(table, and(...tests), or(...alarms)),
    ranks.map((rank) => sortKey(when(reorder, rank))),
  );
  return parts.reduce(
    (rest, part, i) =>
      part.kind === "many" && !isLocal(part.labels) ? filterByLabels(rest, [rest.index[i]], part.labels, true, FALSE) : rest,
    sorted,
  );
}

function rowsByLabel(table: Table, key: SelectionKey, isSeries: boolean): Picked {
  switch (key.kind) {
    case "one":
      return byLabel(table, [key.value]);
    case "mask":
      return filterByMask(table, key.mask);
    case "slice":
      return sliceLabels(table, key.slice);
    case "many": {
      if (readsAsTuple(table, key.labels)) return byLabel(table, key.labels as unknown[]);
      const found = rowsWithLabels(table, key.labels);
      // An Index of labels passes its name on.
      return key.isIndex && table.index.length === 1 ? nameLevels(found, (key.labels as Table).index[0].label) : found;
    }
    case "tuple": {
      const { parts } = key;
      checkDepth(
        table,
        parts.map((part) => (part.kind === "one" ? part.value : part)),
      );
      const values = parts.flatMap((part) => (part.kind === "one" ? [part.value] : []));
      if (values.length === parts.length) return byLabel(table, values);
      if (!isSeries || !values.length || !parts.every((part) => part.kind === "one" || selectsAll(part)))
        return byLevels(table, parts);
      return crossSection(
        table,
        table.index.filter((_, i) => parts[i]?.kind === "one"),
        values,
        true,
      );
    }
  }
}

function rowsByPosition(table: Table, key: SelectionKey): Picked {
  switch (key.kind) {
    case "one":
      return rowAtPosition(table, key.value);
    case "mask":
      return filterByMask(table, key.mask);
    case "slice":
      return slicePositions(table, key.slice);
    case "many":
      return takeRows(table, key.labels);
    case "tuple":
      throw invalidArgument("iloc takes a position, a list of positions, a slice or a mask. For labels, use loc.");
  }
}

function resultOf(picked: Picked, oneColumn: boolean): Located {
  if ("rows" in picked) return { kind: oneColumn ? "series" : "frame", table: picked };
  return oneColumn ? { kind: "scalar", expr: cellOf(picked) } : { kind: "series", table: rowAsSeries(picked) };
}

export function locateInSeries(table: Table, key: SelectionKey, by: "label" | "position"): Located {
  return resultOf(by === "label" ? rowsByLabel(table, key, true) : rowsByPosition(table, key), true);
}

export function locateInFrame(
  table: Table,
  rows: SelectionKey,
  columns: SelectionKey | undefined,
  by: "label" | "position",
): Located {
  // As in pandas, two labels are one row key when the second is no column.
  if (by === "label" && table.index.length > 1 && rows.kind === "one" && columns?.kind === "one") {
    const inner = labelExpr(columns.value, table.index[1].expr.dtype);
    if (inner && !findColumn(table, String(columns.value))) return resultOf(byLabel(table, [rows.value, columns.value]), false);
  }
  const values = columns?.kind === "tuple" ? columns.parts.flatMap((part) => (part.kind === "one" ? [part.value] : [])) : [];
  const isSection = by === "label" && columns?.kind === "tuple" && values.length === columns.parts.length;
  const section = isSection ? columnSection(table, values, undefined, true) : null;
  const narrow = section?.table ?? (columns ? pickColumns(table, columns, by) : table);
  const oneColumn = columns?.kind === "one" || section?.kind === "series";
  return resultOf(by === "label" ? rowsByLabel(narrow, rows, false) : rowsByPosition(narrow, rows), oneColumn);
}

/** With `level`, the parts of the key belong to those levels; without, to the outer ones. */
export function takeSection(
  table: Table,
  parts: readonly unknown[],
  level: unknown,
  dropLevel: boolean,
  isSeries: boolean,
): Located {
  if (level === undefined || level === null) {
    checkDepth(table, parts);
    if (dropLevel || table.index.length === 1) return resultOf(byLabel(table, parts), isSeries);
    return resultOf(crossSection(table, table.index.slice(0, parts.length), parts, false), isSeries);
  }
  const levels = levelPositions(table, level).map((position) => table.index[position]);
  if (levels.length !== parts.length)
    throw invalidArgument(`xs needs one label for each of the ${levels.length} levels that level names, not ${parts.length}.`);
  return resultOf(crossSection(table, levels, parts, dropLevel), isSeries);
}

/** A Series' value for a label, or `otherwise` if it has none. */
export function valueOr(table: Table, key: readonly unknown[], otherwise: Constant): Located {
  const parts = respeltKey(table.index, key);
  checkDepth(table, parts);
  if (parts.length < table.index.length || parts.some((part, i) => namesPeriod(table, table.index[i], part)))
    return resultOf(
      optionContext({ "compute.eager_check": false }, () => byLabel(table, parts)),
      true,
    );
  const row = rowWithLabel(table, parts, true);
  const value = onlyValue(table.columns[0].expr);
  const fallback = constantOf(otherwise, valueType(value.dtype));
  const [found, absent] = unify([value, fallback]);
  const expr = scalarOf(
    row.table.rows,
    row.checked(isLiteral(fallback, null) ? value : when(compare("gt", countRows(), int(0)), found, absent)),
  );
  return { kind: "scalar", expr };
}
