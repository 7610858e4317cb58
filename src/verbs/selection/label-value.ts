import { listFrom } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { exprsOf, type Field } from "../../plan/table.js";
import { unify } from "../convert.js";

/** A row's label as one value: a list, if there are several levels. */
export function labelValue(levels: readonly Field[]): Expr {
  if (levels.length === 1) return levels[0].expr;
  const parts = unify(exprsOf(levels));
  return listFrom(parts, parts[0].dtype);
}
