import type { Row } from "./types.js";

// From columns of values to the row-wise shapes that users get.

export function zipRecords(labels: readonly string[], arrays: readonly (readonly unknown[])[], length: number): Row[] {
  // Copying one template gives every record the same shape at once, and keeps `__proto__` an own key.
  const template = Object.fromEntries(labels.map((label) => [label, null]));
  const records = new Array<Row>(length);
  for (let row = 0; row < length; row++) {
    const record: Row = { ...template };
    for (let i = 0; i < labels.length; i++) record[labels[i]] = arrays[i][row];
    records[row] = record;
  }
  return records;
}

export function zipRows(arrays: readonly (readonly unknown[])[], length: number): unknown[][] {
  return Array.from({ length }, (_, row) => arrays.map((values) => values[row]));
}

/** Row labels from the values of each level: tuples if there are several. */
export function zipLabels(levels: readonly unknown[][], length: number): unknown[] {
  return levels.length === 1 ? levels[0] : zipRows(levels, length);
}
