import { formatColumn } from "../../display/cells.js";
import { fetchFirst } from "../../display/first-rows.js";
import { flag } from "../../options/arguments.js";
import { getOption } from "../../options/options.js";
import {
  aggregate,
  and,
  call,
  compare,
  countRows,
  countWhere,
  float,
  int,
  listItem,
  literal,
  notNull,
  or,
  when,
} from "../../plan/build.js";
import { FLOAT64, listOf } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber, sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { filterRows, groupRows, joinRows, joinSides } from "../../plan/rows.js";
import { type Field, getColumnOrLevel, type Table } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { localTable } from "../../verbs/construct/tables.js";
import { plain } from "../../verbs/convert.js";
import type { Fetch } from "../../verbs/queries.js";
import { floats, isFiniteNumber } from "../../verbs/statistics/moments.js";
import { quantilesOf } from "../../verbs/statistics/quantiles.js";
import { colored } from "../colors.js";
import { asQuantity, drawnColumns, labelChannel, legendName, sharedAxis } from "../columns.js";
import { fetchEach, fetchNumbers, inRuns } from "../fetch.js";
import { counted, layoutOf, numberInRange } from "../layout.js";
import type { BoxOptions } from "../options.js";
import type { Box, BoxPlot } from "../request.js";

// Matplotlib's boxes, in three passes: quartiles, then whiskers, then outliers.

/** The rows, numbered by group. Without `by` they are all in group 0. */
interface Groups {
  readonly rows: Plan;
  readonly group: Expr;
  /** The values of each drawn column. */
  readonly xs: readonly Expr[];
  /** For each column and group. */
  readonly quartiles: readonly (readonly number[])[][];
  readonly labels: readonly string[];
  readonly more: boolean;
}

async function groupsOf(table: Table, by: Field | null, xs: readonly Expr[], most: number, fetch: Fetch): Promise<Groups> {
  const present = by ? filterRows(table.rows, notNull(by.expr)) : table.rows;
  const levels = xs.flatMap((x) => quantilesOf(x, [0.25, 0.5, 0.75], "linear"));
  const { rows, keys, values } = groupRows(present, by ? [by.expr] : [], levels);
  const fields = (exprs: readonly Expr[]): Field[] => exprs.map((expr) => ({ label: null, expr }));
  const order = keys.map((key) => sortKey(key));
  const summary = { rows, order, uniqueIndex: false, index: fields(keys.map(plain)), columns: fields(values) };
  const { data, more } = await fetchFirst(summary, by ? most : null, fetch);
  const arrays = data.columns.map(({ vector }) => vectorToArray(vector).map((value) => (value ?? Number.NaN) as number));
  const quartiles = inRuns(arrays, 3).map(([q1, median, q3]) => q1.map((_, i) => [q1[i], median[i], q3[i]]));
  if (!by) return { rows: table.rows, group: int(0), xs, quartiles, labels: [""], more };
  const known = localTable(data.index);
  const [left, right] = joinSides("inner", table.rows, known.rows);
  const [carried, group] = [xs.map(left.carry), right.carry(rowNumber(known))];
  const same = compare("eq", left.carry(plain(by.expr)), right.carry(known.columns[0].expr));
  return {
    rows: joinRows("inner", left, right, same),
    group,
    xs: carried,
    quartiles,
    labels: formatColumn(data.index[0].vector),
    more,
  };
}

/** The number that belongs to each row's group. */
function ofGroup({ group }: Groups, values: readonly number[]): Expr {
  const held = values.map((value) => (Number.isNaN(value) ? null : value));
  return held.length === 1 ? literal(held[0], FLOAT64) : listItem(literal(held, listOf(FLOAT64)), group);
}

/** Whether a value lies between its group's fences, or is a finite one outside them. */
function sidesOf(groups: Groups, column: number, whis: number): { inside: Expr; outside: Expr } {
  const [x, quartiles] = [groups.xs[column], groups.quartiles[column]];
  const low = ofGroup(
    groups,
    quartiles.map(([q1, , q3]) => q1 - whis * (q3 - q1)),
  );
  const high = ofGroup(
    groups,
    quartiles.map(([q1, , q3]) => q3 + whis * (q3 - q1)),
  );
  return {
    inside: and(compare("ge", x, low), compare("le", x, high)),
    outside: and(or(compare("lt", x, low), compare("gt", x, high)), isFiniteNumber(x)),
  };
}

interface Reach {
  readonly lowestInside: number;
  readonly highestInside: number;
  readonly lowestOutside: number;
  readonly highestOutside: number;
  readonly outlierCount: number;
}

/** For each column and group. */
async function reachesOf(groups: Groups, whis: number, fetch: Fetch): Promise<Reach[][]> {
  const totals = groups.xs.map((x, column) => {
    const { inside, outside } = sidesOf(groups, column, whis);
    const ends = [inside, outside].flatMap((side) =>
      (["min", "max"] as const).map((fn) => aggregate(fn, [when(side, x)], FLOAT64)),
    );
    return [...ends, countWhere(outside)];
  });
  const { group } = groups;
  const { rows, keys, values } = groupRows(groups.rows, group.kind === "literal" ? [] : [group], totals.flat());
  const reaches = groups.xs.map((): Reach[] => []);
  for (const [position, ...row] of await fetchNumbers(rows, [keys[0] ?? group, ...values], fetch)) {
    for (const [column, run] of inRuns(row, totals[0].length).entries()) {
      const [lowestInside, highestInside, lowestOutside, highestOutside, outlierCount] = run;
      reaches[column][position] = { lowestInside, highestInside, lowestOutside, highestOutside, outlierCount };
    }
  }
  return reaches;
}

/**
 * For each column and group, at most `most` outliers. Where there are more, their span is cut into that many slots, and
 * each slot gives its farthest value. So the extremes and every lone point stay, and only points that overlap go.
 */
async function outliersOf(groups: Groups, whis: number, reaches: Reach[][], most: number, fetch: Fetch): Promise<number[][][]> {
  const { sub, mul } = floats;
  const outliers = reaches.map((column) => column.map((): number[] => []));
  if (!most || !reaches.flat().some(({ outlierCount }) => outlierCount)) return outliers;
  const parts = groups.xs.map((x, column) => {
    const each = (value: (reach: Reach) => number): Expr => ofGroup(groups, reaches[column].map(value));
    const slotsPerUnit = each(({ lowestOutside: low, highestOutside: high }) => (high > low ? (most - 0.5) / (high - low) : 0));
    const slot = call(
      "math_floor",
      [
        mul(
          sub(
            x,
            each(({ lowestOutside }) => lowestOutside),
          ),
          slotsPerUnit,
        ),
      ],
      FLOAT64,
    );
    const thinned = compare(
      "gt",
      each(({ outlierCount }) => outlierCount),
      float(most),
    );
    const { group } = groups;
    const { rows, keys, values } = groupRows(
      filterRows(groups.rows, sidesOf(groups, column, whis).outside),
      [when(thinned, slot, x), ...(group.kind === "literal" ? [] : [group])],
      [aggregate("min", [x], FLOAT64), aggregate("max", [x], FLOAT64), countRows()],
    );
    return { rows, exprs: [keys[1] ?? group, ...values] };
  });
  for (const [column, rows] of (await fetchEach(parts, fetch)).entries()) {
    for (const [position, low, high, count] of rows) {
      const median = groups.quartiles[column][position][1];
      const copies = reaches[column][position].outlierCount > most ? 1 : count;
      for (let copy = 0; copy < copies; copy++) outliers[column][position].push(median - low > high - median ? low : high);
    }
  }
  return outliers;
}

/** None if a quartile is missing or infinite. A whisker that finds no value ends at the box. */
function boxOf(label: string, [q1, median, q3]: readonly number[], reach: Reach, outliers: number[]): Box[] {
  if (!Number.isFinite(q3 - q1)) return [];
  const { lowestInside, highestInside, outlierCount } = reach;
  const [lowerWhisker, upperWhisker] = [lowestInside < q1 ? lowestInside : q1, highestInside > q3 ? highestInside : q3];
  return [{ label, lowerWhisker, q1, median, q3, upperWhisker, outliers: outliers.sort((a, b) => a - b), outlierCount }];
}

export async function boxPlot(table: Table, options: BoxOptions, fetch: Fetch): Promise<BoxPlot> {
  const most = getOption("plotting.max_rows");
  const whis = numberInRange("size", "whis", options.whis ?? 1.5);
  const [showfliers, horizontal] = [flag("showfliers", options.showfliers ?? true), !flag("vert", options.vert ?? true)];
  const by = options.by === undefined ? null : getColumnOrLevel(table, options.by);
  const columns = drawnColumns("plot.box", table, options.y, by ? [by] : []);
  const series = colored(columns.map(legendName), options.color);
  const across = sharedAxis(columns);
  const layout = layoutOf(options, {
    along: labelChannel(by ? [by] : []),
    across: by || across.label !== columns[0].label ? across : { ...across, label: null },
    horizontal,
    legend: by !== null && columns.length > 1,
  });
  const groups = await groupsOf(table, by, columns.map(asQuantity), most, fetch);
  const reaches = groups.labels.length ? await reachesOf(groups, whis, fetch) : columns.map(() => []);
  const perBox = showfliers && most ? Math.max(1, Math.floor(most / reaches.flat().length)) : 0;
  const outliers = await outliersOf(groups, whis, reaches, perBox, fetch);
  const drawn = series.map((one, column) => ({
    ...one,
    boxes: groups.labels.flatMap((label, i) =>
      boxOf(by ? label : one.name, groups.quartiles[column][i], reaches[column][i], outliers[column][i]),
    ),
  }));
  const total = (count: (box: Box) => number): number =>
    drawn.flatMap(({ boxes }) => boxes).reduce((sum, box) => sum + count(box), 0);
  const [shown, all] = [total((box) => box.outliers.length), total((box) => box.outlierCount)];
  const notes = [
    ...(groups.more ? [`only the first ${counted(most)} groups`] : []),
    ...(showfliers && shown < all ? [`${counted(shown)} of ${counted(all)} outliers`] : []),
  ];
  const labels = by ? groups.labels : series.map(({ name }) => name);
  return {
    kind: "box",
    ...layout,
    note: notes.length ? `Showing ${notes.join(", and ")}` : null,
    labels,
    series: drawn,
    horizontal,
  };
}
