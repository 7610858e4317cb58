import type { RunOptions } from "../engine/engine.js";
import { onAbort } from "../engine/interrupt/abort.js";
import { turnIfDue } from "../engine/interrupt/call-pace.js";
import { abortedError, throwIfAborted } from "../engine/interrupt/raised.js";
import { closingOf } from "../engine/stages/query-scope.js";
import { PintailError, quote } from "../errors.js";
import type { Batch } from "../plan/vector.js";
import { type ExecutorTarget, isThenable } from "./callback.js";
import type { Calls } from "./calls.js";
import { Misfit } from "./outputs.js";
import { type PieceBounds, sameBatch } from "./pieces.js";

/** A piece, and what the function gave for it. */
export interface FinishedCall {
  readonly piece: Batch;
  readonly output: unknown;
}

/** A user's function, bound to the pieces that it gets. */
export interface Job {
  readonly method: string;
  readonly cut: PieceBounds;
  /** The most pieces in progress at once. */
  readonly concurrency: number;
  /** May give a promise. The signal aborts when the result is no longer wanted. */
  invoke(piece: Batch, signal: AbortSignal): unknown;
  /** It runs on this thread, takes pieces of the engine's own size, and is not known to give promises. */
  readonly mayRunInQuery?: boolean;
  /** How a message names a piece: `the group "a"`. */
  describe?(piece: Batch): string | null;
  /** The calls made for inference that need not be made again, as long as the first pieces are still the same. */
  readonly made?: readonly FinishedCall[];
  /** What an executor needs to make the same job, if the function is to run there. */
  readonly portable?: { readonly target: ExecutorTarget; readonly calls: Calls };
}

/** What a function threw, or what is wrong with its result, as the error that the user gets. */
export function failure(job: Pick<Job, "method" | "describe">, error: unknown, piece?: Batch): PintailError {
  const place = piece && job.describe?.(piece);
  const subject = `The function given to ${job.method}${place ? `, on ${place},` : ""}`;
  if (error instanceof Misfit) return new PintailError("CALLBACK_FAILED", `${subject} ${error.message}`);
  const reason = error instanceof Error ? error.message : quote(error);
  return new PintailError("CALLBACK_FAILED", `${subject} failed: ${reason}`, { cause: error });
}

// Results that may wait behind a slow call, for each call that may run.
const BACKLOG = 4;

/** Calls the function on each piece, and gives the converted results in order. Input is read only as calls end. */
export async function* runJob<T>(
  job: Job,
  input: AsyncIterable<readonly Batch[]>,
  options: RunOptions,
  convert: (output: unknown, piece: Batch) => T,
): AsyncGenerator<T[]> {
  const { signal } = options;
  const stop = new AbortController();
  const queue: { value?: T; settled: boolean }[] = [];
  let [running, position] = [0, 0];
  let failed: PintailError | undefined;
  let wake = (): void => {};
  const fail = (error: PintailError): void => {
    failed ??= error;
    stop.abort();
    wake();
  };

  const start = (piece: Batch): void => {
    const made = job.made?.[position++];
    try {
      const output = made && sameBatch(made.piece, piece) ? made.output : job.invoke(piece, stop.signal);
      if (!isThenable(output)) return void queue.push({ value: convert(output, piece), settled: true });
      const entry: (typeof queue)[number] = { settled: false };
      queue.push(entry);
      running++;
      Promise.resolve(output)
        .then((value) => {
          Object.assign(entry, { value: convert(value, piece), settled: true });
          running--;
          wake();
        })
        .catch((error) => fail(failure(job, error, piece)));
    } catch (error) {
      fail(failure(job, error, piece));
    }
  };
  const drain = (into: T[]): void => {
    if (failed) throw failed;
    while (queue[0]?.settled) into.push(queue.shift()?.value as T);
  };
  const change = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
    });

  throwIfAborted(signal);
  const subscriptions = [
    onAbort(signal, () => fail(abortedError(signal as AbortSignal))),
    onAbort(closingOf(options), () =>
      fail(new PintailError("SESSION_CLOSED", "The session was closed before the query finished.")),
    ),
  ];
  try {
    for await (const ready of input) {
      const done: T[] = [];
      drain(done);
      for (const piece of ready) {
        const turn = turnIfDue();
        if (turn) await turn;
        drain(done);
        start(piece);
        for (drain(done); running >= job.concurrency || queue.length >= BACKLOG * job.concurrency; drain(done)) await change();
      }
      yield done;
    }
    const last: T[] = [];
    for (drain(last); queue.length; drain(last)) await change();
    if (last.length) yield last;
  } finally {
    for (const unsubscribe of subscriptions) unsubscribe();
    stop.abort();
  }
}
