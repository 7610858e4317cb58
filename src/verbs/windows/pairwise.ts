import { invalidArgument } from "../../errors.js";
import { compare, countOf, int, notNull, nullOf, when } from "../../plan/build.js";
import { commonAxis, labelledAs } from "../../plan/column-axis.js";
import { FLOAT64, isNumber } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { exprsOf, type Field, field, labelsOf, mapFields, type Table } from "../../plan/table.js";
import { align } from "../align/align.js";
import type { Operand } from "../align/operand.js";
import { columnLabels, withInnerLabels } from "../construct/labelled-rows.js";
import { keepRows } from "../project.js";
import { sortLabels } from "../selection/label-order.js";
import { centredPearson, completePairs, covariance } from "../statistics/moments.js";
import { overCentred } from "./centring.js";
import { orKernel } from "./extent.js";
import { layOutByGroup, type Moving, observations, valueColumns } from "./moving.js";
import { movedTo, withKeys, withValues } from "./partitions.js";
import type { Windowed } from "./statistics.js";

export interface PairSettings {
  readonly name: "corr" | "cov";
  readonly numericOnly: boolean;
  /** Between frames: every pair of columns, not only those of one label. */
  readonly pairwise: boolean;
}

interface Operands<W> {
  readonly window: W;
  readonly others: readonly Field[];
  /** The rows of the result, in order. */
  readonly shown: Table;
}

/** The window on rows that also hold the columns of `other`. Beside a Series, a frame's result has only its own rows. */
function alignWindow<W extends Moving>(given: W, other: Table, otherIsSeries: boolean): Operands<W> {
  const own = withValues(given.partitions, [...valueColumns(given), ...(given.on ? [given.on] : [])]);
  // Groups and times exist only for the window's own rows.
  const how = own.groups || given.on ? "left" : "outer";
  const numbered = (table: Table): Table => ({ ...table, columns: [field(null, rowPosition(table)), ...table.columns] });
  const [left, right] = align(numbered(withKeys(own)), numbered(other), how);
  const moved = movedTo(own, { ...left, columns: left.columns.slice(1) });
  const { columns } = moved.table;
  const partitions = given.on ? withValues(moved, columns.slice(0, -1)) : moved;
  const window = { ...given, partitions, on: given.on && columns[columns.length - 1] };
  const [frame, { expr: position }] = otherIsSeries ? [own.table, left.columns[0]] : [other, right.columns[0]];
  const keepsAll = how === "left" || given.series === otherIsSeries || (frame.rows === left.rows && frame.order === left.order);
  const shown = keepsAll ? moved.table : sortBy(keepRows(moved.table, notNull(position)), [sortKey(position)]);
  return { window, others: right.columns.slice(1), shown };
}

/** The statistic of a rolling or an expanding window. */
export function pairStatistic(window: Windowed, name: PairSettings["name"], a: Field, b: Field, ddof: number): Expr {
  const extent = window.extentOn(window);
  const [x, y] = [observations(name, a), observations(name, b)];
  if (extent.empty) return nullOf(FLOAT64);
  const sql = overCentred(window.partitions, extent, (centerOf) => {
    if (name === "cov") return covariance(x, y, int(ddof), window.minPeriods, centerOf);
    // `ddof` cancels out of a correlation, unless it leaves no degree of freedom.
    const correlation = centredPearson(x, y, window.minPeriods, centerOf);
    return ddof > 1 ? when(compare("gt", countOf(completePairs(x, y)[0]), int(ddof)), correlation) : correlation;
  });
  const statistic = { name, ddof: name === "corr" ? Math.max(ddof, 1) : ddof };
  return orKernel(sql, window.partitions, extent, { statistic, minPeriods: window.minPeriods }, completePairs(x, y));
}

/** The moving correlation or covariance with `other`, or else of the window's columns with each other. */
export function pairUp<W extends Moving>(
  given: W,
  other: Operand | null,
  settings: PairSettings,
  statistic: (window: W, a: Field, b: Field) => Expr,
): { table: Table; series: boolean } {
  if ((given.step ?? 1) > 1)
    throw invalidArgument(`As in pandas, a window with a step has no ${settings.name}. Slice the result with iloc.`);
  if (other && other.kind !== "series" && other.kind !== "frame")
    throw invalidArgument(`A window's ${settings.name} takes a Series or a DataFrame.`);
  const otherIsSeries = other ? other.kind === "series" : given.series;
  const { window, others, shown } = other
    ? alignWindow(given, other.table, otherIsSeries)
    : { window: given, others: valueColumns(given), shown: given.partitions.table };
  const usable = (columns: readonly Field[], series: boolean): readonly Field[] =>
    columns.filter(({ expr }) => series || !settings.numericOnly || isNumber(expr.dtype));
  const [left, right] = [usable(valueColumns(window), given.series), usable(others, otherIsSeries)];
  const of = (a: Field, b: Field): Expr => statistic(window, a, b);
  const laidOut = (columns: readonly Field[]): Table => layOutByGroup({ ...window, asIndex: true }, { ...shown, columns });

  if (given.series && otherIsSeries)
    return {
      table: laidOut([field(left[0].label === right[0].label ? left[0].label : null, of(left[0], right[0]))]),
      series: true,
    };
  const [own, partner] = [given.partitions.table, other?.table ?? given.partitions.table];
  const frame = (table: Table): { table: Table; series: boolean } => ({ table, series: false });
  if (otherIsSeries) return frame(laidOut(mapFields(left, (_expr, a) => of(a, right[0]))));
  if (given.series) return frame(labelledAs(laidOut(mapFields(right, (_expr, b) => of(left[0], b))), partner));

  const [mine, theirs] = [left, right].map((columns) => labelsOf({ ...shown, columns }));
  if (settings.pairwise) {
    const wide = laidOut(left.flatMap((a) => right.map((b) => field(a.label, of(a, b)))));
    const valuesOf = (i: number): Expr[] => exprsOf(wide.columns.slice(i * right.length, (i + 1) * right.length));
    const columns = left.map(({ label }, i) => ({ label, values: valuesOf(i) }));
    return frame(labelledAs(withInnerLabels(wide, columnLabels(partner, theirs), columns), own));
  }
  const same = mine.length === theirs.length && mine.every((label, i) => label === theirs[i]);
  const columnAxis = commonAxis([own, partner]);
  const labels = same ? mine : sortLabels([...new Set([...mine, ...theirs])], columnAxis);
  const paired = (label: string): Field => {
    const [a, b] = [left[mine.indexOf(label)], right[theirs.indexOf(label)]];
    return field(label, a && b ? of(a, b) : nullOf(FLOAT64));
  };
  return frame({ ...laidOut(labels.map(paired)), columnAxis });
}
