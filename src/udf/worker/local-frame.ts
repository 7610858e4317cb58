import type { PlainFrame } from "./messages.js";

/** What a function gets for a frame on a worker thread or an executor: the members of the public `LocalFrame` that need no engine. */
class LocalFrame {
  readonly #frame: PlainFrame;

  constructor(frame: PlainFrame) {
    this.#frame = frame;
  }

  get length(): number {
    return this.#frame.length;
  }

  get columns(): string[] {
    return this.#frame.columns.slice();
  }

  get dtypes(): Record<string, unknown> {
    return Object.fromEntries(this.#frame.dtypes);
  }

  get indexNames(): (string | null)[] {
    return this.#frame.indexNames.slice();
  }

  get index(): unknown[] {
    const { levels } = this.#frame;
    return levels.length === 1 ? levels[0].slice() : this.#zip(levels);
  }

  get values(): unknown[][] {
    return this.#zip(this.#frame.arrays);
  }

  #zip(arrays: PlainFrame["arrays"]): unknown[][] {
    return Array.from({ length: this.length }, (_, row) => arrays.map((values) => values[row]));
  }

  col(label: unknown): unknown[] {
    const position = this.#frame.columns.indexOf(String(label));
    if (position < 0) throw new Error(`There is no column ${JSON.stringify(String(label))}.`);
    return this.#frame.arrays[position].slice();
  }

  toRecords({ index = false } = {}): Record<string, unknown>[] {
    const { columns, arrays, indexNames, levels } = this.#frame;
    const names = indexNames.map((name, i) => name ?? (levels.length === 1 ? "index" : `level_${i}`));
    const labels = index ? [...names, ...columns] : columns;
    const values = index ? [...levels, ...arrays] : arrays;
    const template = Object.fromEntries(labels.map((label) => [label, null]));
    return Array.from({ length: this.length }, (_, row) => {
      const record: Record<string, unknown> = { ...template };
      for (let i = 0; i < labels.length; i++) record[labels[i]] = values[i][row];
      return record;
    });
  }

  toFrame(): never {
    throw new Error("A worker has no session, so toFrame does not work there. Use col or toRecords.");
  }
}

// Users see the class's own name in errors and logs.
export { LocalFrame as WorkerFrame };
