import type { Summary } from "./two-stacks.js";

// What a window remembers of its values for each statistic, and how two such summaries give the answer.

/** What rounding lost when `a + b` gave `sum`. */
function roundingOf(a: number, b: number, sum: number): number {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

/** The count, the sum, what the sum lost to rounding, and the value that all have or else NaN. */
export class Totals implements Summary {
  readonly width = 4;
  readonly #mean: boolean;

  constructor(name: "sum" | "mean") {
    this.#mean = name === "mean";
  }

  add(state: Float64Array, at: number, entry: Float64Array, from: number): void {
    const x = entry[from];
    const sum = state[at + 1] + x;
    state[at + 2] += roundingOf(state[at + 1], x, sum);
    state[at + 1] = sum;
    state[at + 3] = state[at]++ === 0 || state[at + 3] === x ? x : Number.NaN;
  }

  answer(older: Float64Array, a: number, newer: Float64Array, b: number, out: Float64Array, move: number): void {
    const count = older[a] + newer[b];
    const common = older[a] ? older[a + 3] : newer[b + 3];
    // The mean of a constant is that constant, which dividing a rounded sum need not give.
    if (this.#mean && common === (newer[b] ? newer[b + 3] : common)) {
      out[move] = common;
      return;
    }
    const rough = older[a + 1] + newer[b + 1];
    const lost = roundingOf(older[a + 1], newer[b + 1], rough) + older[a + 2] + newer[b + 2];
    const sum = Number.isNaN(lost) ? rough : rough + lost;
    out[move] = this.#mean ? sum / count : sum;
  }
}

/** The count, and the one value that the statistic picks. */
export class Picks implements Summary {
  readonly width = 2;
  readonly #name: "min" | "max" | "first" | "last";

  constructor(name: "min" | "max" | "first" | "last") {
    this.#name = name;
  }

  #pick(older: number, newer: number): number {
    if (this.#name === "max") return Math.max(older, newer);
    if (this.#name === "min") return Math.min(older, newer);
    return this.#name === "first" ? older : newer;
  }

  add(state: Float64Array, at: number, entry: Float64Array, from: number, older: boolean): void {
    const x = entry[from];
    state[at + 1] = state[at]++ === 0 ? x : older ? this.#pick(x, state[at + 1]) : this.#pick(state[at + 1], x);
  }

  answer(older: Float64Array, a: number, newer: Float64Array, b: number, out: Float64Array, move: number): void {
    out[move] = !older[a] ? newer[b + 1] : !newer[b] ? older[a + 1] : this.#pick(older[a + 1], newer[b + 1]);
  }
}

// Below this variance pandas gives no skewness or kurtosis.
const LEAST_VARIANCE = 1e-14;

/**
 * The count, the first value taken in, the mean's distance from that value, and the sums of the deviations' powers.
 * Measuring from one of the window's own values keeps the digits of values that lie far from zero.
 */
export class Moments implements Summary {
  readonly width: number;
  readonly #name: "var" | "std" | "sem" | "skew" | "kurt";
  readonly #ddof: number;

  constructor(name: "var" | "std" | "sem" | "skew" | "kurt", ddof: number) {
    this.#name = name;
    this.#ddof = ddof;
    this.width = name === "skew" || name === "kurt" ? 6 : 4;
  }

  add(state: Float64Array, at: number, entry: Float64Array, from: number): void {
    const n = ++state[at];
    if (n === 1) state[at + 1] = entry[from];
    const delta = entry[from] - state[at + 1] - state[at + 2];
    const share = delta / n;
    const square = delta * share * (n - 1);
    if (this.width > 4) {
      state[at + 5] += share * (share * (square * (n * n - 3 * n + 3) + 6 * state[at + 3]) - 4 * state[at + 4]);
      state[at + 4] += share * (square * (n - 2) - 3 * state[at + 3]);
    }
    state[at + 2] += share;
    state[at + 3] += square;
  }

  answer(older: Float64Array, a: number, newer: Float64Array, b: number, out: Float64Array, move: number): void {
    const p = older[a];
    const q = newer[b];
    const n = p + q;
    const delta = p && q ? newer[b + 1] - older[a + 1] + (newer[b + 2] - older[a + 2]) : 0;
    const share = delta / n;
    const between = delta * share * p * q;
    const second = older[a + 3] + newer[b + 3] + between;
    if (this.width === 4) {
      const variance = n > this.#ddof ? second / (n - this.#ddof) : Number.NaN;
      out[move] = this.#name === "var" ? variance : Math.sqrt(this.#name === "std" ? variance : variance / n);
      return;
    }
    const third = older[a + 4] + newer[b + 4] + share * (between * (p - q) + 3 * (p * newer[b + 3] - q * older[a + 3]));
    const squares = between * (p * p - p * q + q * q) + 6 * (p * p * newer[b + 3] + q * q * older[a + 3]);
    const fourth = older[a + 5] + newer[b + 5] + share * (share * squares + 4 * (p * newer[b + 4] - q * older[a + 4]));
    out[move] = this.#name === "skew" ? skewness(n, second / n, third / n) : kurtosis(n, second / n, fourth / n);
  }
}

function skewness(n: number, variance: number, third: number): number {
  if (n < 3 || !(variance === 0 || variance > LEAST_VARIANCE)) return Number.NaN;
  return variance && (Math.sqrt(n * (n - 1)) * third) / ((n - 2) * variance * Math.sqrt(variance));
}

function kurtosis(n: number, variance: number, fourth: number): number {
  if (n < 4 || !(variance === 0 || variance > LEAST_VARIANCE)) return Number.NaN;
  return variance ? ((n - 1) * ((n + 1) * (fourth / (variance * variance)) - 3 * (n - 1))) / ((n - 2) * (n - 3)) : -3;
}

/** The count, each column's first value and mean as in `Moments`, and the sums of the deviations' products: xy, xx and yy. */
export class Comoments implements Summary {
  readonly width = 8;
  readonly #correlation: boolean;
  readonly #ddof: number;

  constructor(name: "cov" | "corr", ddof: number) {
    this.#correlation = name === "corr";
    this.#ddof = ddof;
  }

  add(state: Float64Array, at: number, entry: Float64Array, from: number): void {
    const n = ++state[at];
    if (n === 1) {
      state[at + 1] = entry[from];
      state[at + 3] = entry[from + 1];
    }
    const dx = entry[from] - state[at + 1] - state[at + 2];
    const dy = entry[from + 1] - state[at + 3] - state[at + 4];
    const weight = (n - 1) / n;
    state[at + 2] += dx / n;
    state[at + 4] += dy / n;
    state[at + 5] += dx * dy * weight;
    state[at + 6] += dx * dx * weight;
    state[at + 7] += dy * dy * weight;
  }

  answer(older: Float64Array, a: number, newer: Float64Array, b: number, out: Float64Array, move: number): void {
    const n = older[a] + newer[b];
    const weight = (older[a] * newer[b]) / n;
    const dx = weight && newer[b + 1] - older[a + 1] + (newer[b + 2] - older[a + 2]);
    const dy = weight && newer[b + 3] - older[a + 3] + (newer[b + 4] - older[a + 4]);
    const xy = older[a + 5] + newer[b + 5] + dx * dy * weight;
    if (n <= this.#ddof) out[move] = Number.NaN;
    else if (!this.#correlation) out[move] = xy / (n - this.#ddof);
    else {
      const xx = older[a + 6] + newer[b + 6] + dx * dx * weight;
      const yy = older[a + 7] + newer[b + 7] + dy * dy * weight;
      out[move] = xx > 0 && yy > 0 ? Math.max(-1, Math.min(1, xy / (Math.sqrt(xx) * Math.sqrt(yy)))) : Number.NaN;
    }
  }
}
