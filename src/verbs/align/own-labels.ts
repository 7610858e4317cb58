import { sameNodes } from "../../plan/graph.js";
import { sameOrder } from "../../plan/order.js";
import { baseOf } from "../../plan/relation.js";
import { exprsOf, type Table } from "../../plan/table.js";

// Records that a table was built on another's index, as in `new Series(values, { index: df.index })`, so that the two align by
// position with no join. A record is keyed by the table's array of index levels, which operations on the values keep.

const masks = new WeakSet<Table["index"]>();

/** Marks a Series that stands for a NumPy array, as a test of an Index does. It is matched to rows by position. */
export function asMask(series: Table): Table {
  const index = [...series.index];
  masks.add(index);
  return { ...series, index };
}

/** The table, matched by its labels again. A frame is never a mask, though it may be made of one. */
export const unmasked = (table: Table): Table => (masks.has(table.index) ? { ...table, index: [...table.index] } : table);

export const isMask = (table: Table): boolean => masks.has(table.index);

/** Where a table's labels came from. Plans are held by their ids, so that a note keeps no rows in memory. */
interface Origin extends Pick<Table, "order" | "index"> {
  readonly base: number;
  /** Null once the rows have been filtered or sorted. */
  readonly rows: number | null;
}

const origins = new WeakMap<Table["index"], Pick<Table, "rows" | "order"> & { readonly origin: Origin }>();

function originOf({ rows, order, index }: Table): Origin {
  const noted = origins.get(index);
  if (!noted) return { base: baseOf(rows).id, rows: rows.id, order, index };
  return noted.rows === rows && noted.order === order ? noted.origin : { ...noted.origin, rows: null };
}

/** Notes that `table` has the labels of `model`, row for row. */
export function labelledLike(table: Table, model: Table): Table {
  if (baseOf(table.rows) === baseOf(model.rows)) return table;
  const index = [...table.index];
  origins.set(index, { rows: table.rows, order: table.order, origin: originOf(model) });
  return { ...table, index };
}

/** If one table was made on the other's index, or both on a third's: whether they still have the same labels row for row. */
export function sharedLabels(a: Table, b: Table): "all" | "some" | "none" {
  if (!origins.has(a.index) && !origins.has(b.index)) return "none";
  const [x, y] = [originOf(a), originOf(b)];
  if (x.base !== y.base || !sameNodes(exprsOf(x.index), exprsOf(y.index))) return "none";
  return x.rows !== null && x.rows === y.rows && sameOrder(x.order, y.order) ? "all" : "some";
}
