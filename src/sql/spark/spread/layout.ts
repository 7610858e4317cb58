import type { Reach } from "./reach.js";

// Joins buckets, which are short runs of rows in order, into ranges of about equal length. A range also holds copies of the
// neighbouring buckets that its windows reach into, and drops those rows again once the windows are computed.

/** A bucket that has rows. */
export interface Bucket {
  readonly id: number;
  readonly count: number;
  /** Its many rows all tie, and several tasks may share them. It is then a range by itself. */
  readonly crowded: boolean;
  /** The sort key of its first and last rows, negated if it descends. Known only where windows measure along it. */
  readonly keys: readonly [first: bigint, last: bigint] | null;
}

/** The first and the last of a run of buckets, by their places in the list. */
type Span = readonly [first: number, last: number];

export interface RowRange {
  /** The buckets whose results it gives. */
  readonly own: Span;
  /** Those and the copies. */
  readonly held: Span;
}

// Windows that reach far get fewer ranges, so that the copies stay within twice the rows, or this many more.
const CHEAP_COPIES = 100_000;

const rowsIn = (buckets: readonly Bucket[]): number => buckets.reduce((sum, { count }) => sum + count, 0);

function evenSpans(buckets: readonly Bucket[], count: number): Span[] {
  const length = rowsIn(buckets) / count;
  const spans: [number, number][] = [];
  let [offset, previous] = [0, Number.NaN];
  for (const [i, bucket] of buckets.entries()) {
    const part = bucket.crowded ? Number.NaN : Math.floor((offset + bucket.count / 2) / length);
    if (part === previous) spans[spans.length - 1][1] = i;
    else spans.push([i, i]);
    [offset, previous] = [offset + bucket.count, part];
  }
  return spans;
}

/** The furthest bucket that the rows of `own` reach, before them (side 0) or after them (side 1). */
function furthest(buckets: readonly Bucket[], own: Span, { rows, values }: Reach, side: 0 | 1): number {
  const step = side ? 1 : -1;
  const keyed = buckets.slice(own[0], own[1] + 1).filter(({ keys }) => keys);
  const edge = keyed.at(-side)?.keys?.[side];
  const isNear = ({ keys }: Bucket): boolean =>
    !!values && !!keys && edge !== undefined && (keys[1 - side] - edge) * BigInt(step) <= values[side];
  let place = own[side];
  for (let copied = 0; buckets[place + step] && (copied < rows[side] || isNear(buckets[place + step])); place += step)
    copied += buckets[place + step].count;
  return place;
}

/** About `count` ranges, in order. */
export function layOut(buckets: readonly Bucket[], count: number, reach: Reach): RowRange[] {
  const ranges = evenSpans(buckets, count).map(
    (own): RowRange => ({ own, held: [furthest(buckets, own, reach, 0), furthest(buckets, own, reach, 1)] }),
  );
  const held = ranges.reduce((sum, { held: [first, last] }) => sum + rowsIn(buckets.slice(first, last + 1)), 0);
  return held > 3 * rowsIn(buckets) + CHEAP_COPIES ? layOut(buckets, Math.ceil(count / 2), reach) : ranges;
}
