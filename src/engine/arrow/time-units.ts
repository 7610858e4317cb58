import { PintailError } from "../../errors.js";
import { isValid } from "../../plan/bitmap.js";
import { floorDivide } from "../../plan/object.js";

export const [MICROSECOND, NANOSECOND] = [2, 3];

/** Counts of one time unit as counts of another. Units are Arrow's: 0 for seconds up to 3 for nanoseconds. */
export function rescaled(counts: BigInt64Array, from: number, to: number, validity: Uint8Array | null): BigInt64Array {
  if (from === to) return counts;
  const factor = 1000n ** BigInt(Math.abs(to - from));
  if (from > to) return counts.map((count) => floorDivide(count, factor));
  const most = (2n ** 63n - 1n) / factor;
  return counts.map((count, row) => {
    if ((count > most || count < -most) && isValid(validity, row))
      throw new PintailError("OUT_OF_RANGE", "A time is too far from 1970 to be counted in 64 bits.");
    return count * factor;
  });
}
