import { setImmediate as nextTurn } from "node:timers/promises";
import type { RunOptions } from "../engine.js";
import { throwIfAborted } from "./raised.js";

// Long synchronous work, such as copying rows, yields to the event loop after this many milliseconds.
const LONGEST_TURN = 10;

/** Returns a function to call between pieces of synchronous work. When it is time to yield, that gives a promise to await. */
export function pacer({ signal }: RunOptions, longestTurn = LONGEST_TURN): () => Promise<void> | undefined {
  let since = performance.now();
  return () => {
    if (performance.now() - since < longestTurn) return undefined;
    return nextTurn().then(() => {
      since = performance.now();
      throwIfAborted(signal);
    });
  };
}

const ROWS_AT_ONCE = 16_384;

/** Builds an array from the slices that `make` gives, and yields to the event loop between them. */
export async function pacedArray<T>(
  length: number,
  options: RunOptions,
  make: (start: number, end: number) => T[],
): Promise<T[]> {
  if (length <= ROWS_AT_ONCE) return make(0, length);
  const [all, pause] = [new Array<T>(length), pacer(options)];
  for (let start = 0; start < length; start += ROWS_AT_ONCE) {
    const run = make(start, Math.min(start + ROWS_AT_ONCE, length));
    for (let i = 0; i < run.length; i++) all[start + i] = run[i];
    await pause();
  }
  return all;
}
