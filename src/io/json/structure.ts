import { and, call, cases, compare, concatText, nanToNull, or, retype, text } from "../../plan/build.js";
import { BOOL, type DType, FLOAT64, INT64, listOf, OBJECT, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { OBJECT_TAG } from "../../plan/object.js";
import { convert, tryCast } from "../../verbs/convert.js";
import { LIMITS } from "../limits.js";
import { fits } from "../text/expressions.js";
import { membersOf, splitJson, tooDeep } from "./values.js";

const LEAVES = new Map<string, DType>([
  ['"UBIGINT"', INT64],
  ['"BIGINT"', INT64],
  ['"HUGEINT"', INT64],
  ['"DOUBLE"', FLOAT64],
  ['"NULL"', FLOAT64],
  ['"BOOLEAN"', BOOL],
  ['"VARCHAR"', STR],
]);

// An object with more keys than this is a dictionary, not a record.
const MOST_FIELDS = 1000;

/** Whether the engine can tell all these names apart. */
export function areDistinctNames(names: readonly string[]): boolean {
  return new Set(names.map((name) => name.toLowerCase())).size === names.length && names.every((name) => /^[^\0]+$/.test(name));
}

/** The dtype for the engine's description of some values. `object` if they are of mixed kinds at any depth. */
export function structureType(path: string, structure: string, depth = 1): DType {
  if (!"[{".includes(structure[0])) return LEAVES.get(structure) ?? OBJECT;
  if (depth >= LIMITS.nesting) throw tooDeep(path);
  if (structure[0] === "[") {
    const item = structureType(path, splitJson(structure)[0], depth + 1);
    return item === OBJECT ? OBJECT : listOf(item);
  }
  const fields = [...membersOf(structure)].map(([name, inner]) => ({ name, dtype: structureType(path, inner, depth + 1) }));
  const isRecord = fields.length > 0 && fields.length <= MOST_FIELDS && areDistinctNames(fields.map(({ name }) => name));
  return isRecord && fields.every(({ dtype }) => dtype !== OBJECT) ? { kind: "struct", fields } : OBJECT;
}

/** JSON values of any kind as an `object` column. */
export function jsonToObject(json: Expr): Expr {
  const [type, own] = (["file_json_type", "file_json_text"] as const).map((fn) => call(fn, [json], STR));
  const is = (...names: string[]): Expr => or(...names.map((name) => compare("eq", type, text(name))));
  const tagged = (tag: string, value: Expr): Expr => retype(concatText(tag, value), OBJECT);
  return cases(
    [
      [is("VARCHAR"), tagged(OBJECT_TAG.str, own)],
      [or(is("UBIGINT", "BIGINT"), and(is("DOUBLE"), fits(own, "-?\\d+"))), tagged(OBJECT_TAG.int, own)],
      [is("BOOLEAN"), tagged(OBJECT_TAG.bool, own)],
      [is("DOUBLE"), convert(nanToNull(tryCast(own, FLOAT64)), OBJECT)],
    ],
    tagged(OBJECT_TAG.json, own),
  );
}
