import { invalidArgument, PintailError, quote } from "../../errors.js";
import { integer } from "../../options/arguments.js";
import { int, nullOf, retype, when } from "../../plan/build.js";
import { STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { fieldsOf } from "../../plan/nested.js";
import { OBJECT_TAG } from "../../plan/object.js";
import type { Field, Table } from "../../plan/table.js";
import { assuming, plain, wrongType } from "../convert.js";
import { part, startsWith } from "./primitives.js";
import { itemAt } from "./slice.js";

// What `str` works on: text, categories of text, the text among mixed values, and for a few methods lists and structs.

export function checkHoldsText(column: Field): void {
  if (!["str", "object", "list", "struct"].includes(plain(assuming(STR, column).expr).dtype.kind))
    throw wrongType("str", column, 'Convert it with astype("str") first.');
}

/** The column as plain text. Mixed values that are not text count as missing. */
export function textOf(method: string, column: Field): Expr {
  const x = plain(assuming(STR, column).expr);
  if (x.dtype.kind === "str") return x;
  if (x.dtype.kind !== "object") {
    const advice = x.dtype.kind === "list" ? "Use str.get, str.join or explode first." : 'Convert it with astype("str") first.';
    throw wrongType(`str.${method}`, column, advice);
  }
  const tagged = retype(x, STR);
  return when(startsWith(tagged, OBJECT_TAG.str), part(tagged, int(1)));
}

/** The column as a list, if it is one, or else as text. */
export function sequenceOf(method: string, column: Field): Expr {
  const x = plain(column.expr);
  return x.dtype.kind === "list" ? x : textOf(method, column);
}

/** The character or item at a position, or a struct's field; null if there is none. */
export function elementOf(column: Field, key: unknown): Expr {
  const x = plain(column.expr);
  if (x.dtype.kind !== "struct") return itemAt(sequenceOf("get", column), integer("i", key));
  if (typeof key !== "string") throw invalidArgument(`A struct's field is named by a string, not ${quote(key)}.`);
  return fieldsOf(x).find(({ name }) => name === key)?.value ?? nullOf(STR);
}

/** An Index's labels as a Series that they also index. */
export function labelsAsSeries(index: Table): Table {
  if (index.index.length === 1) return { ...index, columns: index.index };
  throw new PintailError("WRONG_DTYPE", "str needs an index of one level. Pick one with getLevelValues.");
}
