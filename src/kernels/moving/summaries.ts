import type { Stretch, Summary } from "./two-stacks.js";

// What a window remembers of its values for each statistic, and how two such summaries give the answer.
// Each loop is written out in full, so that it keeps its numbers in registers.

/** What rounding lost when `a + b` gave `sum`. */
function roundingOf(a: number, b: number, sum: number): number {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

/** The count, the sum, what the sum lost to rounding, and the value that all have or else NaN. */
export class SumSummary implements Summary {
  readonly width = 4;
  readonly #mean: boolean;

  constructor(name: "sum" | "mean") {
    this.#mean = name === "mean";
  }

  scan({ xs, first, step, count }: Stretch, out: Float64Array, start: number): void {
    let n = out[start];
    let sum = out[start + 1];
    let lost = out[start + 2];
    let common = out[start + 3];
    for (let i = 0, at = start + 4; i < count; i++, at += 4) {
      const x = xs[first + i * step];
      if (!Number.isNaN(x)) {
        lost += roundingOf(sum, x, sum + x);
        sum += x;
        common = n++ === 0 || common === x ? x : Number.NaN;
      }
      out[at] = n;
      out[at + 1] = sum;
      out[at + 2] = lost;
      out[at + 3] = common;
    }
  }

  answer(
    older: Float64Array,
    olderAt: Int32Array,
    newer: Float64Array,
    from: number,
    to: number,
    least: number,
    out: Float64Array,
  ): void {
    const mean = this.#mean;
    for (let move = from; move < to; move++) {
      const a = olderAt[move];
      const b = 4 * move + 4;
      const n = older[a] + newer[b];
      const rough = older[a + 1] + newer[b + 1];
      const lost = roundingOf(older[a + 1], newer[b + 1], rough) + older[a + 2] + newer[b + 2];
      const sum = Number.isNaN(lost) ? rough : rough + lost;
      const common = older[a] > 0 ? older[a + 3] : newer[b + 3];
      if (n < least) out[move] = Number.NaN;
      else if (!mean) out[move] = sum;
      // The mean of a constant is that constant, which dividing a rounded sum need not give.
      else out[move] = common === (newer[b] > 0 ? newer[b + 3] : common) ? common : sum / n;
    }
  }
}

/** The count, and the one value that the statistic picks. */
export class Picks implements Summary {
  readonly width = 2;
  /** 1 for the largest value, -1 for the smallest, and 0 for one that is picked by its place. */
  readonly #sign: number;
  readonly #wantsNewest: boolean;

  constructor(name: "min" | "max" | "first" | "last") {
    this.#sign = name === "max" ? 1 : name === "min" ? -1 : 0;
    this.#wantsNewest = name === "last";
  }

  scan({ xs, first, step, count }: Stretch, out: Float64Array, start: number): void {
    const sign = this.#sign;
    const takesEach = sign === 0 && this.#wantsNewest === step > 0;
    let n = out[start];
    let picked = out[start + 1];
    for (let i = 0, at = start + 2; i < count; i++, at += 2) {
      const x = xs[first + i * step];
      if (!Number.isNaN(x) && (n++ === 0 || takesEach || sign * x > sign * picked)) picked = x;
      out[at] = n;
      out[at + 1] = picked;
    }
  }

  answer(
    older: Float64Array,
    olderAt: Int32Array,
    newer: Float64Array,
    from: number,
    to: number,
    least: number,
    out: Float64Array,
  ): void {
    const sign = this.#sign;
    const wantsNewest = this.#wantsNewest;
    for (let move = from; move < to; move++) {
      const a = olderAt[move];
      const b = 2 * move + 2;
      const isNewer = older[a] === 0 || (newer[b] > 0 && (wantsNewest || sign * newer[b + 1] > sign * older[a + 1]));
      out[move] = older[a] + newer[b] < least ? Number.NaN : isNewer ? newer[b + 1] : older[a + 1];
    }
  }
}

/**
 * The count, the first value taken in, the mean's distance from that value, and the sum of the squared deviations.
 * Measuring from one of the window's own values keeps the digits of values that lie far from zero.
 */
export class VarianceSummary implements Summary {
  readonly width = 4;
  readonly #name: "var" | "std" | "sem";
  readonly #ddof: number;

  constructor(name: "var" | "std" | "sem", ddof: number) {
    this.#name = name;
    this.#ddof = ddof;
  }

  scan({ xs, first, step, count }: Stretch, out: Float64Array, start: number): void {
    let n = out[start];
    let anchor = out[start + 1];
    let mean = out[start + 2];
    let second = out[start + 3];
    for (let i = 0, at = start + 4; i < count; i++, at += 4) {
      const x = xs[first + i * step];
      if (!Number.isNaN(x)) {
        if (n++ === 0) anchor = x;
        const delta = x - anchor - mean;
        const share = delta * (1 / n);
        mean += share;
        second += delta * share * (n - 1);
      }
      out[at] = n;
      out[at + 1] = anchor;
      out[at + 2] = mean;
      out[at + 3] = second;
    }
  }

  answer(
    older: Float64Array,
    olderAt: Int32Array,
    newer: Float64Array,
    from: number,
    to: number,
    least: number,
    out: Float64Array,
  ): void {
    const ddof = this.#ddof;
    const isRoot = this.#name !== "var";
    const isError = this.#name === "sem";
    for (let move = from; move < to; move++) {
      const a = olderAt[move];
      const b = 4 * move + 4;
      const n = older[a] + newer[b];
      const weight = (older[a] * newer[b]) / n;
      const delta = weight > 0 ? newer[b + 1] - older[a + 1] + (newer[b + 2] - older[a + 2]) : 0;
      const variance = (older[a + 3] + newer[b + 3] + delta * delta * weight) / (isError ? n * (n - ddof) : n - ddof);
      out[move] = n < least || n <= ddof ? Number.NaN : isRoot ? Math.sqrt(variance) : variance;
    }
  }
}

// Below this variance pandas gives no skewness or kurtosis.
const LEAST_VARIANCE = 1e-14;

/** As `VarianceSummary`, and then the sums of the deviations' third and fourth powers. */
export class MomentSummary implements Summary {
  readonly width = 6;
  readonly #isSkew: boolean;

  constructor(name: "skew" | "kurt") {
    this.#isSkew = name === "skew";
  }

  scan({ xs, first, step, count }: Stretch, out: Float64Array, start: number): void {
    for (let i = 0, at = start + 6; i < count; i++, at += 6) {
      const x = xs[first + i * step];
      for (let j = at; j < at + 6; j++) out[j] = out[j - 6];
      if (Number.isNaN(x)) continue;
      const n = ++out[at];
      if (n === 1) out[at + 1] = x;
      const delta = x - out[at + 1] - out[at + 2];
      const share = delta / n;
      const square = delta * share * (n - 1);
      out[at + 5] += share * (share * (square * (n * n - 3 * n + 3) + 6 * out[at + 3]) - 4 * out[at + 4]);
      out[at + 4] += share * (square * (n - 2) - 3 * out[at + 3]);
      out[at + 3] += square;
      out[at + 2] += share;
    }
  }

  answer(
    older: Float64Array,
    olderAt: Int32Array,
    newer: Float64Array,
    from: number,
    to: number,
    least: number,
    out: Float64Array,
  ): void {
    for (let move = from; move < to; move++) {
      const a = olderAt[move];
      const b = 6 * move + 6;
      const p = older[a];
      const q = newer[b];
      const n = p + q;
      const delta = p * q > 0 ? newer[b + 1] - older[a + 1] + (newer[b + 2] - older[a + 2]) : 0;
      const share = delta / n;
      const between = delta * share * p * q;
      const variance = (older[a + 3] + newer[b + 3] + between) / n;
      if (n < least || n < (this.#isSkew ? 3 : 4) || !(variance === 0 || variance > LEAST_VARIANCE)) out[move] = Number.NaN;
      else if (variance === 0) out[move] = this.#isSkew ? 0 : -3;
      else if (this.#isSkew) {
        const third = older[a + 4] + newer[b + 4] + share * (between * (p - q) + 3 * (p * newer[b + 3] - q * older[a + 3]));
        out[move] = (Math.sqrt(n * (n - 1)) * (third / n)) / ((n - 2) * variance * Math.sqrt(variance));
      } else {
        const squares = between * (p * p - p * q + q * q) + 6 * (p * p * newer[b + 3] + q * q * older[a + 3]);
        const fourth = older[a + 5] + newer[b + 5] + share * (share * squares + 4 * (p * newer[b + 4] - q * older[a + 4]));
        out[move] = ((n - 1) * ((n + 1) * (fourth / n / (variance * variance)) - 3 * (n - 1))) / ((n - 2) * (n - 3));
      }
    }
  }
}

/** The count, each column's first value and mean as in `VarianceSummary`, and the sums of the deviations' products: xy, xx and yy. */
export class Comoments implements Summary {
  readonly width = 8;
  readonly #isCorrelation: boolean;
  readonly #ddof: number;

  constructor(name: "cov" | "corr", ddof: number) {
    this.#isCorrelation = name === "corr";
    this.#ddof = ddof;
  }

  scan({ xs, ys, first, pairOffset, step, count }: Stretch, out: Float64Array, start: number): void {
    for (let i = 0, at = start + 8; i < count; i++, at += 8) {
      const x = xs[first + i * step];
      const y = ys[first + i * step + pairOffset];
      for (let j = at; j < at + 8; j++) out[j] = out[j - 8];
      if (Number.isNaN(x)) continue;
      const n = ++out[at];
      if (n === 1) {
        out[at + 1] = x;
        out[at + 3] = y;
      }
      const dx = x - out[at + 1] - out[at + 2];
      const dy = y - out[at + 3] - out[at + 4];
      const weight = (n - 1) / n;
      out[at + 2] += dx / n;
      out[at + 4] += dy / n;
      out[at + 5] += dx * dy * weight;
      out[at + 6] += dx * dx * weight;
      out[at + 7] += dy * dy * weight;
    }
  }

  answer(
    older: Float64Array,
    olderAt: Int32Array,
    newer: Float64Array,
    from: number,
    to: number,
    least: number,
    out: Float64Array,
  ): void {
    for (let move = from; move < to; move++) {
      const a = olderAt[move];
      const b = 8 * move + 8;
      const n = older[a] + newer[b];
      const weight = (older[a] * newer[b]) / n;
      const dx = weight > 0 ? newer[b + 1] - older[a + 1] + (newer[b + 2] - older[a + 2]) : 0;
      const dy = weight > 0 ? newer[b + 3] - older[a + 3] + (newer[b + 4] - older[a + 4]) : 0;
      const xy = older[a + 5] + newer[b + 5] + dx * dy * weight;
      if (n < least || n <= this.#ddof) out[move] = Number.NaN;
      else if (!this.#isCorrelation) out[move] = xy / (n - this.#ddof);
      else {
        const xx = older[a + 6] + newer[b + 6] + dx * dx * weight;
        const yy = older[a + 7] + newer[b + 7] + dy * dy * weight;
        // One root rounds less than two, but the product can leave the range of a double.
        const product = xx * yy;
        const scale = product > 1e-300 && product < Infinity ? Math.sqrt(product) : Math.sqrt(xx) * Math.sqrt(yy);
        out[move] = scale > 0 ? Math.max(-1, Math.min(1, xy / scale)) : Number.NaN;
      }
    }
  }
}
