import type { RunOptions } from "../../engine/engine.js";
import { fetchBatch } from "../../engine/execute.js";
import { PintailError, quote } from "../../errors.js";
import {
  aggregate,
  and,
  call,
  cases,
  cast,
  compare,
  FALSE,
  float,
  isNull,
  notNull,
  nullOf,
  or,
  retype,
  TRUE,
  times,
  when,
} from "../../plan/build.js";
import { type DType, dtypeName, FLOAT64, INT64, UINT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Plan } from "../../plan/relation.js";
import { filterRows, sliceRows } from "../../plan/rows.js";
import { convert, tryCast } from "../../verbs/convert.js";
import { tryAstype } from "../../verbs/elementwise/astype.js";
import { parseTimedeltas } from "../../verbs/time/parse-timedelta.js";
import { escapeRegExp } from "../csv/records.js";
import { fetchAggregates } from "../fetch-aggregates.js";
import type { Spelling } from "../read/options.js";
import { byFormat, epochTimes, isEpochCount, readingsLike } from "./dates.js";
import { among, exampleOf, fits, replaced, trimmed } from "./expressions.js";
import { GROUPING_SPACES, TRUE_WORD } from "./kinds.js";

// From columns of text to the dtypes that the user asked for. Every value is tried before the reader returns.

/** A column that is to be converted. */
export interface ColumnConversion {
  readonly label: string;
  /** Its text, null where it is missing. */
  readonly cells: Expr;
  /** Each gives null where it fails. The first that never does is taken. */
  readonly readings: readonly Expr[];
  /** Finishes "… is not", or is null to leave the column as text when no reading fits. */
  readonly expected: string | null;
  /** Two readings that both fit must also agree. */
  readonly exclusive?: boolean;
}

/** A number's text as the engine spells it. Each character of `thousands` is dropped. */
export function plainNumber(x: Expr, { decimal, thousands }: Pick<Spelling, "decimal" | "thousands">): Expr {
  const marks = thousands && [...thousands].map((mark) => (mark === " " ? GROUPING_SPACES : escapeRegExp(mark))).join("|");
  const bare = marks ? replaced(x, marks, "") : x;
  return decimal === undefined || decimal === "." ? bare : replaced(bare, escapeRegExp(decimal), ".");
}

export function booleans(x: Expr, { trueValues, falseValues }: Pick<Spelling, "trueValues" | "falseValues">): Expr {
  const spelt = (pattern: string, values: readonly string[]): Expr =>
    or(fits(x, pattern), values.length ? among(x, values) : FALSE);
  return cases([
    [spelt(`${TRUE_WORD}|1|1\\.0`, trueValues), TRUE],
    [spelt("(?i)false|0|0\\.0", falseValues), FALSE],
  ]);
}

/** Integers of 19 digits or more: the first dtype that holds them all exactly, else text. */
export function longIntegers(label: string, cells: Expr, digits = cells): ColumnConversion {
  return { label, cells, readings: [tryCast(digits, INT64), tryCast(digits, UINT64)], expected: null };
}

async function firstValue(rows: Plan, cells: Expr, run: RunOptions): Promise<string | undefined> {
  const first = sliceRows(filterRows(rows, notNull(cells)), [], 0, 1, "any");
  const { vectors, length } = await fetchBatch({ rows: first, order: [], outputs: [{ name: "value", expr: cells }] }, run);
  return length ? (vectors[0].values[0] as string) : undefined;
}

export interface DateRequest {
  readonly format: string | undefined;
  readonly dayfirst: boolean | undefined;
  /** Numbers count from 1970, as in JSON. */
  readonly epoch?: boolean;
  /** A column that holds no dates stays as it is. */
  readonly optional?: boolean;
}

/** pandas' rule: the coarsest unit that gives a year before 2263. */
const epochUnit = (largest: number): number => [1, 1e3, 1e6].find((unit) => largest < 9.2e9 * unit) ?? 1e9;

export async function toDates(
  label: string,
  cells: Expr,
  rows: Plan,
  request: DateRequest,
  run: RunOptions,
): Promise<ColumnConversion> {
  const { format, dayfirst, optional } = request;
  const example = (await firstValue(rows, cells, run)) ?? "1970-01-01";
  if (format !== undefined)
    return {
      label,
      cells,
      readings: [byFormat(cells, format, example, dayfirst)],
      expected: `a date in the format ${quote(format)}.`,
    };
  if (request.epoch && isEpochCount(example)) {
    const [largest] = await fetchAggregates(
      rows,
      [aggregate("max", [call("abs", [tryCast(cells, FLOAT64)], FLOAT64)], FLOAT64)],
      run,
    );
    return { label, cells, readings: [epochTimes(cells, epochUnit(largest as number))], expected: "a count of time since 1970." };
  }
  const readings = readingsLike(example, cells);
  const advice = /^\d{5}(\.\d+)?$/.test(example)
    ? `For a spreadsheet's serial numbers, use toDatetime with { unit: "D", origin: "1899-12-30" }.`
    : "Pass dateFormat, or naValues if it means a missing one.";
  const like = readings.length ? `a date written like ${quote(example)}` : "a date in a known format";
  return {
    label,
    cells,
    readings: dayfirst === false ? readings.toReversed() : readings,
    expected: optional && !readings.length ? null : `${like}. ${advice}`,
    exclusive: dayfirst === undefined && readings.length > 1,
  };
}

function readingAs(label: string, cells: Expr, dtype: DType, spelling: Spelling): Expr {
  const number = trimmed(plainNumber(cells, spelling));
  switch (dtype.kind) {
    case "int":
      return when(fits(number, "[-+]?\\d+(?:\\.0*)?|[-+]?\\d(?:\\.0*)?[eE]\\+?\\d+"), tryCast(number, dtype));
    case "float":
    case "decimal":
      return tryAstype({ label, expr: number }, dtype);
    case "bool":
      return booleans(trimmed(cells), spelling);
    case "timedelta":
      return parseTimedeltas(cells, { errors: "coerce" });
    case "period":
    case "binary":
      return tryAstype({ label, expr: cells }, dtype);
    default:
      throw new PintailError(
        "WRONG_DTYPE",
        `Column ${quote(label)} cannot be read from text as ${dtypeName(dtype)}. Read it as str.`,
      );
  }
}

/** `cells` as the dtype that the `dtype` option names. */
export async function toDType(
  label: string,
  cells: Expr,
  rows: Plan,
  dtype: DType,
  spelling: Spelling,
  dates: DateRequest,
  run: RunOptions,
): Promise<ColumnConversion> {
  if (dtype.kind !== "datetime" && dtype.kind !== "date") {
    const expected = `a value of dtype ${dtypeName(dtype)}. Pass another dtype, or naValues if it means a missing one.`;
    const millis =
      dates.epoch && dtype.kind === "timedelta"
        ? [retype(tryCast(times(tryCast(cells, FLOAT64), float(1000)), INT64), dtype)]
        : [];
    return { label, cells, readings: [...millis, readingAs(label, cells, dtype, spelling)], expected };
  }
  if (dtype.kind === "datetime" && dtype.zone !== null && (await firstValue(rows, cells, run)) === undefined)
    return { label, cells, readings: [nullOf(dtype)], expected: "missing." };
  const found = await toDates(label, cells, rows, dates, run);
  const readings = found.readings.map((time) => {
    const hasOffset = time.dtype.kind === "datetime" && time.dtype.zone !== null;
    if (hasOffset === (dtype.kind === "datetime" && dtype.zone !== null))
      return dtype.kind === "date" ? cast(time, dtype) : convert(time, dtype);
    const advice = hasOffset
      ? 'has offsets from UTC. Read it as "datetime64[UTC]"'
      : "has no offsets. Read it with parseDates, then use dt.tzLocalize";
    throw new PintailError("WRONG_DTYPE", `Column ${quote(label)} cannot be read as ${dtypeName(dtype)}: it ${advice}.`);
  });
  return { ...found, readings };
}

/** Says where a value of a column is, as the start of a message. */
export type Locate = (label: string, value: string) => Promise<string>;

/**
 * Tries all the conversions on every row, in one pass, and gives the converted expression for each label. A column that must
 * stay text is left out.
 */
export async function applyConversions(
  rows: Plan,
  conversions: readonly ColumnConversion[],
  locate: Locate,
  run: RunOptions,
): Promise<Map<string, Expr>> {
  const probes = conversions.map(({ cells, readings, exclusive }) =>
    [
      ...(readings.length ? readings.map((reading) => and(notNull(cells), isNull(reading))) : [TRUE]),
      ...(exclusive ? [compare("ne", readings[0], readings[1])] : []),
    ].map((condition) => exampleOf(cells, condition)),
  );
  const found = (await fetchAggregates(rows, probes.flat(), run)) as (string | null)[];
  const converted = new Map<string, Expr>();
  for (const [i, { label, readings, expected, exclusive }] of conversions.entries()) {
    const misfits = found.splice(0, probes[i].length);
    const differing = exclusive ? misfits.pop() : null;
    const fail = async (value: string, problem: string): Promise<never> => {
      throw new PintailError(
        "INVALID_VALUE",
        `${await locate(label, value)}: ${quote(value)} in column ${quote(label)} ${problem}`,
      );
    };
    if (differing && misfits.every((misfit) => misfit === null))
      await fail(differing, "can be read with the day or the month first, like every date there. Pass dayfirst or dateFormat.");
    const reading = readings[misfits.indexOf(null)];
    if (reading) converted.set(label, reading);
    else if (expected !== null) await fail(misfits[0] as string, `is not ${expected}`);
  }
  return converted;
}
