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

export function meetings(runs: number) {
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
