import { setTimeout as sleep } from "node:timers/promises";
import { onAbort, unlessAborted } from "../../engine/interrupt/abort.js";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { invalidArgument, PintailError } from "../../errors.js";
import { checkOptions, integer } from "../../options/arguments.js";
import { isPlainObject } from "../../plan/value.js";
import type { StorageOptions } from "../storage/places.js";
import { type Action, PassingFailure } from "./replies.js";

// Timeouts, retries and aborts, for HTTP and S3 alike.

const OPTIONS = { http: ["headers"], s3: ["client", "endpoint", "region", "credentials", "forcePathStyle"] } as const;

/** Checks the names in `storageOptions` against the kinds of address that the call has. No message repeats a value. */
export function storageOptionsFor(given: unknown, kinds: readonly (keyof typeof OPTIONS)[]): StorageOptions {
  if (given === undefined) return {};
  if (!kinds.length) throw invalidArgument("storageOptions applies only to an http:, https: or s3: address.");
  if (!isPlainObject(given)) throw invalidArgument("storageOptions must be an object, such as { headers } or { client }.");
  const known = [...new Set(kinds.flatMap((kind) => OPTIONS[kind])), "timeout", "retries"] as const;
  return checkOptions<StorageOptions>("storageOptions", given, known);
}

/** How patient one call is with a server. */
export interface Patience {
  readonly timeout: number;
  readonly retries: number;
  /** Its closing stops the requests. */
  readonly runtime?: Runtime;
}

export function patienceOf({ timeout = 60_000, retries = 3 }: StorageOptions, runtime: Runtime): Patience {
  return { timeout: integer("timeout", timeout, 1), retries: integer("retries", retries, 0), runtime };
}

/** One try at a request. */
export interface Attempt {
  /** Aborts when the try is over, however it ends. */
  readonly signal: AbortSignal;
  /** Waits for the server, for as long as the timeout allows. */
  wait<T>(answer: Promise<T>): Promise<T>;
}

export interface RetriedRequest {
  /** What messages call the object. */
  readonly name: string;
  readonly action: Action;
  readonly patience: Patience;
  readonly signal: AbortSignal | undefined;
}

const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs `work` with a signal that the user's abort and the session's closing both reach. */
export async function stoppable<T>(
  signal: AbortSignal | undefined,
  runtime: Runtime | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const check = (): void => {
    throwIfAborted(signal);
    runtime?.checkOpen();
  };
  check();
  const stopper = new AbortController();
  const subscriptions = [signal, runtime?.closing].map((one) => onAbort(one, () => stopper.abort()));
  try {
    return await work(stopper.signal);
  } catch (error) {
    check();
    throw error;
  } finally {
    for (const unsubscribe of subscriptions) unsubscribe();
    stopper.abort();
  }
}

function attemptAt({ name, action, patience: { timeout } }: RetriedRequest, signal: AbortSignal): Attempt {
  const silence = (): PassingFailure => {
    const message = `"${name}" cannot be ${action}: the server was silent for ${timeout} ms. storageOptions.timeout sets that.`;
    return new PassingFailure(new PintailError("CONNECTION_FAILED", message));
  };
  return {
    signal,
    wait: (answer) =>
      new Promise((resolve, reject) => {
        const timer = setTimeout(() => reject(silence()), Math.min(timeout, LONGEST_TIMER));
        unlessAborted(answer, signal)
          .then(resolve, reject)
          .finally(() => clearTimeout(timer));
      }),
  };
}

const FIRST_WAIT_MS = 200;
const LONGEST_WAIT_MS = 30_000;

/** Runs `work` until it ends in anything but a `PassingFailure`, waiting twice as long before each new try. */
export async function withRetries<T>(request: RetriedRequest, work: (attempt: Attempt) => Promise<T>): Promise<T> {
  for (let tries = 0; ; tries++) {
    try {
      return await stoppable(request.signal, request.patience.runtime, (signal) => work(attemptAt(request, signal)));
    } catch (failure) {
      if (!(failure instanceof PassingFailure)) throw failure;
      if (tries >= request.patience.retries) throw failure.error;
      // Chance keeps clients that failed together from coming back together.
      const wait = Math.max(failure.waitMs ?? 0, FIRST_WAIT_MS * 2 ** tries * (0.5 + Math.random() / 2));
      await stoppable(request.signal, request.patience.runtime, (signal) =>
        sleep(Math.min(wait, LONGEST_WAIT_MS), undefined, { signal }),
      );
    }
  }
}

/**
 * Maps `items` with a few calls under way at a time. The first failure aborts the other calls' signal, and is thrown once they
 * have all ended.
 */
export async function mapConcurrently<T, R>(
  items: readonly T[],
  signal: AbortSignal | undefined,
  work: (item: T, signal: AbortSignal) => Promise<R>,
  atOnce = 8,
): Promise<R[]> {
  const stopper = new AbortController();
  const unsubscribe = onAbort(signal, () => stopper.abort());
  const [results, failures]: [R[], unknown[]] = [[], []];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    try {
      for (const [i, item] of queue) if (!failures.length && !signal?.aborted) results[i] = await work(item, stopper.signal);
    } catch (error) {
      failures.push(error);
      stopper.abort();
    }
  };
  await Promise.all(Array.from({ length: Math.min(atOnce, items.length) }, worker));
  unsubscribe();
  throwIfAborted(signal);
  if (failures.length) throw failures[0];
  return results;
}
