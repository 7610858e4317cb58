import { invalidArgument, PintailError, quote } from "../../errors.js";
import { flag, integer, oneOf } from "../../options/arguments.js";
import {
  aggregate,
  and,
  bool,
  cases,
  compare,
  countOf,
  float,
  int,
  listFrom,
  listItem,
  literal,
  minus,
  nullOf,
  plus,
  retype,
  when,
} from "../../plan/build.js";
import { type DType, FLOAT64, INT64, isNumeric, literalKey } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { isCheapToReread, LONG, scanLength } from "../../plan/long-scans.js";
import { groupRows } from "../../plan/rows.js";
import { describeField, type Field, field, seriesOn, type Table } from "../../plan/table.js";
import { comparePhysical, isMissing } from "../../plan/value.js";
import { physicalAt } from "../../plan/vector.js";
import type { Operand } from "../align/operand.js";
import { comparable, convert, literalFor, plain, toMicros, unify, wrongType } from "../convert.js";
import type { Fetch } from "../queries.js";
import { quantileLevel } from "../statistics/quantiles.js";
import { valuesAtPlaces } from "../statistics/ranked-values.js";
import { reduceQuantiles } from "../statistics/reductions.js";
import { type Closure, type Edge, intervalLabels } from "./intervals.js";
import { categoryType, itemType, knownItems, listFromOperand } from "./lists.js";

// cut and qcut. The edges are found first, so that each row takes only a few comparisons with constants.

export interface BinSettings {
  readonly right?: unknown;
  readonly labels?: Operand | false;
  readonly precision?: unknown;
  readonly includeLowest?: unknown;
  readonly duplicates?: unknown;
  readonly ordered?: unknown;
}

/** What is binned: numbers, or the microseconds of times of the dtype `time`. */
interface Measure {
  readonly x: Expr;
  readonly time: DType | null;
}

function measureOf(method: string, column: Field): Measure {
  const x = plain(column.expr);
  const { dtype } = x;
  if (dtype.kind === "timedelta") return { x: toMicros(x), time: dtype };
  if (dtype.kind === "datetime" || dtype.kind === "date")
    return { x: toMicros(x), time: { kind: "datetime", zone: dtype.kind === "datetime" ? dtype.zone : null } };
  if (!isNumeric(dtype)) throw wrongType(method, column);
  return { x: dtype.kind === "int" ? x : convert(x, dtype.kind === "bool" ? INT64 : FLOAT64), time: null };
}

/** How many of the ascending `edges` are below `x`, by a binary search with one step for each binary digit. */
export function edgesBelow(x: Expr, edges: Expr, count: number, below: "lt" | "le"): Expr {
  let found: Expr = int(0);
  for (let step = 2 ** Math.floor(Math.log2(count)); step >= 1; step /= 2) {
    const probe = listItem(edges, plus(found, int(step - 1)));
    found = when(compare(below, probe, x), plus(found, int(step)), found);
  }
  return found;
}

const MOST_EDGES_SPELT_OUT = 24;

/** The item of `outcomes` for the bin that holds `x`, or its number; null outside all bins, and where `x` is missing. */
function pickBin(given: Expr, edges: readonly Edge[], { right, includeLowest }: Closure, outcomes?: Expr): Expr {
  const whole = given.dtype.kind === "int" && typeof edges[0] === "bigint";
  const x = whole ? given : convert(given, FLOAT64);
  const bounds = edges.map((edge) => (whole ? literalFor(edge) : float(Number(edge))));
  const dtype = outcomes ? itemType(outcomes) : INT64;
  const known = outcomes ? knownItems(outcomes) : edges.map((_, i) => BigInt(i));
  if (known && edges.length <= MOST_EDGES_SPELT_OUT) {
    const test = (i: number): Expr => compare(right && !(includeLowest && i === 0) ? "le" : "lt", x, bounds[i]);
    return cases(
      bounds.map((_, i) => [test(i), literal(i ? known[i - 1] : null, dtype)]),
      nullOf(dtype),
    );
  }
  const list = unify(bounds);
  const below = edgesBelow(x, listFrom(list, list[0].dtype), edges.length, right ? "lt" : "le");
  const inside = and(compare("gt", below, int(0)), compare("lt", below, int(edges.length)));
  const lowest = and(bool(right && includeLowest && edges.length > 1), compare("eq", x, bounds[0]));
  const position = cases([
    [inside, minus(below, int(1))],
    [lowest, int(0)],
  ]);
  return outcomes ? listItem(outcomes, position) : position;
}

function givenLabels(labels: Operand, count: number): Expr {
  const list = listFromOperand("labels", labels);
  const known = knownItems(list);
  if (!known) throw invalidArgument("labels must be known at the call. Pass an array, as from await labels.toList().");
  if (known.includes(null)) throw invalidArgument("The label of a bin cannot be missing.");
  if (known.length !== count)
    throw invalidArgument(`There are ${count} bins but ${known.length} labels. Give one label fewer than edges.`);
  return list;
}

/** The labels themselves, or if they repeat, the different ones sorted. */
function categoriesAmong(labels: Expr, ordered: boolean): Expr {
  const known = knownItems(labels) ?? [];
  const distinct = [...new Map(known.map((label) => [literalKey(label), label])).values()];
  if (distinct.length === known.length) return labels;
  if (ordered) throw invalidArgument("Labels that repeat have no order. Pass { ordered: false }, or make them unique.");
  return literal(distinct.sort(comparePhysical), labels.dtype);
}

function bin(method: string, table: Table, { x, time }: Measure, given: readonly Edge[], settings: BinSettings): Table {
  const closure = {
    right: flag("right", settings.right ?? true),
    includeLowest: flag("includeLowest", settings.includeLowest ?? false),
  };
  const [precision, ordered] = [integer("precision", settings.precision ?? 3, 0), flag("ordered", settings.ordered ?? true)];
  const dropsRepeats = oneOf("duplicates", settings.duplicates ?? "raise", ["raise", "drop"]) === "drop";
  const { labels } = settings;
  if (!ordered && labels === undefined) throw invalidArgument("{ ordered: false } needs labels.");
  if (given.some((edge, i) => i > 0 && edge < given[i - 1])) throw invalidArgument(`The edges of ${method}'s bins must ascend.`);
  const edges = given.length === 2 ? given : [...new Set(given)];
  if (edges.length < given.length && !dropsRepeats) {
    const shown = time ? "" : ` ${quote(given)}`;
    throw new PintailError(
      "INVALID_VALUE",
      `The edges${shown} of ${method}'s bins repeat. Pass { duplicates: "drop" } to merge them.`,
    );
  }
  const result = (expr: Expr): Table => seriesOn(table, table.columns[0].label, expr);
  if (labels === false) return result(pickBin(x, edges, closure));
  const names = labels ? givenLabels(labels, edges.length - 1) : intervalLabels(edges, closure, precision, time);
  return result(retype(pickBin(x, edges, closure, names), categoryType(categoriesAmong(names, ordered), ordered)));
}

/** `cut` at the given edges. `floats`: they have a float dtype, which their labels show even if they are whole. */
export function cutAt(table: Table, values: readonly unknown[], floats: boolean, settings: BinSettings): Table {
  const measure = measureOf("cut", table.columns[0]);
  const { time } = measure;
  if (!values.length) throw invalidArgument("bins needs at least one edge.");
  const edges = values.map((value): Edge => {
    const edge = literalFor(value, time ?? undefined);
    if (edge.kind === "literal" && !isMissing(value) && comparable(edge.dtype, time ?? FLOAT64) && edge.dtype.kind !== "object")
      return typeof edge.value === "boolean" ? BigInt(edge.value) : (edge.value as Edge);
    throw invalidArgument(`${quote(value)} cannot be an edge of bins for ${describeField(table.columns[0])}.`);
  });
  return bin(
    "cut",
    table,
    measure,
    time || (!floats && edges.every((edge) => typeof edge === "bigint")) ? edges : edges.map(Number),
    settings,
  );
}

/** Expressions over aggregates of all rows. The first is null only if there are no values. */
async function fetchTotals(method: string, table: Table, totals: readonly Expr[], fetch: Fetch): Promise<number[]> {
  const { rows, values } = groupRows(table.rows, [], totals);
  const { vectors } = await fetch({ rows, order: [], outputs: values.map((expr) => ({ name: "value", expr })) });
  const found: Physical[] = vectors.map((vector) => physicalAt(vector, 0));
  if (found[0] === null)
    throw new PintailError(
      "INVALID_VALUE",
      `${method} cannot choose bins for ${describeField(table.columns[0])}, which has no values.`,
    );
  return found.map(Number);
}

/** NumPy's `linspace`, to the last digit. */
export function evenlySpaced(low: number, high: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, i) => (i === steps ? high : i * ((high - low) / steps) + low));
}

// The edges are written into the query.
const MOST_BINS = 100_000;

function binCount(name: string, value: unknown): number {
  if (integer(name, value, 1) > MOST_BINS) throw invalidArgument(`${name} must be at most ${MOST_BINS}, not ${value}.`);
  return value as number;
}

/** `cut` into bins of equal width, whose range is a thousandth wider than the values'. */
export async function cutEvenly(table: Table, bins: unknown, settings: BinSettings, fetch: Fetch): Promise<Table> {
  const count = binCount("bins", bins);
  const measure = measureOf("cut", table.columns[0]);
  const { x, time } = measure;
  const [least, most] = await fetchTotals("cut", table, [aggregate("min", [x], x.dtype), aggregate("max", [x], x.dtype)], fetch);
  if (!Number.isFinite(most - least))
    throw new PintailError(
      "INVALID_VALUE",
      `cut cannot make ${count} equal bins of ${describeField(table.columns[0])}, whose range is infinite. Pass their edges.`,
    );
  const margin = least < most ? 0 : time ? 1_000_000 : 0.001 * Math.abs(least) || 0.001;
  const [low, high] = [least - margin, most + margin];
  const edges = time
    ? evenlySpaced(0, high - low, count).map((offset) => low + Math.trunc(offset))
    : evenlySpaced(low, high, count);
  const slack = time ? Math.trunc((most - least) * 0.001) : (most - least) * 0.001;
  if (settings.right === false) edges[count] += slack;
  else edges[0] -= slack;
  return bin("cut", table, measure, time ? edges.map(BigInt) : edges, settings);
}

/** The next float above a positive one. */
function nextUp(value: number): number {
  return new Float64Array(new BigInt64Array(Float64Array.of(value).buffer).map((bits) => bits + 1n).buffer)[0];
}

function quantileLevels(q: unknown): number[] {
  if (Array.isArray(q) && q.length) return q.map((level) => quantileLevel("Each of q", level));
  const count = binCount("q", q);
  // A level that rounded down would move a value that lies on the edge into the next bin.
  return evenlySpaced(0, 1, count).map((level, i) => (level * count === i ? level : nextUp(level)));
}

// With more levels than this, most buckets of a histogram would hold one.
const MOST_LEVELS_SELECTED = 200;

/** The value at or below each level, then the value at or above each, and last the number of values. */
async function neighboursOf(table: Table, x: Expr, levels: readonly number[], fetch: Fetch): Promise<number[]> {
  if (scanLength(table.rows) >= LONG && levels.length <= MOST_LEVELS_SELECTED && isCheapToReread(table.rows, [x])) {
    const ends = (["min", "max"] as const).map((fn) => aggregate(fn, [x], x.dtype));
    const [low, high, count] = await fetchTotals("qcut", table, [...ends, countOf(x)], fetch);
    const places = [Math.floor, Math.ceil].flatMap((round) => levels.map((level) => round((count - 1) * level)));
    const found = await valuesAtPlaces(table.rows, x, { low, high, count }, places, fetch);
    if (found) return [...found, count];
  }
  const neighbours = (["lower", "higher"] as const).flatMap((side) => reduceQuantiles(field(null, x), levels, side));
  return fetchTotals("qcut", table, [...neighbours, countOf(x)], fetch);
}

/** `qcut`: bins between quantiles. */
export async function cutAtQuantiles(table: Table, q: unknown, settings: BinSettings, fetch: Fetch): Promise<Table> {
  const levels = quantileLevels(q);
  const measure = measureOf("qcut", table.columns[0]);
  const { x, time } = measure;
  const totals = await neighboursOf(table, x, levels, fetch);
  // Interpolated here in NumPy's steps: the last digit of an edge decides where the values on it go.
  const edges = levels.map((level, i) => {
    const [low, high, share] = [totals[i], totals[levels.length + i], ((totals[totals.length - 1] - 1) * level) % 1];
    return low === high ? low : share < 0.5 ? low + (high - low) * share : high - (high - low) * (1 - share);
  });
  if (edges.some(Number.isNaN))
    throw new PintailError(
      "INVALID_VALUE",
      `qcut cannot place an edge beside an infinite value of ${describeField(table.columns[0])}.`,
    );
  return bin("qcut", table, measure, time ? edges.map((edge) => BigInt(Math.trunc(edge))) : edges, {
    ...settings,
    includeLowest: true,
  });
}
