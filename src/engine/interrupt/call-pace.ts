import { setImmediate as nextTurn } from "node:timers/promises";
import { throwIfAborted } from "./raised.js";

// A timeout aborts its signal only when the event loop has a turn, so users' functions must leave it some.
// There is one event loop, so there is one clock for all queries.

const LONGEST_TURN = 10;
// Reading the clock costs as much as a small function, so it is skipped while calls are quick.
const QUICK_MILLISECONDS = 0.05;
const MOST_SKIPPED = 31;

let [turnStart, lastReading, skipped, toSkip] = [0, 0, 0, 0];

function isTurnDue(): boolean {
  if (toSkip-- > 0) return false;
  const now = performance.now();
  skipped = now - lastReading < QUICK_MILLISECONDS ? Math.min(2 * skipped + 1, MOST_SKIPPED) : 0;
  [toSkip, lastReading] = [skipped, now];
  return now - turnStart >= LONGEST_TURN;
}

async function turn(): Promise<void> {
  // The first may run before the timers do.
  await nextTurn();
  await nextTurn();
  turnStart = performance.now();
}

/**
 * Gives a promise to await if it is time to yield to the event loop. Check the signal after that, and before the user's
 * function.
 */
export const turnIfDue = (): Promise<void> | undefined => (isTurnDue() ? turn() : undefined);

/** Calls `step` for 0…`count - 1`, with turns for the event loop. None starts after an abort. */
export async function pacedCalls(count: number, signal: AbortSignal | undefined, step: (i: number) => unknown): Promise<void> {
  for (let i = 0; i < count; i++) {
    if (isTurnDue()) await turn();
    throwIfAborted(signal);
    step(i);
  }
}
