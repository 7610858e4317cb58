import fc from "fast-check";
import * as pt from "pintail";
import { expect } from "vitest";
import { columns, frameOf } from "./frames.js";
import { property } from "./runs.js";

/** Numbers may become floats where they meet other numbers. All else must stay as it is. */
function plain(value: unknown): unknown {
  if (typeof value === "bigint" || typeof value === "number") return Number((Number(value) + 0).toPrecision(6));
  if (Array.isArray(value)) return value.map(plain);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, plain(item)]));
}

// A decimal of few digits, anywhere within its dtype: digits × 10^exponent.
const decimal = fc
  .tuple(fc.integer({ min: 1, max: 38 }), fc.nat(38), fc.integer({ min: -99_999, max: 99_999 }), fc.nat(38))
  .map(([precision, places, given, shift]) => {
    const [scale, digits] = [places % (precision + 1), given % 10 ** Math.min(precision, 5)];
    const exponent = (shift % Math.max(1, precision - 4)) - scale;
    return { dtype: `decimal(${precision},${scale})`, digits: BigInt(digits), exponent, scale };
  });

export function meetings(runs: number) {
  property("a product of decimals is exact, or does not fit its dtype", runs, fc.tuple(decimal, decimal), async ([a, b]) => {
    const frame = frameOf(
      [a, b].map(({ dtype, digits, exponent }, i) => ({ name: "ab"[i], dtype, values: [`${digits}e${exponent}`] })),
    );
    const product = frame.col("a").mul(frame.col("b"));
    const [precision, scale] = product.dtype.match(/\d+/g).map(Number);
    // In units of 10^-76, in which every product is whole.
    const exact = a.digits * b.digits * 10n ** BigInt(a.exponent + b.exponent + 76);
    const unit = 10n ** BigInt(76 - scale);
    const fits = exact % unit === 0n && (exact < 0n ? -exact : exact) / unit < 10n ** BigInt(precision);
    try {
      const [digits] = await product.toList({ decimal: "string" });
      expect(BigInt(digits.replace(".", "")) * unit).toBe(exact);
    } catch (error) {
      // Factors with more than 38 places between them may be refused though their product fits.
      if (error.code !== "OUT_OF_RANGE" || (fits && a.scale + b.scale <= 38)) throw error;
      return "refused";
    }
  });

  property(
    "columns of any two dtypes keep their values in concat",
    runs,
    fc.tuple(columns(1), columns(1), fc.boolean()),
    async ([[a], [b], inLists]) => {
      const listed = ({ name, dtype, values }) =>
        inLists && dtype !== "category" ? { name, dtype: `list<${dtype}>`, values: [values] } : { name, dtype, values };
      const parts = [a, b].map((column) => frameOf([listed(column)]).col(column.name));
      const expected = (await Promise.all(parts.map((part) => part.toList()))).flat();
      try {
        expect(plain(await pt.concat(parts).toList())).toEqual(plain(expected));
      } catch (error) {
        const isNumbers = [a, b].every(({ dtype }) => /int|decimal/.test(dtype));
        const allowed =
          error.code === "WRONG_DTYPE" ? /binary/.test(a.dtype + b.dtype) : error.code === "OUT_OF_RANGE" && isNumbers;
        if (!allowed) throw error;
        return "refused";
      }
    },
  );
}
