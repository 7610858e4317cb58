import { nullOf } from "../../plan/build.js";
import { type DType, NULL } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { fieldsOf, mapItems, withFields } from "../../plan/nested.js";

/** What a footer says of a list or struct column that DuckDB's type for it leaves out. */
export interface NestedFacts {
  /** The fields of each struct that has an empty name, or two that differ only by case, depth first. DuckDB adds to such names. */
  readonly clashes: readonly (readonly string[])[];
  /** For each leaf, whether its type is Parquet's null, as in a file where every list is empty. DuckDB calls that `int32`. */
  readonly untyped: readonly boolean[];
}

/** The column with its fields' own names, and with the `null` dtype for leaves whose type another file may decide. */
export function withNestedFacts(column: Expr, { clashes, untyped }: NestedFacts): Expr {
  if (!clashes.length && !untyped.includes(true)) return column;
  let [clash, leaf] = [0, 0];
  const ownNames = ({ fields }: DType & { kind: "struct" }): readonly string[] | undefined => {
    const names = clashes[clash];
    const isNext = names?.length === fields.length && fields.every(({ name }, i) => name.startsWith(names[i]));
    return isNext ? clashes[clash++] : undefined;
  };
  const restate = (x: Expr): Expr => {
    if (x.dtype.kind === "list") return mapItems(x, restate);
    if (x.dtype.kind !== "struct") return untyped[leaf++] ? nullOf(NULL) : x;
    const [names, fields] = [ownNames(x.dtype), fieldsOf(x)];
    const restated = fields.map(({ name, value }, i) => ({ name: names?.[i] ?? name, value: restate(value) }));
    return names || restated.some(({ value }, i) => value !== fields[i].value) ? withFields(x, restated) : x;
  };
  return restate(column);
}
