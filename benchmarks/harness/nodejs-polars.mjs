import pl from "nodejs-polars";
import { digestColumns, settings } from "./peer.mjs";

export function digestPolars(frame) {
  const numeric = frame.getColumns().filter((column) => column.isNumeric());
  if (settings.ordered) return digestColumns(Object.fromEntries(numeric.map((column) => [column.name, column.toArray()])));
  return { rows: frame.height, sums: Object.fromEntries(numeric.map((column) => [column.name, column.cast(pl.Float64).sum()])) };
}
