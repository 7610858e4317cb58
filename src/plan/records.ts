/** One object for each row, from an array for each column. */
export function zipRecords(
  labels: readonly string[],
  arrays: readonly (readonly unknown[])[],
  length: number,
): Record<string, unknown>[] {
  // Copying one template gives every record the same shape at once, and keeps `__proto__` an own key.
  const template = Object.fromEntries(labels.map((label) => [label, null]));
  const records = new Array<Record<string, unknown>>(length);
  for (let row = 0; row < length; row++) {
    const record: Record<string, unknown> = { ...template };
    for (let i = 0; i < labels.length; i++) record[labels[i]] = arrays[i][row];
    records[row] = record;
  }
  return records;
}
