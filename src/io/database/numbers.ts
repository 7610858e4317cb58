import { type DType, FLOAT64 } from "../../plan/dtype.js";
import { joined, type SqlNode } from "../../sql/nodes.js";
import type { ServerColumn } from "./server.js";

// Exact numbers, as the servers print them.

export const MOST_DIGITS = 38;

const NUMBER = /^(-?)(\d*)\.?(\d*?)0*(?:e([+-]?\d+))?$/;

/** The number times 10 to the `scale`; null unless that is a whole number. */
export function unscaled(text: string, scale: number): bigint | null {
  const match = NUMBER.exec(text);
  if (!match) return null;
  const shift = scale - match[3].length + Number(match[4] ?? 0);
  const [digits, unit] = [BigInt(match[1] + (match[2] + match[3] || "0")), 10n ** BigInt(Math.abs(shift))];
  return shift >= 0 ? digits * unit : digits % unit ? null : digits / unit;
}

/** The dtype for numbers with so many digits before and after the point. It leaves all the room there is for larger ones. */
export function dtypeForDigits(before: number, after: number): DType {
  return before + after <= MOST_DIGITS ? { kind: "decimal", precision: MOST_DIGITS, scale: after } : FLOAT64;
}

/** Counts the digits of numbers as they pass. */
export class DigitCounter {
  #before = 0;
  #after = 0;

  add(text: string): void {
    const match = text === "NaN" ? ["", "", "", ""] : NUMBER.exec(text);
    this.#before = Math.max(this.#before, match ? match[2].length : Infinity);
    this.#after = Math.max(this.#after, match ? match[3].length : 0);
  }

  get dtype(): DType {
    return dtypeForDigits(this.#before, this.#after);
  }
}

/**
 * The columns, with a dtype for each wide one. `digits` gives the two aggregates that count a column's digits before and after the
 * point, and `fetch` the one row of some aggregates.
 */
export async function measureWide(
  columns: readonly ServerColumn[],
  digits: (column: ServerColumn, position: number) => SqlNode,
  fetch: (aggregates: SqlNode) => Promise<unknown[]>,
): Promise<readonly ServerColumn[]> {
  const wide = columns.filter(({ isWide }) => isWide);
  if (!wide.length) return columns;
  const counts = (await fetch(joined(wide.map(digits)))).map(Number);
  const dtypes = new Map(wide.map((column, i) => [column, dtypeForDigits(counts[2 * i], counts[2 * i + 1])]));
  return columns.map((column) => ({ ...column, dtype: dtypes.get(column) ?? column.dtype }));
}
