import { readSync, statSync } from "node:fs";
import { PintailError } from "../../errors.js";

// A database file has two headers, which checkpoints rewrite in turn. Each starts with a checksum and the checkpoint's number.
const HEADER_OFFSETS = [4096, 8192];
const HEADER_START = 16;

/**
 * Notices that another DuckDB instance has written to an open database file, as one of the same process can.
 * This instance would then read blocks that have moved, and its next checkpoint would drop the other's tables.
 */
export class FileWatch {
  readonly #path: string;
  readonly #descriptor: number;
  readonly #readOnly: boolean;
  #seen: string;
  #changed = false;
  #running = 0;

  /** `descriptor` is the instance's own, since closing another would unlock the file. */
  constructor(path: string, descriptor: number, readOnly: boolean) {
    this.#path = path;
    this.#descriptor = descriptor;
    this.#readOnly = readOnly;
    this.#seen = this.#state();
  }

  #state(): string {
    const headers = Buffer.alloc(2 * HEADER_START);
    for (const [i, offset] of HEADER_OFFSETS.entries())
      readSync(this.#descriptor, headers, i * HEADER_START, HEADER_START, offset);
    // A reader has replayed the log, and never looks at it again.
    const logged = this.#readOnly ? 0 : (statSync(`${this.#path}.wal`, { throwIfNoEntry: false })?.size ?? 0);
    return `${headers.toString("hex")} ${logged}`;
  }

  /** What changes while a writer's own work runs is taken for its own. */
  get changed(): boolean {
    if (this.#readOnly || !this.#running) this.#changed ||= this.#state() !== this.#seen;
    return this.#changed;
  }

  #check(): void {
    if (this.changed)
      throw new PintailError(
        "IO_ERROR",
        `Something else has changed "${this.#path}" since this session opened it. Close the session and connect again.`,
      );
  }

  /** All native work on the database goes through here. */
  async around<T>(work: () => Promise<T>): Promise<T> {
    this.#check();
    this.#running++;
    try {
      return await work();
    } finally {
      this.#running--;
      if (this.#readOnly) this.#check();
      else if (!this.#running) this.#seen = this.#state();
    }
  }
}
