import { unlessAborted } from "../interrupt/abort.js";

/** Calls that need the same value, and so run side by side. */
interface Turn {
  readonly value: string;
  readonly ready: Promise<unknown>;
  readonly holders: Set<Promise<void>>;
}

/** A setting of the whole session that statements disagree on. It never changes while a call holds it. */
export class SharedSetting {
  readonly #send: (value: string) => Promise<unknown>;
  #last: Turn | undefined;
  #failed: Turn | undefined;

  /** `send` must take no caller's signal: an aborted request could still arrive, in another's turn. */
  constructor(send: (value: string) => Promise<unknown>) {
    this.#send = send;
  }

  #turnFor(value: string): Turn {
    const before = this.#last;
    if (before?.value === value && before !== this.#failed) return before;
    const ready = Promise.allSettled([before?.ready, ...(before?.holders ?? [])]).then(() => this.#send(value));
    const turn: Turn = { value, ready, holders: new Set() };
    ready.catch(() => {
      this.#failed = turn;
    });
    this.#last = turn;
    return turn;
  }

  /** Waits until the setting has the value. It keeps it until the result is called. */
  async hold(value: string, signal: AbortSignal | undefined): Promise<() => void> {
    const { ready, holders } = this.#turnFor(value);
    let release = (): void => {};
    const held = new Promise<void>((resolve) => {
      release = () => {
        holders.delete(held);
        resolve();
      };
    });
    holders.add(held);
    try {
      await unlessAborted(ready, signal);
      return release;
    } catch (error) {
      release();
      throw error;
    }
  }
}
