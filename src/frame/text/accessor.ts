import { nullOf } from "../../plan/build.js";
import type { ColumnAxis } from "../../plan/column-axis.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, field, seriesOn, type Table } from "../../plan/table.js";
import { fallBack } from "../../udf/fallback.js";
import { asMask } from "../../verbs/align/own-labels.js";
import type { Computed } from "../../verbs/text/primitives.js";
import { textOf } from "../../verbs/text/values.js";
import { frameOf, indexOf, seriesOf } from "../instances.js";
import { stateOf } from "../state.js";

/** What `str` was taken from. An Index is held as a Series of its labels. */
export interface Texts {
  readonly table: Table;
  readonly isIndex: boolean;
}

export const textsOf = (accessor: object): Texts => stateOf(accessor);

/** The computed values as an expression, through JavaScript if need be. `x` is the text that they are computed from. */
export function resolve(table: Table, x: Expr, computed: Computed): Expr {
  if (computed.kind !== "javascript") return computed;
  const { reason, dtype, missing = null, compute } = computed;
  return fallBack(table, {
    reason,
    dtype,
    args: [x],
    compute: (value: string | null) => (value === null ? missing : compute(value)),
  }).expr;
}

/** Several values for each row: a frame, or the levels of an index. */
export function expanded<R>({ table, isIndex }: Texts, columns: readonly Field[], columnAxis?: ColumnAxis): R {
  if (!isIndex) return frameOf({ ...table, columns, columnAxis }) as R;
  return indexOf({
    ...table,
    uniqueIndex: false,
    index: columns.length ? columns : [field(null, nullOf(table.columns[0].expr.dtype))],
  }) as R;
}

/** One value for each row, as a Series or an Index. As in pandas, a test of an Index gives a mask and not labels. */
export function textResult<R>(texts: Texts, expr: Expr, label = texts.table.columns[0].label): R {
  if (texts.isIndex && expr.dtype.kind !== "bool") return expanded(texts, [field(label, expr)]);
  const series = seriesOn(texts.table, label, expr);
  return seriesOf(texts.isIndex ? asMask(series) : series) as R;
}

/** The result of a method that works on each text by itself. */
export function mapText<R>(accessor: object, method: string, compute: (x: Expr) => Computed): R {
  const texts = textsOf(accessor);
  const x = textOf(method, texts.table.columns[0]);
  return textResult(texts, resolve(texts.table, x, compute(x)));
}

/** Like `mapText`, for a method that also takes a column of lists. */
export function mapColumn<R>(accessor: object, compute: (column: Field) => Expr): R {
  const texts = textsOf(accessor);
  return textResult(texts, compute(texts.table.columns[0]));
}
