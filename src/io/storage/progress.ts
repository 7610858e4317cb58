import type { RunOptions } from "../../engine/engine.js";
import { tell } from "../../engine/observe/observed.js";

const INTERVAL_MS = 100;

/** Turns the bytes of several transfers into calls of `onProgress`, about ten a second. */
export class TransferProgress {
  readonly #onProgress: RunOptions["onProgress"];
  readonly #count: number;
  readonly #fractions = new Map<unknown, number>();
  #sum = 0;
  #reported = -Infinity;

  /** Each of the `count` transfers has an equal share. */
  constructor({ onProgress }: RunOptions, count: number) {
    this.#onProgress = onProgress;
    this.#count = count;
  }

  /** A transfer of unknown size counts when it ends, as `1` of `1`. One that starts again does not take its progress back. */
  update(transfer: unknown, done: number, total: number | undefined): void {
    if (!this.#onProgress) return;
    const before = this.#fractions.get(transfer) ?? 0;
    const now = Math.max(before, total ? Math.min(done / total, 1) : 0);
    this.#fractions.set(transfer, now);
    this.#sum += now - before;
    if (performance.now() - this.#reported < INTERVAL_MS) return;
    this.#reported = performance.now();
    tell("onProgress", this.#onProgress, { fraction: Math.min(this.#sum / this.#count, 0.99) });
  }
}

/** For a call that both transfers bytes and runs statements: options for its halves, whose progress rises to 1 at `end`. */
export function inHalves(run: RunOptions): { first: RunOptions; second: RunOptions; end(): void } {
  const { onProgress } = run;
  let reached = 0;
  const half = (start: number): RunOptions => {
    const scaled: RunOptions["onProgress"] = ({ fraction }) => {
      reached = Math.max(reached, Math.min(start + fraction / 2, 0.99));
      return onProgress?.({ fraction: reached });
    };
    return onProgress ? { ...run, onProgress: scaled } : run;
  };
  return { first: half(0), second: half(0.5), end: () => tell("onProgress", onProgress, { fraction: 1 }) };
}
