import { invalidArgument } from "../../errors.js";
import { aggregate, and, check, int, matches, not, over, TRUE, when } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import { rowNumber, sortBy, sortKey } from "../../plan/order.js";
import { levelPosition, seriesOn, type Table } from "../../plan/table.js";
import { keepRows } from "../project.js";
import { wholeTable } from "../windows/partitions.js";
import { lagged } from "../windows/shift.js";
import { allDifferent } from "./duplicates.js";
import { matchRows } from "./match-rows.js";
import { type Filling, fillAbsent } from "./reindex.js";

// `reindex` by one level of several.

/** Pairs each row of `several` with the row of `one` that has its label in the level at `position`. */
function matchLevel(several: Table, position: number, one: Table): ReturnType<typeof matchRows> {
  const problem = "reindex by a level needs labels that do not repeat on the side that has one level.";
  const unique = check(TRUE, not(allDifferent(one, one.index)), "DUPLICATE_LABEL", problem);
  return matchRows(keepRows(several, unique), [several.index[position].expr], one, [one.index[0].expr], true);
}

/** The rows whose label in a level is among `target`, in its order within each run of equal outer labels. */
function narrowed(source: Table, position: number, target: Table): Table {
  const { asked, found, present } = matchLevel(source, position, seriesOn(target, null, rowNumber(target)));
  const kept = keepRows(asked, present);
  const continues = and(...kept.index.slice(0, position).map(({ expr }) => matches(expr, lagged(wholeTable(kept), expr, 1))));
  const soFar = { rows: kept.rows, orderBy: kept.order, frame: { unit: "rows", start: null, end: 0 } } as const;
  const run = position ? [over(aggregate("count", [when(not(continues), int(1))], INT64), soFar)] : [];
  return sortBy(
    kept,
    [...run, found.columns[0].expr].map((key) => sortKey(key)),
  );
}

/** An index of one level is spread over that `level` of `target`. One of several keeps the rows that `target` names in it. */
export function reindexByLevel(source: Table, target: Table, level: unknown, { method, fill }: Filling): Table {
  if (method) throw invalidArgument("reindex takes a level or a method, not both.");
  if (source.index.length > 1 && target.index.length > 1)
    throw invalidArgument("reindex by a level needs one level on one side, but both have several.");
  if (source.index.length > 1) return narrowed(source, levelPosition(source, level), target);
  const { asked, found, present } = matchLevel(target, levelPosition(target, level), source);
  return fillAbsent({ ...asked, columns: found.columns, columnAxis: source.columnAxis }, present, fill);
}
