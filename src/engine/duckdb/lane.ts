import { onAbort } from "../interrupt/abort.js";
import { abortedError, throwIfAborted } from "../interrupt/raised.js";

/** Lets a fixed number of tasks run at once. The others wait, in the order that they came. */
export class Lane {
  readonly #waiting = new Set<() => void>();
  #free: number;

  constructor(width: number) {
    this.#free = width;
  }

  /** A task leaves the queue, with `ABORTED`, when any of its signals aborts. */
  async run<T>(signals: readonly (AbortSignal | undefined)[], task: () => Promise<T>): Promise<T> {
    signals.forEach(throwIfAborted);
    if (this.#free) this.#free--;
    else await this.#turn(signals);
    try {
      return await task();
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#free++;
    }
  }

  #turn(signals: readonly (AbortSignal | undefined)[]): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (finish: () => void) => (): void => {
        this.#waiting.delete(start);
        for (const unsubscribe of subscriptions) unsubscribe();
        finish();
      };
      const start = leave(resolve);
      const subscriptions = signals.map((signal) =>
        onAbort(
          signal,
          leave(() => reject(abortedError(signal as AbortSignal))),
        ),
      );
      this.#waiting.add(start);
    });
  }
}
