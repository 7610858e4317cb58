import { aggregate, call, cast, countRows, float, int, listItem, notNull } from "../../plan/build.js";
import { BOOL, type DType, FLOAT64, listOf } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { filterRows, groupRows } from "../../plan/rows.js";
import { physicalAt } from "../../plan/vector.js";
import type { Fetch } from "../queries.js";
import { floats } from "./moments.js";

// The values at a few places of a long column's ascending order, without sorting the column. A histogram tells which
// buckets hold those places, and only their values are sorted.

const BUCKETS = 8000;
const BUCKET: DType = { kind: "int", bits: 16, signed: true };
/** Outliers can crowd the wanted values into a few buckets. A new histogram of only that stretch spreads them out. */
const MOST_HISTOGRAMS = 3;
const FEW_ENOUGH = 1 / 16;

/** The least and greatest of `count` present values. */
export interface ValueRange {
  readonly low: number;
  readonly high: number;
  readonly count: number;
}

interface Bucket {
  readonly number: number;
  /** How many values are in lower buckets, and how many in this one. */
  readonly before: number;
  readonly size: number;
}

/** A number that never falls as `x` rises. */
function bucketOf(x: Expr, low: number, high: number, hasOutliers: boolean): Expr {
  const place = floats.mul(floats.sub(cast(x, FLOAT64), float(low)), float(BUCKETS / (high - low)));
  const bounded = (fn: "least" | "greatest", value: Expr, bound: number): Expr => call(fn, [value, float(bound)], FLOAT64);
  return call("time_round", [hasOutliers ? bounded("least", bounded("greatest", place, -1), BUCKETS + 1) : place], BUCKET);
}

async function histogram(input: Plan, bucket: Expr, fetch: Fetch): Promise<Bucket[]> {
  const { rows, keys, values } = groupRows(input, [bucket], [countRows()]);
  const outputs = [...keys, ...values].map((expr) => ({ name: "value", expr }));
  const { length, vectors } = await fetch({ rows, order: [sortKey(keys[0])], outputs });
  let total = 0;
  return Array.from({ length }, (_, row) => {
    const [number, size] = vectors.map((vector) => Number(physicalAt(vector, row)));
    total += size;
    return { number, before: total - size, size };
  });
}

const sizeOf = (buckets: readonly Bucket[]): number => buckets.reduce((sum, { size }) => sum + size, 0);

/** `homes` has the bucket of each place. Null if the buckets no longer hold what the histogram found. */
async function sortBuckets(
  input: Plan,
  x: Expr,
  bucket: Expr,
  places: readonly number[],
  homes: readonly Bucket[],
  fetch: Fetch,
): Promise<number[] | null> {
  const wanted = [...new Set(homes)];
  const inWanted = call("in", [bucket, ...wanted.map(({ number }) => int(number))], BOOL);
  const sorted = aggregate("sorted_values", [x], listOf(x.dtype));
  const picks = places.map((place, i) => {
    const skipped = homes[i].before - sizeOf(wanted.filter(({ number }) => number < homes[i].number));
    return listItem(sorted, int(place - skipped));
  });
  const { rows, values } = groupRows(filterRows(input, inWanted), [], [countRows(), ...picks]);
  const { vectors } = await fetch({ rows, order: [], outputs: values.map((expr) => ({ name: "value", expr })) });
  const [count, ...found] = vectors.map((vector) => Number(physicalAt(vector, 0)));
  return count === sizeOf(wanted) ? found : null;
}

const canDivide = (low: number, high: number): boolean => Number.isFinite(high - low) && Number.isFinite(BUCKETS / (high - low));

/** The numbers at these places, from 0, among the present values of `x`. Null if they must be found by a sort after all. */
export async function valuesAtPlaces(
  rows: Plan,
  x: Expr,
  extent: ValueRange,
  places: readonly number[],
  fetch: Fetch,
): Promise<number[] | null> {
  const inner = places.filter((place) => place > 0 && place < extent.count - 1);
  const withEnds = (found: readonly number[]): number[] =>
    places.map((place) => found[inner.indexOf(place)] ?? (place ? extent.high : extent.low));
  if (!inner.length) return withEnds([]);
  const present = filterRows(rows, notNull(x));
  let { low, high } = extent;
  for (let round = 1; canDivide(low, high); round++) {
    const bucket = bucketOf(x, low, high, round > 1);
    const buckets = await histogram(present, bucket, fetch);
    if (sizeOf(buckets) !== extent.count) return null;
    const homes = inner.map((place) => buckets.find(({ before, size }) => place < before + size) as Bucket);
    const numbers = homes.map(({ number }) => number);
    const [from, to] = [Math.min(...numbers) - 1, Math.max(...numbers) + 1];
    const isCrowded = sizeOf([...new Set(homes)]) > extent.count * FEW_ENOUGH && to - from < BUCKETS / 8;
    if (!isCrowded || round === MOST_HISTOGRAMS) {
      const found = await sortBuckets(present, x, bucket, inner, homes, fetch);
      return found && withEnds(found);
    }
    [low, high] = [from, to].map((number) => low + ((high - low) / BUCKETS) * number);
  }
  return null;
}
