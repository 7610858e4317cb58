import { randomFill } from "node:crypto";
import duckdb from "@duckdb/node-bindings";

// Node's exit waits for libuv's threads, and so for every query on them. This interrupts those queries first.

// How long a thread of libuv may take from picking up a query to starting it.
const START_MILLISECONDS = 30;
const LONGEST_WAIT = 5000;

const running = new Set<duckdb.Connection>();
let listening = false;

/** An interrupt that arrives before its query starts is lost, so it is repeated until all have started. */
function interruptAll(): void {
  if (!running.size) return;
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

/** Interrupts the connection if the process exits. The result ends that. */
export function interruptOnExit(connection: duckdb.Connection): () => void {
  // It goes before the listener that removes the files which a query may be writing.
  if (!listening) process.prependListener("exit", interruptAll);
  listening = true;
  running.add(connection);
  return () => running.delete(connection);
}
