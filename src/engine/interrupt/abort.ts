import { abortedError, throwIfAborted } from "./raised.js";

// One listener serves all the queries that share a signal, since Node warns of a leak at the eleventh.
const subscribers = new WeakMap<AbortSignal, Set<() => void>>();

function notify(event: Event): void {
  for (const subscriber of [...(subscribers.get(event.target as AbortSignal) ?? [])]) subscriber();
}

/** Calls `subscriber` if the signal aborts from now on. The result ends the subscription. */
export function onAbort(signal: AbortSignal | undefined, subscriber: () => void): () => void {
  if (!signal) return () => {};
  const all = subscribers.get(signal) ?? new Set();
  subscribers.set(signal, all);
  if (!all.size) signal.addEventListener("abort", notify);
  all.add(subscriber);
  return () => {
    if (all.delete(subscriber) && !all.size) signal.removeEventListener("abort", notify);
  };
}

/** Stops waiting for `work` when the signal aborts. The work itself goes on. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(abortedError(signal));
    work.then(resolve, reject).finally(onAbort(signal, stop));
    if (signal.aborted) stop();
  });
}

const abandoned = new FinalizationRegistry<() => void>((end) => end());

function ending<T>(source: AsyncGenerator<T>, signal: AbortSignal | undefined): { end(): void; unsubscribe(): void } {
  const end = (): void => {
    unsubscribe();
    source.return(undefined).catch(() => {});
  };
  const unsubscribe = onAbort(signal, end);
  return { end, unsubscribe };
}

/**
 * Passes on the items of `source`, and closes it if its reader abandons it: on abort, or when the reader is garbage-collected.
 */
export async function* selfClosing<T>(source: AsyncGenerator<T>, signal: AbortSignal | undefined): AsyncGenerator<T> {
  // Only this generator holds `reader`, so the two are collected together.
  const reader = { source };
  const { end, unsubscribe } = ending(source, signal);
  abandoned.register(reader, end, reader);
  try {
    yield* source;
    // An abort ends the source as if it were complete.
    throwIfAborted(signal);
  } finally {
    unsubscribe();
    abandoned.unregister(reader);
  }
}
