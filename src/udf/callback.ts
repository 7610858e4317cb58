import { turnIfDue } from "../engine/interrupt/call-pace.js";
import { throwIfAborted } from "../engine/interrupt/raised.js";

export type UserFunction = (...args: unknown[]) => unknown;

/** A function on other threads. Aborting the signal stops its work. */
export interface Remote {
  readonly threads: number;
  call(args: readonly unknown[], signal?: AbortSignal): Promise<unknown>;
  /** One call for each value, in one round trip. */
  each(values: readonly unknown[], signal?: AbortSignal): Promise<unknown[]>;
}

/** What it takes to run a function on a cluster's executors. */
export interface ExecutorTarget {
  /** The path of Node there. */
  readonly node?: string;
  /** The most calls that may be unfinished at once in one task. Default: 1. */
  readonly concurrency?: number;
  /** The text of a module that imports nothing of this machine's, and whose default export is the function. */
  bundle(): Promise<string>;
}

export interface Callback {
  /** The method that it was passed to, for messages. */
  readonly method: string;
  readonly fn: UserFunction;
  readonly remote?: Remote;
  /** Set if the function is to run on the executors, in a session that has them. */
  readonly executors?: ExecutorTarget;
  /** The most calls that may be unfinished at once. */
  readonly concurrency: number;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null)?.then === "function";
}

/** `next` of a value that may have to be awaited, with no promise if it need not be. */
export function andThen<T>(value: unknown, next: (value: never) => T): T | Promise<Awaited<T>> {
  return isThenable(value) ? (Promise.resolve(value).then(next as never) as Promise<Awaited<T>>) : next(value as never);
}

export function callOnce({ fn, remote }: Callback, args: readonly unknown[], signal: AbortSignal): unknown {
  throwIfAborted(signal);
  return remote ? remote.call(args, signal) : fn(...args);
}

/** Runs `work` on `first`…`count - 1`, with at most `lanes` unfinished. Nothing starts after a failure. */
async function inLanes(
  first: number,
  count: number,
  lanes: number,
  signal: AbortSignal,
  work: (i: number) => unknown,
): Promise<void> {
  let next = first;
  const lane = async (): Promise<void> => {
    try {
      while (next < count) {
        const turn = turnIfDue();
        if (turn) await turn;
        throwIfAborted(signal);
        // Another lane may have taken the last one, or failed, during the turn.
        if (next < count) await work(next++);
      }
    } catch (error) {
      next = count;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: Math.min(lanes, count - first) }, lane));
}

// Several shares a thread, so that one slow share does not leave the others idle.
const SHARES_PER_THREAD = 8;

async function eachRemotely(remote: Remote, values: readonly unknown[], lanes: number, signal: AbortSignal): Promise<unknown[]> {
  const share = Math.ceil(values.length / (Math.min(lanes, remote.threads) * SHARES_PER_THREAD));
  const parts: unknown[][] = [];
  await inLanes(0, Math.ceil(values.length / share), lanes, signal, async (i) => {
    parts[i] = await remote.each(values.slice(i * share, (i + 1) * share), signal);
  });
  return parts.flat();
}

/** The function's result for each value, in order. No call starts after an abort. */
export async function callEach(
  { fn, remote, concurrency }: Callback,
  values: readonly unknown[],
  signal: AbortSignal,
): Promise<unknown[]> {
  if (remote) return eachRemotely(remote, values, concurrency, signal);
  const results = new Array<unknown>(values.length);
  for (let row = 0; row < values.length; row++) {
    const turn = turnIfDue();
    if (turn) await turn;
    throwIfAborted(signal);
    const result = fn(values[row]);
    if (typeof result === "object" && isThenable(result)) {
      const first = Promise.resolve(result);
      // After an abort, nobody awaits it.
      first.catch(() => {});
      const rest = async (i: number): Promise<void> => {
        results[i] = await (i === row ? first : fn(values[i]));
      };
      await inLanes(row, values.length, concurrency, signal, rest);
      break;
    }
    results[row] = result;
  }
  return results;
}
