import { PintailError } from "../errors.js";
import { type DType, type IntType, intRange } from "../plan/dtype.js";
import type { KernelSpec } from "../plan/kernel.js";
import { type Budget, groupState } from "./memory.js";
import { type ChunkColumn, type Step, WORD_RANGE } from "./step.js";

// Kernels whose whole state is a few numbers for each group: counts, running totals and extremes.
// A state of NaN is one that a missing value has ended, as it does without `skipna`.

type Spec<Name> = KernelSpec & { readonly name: Name };

export function rowNumbers({ low, high }: ChunkColumn, budget: Budget): Step {
  const counts = groupState(budget, 1);
  return {
    run({ length, start, groups, groupCount }) {
      const state = counts(groupCount);
      for (let row = 0; row < length; row++) low[row] = ++state[groups[row]];
      if (!high || start + length < WORD_RANGE) return;
      for (let row = 0; row < length; row++) [high[row], low[row]] = [Math.floor(low[row] / WORD_RANGE), low[row] % WORD_RANGE];
    },
  };
}

/** With `compensated`, it carries each addition's rounding error to the next, as pandas does within groups. */
export function floatSums({ skipna, compensated }: Spec<"cumsum">, xs: Float64Array, out: Float64Array, budget: Budget): Step {
  const totals = groupState(budget, 2);
  return {
    run({ length, groups, groupCount }) {
      const state = totals(groupCount);
      for (let row = 0; row < length; row++) {
        const at = 2 * groups[row];
        const x = xs[row];
        if (skipna && Number.isNaN(x)) {
          out[row] = x;
          continue;
        }
        if (!compensated) {
          out[row] = state[at] += x;
          continue;
        }
        const term = x - state[at + 1];
        const total = state[at] + term;
        const error = total - state[at] - term;
        state[at + 1] = Number.isFinite(error) ? error : 0;
        out[row] = state[at] = total;
      }
    },
  };
}

const intTypeOf = (dtype: DType): IntType => (dtype.kind === "int" ? dtype : { kind: "int", bits: 64, signed: true });

export function integerSums(
  { skipna, overflow }: Spec<"cumsum">,
  xs: ChunkColumn,
  out: ChunkColumn,
  dtype: DType,
  budget: Budget,
): Step {
  const totals = groupState(budget, 2);
  const least = intTypeOf(dtype).signed ? -WORD_RANGE / 2 : 0;
  const [lows, highs, outLows, outHighs] = [xs.low, xs.high as Float64Array, out.low, out.high as Float64Array];
  return {
    run({ length, groups, groupCount }) {
      const state = totals(groupCount);
      for (let row = 0; row < length; row++) {
        const at = 2 * groups[row];
        if (skipna && Number.isNaN(lows[row])) {
          outLows[row] = Number.NaN;
          continue;
        }
        const sum = state[at] + lows[row];
        const carry = +(sum >= WORD_RANGE);
        const high = state[at + 1] + highs[row] + carry;
        if (high < least || high >= least + WORD_RANGE) throw new PintailError("OUT_OF_RANGE", overflow);
        outLows[row] = state[at] = sum - carry * WORD_RANGE;
        outHighs[row] = state[at + 1] = high;
      }
    },
  };
}

export function floatProducts({ skipna }: Spec<"cumprod">, xs: Float64Array, out: Float64Array, budget: Budget): Step {
  const products = groupState(budget, 1, 1);
  return {
    run({ length, groups, groupCount }) {
      const state = products(groupCount);
      for (let row = 0; row < length; row++) {
        if (!(skipna && Number.isNaN(xs[row]))) out[row] = state[groups[row]] *= xs[row];
        else out[row] = Number.NaN;
      }
    },
  };
}

export function integerProducts(
  { skipna, overflow }: Spec<"cumprod">,
  xs: ChunkColumn,
  out: ChunkColumn,
  dtype: DType,
  budget: Budget,
): Step {
  // The low word is held less 1, so that a new group's product is 1.
  const products = groupState(budget, 2);
  const [least, most] = intRange(intTypeOf(dtype));
  const [lows, highs, outLows, outHighs] = [xs.low, xs.high as Float64Array, out.low, out.high as Float64Array];
  const whole = (high: number, low: number): bigint => (BigInt(high) << 32n) + BigInt(low);
  return {
    run({ length, groups, groupCount }) {
      const state = products(groupCount);
      for (let row = 0; row < length; row++) {
        const at = 2 * groups[row];
        const rough = (state[at + 1] * WORD_RANGE + (state[at] + 1)) * (highs[row] * WORD_RANGE + lows[row]);
        let high = Math.floor(rough / WORD_RANGE);
        let low = rough - high * WORD_RANGE;
        if (Math.abs(rough) > Number.MAX_SAFE_INTEGER) {
          const exact = whole(state[at + 1], state[at] + 1) * whole(highs[row], lows[row]);
          if (exact < least || exact > most) throw new PintailError("OUT_OF_RANGE", overflow);
          [high, low] = [Number(exact >> 32n), Number(BigInt.asUintN(32, exact))];
        }
        outLows[row] = low;
        outHighs[row] = high;
        if (skipna && Number.isNaN(lows[row])) continue;
        state[at] = low - 1;
        state[at + 1] = high;
      }
    },
  };
}

export function runningExtremes(
  { name, skipna }: Spec<"cummin" | "cummax">,
  xs: ChunkColumn,
  out: ChunkColumn,
  budget: Budget,
): Step {
  // A minimum is held negated, as a maximum.
  const sign = name === "cummax" ? 1 : -1;
  const extremes = groupState(budget, 2, -Infinity);
  const lows = xs.low;
  const outLows = out.low;
  const highs = xs.high ?? new Float64Array(lows.length);
  const outHighs = out.high ?? new Float64Array(lows.length);
  return {
    run({ length, groups, groupCount }) {
      const state = extremes(groupCount);
      for (let row = 0; row < length; row++) {
        const at = 2 * groups[row];
        const low = sign * lows[row];
        const high = sign * highs[row];
        if (Number.isNaN(low)) {
          if (!skipna) state[at] = state[at + 1] = low;
          outLows[row] = low;
          continue;
        }
        if (high > state[at + 1] || (high === state[at + 1] && low > state[at])) {
          state[at] = low;
          state[at + 1] = high;
        }
        outLows[row] = sign * state[at];
        outHighs[row] = sign * state[at + 1];
      }
    },
  };
}
