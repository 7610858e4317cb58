import { invalidArgument } from "../../errors.js";
import { asList } from "../../options/arguments.js";
import { int, plus, retype, times } from "../../plan/build.js";
import { type DType, INT64, listOf, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { engineFieldNames } from "../../plan/names.js";
import { rowNumber } from "../../plan/order.js";
import { requireUniqueLabels, type Table, toLabel, unknownColumn } from "../../plan/table.js";
import type { IndexCol } from "../../verbs/construct/index-columns.js";
import { parsePeriods } from "../../verbs/time/periods.js";
import type { RangeIndex, Stored } from "./metadata.js";
import { objectsFromText } from "./objects.js";

// From a flat table of columns and its metadata back to a frame.

export interface Choice {
  /** The columns that become the index, instead of the stored one. `false` makes the stored levels columns. */
  readonly indexCol?: IndexCol | false | null;
  /** The columns to read, in this order. The index comes with them. */
  readonly columns?: readonly string[];
}

/** `own` with all that `wanted` adds to it, as far as the two are held alike: metadata may be out of date. */
export function restoredType(own: DType, wanted: DType): DType {
  if (wanted.kind === "category") {
    const value = restoredType(own, wanted.value);
    return sameType(value, wanted.value) ? wanted : value;
  }
  if (own.kind === "datetime" && wanted.kind === "datetime") return { ...own, zone: wanted.zone ?? own.zone };
  if (own.kind === "list" && wanted.kind === "list") return listOf(restoredType(own.item, wanted.item));
  if (own.kind === "struct" && wanted.kind === "struct" && own.fields.length === wanted.fields.length) {
    const named = engineFieldNames(wanted.fields).every((name, i) => name === own.fields[i].name) ? wanted : own;
    return {
      ...own,
      fields: own.fields.map(({ dtype }, i) => ({
        name: named.fields[i].name,
        dtype: restoredType(dtype, wanted.fields[i].dtype),
      })),
    };
  }
  const isCount = wanted.kind === "timedelta" || wanted.kind === "period";
  return (isCount && sameType(own, INT64)) || (wanted.kind === "object" && own.kind === "str") ? wanted : own;
}

export function restoredExpr(expr: Expr, wanted: DType | undefined): Expr {
  if (!wanted) return expr;
  // A database's table has periods as text.
  if (wanted.kind === "period" && expr.dtype.kind === "str") return parsePeriods(expr, wanted);
  return wanted.kind === "object" && expr.dtype.kind === "str"
    ? objectsFromText(expr)
    : retype(expr, restoredType(expr.dtype, wanted));
}

interface Labelled {
  readonly label: string | null;
}

export interface IndexAndColumns<T> {
  /** Empty for a default index or a range. */
  readonly index: T[];
  readonly columns: T[];
  readonly range: RangeIndex | null;
}

/** Sorts fields, which come under their stored names, into index levels and columns under their labels. */
export function splitIndex<T extends Labelled>(
  fields: readonly T[],
  stored: Stored,
  { indexCol, columns: wanted }: Choice,
): IndexAndColumns<T> {
  const levels = stored.levels.flatMap((level) => {
    const found = fields.find(({ label }) => label === level.field);
    return found ? [{ found, label: level.label }] : [];
  });
  const asLevel = new Set(levels.map(({ found }) => found));
  let columns = fields
    .filter((one) => !asLevel.has(one))
    .map((one): T => ({ ...one, label: stored.labels.get(one.label as string) ?? one.label }));
  let index = levels.map(({ found, label }): T => ({ ...found, label }));
  const isChosen = indexCol !== undefined && indexCol !== null;
  const keys = isChosen && indexCol !== false ? asList(indexCol) : [];
  if (isChosen) {
    // As with setIndex, an unnamed index is given up for another.
    const kept = levels.filter(
      ({ found, label }) => label !== null || indexCol === false || keys.includes(found.label as string),
    );
    columns = [
      ...kept.map(({ found, label }) =>
        label === null || columns.some((one) => one.label === label) ? found : { ...found, label },
      ),
      ...columns,
    ];
  }
  requireUniqueLabels(columns);
  const byLabel = new Map(columns.map((one) => [one.label, one]));
  const pick = (label: string): T => {
    if (!byLabel.has(label)) throw unknownColumn(label, [...byLabel.keys()] as string[]);
    return byLabel.get(label) as T;
  };
  if (isChosen) {
    index = keys.map((key) => {
      const found = typeof key === "number" ? columns.at(key) : pick(toLabel(key));
      if (!found) throw invalidArgument(`indexCol is ${key}, but there are only ${columns.length} columns.`);
      return found;
    });
  }
  const isLevel = (label: string): boolean => !byLabel.has(label) && index.some((level) => level.label === label);
  if (wanted)
    columns = asList(wanted)
      .map(toLabel)
      .filter((label) => !isLevel(label))
      .map(pick);
  requireUniqueLabels(columns);
  return { index, columns: columns.filter((one) => !index.includes(one)), range: isChosen ? null : stored.range };
}

/** The range, unless it is the default one or is not `length` long, as after a slice that kept the metadata. */
export function usableRange(range: RangeIndex | null, length: number | null): RangeIndex | null {
  if (!range?.step || Math.max(0, Math.ceil((range.stop - range.start) / range.step)) !== length) return null;
  return range.start === 0 && range.step === 1 && range.label === null ? null : range;
}

/** `table` has a default index, and columns under their stored names. */
export function restoreFrame(flat: Table, stored: Stored, choice: Choice, length: number | null = null): Table {
  const table = { ...flat, columnAxis: stored.columnAxis };
  const { index, columns, range: storedRange } = splitIndex(table.columns, stored, choice);
  if (index.length) return { ...table, index, columns, uniqueIndex: false };
  const range = usableRange(storedRange, length);
  if (!range) return { ...table, columns };
  const steps = range.step === 1 ? rowNumber(table) : times(rowNumber(table), int(range.step));
  return { ...table, columns, index: [{ label: range.label, expr: plus(steps, int(range.start)) }] };
}
