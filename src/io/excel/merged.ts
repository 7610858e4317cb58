import type { SheetRow } from "./sheet.js";

/**
 * Gives a cell with no value, in the columns at `positions`, the value above it. Of merged cells only the first has a value,
 * and pandas merges the repeats in an index of several levels. Empty text and errors stay missing.
 */
export async function* filledDown(batches: AsyncIterable<SheetRow[]>, positions: readonly number[]): AsyncGenerator<SheetRow[]> {
  let above: SheetRow | undefined;
  for await (const rows of batches) {
    for (const row of rows) {
      for (const i of positions) {
        if (!above?.fields[i] || row.fields[i] || row.voids?.includes(i)) continue;
        while (row.fields.length < i) row.fields.push("");
        [row.fields[i], row.styles[i]] = [above.fields[i], above.styles[i]];
      }
      above = row;
    }
    yield rows;
  }
}
