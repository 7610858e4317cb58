// From columns of values to the row-wise shapes that users get.

export { zipRecords } from "../plan/records.js";

export function zipRows(arrays: readonly (readonly unknown[])[], length: number): unknown[][] {
  return Array.from({ length }, (_, row) => arrays.map((values) => values[row]));
}

/** Row labels from the values of each level: tuples if there are several. */
export function zipLabels(levels: readonly unknown[][], length: number): unknown[] {
  return levels.length === 1 ? levels[0] : zipRows(levels, length);
}
