import { invalidArgument, quote } from "../../errors.js";
import {
  call,
  cases,
  check,
  coalesce,
  compare,
  concatText,
  int,
  isNull,
  listItem,
  nanToNull,
  nullOf,
  or,
  retype,
  text,
  when,
} from "../../plan/build.js";
import { BOOL, INT64, listOf, OBJECT, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { OBJECT_TAG } from "../../plan/object.js";
import { sortKey } from "../../plan/order.js";
import { Carrier, repeatRows } from "../../plan/rows.js";
import { type Field, mapColumns, mapTable, type Table } from "../../plan/table.js";
import { withDefaultIndex } from "../construct/tables.js";
import { onComputedRows } from "./computed.js";

const firstCharacter = (value: Expr): Expr => call("object_tag", [value], STR);

/** The list in each row; null where there is none. A mixed column holds its lists as JSON. */
function listIn(expr: Expr): Expr | null {
  if (expr.dtype.kind !== "object") return expr.dtype.kind === "list" ? expr : null;
  const held = retype(expr, STR);
  const body = call("object_body", [held], STR);
  const json = when(compare("eq", firstCharacter(held), text(OBJECT_TAG.json)), body);
  return call("reshape_json_items", [when(compare("eq", firstCharacter(json), text("[")), json)], listOf(STR));
}

function objectFromJson(json: Expr): Expr {
  const startsWith = (...characters: string[]): Expr => call("in", [firstCharacter(json), ...characters.map(text)], BOOL);
  const isWhole = call("cast_matches", [json, text("^-?[0-9]+$")], BOOL);
  const tagged = cases(
    [
      [startsWith("n"), nullOf(STR)],
      [startsWith('"'), concatText(OBJECT_TAG.str, call("file_json_text", [json], STR))],
      [startsWith("t", "f"), concatText(OBJECT_TAG.bool, json)],
      [startsWith("[", "{"), concatText(OBJECT_TAG.json, json)],
      [isWhole, concatText(OBJECT_TAG.int, json)],
    ],
    concatText(OBJECT_TAG.float, json),
  );
  return retype(tagged, OBJECT);
}

/** A row for each item of the lists in `exploded`. An empty list gives a missing value, and any other value stays. */
export function explode(input: Table, exploded: readonly Field[], ignoreIndex: boolean): Table {
  const labels = exploded.map(({ label }) => label);
  if (!exploded.length || new Set(labels).size < labels.length)
    throw invalidArgument(`explode takes one or more different columns, not ${quote(labels)}.`);
  const lists = exploded.map(({ expr }) => listIn(expr));
  if (lists.every((list) => list === null)) return ignoreIndex ? withDefaultIndex(input) : input;

  const counts = lists.map((list) =>
    list ? call("greatest", [coalesce(call("list_length", [list], INT64), int(1)), int(1)], INT64) : int(1),
  );
  const uneven = or(...counts.slice(1).map((count) => compare("ne", count, counts[0])));
  const count = check(
    counts[0],
    uneven,
    "INVALID_VALUE",
    `explode needs lists of one length in each row of the columns ${quote(labels)}.`,
  );
  const carrier = new Carrier(input.rows);
  const carried = mapTable(input, carrier.carry);
  const carriedLists = new Map(lists.map((list, i) => [labels[i], list && carrier.carry(list)]));
  const rows = repeatRows(carrier, count);
  const long = mapColumns(
    { ...carried, rows, order: [...carried.order, sortKey(rows.position)], uniqueIndex: false },
    (expr, { label }) => {
      const list = carriedLists.get(label);
      if (!list) return expr;
      const item = listItem(list, rows.position);
      return expr.dtype.kind === "object" ? when(isNull(list), expr, objectFromJson(item)) : nanToNull(item);
    },
  );
  return ignoreIndex ? withDefaultIndex(onComputedRows(long)) : onComputedRows(long);
}
