import { invalidArgument, PintailError, quote } from "../../errors.js";
import { aggregate, call, compare, countRows, int, literal } from "../../plan/build.js";
import { columnAxisOf } from "../../plan/column-axis.js";
import { listOf } from "../../plan/dtype.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import { filterRows, groupRows, sliceRows, UNIT } from "../../plan/rows.js";
import {
  exprsOf,
  type Field,
  field,
  getColumn,
  getColumnOrLevel,
  levelPosition,
  mapFields,
  type Table,
} from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { isUniqueOn } from "../combine/keys.js";
import { axisOfParts, columnsUnder } from "../construct/column-labels.js";
import { columnLabels, labelledRows } from "../construct/labelled-rows.js";
import { literalFor, unify } from "../convert.js";
import type { Fetch } from "../queries.js";
import { cell, fetchHeadings, groupInOrder, type Heading, headingParts, isUnder } from "./headings.js";
import { lengthen, stackByColumn } from "./lengthen.js";
import { asSorted, firstSeen, levelOrder, markColumnOrder } from "./level-order.js";
import { spreadCells } from "./wide-cells.js";

// Rows become columns, with no aggregation: each cell comes from at most one row.

export interface UnstackSpec {
  readonly levels: readonly unknown[];
  readonly fillValue: unknown;
  readonly sort: boolean;
  /** The input is a Series, whose name is no part of the new labels. */
  readonly isSeries: boolean;
}

/** `value` and a user's `fillValue` in one dtype. A category stays one if the value is among its categories. */
export function withFill(value: Expr, fillValue: unknown): Expr[] {
  const { dtype } = value;
  const fill = literalFor(fillValue, dtype);
  const known = dtype.kind === "category" && dtype.categories.kind === "literal" ? (dtype.categories.value as unknown[]) : [];
  return fill.kind === "literal" && known.includes(fill.value) ? [value, literal(fill.value, dtype)] : unify([value, fill]);
}

/** The distinct labels of `keys`, after making sure that no two rows would share a cell. */
async function uniqueHeadings(method: string, table: Table, keys: Expr[], order: SortKey[], fetch: Fetch): Promise<Heading[]> {
  const headings = await fetchHeadings(method, groupInOrder(table.rows, keys, order, []), fetch);
  if (isUniqueOn(table, exprsOf(table.index))) return headings;
  const cells = groupRows(table.rows, exprsOf(table.index), [countRows()]);
  const repeated = filterRows(cells.rows, compare("gt", cells.values[0], int(1)));
  const byLabel = cells.keys.map((key) => sortKey(key));
  const source = { rows: sliceRows(repeated, byLabel, 0, 1), order: byLabel, keys: cells.keys, facts: [] };
  const [example] = await fetchHeadings(method, source, fetch, 1);
  if (!example) return headings;
  throw new PintailError(
    "DUPLICATE_LABEL",
    `${method} needs one row for each cell, but the labels ${quote(example.labels)} repeat. Use pivotTable to aggregate them.`,
  );
}

async function widen(
  method: string,
  table: Table,
  moved: readonly number[],
  spec: Omit<UnstackSpec, "levels">,
  fetch: Fetch,
): Promise<Table> {
  const kept = table.index.filter((_, level) => !moved.includes(level));
  const keys = moved.map((level) => table.index[level].expr);
  const orderOf = (levels: Expr[], sort: boolean): SortKey[] => (sort ? levelOrder(table, levels) : [sortKey(firstSeen(table))]);
  // pandas never sorts the combinations of several levels.
  const headings = await uniqueHeadings(method, table, keys, orderOf(keys, spec.sort && keys.length === 1), fetch);
  const [outer, inner] = [columnAxisOf(table), await headingParts(headings, keys, fetch)];
  const labels = spec.isSeries ? inner : [...outer.labels.values()].flatMap((own) => inner.map((parts) => [...own, ...parts]));
  const names = [...(spec.isSeries ? [] : outer.names), ...moved.map((level) => table.index[level].label)];
  const values = exprsOf(table.columns).map(
    (expr) => (isMissing(spec.fillValue) ? [expr] : withFill(expr, spec.fillValue)) as [Expr, Expr?],
  );
  const down = exprsOf(kept);
  const wide = spreadCells({ rows: table.rows, down, order: orderOf(down, spec.sort), across: keys, headings, values });
  const index = kept.map(({ label }, i) => field(label, wide.keys[i]));
  return {
    rows: wide.rows,
    order: wide.order,
    index,
    uniqueIndex: true,
    ...columnsUnder(axisOfParts(names, labels), wide.facts),
  };
}

/** Unstacking every level of a frame leaves one value for each cell, which is a Series. */
export async function unstack(table: Table, spec: UnstackSpec, fetch: Fetch): Promise<{ table: Table; isSeries: boolean }> {
  const moved = spec.levels.map((level) => levelPosition(table, level));
  if (new Set(moved).size < moved.length) throw invalidArgument(`The levels to unstack repeat: ${quote(spec.levels)}.`);
  if (!moved.length) return { table, isSeries: spec.isSeries };
  if (moved.length < table.index.length) return { table: await widen("unstack", table, moved, spec, fetch), isSeries: false };
  if (spec.isSeries) throw invalidArgument("unstack must leave the Series at least one index level for its rows.");
  return { table: stackByColumn({ ...table, index: moved.map((level) => table.index[level]) }), isSeries: true };
}

export interface PivotSpec {
  readonly columns: readonly unknown[];
  readonly index: readonly unknown[] | undefined;
  readonly values: readonly unknown[] | undefined;
  /** `values` was one label, and not a list. */
  readonly oneValue: boolean;
}

export function pivot(table: Table, spec: PivotSpec, fetch: Fetch): Promise<Table> {
  const fieldsOf = (labels: readonly unknown[]): Field[] => labels.map((label) => getColumnOrLevel(table, label));
  const [across, down] = [fieldsOf(spec.columns), spec.index ? fieldsOf(spec.index) : table.index];
  if (!across.length || !down.length)
    throw invalidArgument("pivot needs at least one label in columns, and in index if it is given.");
  const index = [...down, ...across];
  const columns =
    spec.values?.map((label) => getColumn(table, label)) ?? table.columns.filter((column) => !index.includes(column));
  const indexed = { ...table, index: asSorted(index), uniqueIndex: isUniqueOn(table, exprsOf(index)), columns };
  const moved = across.map((_, i) => down.length + i);
  return widen("pivot", indexed, moved, { fillValue: null, sort: true, isSeries: spec.oneValue }, fetch);
}

// Beyond this many rows, gathering each column into a list is faster than testing every value against every row.
const MOST_TESTED = 16;

export async function transpose(input: Table, fetch: Fetch, method = "transpose"): Promise<Table> {
  const place = rowPosition(input);
  const headings = await fetchHeadings(method, { ...input, keys: exprsOf(input.index), facts: [place] }, fetch);
  const axis = axisOfParts(
    input.index.map(({ label }) => label),
    await headingParts(headings, exprsOf(input.index), fetch),
  );
  if (!headings.length) return { ...labelledRows(UNIT, columnLabels(input), []), columnAxis: axis };
  const {
    table,
    position,
    levels,
    values: [value],
  } = lengthen({ ...input, columns: [field(null, place)] }, columnLabels(input), [exprsOf(input.columns)]);
  const places = exprsOf(table.columns);
  const list = aggregate("collect", [value, places[0]], listOf(value.dtype));
  const cells = headings.map((heading, i) =>
    headings.length > MOST_TESTED
      ? call("list_item", [list, int(i)], value.dtype, { nullable: true, finite: value.finite })
      : cell(isUnder({ ...heading, values: heading.facts }, places), value),
  );
  const wide = groupInOrder(table.rows, [position, ...exprsOf(levels)], [sortKey(position)], cells);
  const index = mapFields(levels, (_expr, _level, i) => wide.keys[i + 1]);
  if (index.length > 1) markColumnOrder(index, columnAxisOf(input));
  return { rows: wide.rows, order: wide.order, index, uniqueIndex: true, ...columnsUnder(axis, wide.facts) };
}
