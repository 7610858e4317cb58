import { invalidArgument, PintailError, quote } from "../../errors.js";
import { getOption } from "../../options/options.js";
import {
  aggregate,
  and,
  call,
  cases,
  cast,
  check,
  coalesce,
  compare,
  concatText,
  countRows,
  FALSE,
  int,
  isLiteral,
  isNull,
  isTrue,
  matches,
  not,
  or,
  TRUE,
  text,
} from "../../plan/build.js";
import { keyBehindText, valueBehindText } from "../../plan/column-axis.js";
import { BOOL, type DType, literalKey, STR, sameType, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortBy, sortKey } from "../../plan/order.js";
import { baseOf } from "../../plan/relation.js";
import { exprsOf, type Field, seriesOn, type Table } from "../../plan/table.js";
import { Timedelta } from "../../plan/time.js";
import { fromPhysical, isMissing, toPhysical } from "../../plan/value.js";
import { physicalAt, type Vector } from "../../plan/vector.js";
import { LazyValue } from "../align/operand.js";
import { knownLength, localTable, scannedValues, toVector } from "../construct/tables.js";
import { comparable, literalFor } from "../convert.js";
import { comparands } from "../elementwise/operators.js";
import { keepRows } from "../project.js";
import { constantValue } from "../time/constant.js";
import { toTimedeltas } from "../time/to-time.js";
import { alarm, eagerly, keepWithAlarm } from "./alarms.js";
import { distinctLabels } from "./duplicates.js";
import { checkDepth, isLocal, type Labels, labelParts } from "./keys.js";
import { matchRows, rowsByKey } from "./match-rows.js";

// Rows by label.

const holdsTimes = (dtype: DType): boolean => ["datetime", "date"].includes(valueType(dtype).kind);

/** A key in which the text label of a column, such as `x_min`, has become a value for each level that the columns gave the rows. */
export function respeltKey(levels: readonly Field[], key: readonly unknown[]): readonly unknown[] {
  return keyBehindText(key, levels[0].expr.dtype, levels.length);
}

/** Text for a length of time, or a Date among periods, as `literalFor` reads it. */
function respelt(value: unknown, dtype: DType): unknown {
  if (value instanceof Date && valueType(dtype).kind === "period") return fromPhysical(toPhysical(value, dtype), dtype);
  if (typeof value !== "string" || valueType(dtype).kind !== "timedelta") return value;
  const micros = constantValue(toTimedeltas({ label: null, expr: text(value) }, {})) as bigint | null;
  return micros === null ? null : new Timedelta(micros);
}

/** A label as an expression to compare with a level of this dtype; null if no such level can hold it. */
export function labelExpr(value: unknown, level: DType): Expr | null {
  try {
    const expr = value instanceof LazyValue ? value.expr : literalFor(respelt(value, level), valueType(level));
    const [own, held] = [valueType(expr.dtype).kind, valueType(level).kind];
    return comparable(expr.dtype, level) && (held === "object" || (own === "bool") === (held === "bool")) ? expr : null;
  } catch (error) {
    if (error instanceof PintailError && typeof value === "string") return null;
    throw error;
  }
}

/** Whether a row's levels hold these parts of a label. Never null. */
export function hasLabel(levels: readonly Field[], parts: readonly unknown[]): Expr {
  const test = (part: unknown, i: number): Expr => {
    const label = labelExpr(part, levels[i].expr.dtype);
    if (!label) return FALSE;
    const [x, y] = comparands(levels[i].expr, label);
    return matches(x, y);
  };
  return and(...parts.map(test));
}

/** A label in a message. */
export function showLabel(parts: readonly unknown[]): (string | Expr)[] {
  const shown = parts.flatMap((part, i) => [i ? ", " : "", part instanceof LazyValue ? part.expr : quote(part)]);
  return parts.length > 1 ? ["(", ...shown, ")"] : shown;
}

/** A row's label as text for a message. */
function labelText(levels: readonly Field[]): Expr {
  const part = ({ expr }: Field): Expr =>
    coalesce(valueType(expr.dtype).kind === "str" ? concatText('"', expr, '"') : cast(expr, STR), text("null"));
  return levels.length > 1 ? concatText(...levels.flatMap((level, i) => [i ? ", " : "(", part(level)]), ")") : part(levels[0]);
}

/** Every value that a level can have, if its source is in memory: those of rows that were filtered out too. */
export function sourceLabels(table: Table, level: Expr): Vector | null {
  return scannedValues(baseOf(table.rows), level);
}

/** JavaScript has no tuples, so an array is one key when it fits the levels and cannot be a list of outer labels. */
export function readsAsTuple(table: Table, values: Labels): boolean {
  const { index } = table;
  if (!isLocal(values) || values.length < 2 || values.length > index.length || values.some((value) => Array.isArray(value)))
    return false;
  const mayHold = (level: Expr, value: unknown, byValue: boolean): boolean => {
    const label = labelExpr(value, level.dtype);
    const known = byValue && label?.kind === "literal" && sameType(label.dtype, level.dtype) ? sourceLabels(table, level) : null;
    if (!known || label?.kind !== "literal") return label !== null;
    for (let row = 0; row < known.length; row++) if (physicalAt(known, row) === label.value) return true;
    return false;
  };
  const isKey = (byValue: boolean): boolean =>
    values.every((value, i) => mayHold(index[i].expr, value, byValue)) &&
    !values.every((value) => mayHold(index[0].expr, value, byValue));
  return isKey(false) || isKey(true);
}

function tuplesOf(values: readonly unknown[], levels: readonly Field[]): (readonly unknown[])[] {
  const tuples = values.map((value) =>
    valueType(levels[0].expr.dtype).kind === "list" ? [value] : respeltKey(levels, labelParts(value)),
  );
  for (const tuple of tuples) checkDepth({ index: levels }, tuple);
  return tuples;
}

function levelVector(given: readonly unknown[], level: DType): Vector {
  const values = given.map((value) => valueBehindText(value, level));
  const dtype = valueType(level);
  const fits = (value: unknown): boolean => isMissing(value) || labelExpr(value, dtype)?.dtype === dtype;
  const adapts =
    holdsTimes(dtype) || ["timedelta", "period", "float"].includes(dtype.kind) ? values.every(fits) : values.every(isMissing);
  return adapts
    ? toVector(
        values.map((value) => respelt(value, dtype)),
        dtype,
        "the labels",
      )
    : toVector(values, undefined, "the labels");
}

/** The labels as an Index's table. Those in JavaScript take the names of `levels`, and their dtypes where they fit. */
export function labelTable(labels: Labels, levels: readonly Field[]): Table {
  if (!isLocal(labels)) {
    checkDepth(
      { index: levels },
      labels.index.map(({ label }) => label),
    );
    return labels;
  }
  const tuples = tuplesOf(labels, levels);
  const depth = tuples[0]?.length ?? levels.length;
  if (tuples.some((tuple) => tuple.length !== depth))
    throw invalidArgument("Every label in the list must have the same number of parts.");
  return localTable(
    [],
    levels.slice(0, depth).map(({ label, expr }, i) => ({
      label,
      vector: levelVector(
        tuples.map((tuple) => tuple[i]),
        expr.dtype,
      ),
    })),
  );
}

/** Whether the list is short enough to be written into the query. */
export const isShort = (labels: Labels): labels is readonly unknown[] =>
  isLocal(labels) && labels.length <= getOption("compute.isin_limit");

/** Whether a row has one of a short list of labels. Never null. */
export function hasAnyLabel(levels: readonly Field[], values: readonly unknown[]): Expr {
  const tuples = tuplesOf(values, levels);
  if (tuples.length < 2 || tuples.some((tuple) => tuple.length > 1)) return or(...tuples.map((tuple) => hasLabel(levels, tuple)));
  const level = levels[0].expr;
  const present = tuples.flatMap(([value]) => (isMissing(value) ? [] : (labelExpr(value, level.dtype) ?? [])));
  const listed = present.length ? isTrue(call("in", [level, ...present], BOOL)) : FALSE;
  return or(listed, tuples.some(([value]) => isMissing(value)) ? isNull(level) : FALSE);
}

/** The position of a row's label in a short list. */
export function rankAmong(levels: readonly Field[], values: readonly unknown[]): Expr {
  if (values.length < 2) return int(0);
  return cases(tuplesOf(values, levels).map((tuple, i) => [hasLabel(levels, tuple), int(i)]));
}

/** Stops the query if some of the labels are not in `levels` of the table. */
export function absenceAlarm(table: Table, levels: readonly Field[], labels: Labels, advice = ""): Expr {
  return eagerly(() => {
    if (isLocal(labels) && !labels.length) return FALSE;
    // With no rows to filter, the alarm would never run.
    if (isLocal(labels) && knownLength({ rows: baseOf(table.rows) }) === 0)
      throw new PintailError("UNKNOWN_LABEL", `The index is empty, so it has no label ${quote(labels[0])}.${advice}`);
    if (isLocal(labels) && labels.length === 1) {
      const [parts] = tuplesOf(labels, levels);
      const { rows } = keepRows(table, hasLabel(levels, parts));
      return alarm(
        rows,
        compare("eq", countRows(), int(0)),
        "UNKNOWN_LABEL",
        "The index has no label ",
        ...showLabel(parts),
        `.${advice}`,
      );
    }
    const asking = labelTable(labels, levels);
    const { rows } = isShort(labels) ? keepRows(table, hasAnyLabel(levels, labels)) : table;
    const absent = rowsByKey("anti", asking, exprsOf(asking.index), rows, exprsOf(levels));
    const example = aggregate("min", [labelText(absent.index)], STR);
    return alarm(
      absent.rows,
      compare("gt", countRows(), int(0)),
      "UNKNOWN_LABEL",
      "The index has no label ",
      example,
      `.${advice}`,
    );
  });
}

function allDifferent(levels: readonly Field[], values: readonly unknown[]): boolean {
  const keyOf = (part: unknown, i: number): string => {
    const label = labelExpr(part, levels[i].expr.dtype);
    return label?.kind === "literal" ? literalKey(label.value) : "";
  };
  return new Set(tuplesOf(values, levels).map((tuple) => String(tuple.map(keyOf)))).size === values.length;
}

/** For each label in turn, the rows that have it. A label that none has is an error, unless `lenient`. */
export function rowsWithLabels(table: Table, labels: Labels, lenient = false): Table {
  const levels = table.index;
  const advice = levels.length > 1 ? " For one key of several levels, use pt.tuple." : " To allow that, use reindex.";
  if (isShort(labels) && allDifferent(levels, labels)) {
    const raised = lenient ? FALSE : absenceAlarm(table, levels, labels, advice);
    return sortBy(keepWithAlarm(table, hasAnyLabel(levels, labels), raised), [sortKey(rankAmong(levels, labels))]);
  }
  const asking = labelTable(labels, levels);
  const atMostOne = table.uniqueIndex && asking.index.length === levels.length;
  const { asked, found, present } = matchRows(asking, exprsOf(asking.index), table, exprsOf(levels), atMostOne);
  const failed = lenient ? FALSE : eagerly(() => not(present));
  const kept = isLiteral(failed, false)
    ? present
    : check(TRUE, failed, "UNKNOWN_LABEL", "The index has no label ", labelText(asked.index), `.${advice}`);
  return keepRows({ ...found, uniqueIndex: atMostOne && asking.uniqueIndex && kept !== present }, kept);
}

/** The rows that have (or, without `wanted`, do not have) one of the labels in `levels`, in their own order. */
export function filterByLabels(table: Table, levels: readonly Field[], labels: Labels, wanted: boolean, raised: Expr): Table {
  if (isShort(labels)) {
    const test = hasAnyLabel(levels, labels);
    return keepWithAlarm(table, wanted ? test : not(test), raised);
  }
  const asking = labelTable(labels, levels);
  const keys = exprsOf(levels.slice(0, asking.index.length));
  return rowsByKey(wanted ? "semi" : "anti", keepWithAlarm(table, TRUE, raised), keys, asking.rows, exprsOf(asking.index));
}

/** A Series: whether each row has one of the labels. */
export function isLabelAmong(table: Table, labels: Labels): Table {
  if (isShort(labels)) return seriesOn(table, null, hasAnyLabel(table.index, labels));
  const listed = labelTable(labels, table.index);
  const members = distinctLabels(listed, listed.index);
  const { asked, present } = matchRows(
    table,
    exprsOf(table.index.slice(0, members.index.length)),
    members,
    exprsOf(members.index),
    true,
  );
  return seriesOn(asked, null, present);
}
