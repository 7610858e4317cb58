import { aggregate, call, compare, countRows, int, isCall, isLiteral, isTrue, not } from "../../plan/build.js";
import { BOOL, type DType, INT64 } from "../../plan/dtype.js";
import type { Expr, Window } from "../../plan/expr.js";
import { isExpr } from "../../plan/graph.js";
import { isCheapToReread, scanLength } from "../../plan/long-scans.js";
import type { Scan } from "../../plan/relation.js";
import { filterRows, groupRows, scalarOf } from "../../plan/rows.js";
import { type Segment, segmentNodes } from "../scan-order.js";
import { type LookUp, withinBounds } from "./families.js";
import { endsEarly } from "./segments.js";

// `duplicated` asks whether a row is the first, the last or the only one of its group. A grouping finds the numbers of those
// rows, for keys of any dtype, and sets them in a string with a bit for each row of the scan.

/** The engine's limit. */
const MOST_BITS = 1_000_000_000;
/** The string never leaves the engine, which has a type of its own for it. */
const BITS: DType = { kind: "binary" };

interface Picked {
  readonly window: Window;
  readonly row: "first" | "last" | "only";
  /** The test is true in all other rows. */
  readonly negated: boolean;
}

function pickedBy(test: Expr, scan: Scan): Picked | null {
  if (test.kind !== "call" || test.args.length !== 2 || !isLiteral(test.args[1], 1n)) return null;
  const [window] = test.args;
  if (window.kind !== "window" || window.frame || !window.partitionBy.length) return null;
  const negated = isCall(test, "ne") || isCall(test, "gt");
  if (!negated && test.fn !== "eq" && test.fn !== "le") return null;
  const [key] = window.orderBy;
  if (window.fn === "count_rows" && !key) return { window, row: "only", negated };
  return window.fn === "row_number" && key?.expr === scan.position
    ? { window, row: key.descending ? "last" : "first", negated }
    : null;
}

function bitsOf({ window, row }: Picked, scan: Scan): Expr {
  const number = aggregate(row === "last" ? "max" : "min", [scan.rowNumber], INT64);
  const { rows, values } = groupRows(window.rows, window.partitionBy, [number, countRows()]);
  const picked = row === "only" ? filterRows(rows, compare("eq", values[1], int(1))) : rows;
  return scalarOf(picked, aggregate("bits_of", [int(scanLength(scan) - 1), values[0]], BITS));
}

export function lookUpFirstRows(segment: Segment, scan: Scan): LookUp[] {
  if (scanLength(scan) >= MOST_BITS || endsEarly(segment)) return [];
  return segmentNodes(segment).flatMap((member): LookUp[] => {
    const picked = isExpr(member) && pickedBy(member, scan);
    if (!picked || !isCheapToReread(picked.window.rows, picked.window.partitionBy)) return [];
    const item = (bits: Expr, slot: Expr): Expr => {
      // With no row to pick, there is no string.
      const isSet = isTrue(call("bits_have", [bits, slot], BOOL, { nullable: true }));
      return withinBounds(picked.negated ? not(isSet) : isSet, slot, call("bits_length", [bits], INT64));
    };
    return [{ member: member as Expr, dtype: BOOL, values: bitsOf(picked, scan), slot: scan.rowNumber, item }];
  });
}
