import { quote } from "../../errors.js";
import { BOOL, type DType, FLOAT64, INT64, STR } from "../../plan/dtype.js";
import { badFile, showPath, warn } from "../file-errors.js";
import type { Spelling } from "../read/options.js";
import { KIND } from "../text/kinds.js";

// Which of the point and the comma is the decimal mark, where the options leave that to the file.

export type Marks = Pick<Spelling, "decimal" | "thousands">;

/** What the separator suggests: a spreadsheet uses semicolons exactly where the comma is the decimal mark. */
export type DecimalCommas = "likely" | "possible" | "unlikely";

export function decimalCommasBeside(sep: string | RegExp): DecimalCommas {
  return sep === ";" ? "likely" : sep === "\t" ? "possible" : "unlikely";
}

const INTEGERS = KIND.integer | KIND.long;
export const FLOATS = INTEGERS | KIND.pointAndThree | KIND.exponent | KIND.float;
const COMMAS = KIND.commaAndThree | KIND.decimalComma | KIND.pointsAndComma;
const EUROPEAN = INTEGERS | KIND.pointAndThree | KIND.exponent | COMMAS;
const GROUPED = FLOATS | KIND.commaAndThree | KIND.commaGroups | KIND.commasAndPoint;

export const only = (kinds: number, allowed: number): boolean => (kinds & ~allowed) === 0;

/** `present` holds the kinds of each column's cells, missing ones aside. */
export function numberMarks(
  path: string,
  present: ReadonlyMap<string, number>,
  given: Marks,
  commas: DecimalCommas,
): (label: string) => Marks {
  const seen = [...present.values()].reduce(
    (all, kinds) => (only(kinds, EUROPEAN) || only(kinds, GROUPED) ? all | kinds : all),
    0,
  );
  const european = commas !== "unlikely" && !(seen & (KIND.float | KIND.commasAndPoint | KIND.commaGroups));
  const advice = 'Pass { decimal: "," } or { thousands: "," }, or a dtype of "str".';
  return (label) => {
    const kinds = present.get(label) ?? 0;
    const ambiguous = (example: string, options: string): Error =>
      badFile(path, `has numbers like ${example} in column ${quote(label)}, which may be fractions or thousands. ${options}`);
    if (only(kinds, INTEGERS)) return given;
    if (european && seen & (KIND.decimalComma | KIND.pointsAndComma) && only(kinds, EUROPEAN)) {
      if (!(kinds & (KIND.pointAndThree | KIND.pointsAndComma))) return { decimal: ",", thousands: " " };
      // No column has two decimal marks, so beside its own decimal commas a point groups thousands.
      if (seen & KIND.pointsAndComma || kinds & KIND.decimalComma) return { decimal: ",", thousands: ". " };
      throw ambiguous("1.234", 'Pass { decimal: ",", thousands: "." } or { decimal: "." }.');
    }
    if (european && commas === "likely" && kinds & KIND.pointAndThree && only(kinds, FLOATS))
      warn(
        `Column ${quote(label)} of ${showPath(path)} has numbers like 1.234, read as fractions. Pass { thousands: "." } if they are whole, or { decimal: "." }.`,
      );
    if (only(kinds, FLOATS) || !(only(kinds, EUROPEAN) || only(kinds, GROUPED))) return given;
    if (kinds & KIND.commasAndPoint) return { decimal: ".", thousands: "," };
    if (european && commas === "likely") throw ambiguous("1,234", advice);
    warn(`Column ${quote(label)} of ${showPath(path)} stays text, though it may hold numbers with commas. ${advice}`);
    return given;
  };
}

/** The dtype for cells of these kinds. Null for integers that may not fit 64 bits. */
export function inferredType(kinds: number, { decimal, thousands }: Marks): DType | null {
  if (kinds === 0) return FLOAT64;
  if (only(kinds, INTEGERS)) return kinds & KIND.long ? null : INT64;
  if (decimal === "," && only(kinds, EUROPEAN)) return kinds & (COMMAS | KIND.exponent) ? FLOAT64 : INT64;
  if (only(kinds, thousands === "," ? GROUPED : FLOATS)) return FLOAT64;
  return kinds === KIND.bool ? BOOL : STR;
}
