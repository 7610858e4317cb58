import { columnAxisOf, levelsOf } from "../plan/column-axis.js";
import type { DType } from "../plan/dtype.js";
import { buildVector } from "../plan/vector.js";
import type { LocalData } from "../verbs/construct/local.js";
import { formatColumn, labelSpans } from "./cells.js";

/** One level of the column labels, which is one line of a table's header. */
export interface HeaderLine {
  readonly name: string | null;
  readonly dtype: DType;
  readonly texts: readonly string[];
  /** For each column: how many its label spans, or 0 if it continues the one to its left. */
  readonly spans: readonly number[];
}

export function headerLines(data: LocalData): HeaderLine[] {
  const axis = columnAxisOf(data);
  const levels = levelsOf(axis);
  const texts = levels.map(({ dtype, values }) => formatColumn(buildVector(dtype, values.length, (i) => values[i])));
  return labelSpans(texts).map((spans, level) => ({
    name: axis.names[level],
    dtype: levels[level].dtype,
    texts: texts[level],
    spans,
  }));
}
