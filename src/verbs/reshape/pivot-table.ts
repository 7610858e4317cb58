import { invalidArgument, quote } from "../../errors.js";
import { entriesOf } from "../../options/arguments.js";
import {
  aggregate,
  and,
  cases,
  coalesce,
  compare,
  countWhere,
  FALSE,
  int,
  not,
  notNull,
  or,
  TRUE,
  text,
  when,
} from "../../plan/build.js";
import { type ColumnAxis, columnAxisOf, commonAxis, pickLabels } from "../../plan/column-axis.js";
import { valueType } from "../../plan/dtype.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { type LabelParts, textPart } from "../../plan/label-parts.js";
import { sortKey } from "../../plan/order.js";
import { filterRows } from "../../plan/rows.js";
import { exprsOf, type Field, field, findColumn, getColumn, type Table, toLabel, withColumns } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import type { Operand } from "../align/operand.js";
import { placeSideBySide } from "../combine/concat-columns.js";
import { type LabelledColumns, newColumns } from "../construct/column-labels.js";
import { plain, unify } from "../convert.js";
import { operate } from "../elementwise/operators.js";
import type { Groups } from "../groups.js";
import type { Fetch } from "../queries.js";
import { withOuterLevels } from "../selection/column-levels.js";
import { labelComparer } from "../selection/label-order.js";
import { type Invoke, type Measure, measureColumns, measuresAxis, parseAggSpec } from "../statistics/agg-spec.js";
import { makeGroupsWithBins } from "../time/grouper.js";
import { cell, fetchHeadings, groupInOrder, type Heading, headingParts, isUnder } from "./headings.js";
import { bodyCells, type Cells, headingCells, withTotals } from "./pivot-cells.js";
import { transpose, withFill } from "./unstack.js";

export interface PivotTableSpec {
  readonly index: readonly Operand[];
  readonly columns: readonly Operand[];
  readonly values: readonly unknown[] | undefined;
  /** `values` was one label, and not a list. */
  readonly oneValue: boolean;
  readonly aggfunc: unknown;
  readonly fillValue: unknown;
  /** The label of the totals; null for none. */
  readonly margins: string | null;
  readonly dropna: boolean;
  readonly observed: boolean;
  readonly sort: boolean;
}

export interface PivotTable {
  readonly table: Table;
  /** True in the row of totals. */
  readonly inTotalRow: Expr;
}

/** What one entry of a list of aggfuncs computes. pandas makes a table of each, and puts them side by side. */
interface Piece {
  readonly prefix: LabelParts;
  /** `levels` follow the prefix in the labels of its columns, and `names` are theirs. */
  readonly measures: readonly (Measure & { readonly levels: LabelParts })[];
  readonly names: ColumnAxis["names"];
}

function piecesOf({ table, values }: Groups, spec: PivotTableSpec): Piece[] {
  const several = Array.isArray(spec.aggfunc);
  const chosen = spec.values ? [...new Set(spec.values.map((label) => getColumn(table, label)))] : values;
  const scope = spec.values ? { ...table, columns: chosen } : table;
  const funcs: readonly unknown[] = Array.isArray(spec.aggfunc) ? spec.aggfunc : [spec.aggfunc];
  const names = several ? parseAggSpec(funcs, scope, table.index.slice(0, 1), true).measures.map(({ name }) => name) : [];
  const axis = columnAxisOf(table);
  return funcs.map((func, i) => {
    const prefix = several ? [textPart(names[i])] : [];
    if (func === "size")
      return {
        prefix,
        names: spec.columns.length ? [] : [null],
        measures: [
          { column: table.index[0], func, name: func, label: null, levels: spec.columns.length ? [] : [textPart(func)] },
        ],
      };
    // Here a callback under a column's label gets that column, not the frame.
    const entries = entriesOf(func)?.map(
      ([key, aggfunc]) =>
        [key, typeof aggfunc === "function" && findColumn(scope, toLabel(key)) ? { column: key, aggfunc } : aggfunc] as const,
    );
    const { form, measures } = parseAggSpec(entries ? new Map(entries) : func, scope, chosen, false);
    const made = measuresAxis(table, { form, measures }, false);
    const own = pickLabels(
      made,
      measures.map(({ label }) => label as string),
    );
    const depth = spec.sort ? own.names.length : spec.margins !== null && spec.columns.length ? axis.names.length : 0;
    const compare = labelComparer(
      own,
      own.names.slice(0, depth).map((_, level) => ({ level, ascending: true })),
    );
    const skipped = Number(spec.oneValue && own.names.length + spec.columns.length > 1);
    const levelled = measures
      .toSorted((a, b) => compare(a.label as string, b.label as string))
      .map((measure) => ({ ...measure, levels: (own.labels.get(measure.label as string) as LabelParts).slice(skipped) }));
    return { prefix, names: own.names.slice(skipped), measures: levelled };
  });
}

const anyRow = (condition: Expr): Expr =>
  condition.kind === "literal" ? condition : compare("gt", countWhere(condition), int(0));
const earliest = (seen: Expr): SortKey => sortKey(aggregate("min", [seen], seen.dtype));

/** The labels of the rows, with the margins' name in the row of totals and "" below it in deeper levels. */
function rowLabels(levels: readonly Field[], keys: readonly Expr[], inTotalRow: Expr, name: string | null): Field[] {
  return levels.map(({ label }, i) => {
    if (name === null) return field(label, keys[i]);
    const [key, total] = unify([plain(keys[i]), text(i ? "" : name)]);
    return field(label, when(inTotalRow, total, key));
  });
}

/** Each heading's facts are: whether a key clashes with the margins' name, and then whether each measure has a column there. */
async function findHeadings(
  cells: Cells,
  depth: number,
  wanted: readonly Expr[],
  spec: PivotTableSpec,
  fetch: Fetch,
): Promise<Heading[]> {
  const across = cells.keys.slice(depth);
  const named = cells.keys.filter(({ dtype }) => spec.margins !== null && ["str", "object"].includes(valueType(dtype).kind));
  const clash = anyRow(or(...named.map((key) => operate("eq", key, text(spec.margins as string)))));
  const flags = spec.margins === null ? [] : [cells.inTotalColumn];
  const within = spec.sort ? across.map((key) => sortKey(key)) : [earliest(cells.seen[across.length === 1 ? depth + 1 : 0])];
  const order = [...flags.map((flag) => sortKey(flag)), ...within];
  const source = groupInOrder(cells.rows, [...across, ...flags], order, [clash, ...wanted]);
  const headings = await fetchHeadings("pivotTable", source, fetch, across.length ? flags.length : 1);
  if (headings.some(({ facts }) => facts[0]))
    throw invalidArgument(
      `The label ${quote(spec.margins)} is in the data, so it cannot name the margins. Pass another marginsName.`,
    );
  return headings;
}

/**
 * Groups the cells into the result's rows, one for each value of the keys `levels`.
 * `rowIn` says, for each piece of the table, whether it has the row.
 */
function gatherRows(
  cells: Cells,
  levels: Groups["keys"],
  { columns, columnAxis }: LabelledColumns,
  rowIn: readonly Expr[],
  spec: PivotTableSpec,
): PivotTable {
  const depth = levels.length;
  const down = cells.keys.slice(0, depth);
  const flags = spec.margins === null ? [] : [cells.inTotalRow];
  const firstPiece = cases(
    rowIn.map((condition, piece) => [condition, int(piece)]),
    int(rowIn.length),
  );
  const unsorted = cells.keys.length > depth ? cells.seen.slice(1, depth + 1) : [cells.seen[0]];
  const order = [
    ...(rowIn.length > 1 ? [firstPiece, ...flags] : flags).map((expr) => sortKey(expr)),
    ...(spec.sort ? down.map((key) => sortKey(key)) : unsorted.map(earliest)),
  ];
  const wide = groupInOrder(cells.rows, [...down, ...flags], order, [or(...rowIn), ...exprsOf(columns)]);
  const total = wide.keys[depth] ?? FALSE;
  const table = {
    rows: spec.margins === null ? wide.rows : filterRows(wide.rows, wide.facts[0]),
    order: wide.order,
    index: rowLabels(levels, wide.keys, total, spec.margins),
    uniqueIndex: true,
    columns: columns.map(({ label }, i) => field(label, wide.facts[i + 1])),
    columnAxis,
  };
  return { table, inTotalRow: total };
}

async function spread(
  groups: Groups,
  depth: number,
  pieces: readonly Piece[],
  spec: PivotTableSpec,
  invoke: Invoke,
  fetch: Fetch,
): Promise<PivotTable> {
  const measures = pieces.flatMap(({ prefix, measures }, piece) => measures.map((measure) => ({ ...measure, prefix, piece })));
  const measuring = (some: Groups): Field[] =>
    measureColumns(
      some,
      measures.map((measure, i) => ({ ...measure, label: `${measure.label ?? measure.name}_${i}` })),
      invoke,
    );
  const body = bodyCells(groups, depth, measuring);
  const used = spec.values?.map((label) => getColumn(groups.table, label)) ?? groups.table.columns;
  const cells = spec.margins === null ? body : withTotals(body, groups, depth, used, measuring);
  const { inTotalRow, inTotalColumn, values } = cells;
  const across = cells.keys.slice(depth);
  const filled = !isMissing(spec.fillValue);

  // With dropna, a piece has only the rows and columns in which one of its own values is present.
  const hasValue = (of: Cells, piece: number): Expr =>
    spec.dropna && pieces.length > 1 ? or(...of.values.filter((_, i) => measures[i].piece === piece).map(notNull)) : TRUE;
  const inPieceOf = (of: Cells): Expr[] =>
    pieces.map((_, piece) => and(not(of.inTotalRow), not(of.inTotalColumn), hasValue(of, piece)));
  const inPiece = inPieceOf(cells);
  const surveyed = (spec.margins === null && headingCells(groups, depth, measures)) || cells;
  const surveyedIn = inPieceOf(surveyed);
  const wanted = measures.map(({ piece }, i) => {
    const shown = spec.dropna && !filled ? anyRow(notNull(surveyed.values[i])) : TRUE;
    return and(shown, anyRow(or(surveyedIn[piece], surveyed.inTotalColumn)));
  });
  const headings = await findHeadings(surveyed, surveyed.keys.length - across.length, wanted, spec, fetch);

  const rowIn = inPiece.map((condition) => or(inTotalRow, anyRow(condition)));
  const labels = await headingParts(headings, across, fetch);
  const placed = headings.map((heading, i) => {
    const isTotal = heading.values[across.length] === true;
    const under = isTotal ? inTotalColumn : and(not(inTotalColumn), isUnder(heading, across));
    return { ...heading, isTotal, under, parts: isTotal ? [textPart(spec.margins as string)] : labels[i] };
  });
  const columns = measures.flatMap(({ prefix, levels, piece }, i) => {
    const [value, fill] = filled ? withFill(values[i], spec.fillValue) : [values[i]];
    return placed
      .filter(({ facts }) => facts[i + 1])
      .map(({ parts, under, isTotal }) => {
        const found = cell(under, value);
        // A total is filled in only where it has no rows at all.
        const shown = fill && !isTotal ? when(and(inTotalRow, anyRow(under)), found, coalesce(found, fill)) : found;
        return {
          parts: [...prefix, ...levels, ...parts],
          expr: pieces.length > 1 ? when(rowIn[piece], shown) : shown,
        };
      });
  });

  const deepest = pieces.reduce((a, b) => (b.names.length > a.names.length ? b : a));
  const names = [...deepest.prefix.map(() => null), ...deepest.names, ...groups.keys.slice(depth).map(({ label }) => label)];
  return gatherRows(cells, groups.keys.slice(0, depth), newColumns(names, columns), rowIn, spec);
}

export async function pivotTable(input: Table, spec: PivotTableSpec, invoke: Invoke, fetch: Fetch): Promise<PivotTable> {
  const { index, columns, sort, observed, dropna } = spec;
  if (!index.length && !columns.length) throw invalidArgument("pivotTable needs at least one key, in index or in columns.");
  const groups = makeGroupsWithBins(input, [...index, ...columns], [], { asIndex: true, sort, observed, dropna });
  if (index.length) return spread(groups, index.length, piecesOf(groups, spec), spec, invoke, fetch);

  // With no index, each value has a row: the table is made the other way round, and then turned.
  const upright = { ...spec, index: columns, columns: [], oneValue: false };
  const turned: Table[] = [];
  for (const piece of piecesOf(groups, upright)) {
    const { table } = await spread(groups, columns.length, [{ ...piece, prefix: [] }], upright, invoke, fetch);
    const wide = await transpose(table, fetch, "pivotTable");
    turned.push(withOuterLevels(wide, piece.prefix));
  }
  const table = { ...placeSideBySide(turned, "outer", false), columnAxis: commonAxis(turned) };
  return { table: withColumns(table, table.columns), inTotalRow: FALSE };
}
