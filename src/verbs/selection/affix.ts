import { coalesce, concatText, text } from "../../plan/build.js";
import { hasNaT, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { field, mapFields, type Table } from "../../plan/table.js";
import { plain } from "../convert.js";
import { asText } from "../elementwise/as-text.js";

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
  if (axis === 1) return { ...table, columns: table.columns.map(({ label, expr }) => field(prefix + label + suffix, expr)) };
  const affixed = (level: Expr): Expr => concatText(...[prefix, written(level), suffix].filter((part) => part !== ""));
  return { ...table, index: mapFields(table.index, affixed), uniqueIndex: false };
}
