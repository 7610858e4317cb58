import { invalidArgument } from "../../errors.js";
import { check, compare, countRows, int, listItem, literal, over } from "../../plan/build.js";
import { listOf } from "../../plan/dtype.js";
import { rowNumber, sameOrder } from "../../plan/order.js";
import { joinRows, joinSides, scalarOf } from "../../plan/rows.js";
import { mapFields, mapTable, type Table } from "../../plan/table.js";
import { physicalAt } from "../../plan/vector.js";
import { knownLength, localValues } from "../construct/tables.js";

// A list of up to this many values is written into the query, which needs no join.
const LONGEST_INLINE_LIST = 256;

/** Puts the columns of `other` beside those of `table`, row by row in order. The lengths must be equal. */
export function alignByPosition(table: Table, other: Table): [Table, Table] {
  if (table.rows === other.rows && sameOrder(table.order, other.order)) return [table, { ...table, columns: other.columns }];
  const [have, given] = [knownLength(table), knownLength(other)];
  if (have !== null && given !== null && have !== given)
    throw invalidArgument(`The list has ${given} values, but there are ${have} rows.`);
  const rows = have === null ? over(countRows(), { rows: table.rows }) : int(have);
  const values = given === null ? scalarOf(other.rows, countRows()) : int(given);
  const position =
    have !== null && given !== null
      ? rowNumber(table)
      : check(
          rowNumber(table),
          compare("ne", rows, values),
          "INVALID_ARGUMENT",
          "The list has ",
          values,
          " values, but there are ",
          rows,
          " rows.",
        );

  const vectors = other.columns.map(({ expr }) =>
    given !== null && given <= LONGEST_INLINE_LIST ? localValues(other, expr) : null,
  );
  if (vectors.every((vector) => vector !== null)) {
    const lists = vectors.map((vector) =>
      literal(
        Array.from({ length: vector.length }, (_, row) => physicalAt(vector, row)),
        listOf(vector.dtype),
      ),
    );
    return [table, { ...table, columns: mapFields(other.columns, (_expr, _field, i) => listItem(lists[i], position)) }];
  }
  const [left, right] = joinSides("left", table.rows, other.rows);
  const on = compare("eq", left.carry(position), right.carry(rowNumber(other)));
  const [kept, columns] = [mapTable(table, left.carry), mapFields(other.columns, right.carry)];
  const joined = { ...kept, rows: joinRows("left", left, right, on) };
  return [joined, { ...joined, columns }];
}
