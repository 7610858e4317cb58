import {
  aggregate,
  and,
  call,
  cast,
  compare,
  countOf,
  countRows,
  float,
  int,
  listFrom,
  listItem,
  literal,
  notNull,
  times,
  when,
} from "../../plan/build.js";
import { BOOL, FLOAT64, INT64, listOf } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { scanLength } from "../../plan/long-scans.js";
import { baseOf, type Plan, type Scan } from "../../plan/relation.js";
import { filterRows, groupRows, sliceRows } from "../../plan/rows.js";
import { physicalAt } from "../../plan/vector.js";
import type { Probe } from "./probe.js";
import { totalsOf } from "./totals.js";

// The values at some ranks of a long column, in two parallel passes. The first counts the values in buckets of one width, which
// tells each rank's bucket and its place there. The second searches only those buckets. A sample chooses the width, which
// affects the speed alone.

const SAMPLE_SIZE = 2048;
const BUCKETS_BETWEEN_QUARTILES = 256;
const MOST_BUCKETS = 16_384;

export interface Sample {
  /** About how many values the whole column has. */
  readonly length: number;
  /** Whether its different values seem to be few. */
  readonly repeats: boolean;
  /** Its least value, quartiles and greatest value. */
  readonly marks: readonly number[];
}

/** One sample serves all the columns, which are integers or doubles. `rows` are a filter of a scan. */
export async function sampleColumns(rows: Plan, columns: readonly Expr[], probe: Probe): Promise<Sample[]> {
  const step = 2 ** Math.floor(Math.log2(scanLength(rows) / SAMPLE_SIZE));
  const drawn = call("is_drawn", [(baseOf(rows) as Scan).position, int(step - 1)], BOOL);
  const levels = literal([0, 0.25, 0.75, 1], listOf(FLOAT64));
  const asked = columns.flatMap((x) => [
    countOf(x),
    aggregate("count_distinct", [x], INT64),
    aggregate("ranked_values", [levels, x], listOf(x.dtype)),
  ]);
  const answers = await totalsOf(filterRows(rows, drawn), asked, probe);
  return columns.map((_, i) => ({
    length: Number(answers[3 * i]) * step,
    repeats: Number(answers[3 * i + 1]) < Number(answers[3 * i]) / 8,
    marks: ((answers[3 * i + 2] ?? []) as Physical[]).map(Number),
  }));
}

/** A bucket's number: `x` itself, or an integer that never falls as `x` rises. It is null for a value that is too far out, such as an infinity. */
function bucketOf(x: Expr, { repeats, marks: [least, lower, upper, greatest] }: Sample): Expr {
  if (repeats || (x.dtype.kind === "int" && greatest - least <= MOST_BUCKETS)) return x;
  const width = Math.max((upper - lower) / BUCKETS_BETWEEN_QUARTILES, (greatest - least) / MOST_BUCKETS) || 1;
  return call("try_cast", [times(cast(x, FLOAT64), float(1 / width))], INT64, { nullable: true });
}

/** A bit for each remainder by 64 turns most rows away, at a fraction of the cost of the search of the list. */
function isAmong(key: Expr, numbers: readonly bigint[]): Expr {
  const bits = int(
    BigInt.asIntN(
      64,
      numbers.reduce((all, number) => all | (1n << (number & 63n)), 0n),
    ),
  );
  const own = call("shifted_right", [bits, call("bit_and", [key, int(63)], INT64)], INT64);
  const mayBe = compare("eq", call("bit_and", [own, int(1)], INT64), int(1));
  return and(mayBe, call("is_listed", [listFrom(numbers.map(int), INT64), key], BOOL));
}

interface Bucket {
  readonly number: number | bigint;
  /** The rank of its least value, and how many it has. */
  readonly start: number;
  readonly size: number;
}

/** A column's values, counted in buckets. */
export class Histogram {
  readonly length: number;
  readonly #rows: Plan;
  readonly #x: Expr;
  readonly #key: Expr;
  readonly #buckets: Bucket[] = [];

  private constructor(rows: Plan, x: Expr, key: Expr, counts: readonly (readonly [number | bigint, number])[]) {
    [this.#rows, this.#x, this.#key] = [rows, x, key];
    let start = 0;
    for (const [number, size] of counts.toSorted(([a], [b]) => (a < b ? -1 : 1))) {
      this.#buckets.push({ number, start, size });
      start += size;
    }
    this.length = start;
  }

  /** Null if some value has no bucket, or the buckets are too many. */
  static async of(rows: Plan, x: Expr, sample: Sample, probe: Probe): Promise<Histogram | null> {
    const key = bucketOf(x, sample);
    const grouped = groupRows(filterRows(rows, notNull(x)), [key], [countRows()]);
    const outputs = [...grouped.keys, ...grouped.values].map((expr) => ({ name: "value", expr }));
    const most = 4 * MOST_BUCKETS;
    const { length, vectors } = await probe.fetch({ rows: sliceRows(grouped.rows, [], 0, most), order: [], outputs });
    const counts = Array.from(
      { length },
      (_, i) => [physicalAt(vectors[0], i) as number | bigint, Number(vectors[1].values[i])] as const,
    );
    return length < most && counts.every(([number]) => number !== null) ? new Histogram(rows, x, key, counts) : null;
  }

  /** The bucket of the value at a rank, from 0. */
  bucketAt(rank: number): Bucket {
    return this.#buckets.find(({ start, size }) => rank < start + size) as Bucket;
  }

  async valuesAt(ranks: readonly number[], probe: Probe): Promise<number[]> {
    const [x, key] = [this.#x, this.#key];
    const buckets = ranks.map((rank) => this.bucketAt(rank));
    if (key === x) return buckets.map(({ number }) => Number(number));
    const searched = [...new Set(buckets)];
    const ranksIn = (bucket: Bucket): number[] => ranks.filter((_, i) => buckets[i] === bucket);
    const lists = searched.map((bucket) => {
      const levels = ranksIn(bucket).map((rank) => (rank - bucket.start + 0.5) / bucket.size);
      const inside = when(compare("eq", key, int(bucket.number)), x);
      return aggregate("ranked_values", [literal(levels, listOf(FLOAT64)), inside], listOf(x.dtype));
    });
    const values = ranks.map((rank, i) => listItem(lists[searched.indexOf(buckets[i])], int(ranksIn(buckets[i]).indexOf(rank))));
    const numbers = searched.map(({ number }) => BigInt(number));
    const found = await totalsOf(filterRows(this.#rows, isAmong(key, numbers)), values, probe);
    return found.map((value) => Number(value ?? Number.NaN));
  }
}
