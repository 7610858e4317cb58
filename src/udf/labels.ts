import { compare, countWhere, int, isNull, when } from "../plan/build.js";
import { commonType, INT64, sameType, valueType } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { scalarOf } from "../plan/rows.js";
import { type Field, field, type Table } from "../plan/table.js";
import type { Batch } from "../plan/vector.js";
import { resultField } from "./hints.js";
import type { ResultColumn } from "./layout.js";
import type { OutputRows } from "./outputs.js";

// The row labels of a function's results. A frame brings its own, and other results take the input's if they are as long.

export interface Levels {
  /** None: the rows are only counted. */
  readonly columns: readonly ResultColumn[];
  /** They are the input's levels, and so the first vectors of each piece. */
  readonly inherited: boolean;
  /** Plain row numbers, which start afresh if any row has no label. */
  readonly numbered: boolean;
}

export const COUNTED: Levels = { columns: [], inherited: false, numbered: false };

export function inputLevels(index: readonly Field[]): Levels {
  const [{ label, expr }] = index;
  return {
    columns: index.map((level) => ({ label: level.label, dtype: level.expr.dtype })),
    inherited: true,
    numbered: index.length === 1 && label === null && sameType(expr.dtype, INT64) && !expr.nullable,
  };
}

/** The levels that sampled results have. */
export function inferLevels(
  results: readonly { readonly rows: OutputRows; readonly piece: Batch }[],
  index: readonly Field[],
): Levels {
  const filled = results.filter(({ rows }) => rows.length);
  if (filled.some(({ rows, piece }) => !rows.index && rows.length !== piece.length)) return COUNTED;
  const [first, ...others] = filled.flatMap(({ rows }) => (rows.index ? [rows.index] : []));
  const inherited = (level: Field, i: number): boolean =>
    first[i].label === level.label && sameType(valueType(first[i].vector.dtype), valueType(level.expr.dtype));
  if (!first || (first.length === index.length && index.every(inherited))) return inputLevels(index);
  const columns = first.map(({ label, vector }, i) => ({
    label,
    dtype: others.reduce(
      (dtype, levels) => commonType(dtype, valueType((levels[i]?.vector ?? vector).dtype)),
      valueType(vector.dtype),
    ),
  }));
  return { columns, inherited: false, numbered: false };
}

/** The index, from the stored labels and the `count` that stands in for them. */
export function labelFields(table: Table, levels: Levels, stored: readonly Expr[], count: Expr): Field[] {
  if (!levels.columns.length) return [field(null, count)];
  if (!levels.numbered) return levels.columns.map((level, i) => resultField(table, level, stored[i]));
  const unlabelled = compare("gt", scalarOf(table.rows, countWhere(isNull(stored[0]))), int(0));
  return [field(null, { ...when(unlabelled, count, stored[0]), nullable: false })];
}
