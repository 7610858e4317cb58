import { setImmediate as nextTurn } from "node:timers/promises";
import type { RunOptions } from "./engine.js";
import { throwIfAborted } from "./raised.js";

// Copying runs on the JavaScript thread, which other work gets back after this many milliseconds.
const LONGEST_TURN = 10;

/** Returns a function to call between pieces of synchronous work. It gives a promise when a turn is due. */
export function pacer({ signal }: RunOptions): () => Promise<void> | undefined {
  let since = performance.now();
  return () => {
    if (performance.now() - since < LONGEST_TURN) return undefined;
    return nextTurn().then(() => {
      since = performance.now();
      throwIfAborted(signal);
    });
  };
}
