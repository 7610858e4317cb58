import { invalidArgument, PintailError } from "../../errors.js";
import { aggregate, call, coalesce, compare, concatText, listItem, notNull, text, when } from "../../plan/build.js";
import { dtypeName, INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import { Carrier, repeatRows, scalarOf } from "../../plan/rows.js";
import { type Field, field, mapTable, seriesOn, type Table, withColumns } from "../../plan/table.js";
import { align, alignAll } from "../align/align.js";
import { attachOperands, type Operand } from "../align/operand.js";
import { convert, wrongType } from "../convert.js";
import { joinTexts, lengthOf, nonEmpty, splitText, TEXTS } from "./primitives.js";
import { sequenceOf, textOf } from "./values.js";

// Putting texts together: the items of a list, the rows of a Series, and several Series side by side.

/** The items of each list, or the characters of each text, with `separator` between. Null if an item is missing. */
export function joinItems(column: Field, separator: string): Expr {
  const x = sequenceOf("join", column);
  if (x.dtype.kind !== "list") return joinTexts(splitText(x, ""), separator);
  if (x.dtype.item.kind !== "str") throw wrongType("str.join", column, 'Convert it with astype("list<str>") first.');
  return when(compare("eq", call("text_list_count", [x], INT64), lengthOf(x)), joinTexts(x, separator));
}

const filled = (x: Expr, naRep: string | null): Expr => (naRep === null ? x : coalesce(x, text(naRep)));

/** A scalar: all texts of a Series in order. Missing ones are left out unless `naRep` stands for them. */
export function concatenateRows(table: Table, separator: string, naRep: string | null): Expr {
  const x = filled(textOf("cat", table.columns[0]), naRep);
  const all = aggregate("collect", [x, when(notNull(x), rowPosition(table))], TEXTS);
  return scalarOf(table.rows, coalesce(joinTexts(all, separator), text("")));
}

export const TEXT_JOINS = ["left", "right", "outer", "inner"] as const;

/** The Series with the columns of `others` after its own. Lists go by position, and the rest by label. */
function sideBySide(series: Table, others: readonly Operand[], join: (typeof TEXT_JOINS)[number]): Table {
  const lists = others.filter((other) => other.kind === "list");
  const placed = attachOperands(series, lists);
  const own: Table = { ...placed.table, columns: [...placed.table.columns, ...placed.exprs.map((expr) => field(null, expr))] };
  const labelled = others.flatMap((other) => (other.kind === "series" || other.kind === "frame" ? [other.table] : []));
  if (lists.length + labelled.length < others.length)
    throw invalidArgument("others must be Series, frames, indexes or arrays. To put text between the values, pass { sep }.");
  let [left, ...right] = [own, ...labelled];
  if (join !== "right" || !labelled.length) [left, ...right] = alignAll([own, ...labelled], join === "right" ? "left" : join);
  else {
    const aligned = alignAll(labelled);
    const [wide, mine] = align({ ...aligned[0], columns: aligned.flatMap(({ columns }) => columns) }, own, "left");
    const rest = [...wide.columns];
    [left, ...right] = [mine, ...labelled.map(({ columns }) => ({ ...wide, columns: rest.splice(0, columns.length) }))];
  }
  const [first, ...listed] = left.columns;
  const columns = others.flatMap((other) => (other.kind === "list" ? listed.splice(0, 1) : right.splice(0, 1)[0].columns));
  return { ...left, columns: [first, ...columns] };
}

/** Each text followed by the others' texts for the same label. */
export function concatenateColumns(
  series: Table,
  others: readonly Operand[],
  { sep, naRep, join }: { sep: string; naRep: string | null; join: (typeof TEXT_JOINS)[number] },
): Table {
  const table = sideBySide(series, others, join);
  const texts = table.columns.map((column) => filled(textOf("cat", column), naRep));
  return seriesOn(table, series.columns[0].label, concatText(...texts.flatMap((x, i) => (i && sep ? [sep, x] : [x]))));
}

/** Each text `repeats` times: one count, or one for each row by position. */
export function repeatTexts(series: Table, repeats: Operand): Table {
  const byPosition: Operand = repeats.kind === "series" ? { kind: "list", table: repeats.table } : repeats;
  const { table, exprs } = attachOperands(series, [byPosition]);
  if (exprs[0].dtype.kind !== "int")
    throw new PintailError("WRONG_DTYPE", `repeats must be whole numbers, not ${dtypeName(exprs[0].dtype)}.`);
  const [column] = table.columns;
  return seriesOn(table, column.label, call("repeat_text", [textOf("repeat", column), convert(exprs[0], INT64)], STR));
}

/** A row for each item of the columns, which are lists of one length, under a new index level `match`. */
export function explodeMatches(table: Table): Table {
  const carrier = new Carrier(table.rows);
  const carried = mapTable(table, carrier.carry);
  const rows = repeatRows(carrier, lengthOf(table.columns[0].expr));
  return withColumns(
    {
      ...carried,
      rows,
      order: [...carried.order, sortKey(rows.position)],
      index: [...carried.index, field("match", rows.position)],
    },
    carried.columns.map(({ label, expr }) => field(label, nonEmpty(listItem(expr, rows.position)))),
  );
}
