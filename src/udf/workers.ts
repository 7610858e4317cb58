import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { abortedError } from "../engine/raised.js";
import { WORKER_PROGRAM } from "./worker-program.js";

// One pool of threads for the process. A thread keeps the process alive only while someone waits for its answer.

export const THREADS = availableParallelism();
const IDLE_MILLISECONDS = 10_000;

export interface Reply {
  readonly result?: unknown;
  /** The function returned this one of its arguments. */
  readonly argument?: number;
}

interface Failure {
  readonly failed: true;
  readonly error: unknown;
  readonly details: object;
}

interface Task {
  readonly request: object;
  resolve(reply: Reply): void;
  reject(error: unknown): void;
}

const queued = new Set<Task>();
const busy = new Map<Worker, Task>();
const idle = new Map<Worker, NodeJS.Timeout>();

function retire(worker: Worker, error: unknown): void {
  busy.get(worker)?.reject(error);
  clearTimeout(idle.get(worker));
  if (!busy.delete(worker) && !idle.delete(worker)) return;
  worker.unref();
  void worker.terminate();
  dispatch();
}

function rest(worker: Worker): void {
  busy.delete(worker);
  worker.unref();
  idle.set(worker, setTimeout(() => retire(worker, null), IDLE_MILLISECONDS).unref());
}

function spawn(): Worker {
  const worker = new Worker(WORKER_PROGRAM, { eval: true });
  worker.on("message", (reply: Reply | Failure) => {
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

const bySignal = new WeakMap<AbortSignal, Set<Task>>();

/** The unfinished tasks of a signal, with one listener for all of them. */
function tasksOf(signal: AbortSignal): Set<Task> {
  const known = bySignal.get(signal);
  if (known) return known;
  const tasks = new Set<Task>();
  bySignal.set(signal, tasks);
  signal.addEventListener("abort", () => {
    for (const task of tasks) if (queued.delete(task)) task.reject(abortedError(signal));
    // A function that is computing cannot be interrupted in any gentler way.
    for (const [worker, task] of [...busy]) if (tasks.has(task)) retire(worker, abortedError(signal));
  });
  return tasks;
}

/** Sends a request of `WORKER_PROGRAM` to the next free thread. */
export async function askWorker(request: object, signal?: AbortSignal): Promise<Reply> {
  if (signal?.aborted) throw abortedError(signal);
  const tasks = signal && tasksOf(signal);
  let task: Task | undefined;
  try {
    return await new Promise<Reply>((resolve, reject) => {
      task = { request, resolve, reject };
      tasks?.add(task);
      queued.add(task);
      dispatch();
    });
  } finally {
    if (task) tasks?.delete(task);
  }
}
