import { invalidArgument, PintailError, quote } from "../../errors.js";
import { getOption } from "../../options/options.js";
import {
  and,
  call,
  cases,
  cast,
  check,
  coalesce,
  compare,
  concatText,
  FALSE,
  int,
  isLiteral,
  isNull,
  minus,
  nanToNull,
  not,
  notNull,
  nullOf,
  or,
  plus,
  TRUE,
  when,
} from "../../plan/build.js";
import {
  commonType,
  DATETIME,
  type DType,
  dtypeName,
  FLOAT64,
  INT64,
  type IntType,
  intRange,
  isNumber,
  isNumeric,
  isTime,
  type PeriodType,
  STR,
  sameType,
} from "../../plan/dtype.js";
import { standardSpelling } from "../../plan/dtype-spellings.js";
import type { Expr } from "../../plan/expr.js";
import { parseDType } from "../../plan/parse-dtype.js";
import type { Plan } from "../../plan/relation.js";
import { describeField, type Field, getColumn, mapColumns, type Table } from "../../plan/table.js";
import { toCategory } from "../category/encode.js";
import { convert, fromMicros, narrowFloat, objectParts, plain, toMicros, tryCast } from "../convert.js";
import { includes, regexFirst, regexTest } from "../text/primitives.js";
import { instantsIn, readDatetimes } from "../time/parse-datetime.js";
import { parseTimedeltas } from "../time/parse-timedelta.js";
import { convertPeriods, ordinalOf, parsePeriods, startTime, toPeriods } from "../time/periods.js";
import { floorDiv, floorMod, toTicks, wholeMicros, withZone } from "../time/ticks.js";
import { localize, relocalize, wallClock } from "../time/zones.js";
import { asText } from "./as-text.js";
import { truthy } from "./operators.js";

// The conversions that users ask for. Each is first an attempt, which gives null where it fails.

interface Target {
  readonly dtype: DType;
  /** Spelt as one of pandas' nullable dtypes, such as "Int64" or "boolean", which keep gaps. */
  readonly keepsGaps: boolean;
  /** The nanoseconds in the unit that a time dtype names, as in "datetime64[s]". */
  readonly unit: bigint | null;
}

const UNITS = new Map([
  ["s", 1_000_000_000n],
  ["ms", 1_000_000n],
  ["us", 1000n],
  ["ns", 1n],
]);

function parseTarget(name: string | DType): Target {
  if (typeof name === "object" && name?.kind) return { dtype: name, keepsGaps: true, unit: null };
  const dtype = parseDType(name);
  const spelt = standardSpelling(name as string);
  return { dtype, keepsGaps: /^(U?Int|boolean)/.test(spelt), unit: UNITS.get(/\[(\w+)[,\]]/.exec(spelt)?.[1] ?? "") ?? null };
}

/** Whether the whole text, without the space around it, fits the pattern. */
export const isWritten = (x: Expr, pattern: string): Expr => regexTest(x, String.raw`^\s*(?:${pattern})\s*$`);

// What Python's int() reads. The engine alone would also take "1.5" and "0x1F".
const INTEGER = "[+-]?[0-9]+(_[0-9]+)*";

/** The engine reads the same fractions as Python's float(), and also "+-1". */
const readFraction = (x: Expr, dtype: DType): Expr => nanToNull(tryCast(when(not(includes(x, "+-")), x), dtype));

/** DuckDB refuses 5e-1 for a decimal that has no digit before its point, so that is tried again as 0.5e0. */
function readDecimal(x: Expr, dtype: DType & { kind: "decimal" }): Expr {
  if (dtype.precision > dtype.scale) return readFraction(x, dtype);
  const part = (group: number): Expr => regexFirst(x, String.raw`^\s*([+-]?)([0-9])\.?([0-9]*)[eE](-[0-9]{1,3})\s*$`, group);
  const shifted = concatText(part(1), "0.", part(2), part(3), "e", plus(tryCast(part(4), INT64), int(1)));
  return coalesce(readFraction(x, dtype), tryCast(shifted, dtype));
}

function toInteger(x: Expr, dtype: IntType): Expr | null {
  const from = x.dtype;
  if (from.kind === "bool") return cast(x, dtype);
  if (from.kind === "int") {
    const [[low, high], [least, most]] = [intRange(from), intRange(dtype)];
    return low >= least && high <= most ? cast(x, dtype) : tryCast(x, dtype);
  }
  if (isNumber(from)) return tryCast(call("cast_trunc", [x], from.kind === "decimal" ? { ...from, scale: 0 } : from), dtype);
  if (from.kind === "str") return when(isWritten(x, INTEGER), tryCast(x, dtype));
  if (from.kind === "period") return toInteger(ordinalOf(x), dtype);
  return from.kind === "datetime" || from.kind === "timedelta" ? toInteger(toTicks(x), dtype) : null;
}

function toFloat(x: Expr, dtype: DType): Expr | null {
  if (x.dtype.kind !== "str" && !isNumeric(x.dtype)) return null;
  const wide = x.dtype.kind === "str" ? readFraction(x, FLOAT64) : convert(x, FLOAT64);
  return sameType(dtype, FLOAT64) ? wide : narrowFloat(wide);
}

/** Cuts a time down to a unit that is coarser than the microsecond. */
function floorTo(time: Expr, unit: bigint | null): Expr {
  if (!unit || unit <= 1000n) return time;
  const micros = toMicros(time);
  return fromMicros(minus(micros, floorMod(micros, unit / 1000n)), time.dtype);
}

function toTime(x: Expr, { dtype, unit }: Target): Expr | null {
  const from = x.dtype;
  if (from.kind === "str") return floorTo(parseTime(x, dtype), unit);
  if (from.kind === "int" || from.kind === "float") {
    if (!unit) throw invalidArgument(`To read numbers as times, name their unit, as in "${dtype.kind}64[ms]".`);
    const count = toInteger(x, INT64 as IntType) as Expr;
    if (unit === 1n) return fromMicros(floorDiv(count, 1000), dtype);
    const most = 9_000_000_000_000_000_000n / (unit / 1000n);
    const inRange = when(and(compare("ge", count, int(-most)), compare("le", count, int(most))), count);
    return fromMicros(call("multiply", [inRange, int(unit / 1000n)], INT64), dtype);
  }
  if (dtype.kind !== "datetime") return from.kind === "timedelta" ? floorTo(x, unit) : null;
  if (from.kind === "period") return floorTo(relocalize(startTime(x), dtype.zone), unit);
  if (from.kind === "date") return dtype.zone === null ? convert(x, dtype) : null;
  if (from.kind !== "datetime" || (from.zone === null) !== (dtype.zone === null)) return null;
  return floorTo(withZone(unit === null || unit === 1n ? x : wholeMicros(x), dtype.zone), unit);
}

/** Text with an offset is that instant. In a dtype with a zone, other text is what the zone's clocks show. */
function parseTime(x: Expr, dtype: DType): Expr {
  if (dtype.kind !== "datetime") return parseTimedeltas(x, { errors: "coerce" });
  const reading = readDatetimes(x);
  const instant = instantsIn(reading, dtype.zone);
  if (dtype.zone === "UTC") return instant;
  const wall = when(isNull(reading.offset), reading.wall);
  if (dtype.zone === null) return wall;
  return when(notNull(reading.offset), instant, localize(wall, dtype.zone, { ambiguous: "NaT", nonexistent: "NaT" }));
}

function toDate(x: Expr, dtype: DType): Expr | null {
  if (x.dtype.kind === "str") return cast(parseTime(x, DATETIME), dtype);
  if (x.dtype.kind === "period") return cast(startTime(x), dtype);
  return x.dtype.kind === "datetime" ? cast(wholeMicros(wallClock(x)), dtype) : null;
}

function toPeriod(x: Expr, dtype: PeriodType): Expr | null {
  const { kind } = x.dtype;
  if (kind === "period") return convertPeriods(x, dtype, "end");
  return kind === "str" ? parsePeriods(x, dtype) : kind === "datetime" || kind === "date" ? toPeriods(x, dtype) : null;
}

/** Each kind of value in an `object` column is converted as a column of that kind would be. */
function fromObject(x: Expr, target: Target): Expr {
  const { dtype, unit } = target;
  const needsUnit = (dtype.kind === "datetime" || dtype.kind === "timedelta") && !unit;
  const branches = objectParts(x).flatMap(({ holds, value }): [Expr, Expr][] => {
    const converted = needsUnit && isNumber(value.dtype) ? null : attempt(value, target);
    return converted ? [[holds, converted]] : [];
  });
  return cases(branches, nullOf(dtype));
}

/** Null if the two dtypes have no conversion at all. */
function attempt(x: Expr, target: Target, rows?: Plan): Expr | null {
  const { dtype } = target;
  if (isLiteral(x, null)) return nullOf(dtype);
  if (sameType(x.dtype, dtype) && !target.unit) return x;
  if (x.dtype.kind === "object") return fromObject(x, target);
  switch (dtype.kind) {
    case "int":
      return toInteger(x, dtype);
    case "float":
      return toFloat(x, dtype);
    case "decimal":
      if (x.dtype.kind === "str") return readDecimal(x, dtype);
      return isNumeric(x.dtype) ? tryCast(x, dtype) : null;
    case "bool":
      return truthy(x);
    case "str":
      return asText(x, rows);
    case "binary":
      return x.dtype.kind === "str" ? call("cast_encode", [x], dtype) : null;
    case "date":
      return toDate(x, dtype);
    case "datetime":
    case "timedelta":
      return toTime(x, target);
    case "period":
      return toPeriod(x, dtype);
    case "object":
      return convert(x, dtype);
    default:
      // Inside a list, the engine would round or blank the items that do not fit, so lists only widen.
      return sameType(commonType(x.dtype, dtype), dtype) ? convert(x, dtype) : null;
  }
}

function attemptOn(column: Field, target: Target, rows?: Plan): Expr {
  const result = attempt(plain(column.expr), target, rows);
  if (result) return result;
  const zones = column.expr.dtype.kind === "datetime" && target.dtype.kind === "datetime";
  const names = `${describeField(column)} from ${dtypeName(column.expr.dtype)} to ${dtypeName(target.dtype)}`;
  throw new PintailError(
    "WRONG_DTYPE",
    `astype cannot convert ${names}.${zones ? " Use dt.tzLocalize to add or remove a time zone." : ""}`,
  );
}

function asCategory(column: Field, table: Table | undefined): Expr {
  if (!table) throw new PintailError("WRONG_DTYPE", 'Only a Series or a column of a frame can become a "category".');
  return toCategory(table, column.expr);
}

/** The column as another dtype, with null wherever a value cannot be converted. Gaps stay gaps. */
export function tryAstype(column: Field, dtype: string | DType, table?: Table): Expr {
  return dtype === "category" ? asCategory(column, table) : attemptOn(column, parseTarget(dtype), table?.rows);
}

/** Whether a value is text that stands for a missing one of `dtype`. */
export function spellsMissing(x: Expr, dtype: DType): Expr {
  const pattern = dtype.kind === "float" ? "(?i)[+-]?nan" : isTime(dtype) || dtype.kind === "period" ? "(?i)nat|nan|" : null;
  if (!pattern) return FALSE;
  if (x.dtype.kind === "object") return or(...objectParts(x).map(({ holds, value }) => and(holds, spellsMissing(value, dtype))));
  return x.dtype.kind === "str" ? isWritten(x, pattern) : FALSE;
}

/** `result`, which raises an error for each value of `x` that did not convert. `place` ends the message. */
function refuseUnconverted(x: Expr, result: Expr, target: Target, place: string): Expr {
  const [from, to] = [x.dtype.kind, target.dtype.kind];
  const canFail =
    result !== x &&
    result.nullable &&
    to !== "object" &&
    (to !== "str" || from === "binary") &&
    !(to === "float" && isNumeric(x.dtype));
  if (!canFail) return result;
  const failed = and(isNull(result), notNull(x), not(spellsMissing(when(isNull(result), x), target.dtype)));
  const shown = from === "object" ? fromObject(x, parseTarget(STR)) : x;
  return isNumber(x.dtype)
    ? check(result, failed, "OUT_OF_RANGE", "Cannot convert ", shown, `${place}: it is out of range.`)
    : check(result, failed, "INVALID_VALUE", 'Cannot convert "', shown, `"${place}.`);
}

/** `result`, which raises an error where the integer `target` cannot hold a missing value of `x`, or its fraction. */
function refuseLossyInteger(x: Expr, result: Expr, target: Target, place: string): Expr {
  const from = x.dtype.kind;
  if (!target.keepsGaps) {
    const advice = `. Fill or drop it first, or keep gaps with ${quote(dtypeName(target.dtype).replace(/^u?i/, (start) => start.toUpperCase()))}.`;
    return check(result, from === "bool" ? FALSE : isNull(x), "INVALID_VALUE", `Cannot convert a missing value${place}${advice}`);
  }
  const hasFraction = from === "float" ? compare("ne", x, call("cast_trunc", [x], x.dtype)) : FALSE;
  return check(result, hasFraction, "INVALID_VALUE", "Cannot convert ", x, `${place} without loss. Round it first.`);
}

/**
 * The column as another dtype, with pandas' results. A value that cannot be converted is an error when the query runs.
 * `table` is needed where the whole column decides: for categories, and for how times are written as text.
 */
export function astype(column: Field, dtype: string | DType, table?: Table): Expr {
  if (dtype === "category") return asCategory(column, table);
  const target = parseTarget(dtype);
  const x = plain(column.expr);
  const result = attemptOn(column, target, table?.rows);
  const [from, to] = [x.dtype.kind, target.dtype.kind];
  // NaN is true, while the gap in a boolean or mixed column is pandas' None.
  if (to === "bool") return target.keepsGaps ? result : coalesce(result, from === "bool" || from === "object" ? FALSE : TRUE);
  const place = ` in ${describeField(column)} to ${dtypeName(target.dtype)}`;
  const checked = refuseUnconverted(x, result, target, place);
  if (to !== "int" || from === "int" || typeof dtype !== "string" || !getOption("compute.eager_check")) return checked;
  return refuseLossyInteger(x, checked, target, place);
}

/** Every column as one dtype, or some columns each as its own. */
export function astypeColumns(table: Table, dtypes: string | readonly (readonly [unknown, unknown])[]): Table {
  if (typeof dtypes === "string") return mapColumns(table, (_, column) => astype(column, dtypes, table));
  const wanted = new Map(dtypes.map(([label, dtype]) => [getColumn(table, label).label, dtype]));
  return mapColumns(table, (expr, column) => {
    if (!wanted.has(column.label)) return expr;
    const dtype = wanted.get(column.label);
    if (typeof dtype !== "string") throw invalidArgument(`A dtype is a name such as "int64", not ${quote(dtype)}.`);
    return astype(column, dtype, table);
  });
}
