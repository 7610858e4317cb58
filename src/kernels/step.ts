import { type DType, valueType } from "../plan/dtype.js";
import type { Physical } from "../plan/expr.js";
import { isFixedWidth } from "../plan/kernel.js";

// What every kernel reads and writes. All numbers are doubles, so that no loop allocates or meets two kinds of array.

/** The most rows that an engine hands over at once. */
export const CHUNK_ROWS = 2048;

export const WORD_RANGE = 2 ** 32;

/** One column of a chunk. Its arrays are reused for the next chunk. */
export interface ChunkColumn {
  /** The numbers, with NaN where one is missing. */
  readonly low: Float64Array;
  /** Only for 64-bit integers and times, which a double cannot hold: each is `high * WORD + low`. */
  readonly high: Float64Array | null;
  /** Only for values that are not numbers, such as text. */
  items: readonly Physical[] | null;
}

export function isWide(dtype: DType): boolean {
  const held = valueType(dtype);
  return ["datetime", "timedelta", "period"].includes(held.kind) || (held.kind === "int" && held.bits === 64);
}

export function valuesFor(dtype: DType): ChunkColumn {
  const lane = (): Float64Array => new Float64Array(CHUNK_ROWS);
  return { low: lane(), high: isWide(dtype) ? lane() : null, items: isFixedWidth(valueType(dtype)) ? null : [] };
}

/** The arrays of numbers in a column. A kernel that only moves values treats each of them alike. */
export function lanesOf({ low, high }: ChunkColumn): Float64Array[] {
  return high ? [low, high] : [low];
}

/** The rows of one call. */
export interface Chunk {
  readonly length: number;
  /** How many rows came before these. */
  readonly start: number;
  /** Each row's partition, numbered from 0. */
  readonly groups: Int32Array;
  /** Above every number in `groups`. */
  readonly groupCount: number;
}

/** A kernel at work, bound to its input and output columns. */
export interface Step {
  run(chunk: Chunk): void;
  /** For a kernel that looks ahead: gives the results that were still waiting when the rows ended. */
  finish?(groupCount: number): void;
}

/** A step that does all of `steps`. */
export function together(steps: readonly Step[]): Step {
  if (steps.length === 1) return steps[0];
  return {
    run(chunk) {
      for (const step of steps) step.run(chunk);
    },
    finish(groupCount) {
      for (const step of steps) step.finish?.(groupCount);
    },
  };
}

/** Thrown when a kernel cannot give the answer but its SQL form can. The query then runs again without kernels. */
export class NeedsSql extends Error {}
