import { and, call, compare, concatText, retype, text, when } from "../../plan/build.js";
import { OBJECT, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { OBJECT_TAG } from "../../plan/object.js";
import { buildVector, physicalAt, type Vector } from "../../plan/vector.js";

// No format has a column of mixed kinds. Text is stored as it is, and any other value as its tagged form behind a mark.

const MARK = "~";

const head = (expr: Expr): Expr => call("object_tag", [expr], STR);
const rest = (expr: Expr): Expr => call("object_body", [expr], STR);

export function objectsAsText(expr: Expr): Expr {
  const held = retype(expr, STR);
  const isPlain = and(compare("eq", head(held), text(OBJECT_TAG.str)), compare("ne", head(rest(held)), text(MARK)));
  return when(isPlain, rest(held), concatText(MARK, held));
}

export function objectsFromText(expr: Expr): Expr {
  return retype(when(compare("eq", head(expr), text(MARK)), rest(expr), concatText(OBJECT_TAG.str, expr)), OBJECT);
}

function mapText(vector: Vector, dtype: Vector["dtype"], map: (value: string) => string): Vector {
  return buildVector(dtype, vector.length, (row) => {
    const value = physicalAt(vector, row);
    return value === null ? null : map(value as string);
  });
}

export function objectVectorAsText(vector: Vector): Vector {
  return mapText(vector, STR, (held) => (held[0] === OBJECT_TAG.str && held[1] !== MARK ? held.slice(1) : MARK + held));
}

export function objectVectorFromText(vector: Vector): Vector {
  return mapText(vector, OBJECT, (stored) => (stored[0] === MARK ? stored.slice(1) : OBJECT_TAG.str + stored));
}
