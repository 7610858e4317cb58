import { PintailError } from "../../errors.js";
import { integer } from "../../options/arguments.js";
import { check, compare, int, isNull, or } from "../../plan/build.js";
import { dtypeName, INT64 } from "../../plan/dtype.js";
import { sortKey } from "../../plan/order.js";
import { Carrier, repeatRows } from "../../plan/rows.js";
import { mapTable, type Table } from "../../plan/table.js";
import { attachOperands, type Operand } from "../align/operand.js";
import { knownLength, localArray } from "../construct/tables.js";
import { convert } from "../convert.js";

/** As in NumPy, counts are matched to rows by position, and a list of one stands for every row. */
function counts(repeats: Operand): Operand {
  if (repeats.kind === "value") return { kind: "value", value: integer("repeats", repeats.value, 0) };
  if (repeats.kind !== "list" && repeats.kind !== "series") return repeats;
  const only = knownLength(repeats.table) === 1 ? localArray(repeats.table, repeats.table.columns[0].expr) : null;
  return only ? counts({ kind: "value", value: only[0] }) : { kind: "list", table: repeats.table };
}

export function repeatEach(given: Table, repeats: Operand): Table {
  const { table, exprs } = attachOperands(given, [counts(repeats)]);
  const [count] = exprs;
  if (count.dtype.kind !== "int" && knownLength(table) !== 0)
    throw new PintailError("WRONG_DTYPE", `repeats must be integers, not of dtype ${dtypeName(count.dtype)}.`);
  const checked =
    count.kind === "literal"
      ? count
      : check(
          count,
          or(isNull(count), compare("lt", count, int(0))),
          "INVALID_VALUE",
          "repeats must be 0 or more, not ",
          count,
          ".",
        );
  const carrier = new Carrier(table.rows);
  const carried = mapTable(table, carrier.carry);
  const rows = repeatRows(carrier, convert(checked, INT64));
  return { ...carried, rows, order: [...carried.order, sortKey(rows.position)], uniqueIndex: false };
}
