import { invalidArgument, quote } from "../../errors.js";
import { unknownColumn } from "../../plan/table.js";
import type { ColumnKey, ColumnSettings, PerColumn } from "./options.js";

/** The labels that a reader's options pick out of a file's. */
export interface Selection {
  /** In the order of the result, index columns included. */
  readonly kept: readonly string[];
  readonly index: readonly string[];
  readonly dates: ReadonlySet<string>;
  /** Columns that become dates if they hold dates. */
  readonly possibleDates: ReadonlySet<string>;
  /** The setting for each label. */
  setting<T>(option: PerColumn<T>): (label: string) => T | undefined;
}

function resolver(labels: readonly string[]): (option: string, key: ColumnKey) => string {
  const known = new Set(labels);
  return (option, key) => {
    if (typeof key === "string" && !known.has(key)) throw unknownColumn(key, labels);
    const label = typeof key === "string" ? key : labels.at(key);
    if (label === undefined)
      throw invalidArgument(`${option} has the position ${quote(key)}, but there are ${labels.length} columns.`);
    return label;
  };
}

export function selectLabels(labels: readonly string[], settings: ColumnSettings): Selection {
  const { usecols, columns, indexCol, parseDates } = settings;
  const inFile = resolver(labels);
  const used = new Set(
    typeof usecols === "function"
      ? labels.filter((label) => usecols(label))
      : (usecols ?? labels).map((key) => inFile("usecols", key)),
  );
  const usable = labels.filter((label) => used.has(label));
  // As in pandas, a position in indexCol counts the columns that usecols leaves.
  const index = indexCol.map((key) => (typeof key === "string" ? inFile : resolver(usable))("indexCol", key));
  return {
    kept: [...new Set([...(columns?.map((label) => inFile("columns", label)) ?? usable), ...index])],
    index,
    dates: new Set([...(parseDates === true ? [] : parseDates.map((key) => inFile("parseDates", key))), ...settings.schemaDates]),
    possibleDates: new Set(parseDates === true ? index : []),
    setting({ all, each, ifPresent }) {
      const byLabel = new Map([...each].map(([key, value]) => [ifPresent?.has(key) ? key : inFile("An option", key), value]));
      return (label) => byLabel.get(label) ?? all;
    },
  };
}

/** Drops the empty columns at either edge of the table, which a separator at the end of each line or a margin leaves. */
export function withoutEmptyMargin(
  selection: Selection,
  labels: readonly string[],
  isEmpty: (label: string) => boolean,
): Selection {
  const isUsed = (label: string): boolean => !isEmpty(label) || selection.index.includes(label);
  const margin = new Set([
    ...labels.slice(0, Math.max(0, labels.findIndex(isUsed))),
    ...labels.slice(labels.findLastIndex(isUsed) + 1),
  ]);
  return { ...selection, kept: selection.kept.filter((label) => !margin.has(label)) };
}
