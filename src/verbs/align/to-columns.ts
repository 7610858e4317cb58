import { invalidArgument } from "../../errors.js";
import { and, cases, cast, coalesce, concatText, literal, matches, text } from "../../plan/build.js";
import { type ColumnAxis, columnAxisOf, type HasColumns, levelsOf } from "../../plan/column-axis.js";
import { STR, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { joinParts, type LabelParts, valueOfPart } from "../../plan/label-parts.js";
import { exprsOf, findColumn, labelIn, type Table } from "../../plan/table.js";
import { knownParts } from "../construct/labelled-rows.js";
import { comparable, plain, unifyKeys } from "../convert.js";

// Matches the row labels of a Series to the columns of a frame, as in `df.sub(df.mean())`.

/** The text label of the frame's column that has these parts; their own text if there is none. */
function textAmong(frame: Table, parts: LabelParts): string {
  const own = joinParts(parts);
  if (findColumn(frame, own)) return own;
  const values = parts.map(valueOfPart);
  const byValue = labelIn(frame, values.length === 1 ? values[0] : values);
  return findColumn(frame, byValue) ? byValue : own;
}

/** The row labels of `series` as the labels of columns beside those of `frame`; null if only a query can tell them. */
export function asColumnLabels(frame: Table, series: Table): (HasColumns & { readonly texts: string[] }) | null {
  const known = knownParts(series);
  if (!known) return null;
  const texts = known.texts ?? known.labels.map((parts) => textAmong(frame, parts));
  const columnAxis: ColumnAxis = {
    names: series.index.map(({ label }) => label),
    labels: new Map(texts.map((label, i) => [label, known.labels[i]])),
  };
  return { texts, columns: texts.map((label) => ({ label })), columnAxis };
}

/** In each row of `series`: the text label of the frame's column that the row's label names, or else that label as text. */
export function columnLabelOfRow(frame: Table, series: Table): Expr {
  const levels = exprsOf(series.index).map(plain);
  const axis = columnAxisOf(frame);
  if (levels.length > 1 && levels.length !== axis.names.length)
    throw invalidArgument(
      `A Series with ${levels.length} index levels cannot be matched to columns with ${axis.names.length}. Pass { axis: 0 } to match rows.`,
    );
  const written = levels.map((level) => cast(level, STR));
  const own =
    levels.length === 1 ? written[0] : concatText(...written.flatMap((x, i) => [i ? "_" : "", coalesce(x, text("null"))]));
  const byText = levels.length < axis.names.length || (levels.length === 1 && levels[0].dtype.kind === "str");
  const wanted = levelsOf(axis);
  if (byText || !wanted.every(({ dtype }, i) => comparable(dtype, levels[i].dtype))) return own;
  if (levels.length === 1 && levels[0].dtype.kind === "int" && wanted[0].dtype.kind === "int") return own;
  const isColumn = (at: number): Expr =>
    and(
      ...wanted.map(({ dtype, values }, i) => {
        const [level, label] = unifyKeys([levels[i], literal(values[at], valueType(dtype))]);
        return matches(level, label);
      }),
    );
  return cases(
    [...axis.labels.keys()].map((label, at) => [isColumn(at), text(label)]),
    own,
  );
}
