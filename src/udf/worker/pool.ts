import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { onAbort } from "../../engine/interrupt/abort.js";
import { abortedError, throwIfAborted } from "../../engine/interrupt/raised.js";
import { gatedWorker } from "../../engine/interrupt/thread-gate.js";
import type { WorkerFailure, WorkerReply, WorkerRequest } from "./messages.js";
import { WORKER_PROGRAM } from "./program-text.js";

// One pool of threads for the process. A thread keeps the process alive only while someone waits for its answer.

export const THREADS = availableParallelism();
const IDLE_MILLISECONDS = 10_000;

interface Task {
  readonly request: WorkerRequest;
  readonly signal?: AbortSignal;
  resolve(reply: WorkerReply): void;
  reject(error: unknown): void;
}

const queued = new Set<Task>();
const busy = new Map<Worker, Task>();
const idle = new Map<Worker, NodeJS.Timeout>();
// A function may be running a query of its own when its thread is retired.
const terminators = new WeakMap<Worker, () => Promise<void>>();

function retire(worker: Worker, error: unknown): void {
  busy.get(worker)?.reject(error);
  clearTimeout(idle.get(worker));
  if (!busy.delete(worker) && !idle.delete(worker)) return;
  worker.unref();
  void terminators.get(worker)?.();
  dispatch();
}

function rest(worker: Worker): void {
  busy.delete(worker);
  worker.unref();
  idle.set(worker, setTimeout(() => retire(worker, null), IDLE_MILLISECONDS).unref());
}

function spawn(): Worker {
  const { worker, terminate } = gatedWorker(() => new Worker(WORKER_PROGRAM, { eval: true }));
  terminators.set(worker, terminate);
  worker.on("message", (reply: WorkerReply | WorkerFailure) => {
    const task = busy.get(worker);
    if (!task) return;
    rest(worker);
    if (!("failed" in reply)) task.resolve(reply);
    else task.reject(reply.error instanceof Error ? Object.assign(reply.error, reply.details) : reply.error);
    dispatch();
  });
  worker.on("error", (error) => retire(worker, error));
  worker.on("messageerror", (error) => retire(worker, error));
  worker.on("exit", (code) => retire(worker, new Error(`The worker thread exited with code ${code}.`)));
  return worker;
}

function dispatch(): void {
  for (const task of queued) {
    if (busy.size >= THREADS) return;
    if (task.signal?.aborted) continue;
    const [worker = spawn()] = idle.keys();
    queued.delete(task);
    clearTimeout(idle.get(worker));
    idle.delete(worker);
    busy.set(worker, task);
    worker.ref();
    try {
      worker.postMessage(task.request);
    } catch (error) {
      rest(worker);
      task.reject(error);
    }
  }
}

/** Sends a request to the next free thread. */
export function askWorker(request: WorkerRequest, signal?: AbortSignal): Promise<WorkerReply> {
  let unsubscribe = (): void => {};
  return new Promise<WorkerReply>((resolve, reject) => {
    throwIfAborted(signal);
    const task = { request, signal, resolve, reject };
    unsubscribe = onAbort(signal, () => {
      const error = abortedError(signal as AbortSignal);
      if (queued.delete(task)) reject(error);
      // A function that is computing cannot be interrupted in any gentler way.
      for (const [worker, running] of [...busy]) if (running === task) retire(worker, error);
    });
    queued.add(task);
    dispatch();
  }).finally(() => unsubscribe());
}
