/**
 * What each worker thread runs. It is text, so that it needs no file beside the package and no bundler can rewrite it.
 * A request is `{ url, name, args }`, or `{ url, name, each }` for one call a value.
 */
export const WORKER_PROGRAM = `
const copy = (values) => values.slice();

class LocalFrame {
  #state;
  constructor(state) { this.#state = state; }
  get length() { return this.#state.length; }
  get columns() { return copy(this.#state.columns); }
  get dtypes() { return Object.fromEntries(this.#state.dtypes); }
  get indexNames() { return copy(this.#state.indexNames); }
  get index() {
    const { levels } = this.#state;
    return levels.length === 1 ? copy(levels[0]) : this.#zip(levels);
  }
  get values() { return this.#zip(this.#state.arrays); }
  #zip(arrays) { return Array.from({ length: this.length }, (_, row) => arrays.map((values) => values[row])); }
  col(label) {
    const position = this.#state.columns.indexOf(String(label));
    if (position < 0) throw new Error("There is no column " + JSON.stringify(String(label)) + ".");
    return copy(this.#state.arrays[position]);
  }
  toRecords({ index = false } = {}) {
    const { columns, arrays, indexNames, levels } = this.#state;
    const names = indexNames.map((name, i) => name ?? (levels.length === 1 ? "index" : "level_" + i));
    const [labels, values] = index ? [[...names, ...columns], [...levels, ...arrays]] : [columns, arrays];
    const template = Object.fromEntries(labels.map((label) => [label, null]));
    return Array.from({ length: this.length }, (_, row) => {
      const record = { ...template };
      for (let i = 0; i < labels.length; i++) record[labels[i]] = values[i][row];
      return record;
    });
  }
  toFrame() { throw new Error("A worker has no session, so toFrame does not work there. Use col or toRecords."); }
}

async function answer({ url, name, args, each }) {
  const fn = (await import(url))[name];
  if (typeof fn !== "function") throw new Error(url + " exports no function called " + JSON.stringify(name) + ".");
  if (each) {
    const results = [];
    for (const value of each) {
      const result = fn(value);
      results.push(typeof result?.then === "function" ? await result : result);
    }
    return { result: results };
  }
  const given = args.map(({ frame, value }) => (frame ? new LocalFrame(frame) : value));
  let result = await fn(...given);
  if (result instanceof LocalFrame && given.includes(result)) return { argument: given.indexOf(result) };
  if (typeof result?.collect === "function") result = await result.collect();
  // A class does not cross threads, so tables go as columns.
  if (typeof result?.toRecords === "function") return { result: new Map(result.columns.map((label) => [label, result.col(label)])) };
  if (typeof result?.getChildAt === "function" && result.schema)
    return { result: new Map(result.schema.fields.map((field, i) => [field.name, [...result.getChildAt(i)]])) };
  return { result };
}

import("node:worker_threads").then(({ parentPort }) => {
  parentPort.on("message", async (request) => {
    try {
      parentPort.postMessage(await answer(request));
    } catch (error) {
      // Cloning keeps only an error's message and stack, and fails on some values.
      const plain = error instanceof Error && !(error instanceof DOMException);
      try {
        parentPort.postMessage({ failed: true, error: error instanceof DOMException ? new Error(error.message) : error, details: plain ? { ...error, name: error.name } : {} });
      } catch {
        parentPort.postMessage({ failed: true, error: new Error(String(error?.message ?? error)), details: {} });
      }
    }
  });
});
`;
