import {
  aggregate,
  call,
  cases,
  cast,
  coalesce,
  compare,
  concatText,
  FALSE,
  int,
  minus,
  not,
  text,
  when,
} from "../../plan/build.js";
import { BOOL, DATETIME, INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Plan } from "../../plan/relation.js";
import { scalarOf } from "../../plan/rows.js";
import { toMicros } from "../convert.js";

// Values as the text that Python prints.

const [SECOND, MINUTE, HOUR, DAY] = [1_000_000, 60_000_000, 3_600_000_000, 86_400_000_000];

const remainder = (count: Expr, unit: number): Expr => call("floor_mod", [count, int(unit)], INT64);
const quotient = (count: Expr, unit: number): Expr => call("int_floor_divide", [count, int(unit)], INT64);
const padded = (count: Expr, width: number): Expr => call("cast_zero_pad", [cast(count, STR), int(width)], STR);
const hasRemainder = (count: Expr, unit: number): Expr => compare("ne", remainder(count, unit), int(0));

/** pandas writes a column of times with only as much detail as some value in it needs. */
function inAnyRow(condition: Expr, rows: Plan | undefined): Expr {
  return rows ? scalarOf(rows, coalesce(aggregate("any", [condition], BOOL), FALSE)) : condition;
}

function clock(micros: Expr): Expr {
  const part = (above: number, unit: number): Expr => padded(quotient(remainder(micros, above), unit), 2);
  return concatText(part(DAY, HOUR), ":", part(HOUR, MINUTE), ":", part(MINUTE, SECOND));
}

function fraction(micros: Expr, rows?: Plan): Expr {
  const digits = (unit: number, width: number): Expr => concatText(".", padded(quotient(remainder(micros, SECOND), unit), width));
  if (!rows) return when(hasRemainder(micros, SECOND), digits(1, 6), text(""));
  return cases(
    [
      [inAnyRow(hasRemainder(micros, 1000), rows), digits(1, 6)],
      [inAnyRow(hasRemainder(micros, SECOND), rows), digits(1000, 3)],
    ],
    text(""),
  );
}

function datetimeText(x: Expr, zone: string | null, rows?: Plan): Expr {
  const wall = zone === null ? x : call("wall_clock", [x, text(zone)], DATETIME);
  const micros = toMicros(wall);
  const day = cast(cast(wall, { kind: "date" }), STR);
  if (zone === null) {
    const full = concatText(day, " ", clock(micros), fraction(micros, rows));
    return rows ? when(inAnyRow(hasRemainder(micros, DAY), rows), full, day) : full;
  }
  const offset = minus(micros, toMicros(x));
  const size = call("abs", [offset], INT64);
  const sign = when(compare("lt", offset, int(0)), text("-"), text("+"));
  return concatText(
    day,
    " ",
    clock(micros),
    fraction(micros),
    sign,
    padded(quotient(size, HOUR), 2),
    ":",
    padded(quotient(remainder(size, HOUR), MINUTE), 2),
  );
}

function timedeltaText(x: Expr, rows?: Plan): Expr {
  const micros = toMicros(x);
  const days = concatText(quotient(micros, DAY), " days");
  const full = concatText(days, when(compare("lt", micros, int(0)), text(" +"), text(" ")), clock(micros), fraction(micros));
  return rows ? when(inAnyRow(hasRemainder(micros, DAY), rows), full, days) : full;
}

/** Without `rows`, each time is written on its own, in full. A missing value stays missing. */
export function asText(x: Expr, rows?: Plan): Expr {
  const { dtype } = x;
  switch (dtype.kind) {
    case "bool":
      return cases([
        [x, text("True")],
        [not(x), text("False")],
      ]);
    case "float":
      return call("float_text", [x], STR);
    case "datetime":
      return datetimeText(x, dtype.zone, rows);
    case "timedelta":
      return timedeltaText(x, rows);
    case "binary":
      return call("cast_decode", [x], STR, { nullable: true });
    case "list":
    case "struct":
      return call("to_json", [x], STR);
    default:
      return cast(x, STR);
  }
}
