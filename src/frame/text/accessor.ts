import { nullOf } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, field, seriesOn, type Table } from "../../plan/table.js";
import { fallBack } from "../../udf/fallback.js";
import { asMask } from "../../verbs/own-labels.js";
import type { Computed } from "../../verbs/text/primitives.js";
import { checkHoldsText, textOf } from "../../verbs/text/values.js";
import { frameOf } from "../dataframe.js";
import { indexOf } from "../index-class.js";
import { seriesOf } from "../series.js";
import { create, stateOf } from "../state.js";
import type { NoLevels } from "../types.js";

/**
 * The methods for text, at `series.str`. Positions and lengths count code points. A missing text gives
 * a missing result, except that tests give `false`.
 */
// biome-ignore lint/correctness/noUnusedVariables: the topic files that add the methods use them
export class StringMethods<T = unknown, I = NoLevels, N extends string = string> {
  private constructor() {}
}

/** What `str` was taken from. An Index is held as a Series of its labels. */
export interface Texts {
  readonly table: Table;
  readonly isIndex: boolean;
}

export function stringMethods<A>(table: Table, isIndex: boolean): A {
  checkHoldsText(table.columns[0]);
  return create(StringMethods, { table, isIndex } satisfies Texts);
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
export function expanded<R>({ table, isIndex }: Texts, columns: readonly Field[]): R {
  if (!isIndex) return frameOf({ ...table, columns }) as R;
  return indexOf({
    ...table,
    uniqueIndex: false,
    index: columns.length ? columns : [field(null, nullOf(table.columns[0].expr.dtype))],
  }) as R;
}

/** One value for each row, as a Series or an Index. As in pandas, a test of an Index gives a mask and not labels. */
export function like<R>(texts: Texts, expr: Expr, label = texts.table.columns[0].label): R {
  if (texts.isIndex && expr.dtype.kind !== "bool") return expanded(texts, [field(label, expr)]);
  const series = seriesOn(texts.table, label, expr);
  return seriesOf(texts.isIndex ? asMask(series) : series) as R;
}

/** The result of a method that works on each text by itself. */
export function mapText<R>(accessor: object, method: string, compute: (x: Expr) => Computed): R {
  const texts = textsOf(accessor);
  const x = textOf(method, texts.table.columns[0]);
  return like(texts, resolve(texts.table, x, compute(x)));
}

/** The same for a method that also takes lists. */
export function mapColumn<R>(accessor: object, compute: (column: Field) => Expr): R {
  const texts = textsOf(accessor);
  return like(texts, compute(texts.table.columns[0]));
}
