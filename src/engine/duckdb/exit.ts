import { randomFill } from "node:crypto";
import { isMainThread } from "node:worker_threads";
import duckdb from "@duckdb/node-bindings";
import { finishExit, noteUncaughtErrors } from "../interrupt/forced-exit.js";

// Node's exit waits for libuv's threads, and so for every query on them. This interrupts those queries first.

// How long a thread of libuv may take from picking up a query to starting it.
const START_MILLISECONDS = 30;
const LONGEST_WAIT = 5000;

const running = new Set<duckdb.Connection>();
const callers = new Set<object>();
let listening = false;

/** An interrupt that arrives before its query starts is lost, so it is repeated until all have started. */
function interruptAll(): void {
  // The event loop has stopped, so no callback can tell. But libuv takes work in order, and this shows in memory when it is done.
  const queueDrained = new Int32Array(new SharedArrayBuffer(16));
  randomFill(queueDrained, () => {});
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  for (let waited = 0, left = START_MILLISECONDS; left > 0 && waited < LONGEST_WAIT; waited++) {
    for (const connection of running) duckdb.interrupt(connection);
    Atomics.wait(sleeper, 0, 0, 1);
    if (queueDrained.some(Boolean)) left--;
  }
}

function onExit(code: number): void {
  if (!running.size) return;
  interruptAll();
  if (callers.size && isMainThread) finishExit(onExit, code);
}

function listen(): void {
  // It goes before the listener that removes the files which a query may be writing.
  process.prependListener("exit", onExit);
  noteUncaughtErrors();
  listening = true;
}

/** Says that DuckDB's threads may call JavaScript, and wait for it. The result ends that. */
export function mayCallJavaScript(): () => void {
  const caller = {};
  callers.add(caller);
  return () => callers.delete(caller);
}

/** Interrupts the connection if the process exits. The result ends that. */
export function interruptOnExit(connection: duckdb.Connection): () => void {
  if (!listening) listen();
  running.add(connection);
  return () => running.delete(connection);
}
