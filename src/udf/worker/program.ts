// What each worker thread runs. No module imports this file: the build bundles it into the string of `program-text.js`.
import { WorkerFrame } from "./local-frame.js";
import type { WorkerFailure, WorkerReply, WorkerRequest } from "./messages.js";
import { plainResult } from "./plain-result.js";

type UserFunction = (...args: unknown[]) => unknown;

async function callForEach(fn: UserFunction, values: Iterable<unknown>): Promise<unknown[]> {
  const results = [];
  for (const value of values) {
    const result = fn(value);
    results.push(typeof (result as PromiseLike<unknown> | null | undefined)?.then === "function" ? await result : result);
  }
  return results;
}

async function answer(request: WorkerRequest): Promise<WorkerReply> {
  const { url, name } = request;
  const fn = (await import(url))[name];
  if (typeof fn !== "function") throw new Error(`${url} exports no function called ${JSON.stringify(name)}.`);
  if ("each" in request) return { result: await callForEach(fn, request.each) };
  const args = request.args.map((argument) => ("frame" in argument ? new WorkerFrame(argument.frame) : argument.value));
  const result = await fn(...args);
  if (result instanceof WorkerFrame && args.includes(result)) return { argument: args.indexOf(result) };
  return { result: await plainResult(result) };
}

function failure(error: unknown): WorkerFailure {
  if (error instanceof DOMException) return { failed: true, error: new Error(error.message), details: {} };
  return { failed: true, error, details: error instanceof Error ? { ...error, name: error.name } : {} };
}

// The text runs as a script, or as a module under --input-type=module. Only a dynamic import works in both.
void import("node:worker_threads").then(({ parentPort }) => {
  parentPort?.on("message", async (request: WorkerRequest) => {
    try {
      parentPort.postMessage(await answer(request));
    } catch (error) {
      try {
        parentPort.postMessage(failure(error));
      } catch {
        // What was thrown cannot be cloned.
        parentPort.postMessage(failure(new Error(String((error as Error | null | undefined)?.message ?? error))));
      }
    }
  });
});
