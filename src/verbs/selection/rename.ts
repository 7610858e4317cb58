import { invalidArgument, PintailError, quote } from "../../errors.js";
import { entriesOf } from "../../options/arguments.js";
import { cases, TRUE, when } from "../../plan/build.js";
import { columnAxisOf } from "../../plan/column-axis.js";
import { valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { type LabelPart, type LabelParts, labelOfValue, namesPart, textPart } from "../../plan/label-parts.js";
import { isSubset } from "../../plan/relation.js";
import { columnsWith, type Field, field, getColumn, levelPosition, type Table, toLabel } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { partsFor } from "../construct/column-labels.js";
import { withGivenIndex } from "../construct/from-values.js";
import { toVector } from "../construct/tables.js";
import { literalFor, unify } from "../convert.js";
import { astype } from "../elementwise/astype.js";
import { keyFor } from "../elementwise/keys.js";
import { keepWithAlarm } from "./alarms.js";
import { columnLevelPositions, relabelColumns } from "./column-levels.js";
import { absenceAlarm, hasLabel, isShort, labelExpr, labelTable, sourceLabels } from "./labels.js";
import { matchRows } from "./match-rows.js";

const notAMapper = (mapper: unknown): Error =>
  invalidArgument(`rename takes an object, a Map or a function from old labels to new ones, not ${quote(mapper)}.`);

/** The new label that a mapping or a function gives a part; the part itself if the mapping lacks it. */
function partRenamer(mapper: unknown, entries: readonly [unknown, unknown][] | null): (part: LabelPart) => LabelPart {
  const onePart = (label: unknown): LabelPart => partsFor([label ?? toLabel(label)])[0];
  if (!entries) return (part) => onePart((mapper as (label: string) => unknown)(part.text));
  const byText = new Map(entries.map((entry) => [labelOfValue(entry[0]), entry]));
  return (part) => {
    const entry =
      byText.get(part.text) ?? (part.dtype.kind === "str" ? undefined : entries.find(([old]) => namesPart(old, part)));
    return entry ? onePart(entry[1]) : part;
  };
}

/** A key of a mapping is a column's text label, or a label in some level. A function gets the text label, or that of `level`. */
export function renameColumns(table: Table, mapper: unknown, strict: boolean, level?: unknown): Table {
  const entries = entriesOf(mapper);
  if (!entries && typeof mapper !== "function") throw notAMapper(mapper);
  const { names, labels } = columnAxisOf(table);
  const isWhole = names.length > 1 && (level ?? null) === null;
  const positions = names.length > 1 && !isWhole ? columnLevelPositions(table, level) : [...names.keys()];
  const isInLevel = (old: unknown): boolean => positions.some((position) => columnsWith(table, [position], [old]).length);
  if (strict) for (const [old] of entries ?? []) if (names.length === 1 || !isInLevel(old)) getColumn(table, old);
  const rename = partRenamer(mapper, entries);
  const renamed = [...labels].map(([text, parts]): LabelParts => {
    const whole = textPart(text);
    const replaced = isWhole ? rename(whole) : whole;
    return replaced === whole ? parts.map((part, i) => (positions.includes(i) ? rename(part) : part)) : [replaced];
  });
  // Once no label has an inner level left, as after flattening `x_min` to a name of its own, the axis has one level.
  const isFlat = isWhole && renamed.every((parts) => parts.slice(1).every(({ text }) => text === ""));
  return isFlat
    ? relabelColumns(
        table,
        [null],
        renamed.map((parts) => parts.slice(0, 1)),
      )
    : relabelColumns(table, names, renamed);
}

/** `complete`: every label is among the keys, so the old dtype need not survive. */
function mapLevel(table: Table, position: number, entries: readonly [unknown, unknown][], complete: boolean): Table {
  if (!entries.length) return table;
  const level = table.index[position];
  const put = (on: Table, expr: Expr): Table => ({
    ...on,
    index: on.index.with(position, field(level.label, expr)),
    uniqueIndex: false,
  });
  const keys = entries.map(([key]) => key);
  if (isShort(keys)) {
    // A new label takes the dtype of the old ones where it fits, except that text stays text among dates.
    const values = unify([
      ...entries.map(([, value]) =>
        literalFor(value, complete || typeof value === "string" ? undefined : valueType(level.expr.dtype)),
      ),
      ...(complete ? [] : [level.expr]),
    ]);
    return put(
      table,
      cases(
        entries.map(([key], i) => [hasLabel([level], [key]), values[i]]),
        values[entries.length],
      ),
    );
  }
  const mapping = withGivenIndex(
    [{ label: level.label, vector: toVector(entries.map(([, value]) => value)) }],
    labelTable(keys, [level]),
  );
  const { asked, found, present } = matchRows(table, [level.expr], mapping, [mapping.index[0].expr], true);
  if (complete) return put(asked, found.columns[0].expr);
  const [renamed, old] = unify([found.columns[0].expr, asked.index[position].expr]);
  return put(asked, when(present, renamed, old));
}

/** Calls a user's function on each label of a level when the query runs. */
export type LazyMap = (table: Table, position: number, mapper: (label: unknown) => unknown, returns?: string) => Table;

// Labels in memory are renamed at the call, where the new dtype can be seen, if there are no more than this.
const MOST_LABELS_READ = 100_000;

/** Equal in a Set or a Map for equal labels. */
function identityOf(label: unknown): unknown {
  if (label instanceof Date) return label.getTime();
  return typeof label === "bigint" && Number.isSafeInteger(Number(label)) ? Number(label) : label;
}

function distinctLabels(table: Table, level: Field): unknown[] | null {
  const vector = sourceLabels(table, level.expr);
  if (!vector || vector.length > MOST_LABELS_READ) return null;
  return [...new Map(vectorToArray(vector).map((label) => [identityOf(label), label])).values()];
}

/** Null if the function fails on labels among which some were filtered out: it need not cope with those. */
function renameEach(
  labels: readonly unknown[],
  rename: (label: unknown) => unknown,
  filtered: boolean,
): [unknown, unknown][] | null {
  try {
    return labels.map((label) => [label, rename(label)]);
  } catch (cause) {
    if (filtered) return null;
    throw new PintailError("CALLBACK_FAILED", `The function given to rename failed: ${cause}`, { cause });
  }
}

export interface RenameSettings {
  readonly level: unknown;
  /** A key that is no label is an error. */
  readonly strict: boolean;
  /** The dtype of the new labels. */
  readonly returns?: string;
}

export function renameLabels(given: Table, mapper: unknown, { level, strict, returns }: RenameSettings, lazyMap: LazyMap): Table {
  const pairs = entriesOf(mapper);
  if (!pairs && typeof mapper !== "function") throw notAMapper(mapper);
  const positions = level === undefined || level === null ? given.index.map((_, i) => i) : [levelPosition(given, level)];
  const entriesFor = (target: Field): [unknown, unknown][] =>
    (pairs ?? []).map(([key, value]) => [keyFor(key, target.expr.dtype, !(mapper instanceof Map)), value]);
  const first = given.index[positions[0]];
  const checked =
    strict && pairs
      ? keepWithAlarm(
          given,
          TRUE,
          absenceAlarm(
            given,
            [first],
            entriesFor(first).map(([key]) => key),
          ),
        )
      : given;
  return positions.reduce((table, position) => {
    const target = table.index[position];
    const known = returns === undefined ? distinctLabels(given, given.index[position]) : null;
    if (typeof mapper === "function") {
      const call = mapper as (label: unknown) => unknown;
      const renamed = known && renameEach(known, call, isSubset(given.rows));
      return renamed ? mapLevel(table, position, renamed, true) : lazyMap(table, position, call, returns);
    }
    const entries = entriesFor(target).filter(([key]) => labelExpr(key, target.expr.dtype));
    const keys = new Set(entries.map(([key]) => identityOf(key)));
    const mapped = mapLevel(table, position, entries, known?.every((label) => keys.has(identityOf(label))) ?? false);
    if (returns === undefined) return mapped;
    const typed = field(target.label, astype(mapped.index[position], returns, mapped));
    return { ...mapped, index: mapped.index.with(position, typed), uniqueIndex: false };
  }, checked);
}
