import { coalesce, concatText, text } from "../../plan/build.js";
import { columnAxisOf } from "../../plan/column-axis.js";
import { hasNaT, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { textPart } from "../../plan/label-parts.js";
import { mapFields, type Table } from "../../plan/table.js";
import { plain } from "../convert.js";
import { asText } from "../elementwise/as-text.js";
import { relabelColumns } from "./column-levels.js";

// Labels as text, as Python's `str` writes them.

function written(level: Expr): Expr {
  return coalesce(asText(plain(level)), text(hasNaT(valueType(level.dtype)) ? "NaT" : "nan"));
}

/** Each row's label; with several levels, as a Python tuple. */
export function labelAsText({ index }: Table): Expr {
  if (index.length === 1) return written(index[0].expr);
  const part = (level: Expr): Expr =>
    valueType(level.dtype).kind === "str" ? coalesce(concatText("'", plain(level), "'"), text("nan")) : written(level);
  return concatText(...index.flatMap(({ expr }, i) => [i ? ", " : "(", part(expr)]), ")");
}

export function affixLabels(table: Table, axis: 0 | 1, prefix: string, suffix: string): Table {
  if (axis === 1) {
    // The text label is affixed as a whole, and so the outermost level gets the prefix and the innermost the suffix.
    const { names, labels } = columnAxisOf(table);
    const affixed = [...labels.values()].map((parts) => {
      const last = Math.max(
        0,
        parts.findLastIndex((part) => part.text !== ""),
      );
      return parts.map((part, i) =>
        i && i !== last ? part : textPart((i ? "" : prefix) + part.text + (i === last ? suffix : "")),
      );
    });
    return relabelColumns(table, names, affixed);
  }
  const affixed = (level: Expr): Expr => concatText(...[prefix, written(level), suffix].filter((part) => part !== ""));
  return { ...table, index: mapFields(table.index, affixed), uniqueIndex: false };
}
