// Moments by exact integer arithmetic. Only the last division and root round.

const SCALE = 2 ** 120;

/** Exact for every float whose last digit is above 2^-120. */
const scaled = (x: number): bigint => BigInt(x * SCALE);

function ratio(a: bigint, b: bigint): number {
  if (a === 0n) return 0;
  const shift = 80 - (a.toString(16).length - b.toString(16).length) * 4;
  return Number(shift >= 0 ? (a << BigInt(shift)) / b : a / (b << BigInt(-shift))) * 2 ** -shift;
}

const sum = (terms: bigint[]): bigint => terms.reduce((a, b) => a + b, 0n);

/** The distances from the mean, times the count and `SCALE`. */
function deviations(values: number[]): bigint[] {
  const whole = values.map(scaled);
  const total = sum(whole);
  return whole.map((x) => x * BigInt(whole.length) - total);
}

export interface ExactMoments {
  readonly var: number | null;
  readonly std: number | null;
  readonly sem: number | null;
  /** Null also for a constant, on which windows and whole columns differ. */
  readonly skew: number | null;
  readonly kurt: number | null;
}

export function exactMoments(values: number[]): ExactMoments {
  const n = values.length;
  if (n < 2) return { var: null, std: null, sem: null, skew: null, kurt: null };
  const distances = deviations(values);
  const [s2, s3, s4] = [2n, 3n, 4n].map((power) => sum(distances.map((d) => d ** power)));
  const variance = ratio(s2, BigInt(n * n * (n - 1)) * BigInt(SCALE) ** 2n);
  const skew = (): number => (Math.sign(Number(s3)) * Math.sqrt(ratio(s3 * s3, s2 ** 3n) * (n - 1)) * n) / (n - 2);
  const kurt = (): number => ((n - 1) * ((n + 1) * n * ratio(s4, s2 * s2) - 3 * (n - 1))) / ((n - 2) * (n - 3));
  return {
    var: variance,
    std: Math.sqrt(variance),
    sem: Math.sqrt(variance / n),
    skew: n >= 3 && s2 ? skew() : null,
    kurt: n >= 4 && s2 ? kurt() : null,
  };
}

/** `scale` is the product of the two deviations, against which the error of a covariance is measured. */
export function exactAssociation(xs: number[], ys: number[]): { cov: number | null; corr: number | null; scale: number } {
  const n = xs.length;
  if (n < 2) return { cov: null, corr: null, scale: 0 };
  const [a, b] = [deviations(xs), deviations(ys)];
  const dot = (u: bigint[], v: bigint[]): bigint => sum(u.map((x, i) => x * v[i]));
  const [ab, aa, bb] = [dot(a, b), dot(a, a), dot(b, b)];
  const unit = BigInt(n * n * (n - 1)) * BigInt(SCALE) ** 2n;
  return {
    cov: ratio(ab, unit),
    corr: aa && bb ? Math.sign(Number(ab)) * Math.sqrt(ratio(ab * ab, aa * bb)) : null,
    scale: Math.sqrt(ratio(aa, unit) * ratio(bb, unit)),
  };
}
