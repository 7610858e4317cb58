import { setTimeout as sleep } from "node:timers/promises";
import { getEnvironmentData, isMainThread, setEnvironmentData, type Worker } from "node:worker_threads";
import { finishExit, noteUncaughtErrors } from "./forced-exit.js";

// A worker thread that ends while DuckDB works for it takes the process down: the driver aborts when it cannot deliver the result.
// So a worker passes gates before such work. Whoever wants to end the thread shuts a gate, and waits until no work is inside.

/** Shared memory: whether the gate is shut, and how many pieces of work are inside. */
type Gate = Int32Array;
const [SHUT, INSIDE] = [0, 1];

// A thread inherits the gates that its parent has set under this key.
const KEY = "pintail.gates";
const POLL_MILLISECONDS = 10;
const LONGEST_EXIT = 500;

const newGate = (): Gate => new Int32Array(new SharedArrayBuffer(8));
const inherited = (): Gate[] => (getEnvironmentData(KEY) as Gate[] | undefined) ?? [];
const gates = isMainThread ? [] : inherited();

// The process's exit ends every worker, and gives them no event of their own.
if (isMainThread && !inherited().length) {
  const gate = newGate();
  setEnvironmentData(KEY, [gate]);
  const stopWorkers = (code: number): void => {
    Atomics.store(gate, SHUT, 1);
    for (let waited = 0; Atomics.load(gate, INSIDE) && waited < LONGEST_EXIT; waited++) Atomics.wait(gate, SHUT, 1, 1);
    // A worker whose JavaScript is busy has not seen the gate shut.
    if (Atomics.load(gate, INSIDE)) finishExit(stopWorkers, code);
  };
  process.on("exit", stopWorkers);
  noteUncaughtErrors();
}

/** Starts a worker, with a way to terminate it that is safe during a query. */
export function gatedWorker(start: () => Worker): { worker: Worker; terminate(): Promise<void> } {
  const [outer, gate] = [inherited(), newGate()];
  setEnvironmentData(KEY, [...outer, gate]);
  try {
    const worker = start();
    const terminate = async (): Promise<void> => {
      Atomics.store(gate, SHUT, 1);
      while (Atomics.load(gate, INSIDE)) await sleep(POLL_MILLISECONDS, null, { ref: false });
      await worker.terminate();
    };
    return { worker, terminate };
  } finally {
    setEnvironmentData(KEY, outer);
  }
}

const isShut = (): boolean => gates.some((gate) => Atomics.load(gate, SHUT));

async function inside<T>(work: () => Promise<T>, interrupt: () => void): Promise<T> {
  for (const gate of gates) Atomics.add(gate, INSIDE, 1);
  const polling = setInterval(() => isShut() && interrupt(), POLL_MILLISECONDS);
  const started = isShut() ? undefined : (async () => work())();
  await Promise.allSettled([started]);
  clearInterval(polling);
  for (const gate of gates) Atomics.sub(gate, INSIDE, 1);
  return started && !isShut() ? started : new Promise(() => {});
}

/** Runs asynchronous native work. Once a gate is shut the thread is about to end, and the result never settles. */
export function throughGates<T>(work: () => Promise<T>, interrupt: () => void = () => {}): Promise<T> {
  return gates.length ? inside(work, interrupt) : work();
}
