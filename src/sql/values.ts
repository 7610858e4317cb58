import { INT64 } from "../plan/dtype.js";
import type { ColumnRef, Physical } from "../plan/expr.js";
import type { Scan } from "../plan/relation.js";
import type { LocalSource } from "../plan/source.js";
import { physicalAt } from "../plan/vector.js";
import type { Dialect } from "./dialect.js";
import { bareLiteral, typedLiteral } from "./expression.js";
import { fragment, identifier, joined, parens, raw, type SqlNode } from "./nodes.js";

// Up to here, parsing the values costs less than making a table of them.
const MOST_INLINE_CELLS = 256;

/** Whether local values are written into the statement instead of being uploaded. */
export function isInline({ batch }: LocalSource): boolean {
  if (batch.length * Math.max(batch.vectors.length, 1) > MOST_INLINE_CELLS) return false;
  const weight = (value: Physical): number =>
    Array.isArray(value) ? value.reduce((sum, item) => sum + weight(item), 1) : 1 + ((value as string)?.length ?? 0) / 1000;
  return (
    weight(batch.vectors.map((vector) => Array.from({ length: batch.length }, (_, row) => physicalAt(vector, row)))) <=
    4 * MOST_INLINE_CELLS
  );
}

/** `(values …) as alias (columns)`, with only the columns in use. */
export function lowerValues(
  { batch }: LocalSource,
  scan: Scan,
  used: readonly ColumnRef[],
  alias: string,
  dialect: Dialect,
): SqlNode {
  const columns = used.length ? used : [scan.position];
  const positions = new Map(scan.columns.map((column, i) => [column, i]));
  const vectors = columns.map((column) => batch.vectors[positions.get(column) ?? -1]);
  const row = (position: number): SqlNode => {
    const cells = vectors.map((vector) => {
      const dtype = vector?.dtype ?? INT64;
      const value = position === batch.length ? null : vector ? physicalAt(vector, position) : BigInt(position);
      // The first row fixes the types; an untyped integer after it would widen a narrow one.
      const narrow = dtype.kind !== "int" ? dtype.kind === "category" : dtype.bits < 64 || !dtype.signed;
      return position === 0 || narrow ? typedLiteral({ value, dtype }, dialect) : bareLiteral({ value, dtype }, dialect, [dtype]);
    });
    return parens(joined(cells));
  };
  const rows = joined(Array.from({ length: Math.max(batch.length, 1) }, (_, position) => row(position)));
  const values = fragment`(values ${rows}) as ${identifier(alias)} (${joined(columns.map(({ name }) => identifier(name)))})`;
  return batch.length ? values : fragment`(select * from ${values} where ${raw("false")}) as ${identifier(alias)}`;
}
