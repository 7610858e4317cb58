import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import type { Budget } from "./memory.js";

const PAGE_ROWS = 2 ** 16;
const PAGE_BYTES = 8 * PAGE_ROWS;

// Results are spilled once the kernels have used this share of their memory.
const SPILL_ABOVE = 1 / 8;

/**
 * One number for each row, for a kernel that looks ahead: it sets a row's result when a later row decides it, and a second
 * pass reads them all. A row that is never set is NaN. When memory is short, the oldest pages go to a file.
 */
export class PendingResults {
  readonly #budget: Budget;
  readonly #newFile: () => string;
  readonly #pages: (Float64Array | null)[] = [];
  readonly #one = new Float64Array(1);
  #spilled = 0;
  #file: { readonly path: string; readonly descriptor: number } | null = null;

  constructor(budget: Budget, newFile: () => string) {
    this.#budget = budget;
    this.#newFile = newFile;
  }

  /** Makes room for `rows` rows in all. */
  reserve(rows: number): void {
    while (this.#pages.length * PAGE_ROWS < rows) {
      const isShort = this.#budget.used > this.#budget.limit * SPILL_ABOVE && this.#pages.length - this.#spilled > 1;
      if (!isShort) this.#budget.spend(PAGE_BYTES);
      this.#pages.push((isShort ? this.#spill() : new Float64Array(PAGE_ROWS)).fill(Number.NaN));
    }
  }

  /** Moves the oldest page to the file, and gives its memory for another. */
  #spill(): Float64Array {
    if (!this.#file) {
      const path = this.#newFile();
      this.#file = { path, descriptor: openSync(path, "wx+", 0o600) };
    }
    const page = this.#pages[this.#spilled] as Float64Array;
    this.#transfer(writeSync, page, this.#spilled * PAGE_ROWS);
    this.#pages[this.#spilled++] = null;
    return page;
  }

  /** Reads or writes all of `values`, at the place of `row` in the file. */
  #transfer(move: typeof writeSync | typeof readSync, values: Float64Array, row: number): void {
    for (let done = 0; done < values.byteLength; ) {
      const moved = (move as typeof readSync)(
        this.#file?.descriptor as number,
        values,
        done,
        values.byteLength - done,
        8 * row + done,
      );
      if (!moved) throw new Error("IO Error: a temporary file was cut short.");
      done += moved;
    }
  }

  set(row: number, value: number): void {
    const page = this.#pages[Math.floor(row / PAGE_ROWS)];
    if (page) page[row & (PAGE_ROWS - 1)] = value;
    else this.#transfer(writeSync, this.#one.fill(value), row);
  }

  /** Copies the results of `length` rows, from the row `start`, into `out`. */
  read(start: number, length: number, out: Float64Array): void {
    for (let done = 0; done < length; ) {
      const from = (start + done) % PAGE_ROWS;
      const count = Math.min(length - done, PAGE_ROWS - from);
      const page = this.#pages[Math.floor((start + done) / PAGE_ROWS)];
      if (page) out.set(page.subarray(from, from + count), done);
      else this.#transfer(readSync, out.subarray(done, done + count), start + done);
      done += count;
    }
  }

  close(): void {
    if (!this.#file) return;
    closeSync(this.#file.descriptor);
    rmSync(this.#file.path, { force: true });
    this.#file = null;
  }
}
