import { getOption } from "../../options/options.js";
import { aggregate, and, check, compare, countWhere, int, isLiteral, matches, or, over, TRUE, when } from "../../plan/build.js";
import { BOOL } from "../../plan/dtype.js";
import { type Expr, mapKeys } from "../../plan/expr.js";
import { sameNodes } from "../../plan/graph.js";
import { Lifter } from "../../plan/lift.js";
import { countAlong, isSortedByIndex, sameOrder, simplifyOrder, sortKey } from "../../plan/order.js";
import { baseOf, commonAncestor, type Plan } from "../../plan/relation.js";
import { filterRows } from "../../plan/rows.js";
import { onSameBase } from "../../plan/same-rows.js";
import { exprsOf, mapFields, mapTable, type Table } from "../../plan/table.js";
import { allDistinct, type LocalColumn, scannedValues } from "../construct/tables.js";
import { type AlignHow, joinOnIndex, refuseRepeats, requireJoinOption } from "./by-index.js";
import { alignByPosition } from "./by-position.js";
import { asMask, isMask, labelledLike, sharedLabels } from "./own-labels.js";

// The one aligner. Every operation on two labelled operands goes through `align`.

export type { AlignHow };

/** Two tables with the same rows, order and index, each with its own columns. */
export type Aligned = [Table, Table];

function pair(shared: Table, a: Table, b: Table): Aligned {
  const side = ({ columns }: Table): Table => ({ ...shared, columns });
  return [side(a), side(b)];
}

/** The order of a union of labels: the operands' own if their indexes are equal, else sorted. */
function unionOrder(rows: Plan, a: Table, b: Table, masks: readonly Expr[]): { order: Table["order"]; equal: Expr } {
  const [left, right] = [a, b].map((table, i) => when(masks[i], countAlong(rows, table.order, [masks[i]])));
  const equal = over(aggregate("all", [matches(left, right)], BOOL, { nullable: false }), { rows });
  return { equal, order: [sortKey(when(equal, left)), ...a.index.map(({ expr }) => sortKey(expr)), ...a.order] };
}

/**
 * Orders the rows of an outer alignment. `sides` are the operands `a` and `b` restated on `rows`, and each of `masks` marks
 * the rows that one of them has.
 */
function inUnionOrder(rows: Plan, [a, b]: readonly Table[], sides: readonly Table[], masks: readonly Expr[]): Aligned {
  const unique = a.uniqueIndex && b.uniqueIndex;
  let shared: Table = { ...sides[0], rows };
  if (unique && isSortedByIndex(a) && isSortedByIndex(b)) {
    shared = {
      ...shared,
      order: simplifyOrder(
        rows,
        shared.index.map(({ expr }) => sortKey(expr)),
      ),
    };
  } else {
    const { order, equal } = unionOrder(rows, sides[0], sides[1], masks);
    shared = { ...shared, order };
    const advice =
      'and the operands are in different orders, so they need a join. Set the option "compute.ops_on_diff_frames" to allow it.';
    if (!unique) shared = refuseRepeats(shared, equal, "DIFFERENT_FRAMES", advice);
  }
  return pair(shared, sides[0], sides[1]);
}

/**
 * Aligns two subsets of the same source with no join, by pairing each source row with itself. Null when that could differ from
 * matching by label.
 */
function alignByIdentity(a: Table, b: Table, how: AlignHow): Aligned | null {
  const ancestor = commonAncestor(a.rows, b.rows);
  if (!ancestor || a.index.length !== b.index.length) return null;
  const lifter = new Lifter(ancestor);
  const lift = (table: Table): Table => ({ ...mapTable(table, (expr) => lifter.lift(expr, table.rows)), rows: ancestor });
  const y = lift(b);
  if (
    !sameNodes(
      a.index.map(({ expr }) => lifter.lift(expr, a.rows)),
      exprsOf(y.index),
    )
  )
    return null;

  const masks = [lifter.mask(a.rows), lifter.mask(b.rows)];
  const sameRows = sameNodes([masks[0]], [masks[1]]);
  const onlyWhere = (mask: Expr, table: Table): Table => ({
    ...table,
    columns: mapFields(table.columns, (expr) => when(mask, expr)),
  });
  if (how === "left" && (sameRows || isLiteral(masks[1], true))) return [a, { ...a, columns: y.columns }];
  if (
    sameRows &&
    (how === "inner" ||
      sameOrder(
        mapKeys(a.order, (expr) => lifter.lift(expr, a.rows)),
        y.order,
      ))
  )
    return pair(a, a, y);

  // A label that is unique within each operand could still name different rows in the two.
  const unique = a.uniqueIndex && b.uniqueIndex;
  if (!unique && (!sameRows || getOption("compute.ops_on_diff_frames"))) return null;
  if (how === "left") return [a, { ...a, columns: onlyWhere(masks[1], y).columns }];
  if (how === "inner") return pair({ ...a, rows: filterRows(a.rows, masks[1]) }, a, y);

  const x = lift(a);
  if (sameRows) return inUnionOrder(a.rows, [a, b], [a, y], [TRUE, TRUE]);
  return inUnionOrder(filterRows(ancestor, or(...masks)), [a, b], [onlyWhere(masks[0], x), onlyWhere(masks[1], y)], masks);
}

/** Pairs rows by position. The result has the labels of `a`, or those of `b` if `a` is a mask, whose labels mean nothing. */
function pairInOrder(a: Table, b: Table): Aligned {
  const swapped = isMask(a) && !isMask(b);
  const model = swapped ? b : a;
  const [kept, beside] =
    a.rows === b.rows && sameOrder(a.order, b.order)
      ? pair(model, model, swapped ? a : b)
      : alignByPosition(model, swapped ? a : b);
  const shared = isMask(model) ? asMask(kept) : labelledLike(kept, model);
  return swapped ? pair(shared, beside, kept) : pair(shared, kept, beside);
}

/** The alignment, if it takes no join. */
export function alignWithoutJoin(a: Table, b: Table, how: AlignHow): Aligned | null {
  const identical = a.rows === b.rows && a.index === b.index && (how === "left" || a.order === b.order);
  if (identical) return [a, { ...a, columns: b.columns }];
  if ((isMask(a) || isMask(b)) && a.rows === b.rows) return sameOrder(a.order, b.order) ? pairInOrder(a, b) : null;
  return alignByIdentity(...onSameBase(a, b), how);
}

/** Whether the labels are in memory and some repeat. */
function isKnownToRepeat(table: Table): boolean {
  const levels = table.index.map(({ label, expr }) => ({ label, vector: scannedValues(baseOf(table.rows), expr) }));
  return levels.every((level): level is LocalColumn => level.vector !== null) && allDistinct(levels) === false;
}

/**
 * Matches two subsets by identity though nothing says that their labels are unique, as when they come from a file.
 * The query fails if a label names two of their rows.
 */
function alignOnTrust(a: Table, b: Table, how: AlignHow): Aligned | null {
  const ancestor = commonAncestor(a.rows, b.rows);
  const aligned = ancestor && alignByIdentity({ ...a, uniqueIndex: true }, { ...b, uniqueIndex: true }, how);
  if (!ancestor || !aligned || isKnownToRepeat(a)) return null;
  const lifter = new Lifter(ancestor);
  const labels = a.index.map(({ expr }) => lifter.lift(expr, a.rows));
  const inEither = or(lifter.mask(a.rows), lifter.mask(b.rows));
  const repeated = and(inEither, compare("gt", over(countWhere(inEither), { rows: ancestor, partitionBy: labels }), int(1)));
  const advice = ' repeats, so the operands need a join. Set the option "compute.ops_on_diff_frames" to allow it.';
  const checked = (expr: Expr, failed: Expr): Expr =>
    check(expr, failed, "DIFFERENT_FRAMES", "The index label ", labels[0], advice);
  const [left, right] = aligned;
  // The left operand keeps its own rows, so that it still aligns with its relatives.
  if (how === "left") return [a, { ...a, columns: mapFields(right.columns, (expr) => checked(expr, repeated)) }];
  // An inner alignment drops rows that would have found a partner by label, so the check comes before any filter.
  const passed = over(aggregate("all", [checked(TRUE, repeated)], BOOL, { nullable: false }), { rows: ancestor });
  return pair({ ...left, rows: filterRows(left.rows, passed) }, left, right);
}

/**
 * Puts two tables on the same rows. Those that descend from one source are matched by row identity, and what was made
 * from a table's own index by position. Others take a join, which needs `compute.ops_on_diff_frames` unless the user
 * `asked` for one, as in `concat`.
 */
export function align(a: Table, b: Table, how: AlignHow = "outer", asked = false): Aligned {
  const aligned = alignWithoutJoin(a, b, how);
  if (aligned) return aligned;
  const shared = sharedLabels(a, b);
  if (shared === "all" || isMask(a) || isMask(b)) return pairInOrder(a, b);
  if (!asked && !getOption("compute.ops_on_diff_frames")) {
    const trusted = alignOnTrust(...onSameBase(a, b), how);
    if (trusted) return trusted;
    if (shared === "none") requireJoinOption();
  }
  return joinOnIndex(a, b, how);
}

/** `align` for any number of tables, from left to right. */
export function alignAll(tables: readonly Table[], how: AlignHow = "outer", asked = false): Table[] {
  const wide = tables.reduce((all, next) => {
    const [left, right] = align(all, next, how, asked);
    return { ...left, columns: [...left.columns, ...right.columns] };
  });
  let end = 0;
  return tables.map(({ columns }) => {
    end += columns.length;
    return { ...wide, columns: wide.columns.slice(end - columns.length, end) };
  });
}
