import { invalidArgument, PintailError, quote } from "../../errors.js";
import { aggregate, and, check, countWhere, FALSE, isNull, isTrue, not, notNull, or, restrict, TRUE } from "../../plan/build.js";
import { columnAxisOf, levelsOf } from "../../plan/column-axis.js";
import { dtypeName } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { rowNumber, rowPosition, sortable, sortBy, sortKey } from "../../plan/order.js";
import { groupRows, scalarOf } from "../../plan/rows.js";
import { exprsOf, seriesOn, type Table, toLabel } from "../../plan/table.js";
import { comparePhysical, isMissing } from "../../plan/value.js";
import { LazyValue } from "../align/operand.js";
import { labelledLike } from "../align/own-labels.js";
import { labelledRows } from "../construct/labelled-rows.js";
import { withDefaultIndex } from "../construct/tables.js";
import { comparable, convert } from "../convert.js";
import { keepRows } from "../project.js";
import { eagerly, keepWithAlarm } from "./alarms.js";
import { columnDirection, pickColumns } from "./column-keys.js";
import { dropDuplicates } from "./duplicates.js";
import { interleave } from "./interleave.js";
import { checkDepth, type Labels, labelParts, Slice } from "./keys.js";
import { compareLabel, withinBound } from "./label-slice.js";
import { labelValue } from "./label-value.js";
import { isShort, labelExpr, labelTable } from "./labels.js";
import { matchRows } from "./match-rows.js";
import { isMonotonic } from "./monotonic.js";
import { fillingLabels } from "./reindex.js";

// Searches along the order of the rows.

/** A scalar: `value` in the first or last row where `condition` holds. */
function valueAtEdge(table: Table, value: Expr, condition: Expr, edge: "first" | "last"): Expr {
  return scalarOf(
    table.rows,
    restrict(aggregate(edge === "first" ? "min_by" : "max_by", [value, rowPosition(table)], value.dtype), condition),
  );
}

export function validLabel(table: Table, edge: "first" | "last"): Expr {
  return valueAtEdge(table, labelValue(table.index), or(...exprsOf(table.columns).map(notNull)), edge);
}

function unsortedAlarm(method: string, sorted: Expr): Expr {
  return check(FALSE, not(sorted), "INVALID_VALUE", `${method} needs a sorted index. Call sortIndex first.`);
}

function sortedForAsof(table: Table): Table {
  if (table.index.length > 1) throw new PintailError("UNSUPPORTED", "asof needs an index of one level.");
  return keepWithAlarm(
    table,
    TRUE,
    eagerly(() => unsortedAlarm("asof", isMonotonic(table, exprsOf(table.index)))),
  );
}

/** The last present value at or before a label. */
export function asofOne(table: Table, where: unknown): Expr {
  const [{ expr }] = table.columns;
  return valueAtEdge(sortedForAsof(table), expr, and(notNull(expr), compareLabel("le", table.index[0].expr, where)), "last");
}

export function asofMany(table: Table, where: Labels): Table {
  const label = table.index[0].expr;
  const source = dropDuplicates(keepRows(sortedForAsof(table), notNull(table.columns[0].expr)), [label], "last");
  const filling = fillingLabels(source, labelTable(where, [{ label: null, expr: label }]), TRUE, { method: "ffill" });
  const { asked, found } = matchRows(filling.asked, [filling.label], source, [label], true);
  return { ...asked, columns: found.columns };
}

const wrongWayRound = (before: unknown, after: unknown): Error =>
  invalidArgument(`truncate needs before to be no later than after, not ${quote(before)} and ${quote(after)}.`);

/** The rows from the label `before` to the label `after` of a sorted index, either way round. */
export function truncateRows(table: Table, before: unknown, after: unknown): Table {
  // A date is an instant here, and not a period.
  const [low, high] = [before, after].map((bound) => {
    if (isMissing(bound)) return [];
    checkDepth(table, labelParts(bound));
    return labelParts(bound).map((part, i) => {
      const expr = labelExpr(part, table.index[i].expr.dtype);
      return expr ? new LazyValue(expr) : part;
    });
  });
  const [from, to] = [low[0], high[0]].map((part) =>
    part instanceof LazyValue && part.expr.kind === "literal" ? part.expr.value : null,
  );
  if (from !== null && to !== null && comparePhysical(from, to) > 0 && sortable(table.index[0].expr) === table.index[0].expr)
    throw wrongWayRound(before, after);
  const within = and(withinBound("ge", table.index, low), withinBound("le", table.index, high));
  const keys = exprsOf(table.index);
  return keepWithAlarm(
    table,
    within,
    eagerly(() => unsortedAlarm("truncate", or(isMonotonic(table, keys), isMonotonic(table, keys, true)))),
  );
}

export function truncateColumns(table: Table, before: unknown, after: unknown): Table {
  const direction = columnDirection(table);
  if (!direction) throw invalidArgument("truncate needs sorted columns. Call sortIndex({ axis: 1 }) first.");
  const isText = levelsOf(columnAxisOf(table))[0].dtype.kind === "str";
  const [low, high] = [before, after].map((bound) => (isMissing(bound) ? null : isText ? toLabel(bound) : bound));
  if (low !== null && high !== null && comparePhysical(low as Physical, high as Physical) > 0) throw wrongWayRound(before, after);
  const slice = direction > 0 ? new Slice(low, high, 1) : new Slice(high, low, 1);
  return pickColumns(table, { kind: "slice", slice }, "label");
}

/** An aggregate: the number of values that sort before `value` or, on the right side, not after it. Missing values sort last. */
function countBefore(expr: Expr, value: unknown, side: "left" | "right"): Expr {
  const missing = value instanceof LazyValue ? isNull(value.expr) : isMissing(value) ? TRUE : FALSE;
  const precedes = isMissing(value) ? FALSE : isTrue(compareLabel(side === "left" ? "lt" : "le", expr, value));
  return countWhere(or(precedes, and(missing, side === "left" ? notNull(expr) : TRUE)));
}

export function searchOne(table: Table, value: unknown, side: "left" | "right"): Expr {
  return scalarOf(table.rows, countBefore(table.columns[0].expr, value, side));
}

export function searchMany(table: Table, values: Labels, side: "left" | "right"): Table {
  const [{ expr }] = table.columns;
  if (isShort(values) && values.length) {
    const counts = groupRows(
      table.rows,
      [],
      values.map((value) => countBefore(expr, value, side)),
    );
    return labelledRows(counts.rows, [...values.keys()], [{ label: null, values: counts.values }]);
  }
  const asking = labelTable(values, [{ label: null, expr }]);
  const given = asking.index[0].expr;
  if (!comparable(expr.dtype, given.dtype))
    throw new PintailError(
      "WRONG_DTYPE",
      `Values of dtype ${dtypeName(given.dtype)} have no place among values of dtype ${dtypeName(expr.dtype)}.`,
    );
  const byCode = sortable(expr) !== expr;
  const { asked, isSource, running } = interleave(
    table.rows,
    sortable(expr),
    asking,
    byCode ? sortable(convert(given, expr.dtype)) : given,
  );
  return seriesOn(withDefaultIndex(asked), null, running(countWhere(isSource), false, side === "right"));
}

/** The positions that would sort the values, under the labels as they are. */
export function argsort(table: Table): Table {
  const [{ label, expr }] = table.columns;
  const sorted = sortBy(seriesOn(table, label, rowNumber(table)), [sortKey(expr)]);
  const { asked, found } = matchRows(table, [rowNumber(table)], sorted, [rowNumber(sorted)], true);
  return labelledLike({ ...asked, columns: found.columns }, table);
}
