import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { invalidArgument, quote } from "../../errors.js";
import { string } from "../../options/arguments.js";
import type { Remote } from "../../udf/callback.js";
import { toArray } from "../../udf/convert.js";
import type { WorkerArgument } from "../../udf/worker/messages.js";
import { askWorker, THREADS } from "../../udf/worker/pool.js";
import { LocalFrame, localState } from "../local-frame.js";

const remotes = new WeakMap<object, Remote>();

export function remoteOf(fn: object): Remote | undefined {
  return remotes.get(fn);
}

/** An argument as the worker's program takes it. */
function packed(value: unknown): WorkerArgument {
  if (!(value instanceof LocalFrame)) return { value };
  const { length, index, columns, conversion } = localState(value);
  const [levels, arrays] = [index, columns].map((part) => part.map(({ vector }) => toArray(vector, conversion)));
  const frame = { length, arrays, levels: index.length ? levels : [value.index], columns: value.columns };
  return { frame: { ...frame, indexNames: value.indexNames, dtypes: Object.entries(value.dtypes) } };
}

function addressOf(moduleUrl: unknown): string {
  if (moduleUrl instanceof URL) return moduleUrl.href;
  if (typeof moduleUrl === "string" && isAbsolute(moduleUrl)) return pathToFileURL(moduleUrl).href;
  if (typeof moduleUrl === "string" && URL.canParse(moduleUrl)) return moduleUrl;
  throw invalidArgument(
    `workerFunction takes a URL or an absolute path, not ${quote(moduleUrl)}. Write new URL("./module.js", import.meta.url).`,
  );
}

/**
 * Stands in for a function that a module exports, and runs it on a pool of worker threads, one for each core.
 * Arguments and results are copied between threads. The pool never keeps the process alive.
 *
 * @example
 * const double = pt.workerFunction("data:text/javascript,export const double = (x) => 2 * x", "double");
 * await new pt.Series([1, 2]).map(double, { returns: "int64" }).toList(); // => [2, 4]
 */
export function workerFunction<F extends (...args: never[]) => unknown = (...args: unknown[]) => unknown>(
  moduleUrl: string | URL,
  exportName = "default",
): (...args: Parameters<F>) => Promise<Awaited<ReturnType<F>>> {
  const target = { url: addressOf(moduleUrl), name: string("exportName", exportName) };
  const remote: Remote = {
    threads: THREADS,
    async call(args, signal) {
      const { result, argument } = await askWorker({ ...target, args: args.map(packed) }, signal);
      return argument === undefined ? result : args[argument];
    },
    each: async (values, signal) => (await askWorker({ ...target, each: values }, signal)).result as unknown[],
  };
  const fn = (...args: unknown[]): Promise<unknown> => remote.call(args);
  remotes.set(Object.defineProperty(fn, "name", { value: exportName }), remote);
  return fn as never;
}
