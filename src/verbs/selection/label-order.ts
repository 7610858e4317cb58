import { type ColumnAxis, levelsOf, pickLabels } from "../../plan/column-axis.js";
import { levelComparer } from "../../plan/label-parts.js";
import { comparePhysical } from "../../plan/value.js";

// The order of column labels, which is that of pandas' labels and not of their text.

export interface LevelOrder {
  readonly level: number;
  readonly ascending: boolean;
}

/** Compares labels of `axis`, given as text. By default every level ascends, and a missing value comes last. */
export function labelComparer(
  axis: ColumnAxis,
  keys: readonly LevelOrder[] = axis.names.map((_, level) => ({ level, ascending: true })),
  nullsFirst = false,
): (a: string, b: string) => number {
  const levels = levelsOf(axis).map(({ dtype, values }) => ({ values, compare: levelComparer(dtype) }));
  const places = new Map([...axis.labels.keys()].map((text, i) => [text, i]));
  return (a, b) => {
    for (const { level, ascending } of keys) {
      const { values, compare } = levels[level];
      const [x, y] = [a, b].map((text) => values[places.get(text) as number]);
      const gaps = Number(x === null) - Number(y === null);
      const difference = x === null || y === null ? gaps * (nullsFirst ? -1 : 1) : compare(x, y) * (ascending ? 1 : -1);
      if (difference) return difference;
    }
    return 0;
  };
}

export function sortLabels(texts: readonly string[], axis: ColumnAxis | undefined): string[] {
  return texts.toSorted(axis ? labelComparer(pickLabels(axis, texts)) : comparePhysical);
}

/** Equal lists keep their order; otherwise the union is sorted, as with row labels. */
export function unionOfLabels(a: readonly string[], b: readonly string[], axis: ColumnAxis | undefined): readonly string[] {
  if (!b.length || (a.length === b.length && a.every((label, i) => label === b[i]))) return a;
  if (!a.length) return b;
  const union = [...new Set([...a, ...b])];
  // The keys of an object are text even where they were written as numbers.
  const areNumbers = !axis && union.every((label) => /^(0|-?[1-9]\d*)$/.test(label));
  return areNumbers ? union.sort((x, y) => Number(x) - Number(y)) : sortLabels(union, axis);
}
