import { writeSync } from "node:fs";
import { createRequire } from "node:module";
import { inspect } from "node:util";

// A query that calls JavaScript cannot be interrupted once the event loop has stopped: DuckDB's thread waits for a call that
// will never run, and Node's exit waits for that thread. Node has no exit that skips the wait, so this finishes the exit itself.

/** The part of the package `koffi` that is used here. */
interface ForeignFunctions {
  load(library: string | null): { func(prototype: string): (code: number) => void };
}

let uncaught: { readonly error: unknown } | undefined;

function note(error: unknown): void {
  const isHandled = process.listenerCount("uncaughtException") || process.hasUncaughtExceptionCaptureCallback();
  uncaught = isHandled ? undefined : { error };
}

/** Node prints an uncaught error only after the exit's listeners, so `finishExit` needs to know it beforehand. */
export function noteUncaughtErrors(): void {
  process.off("uncaughtExceptionMonitor", note).on("uncaughtExceptionMonitor", note);
}

function endProcess(code: number): void {
  try {
    const koffi = createRequire(import.meta.url)("koffi") as ForeignFunctions;
    koffi.load(process.platform === "win32" ? "ucrtbase.dll" : null).func("void _exit(int)")(code);
  } finally {
    // The package is optional. Without it the process still ends, though not with its code.
    process.kill(process.pid, "SIGKILL");
  }
}

/** Called by `listener`, on the main thread's "exit" event. Does what Node would do next, and never returns. */
export function finishExit(listener: (code: number) => void, code: number): void {
  const listeners = process.rawListeners("exit");
  try {
    if (uncaught) writeSync(process.stderr.fd, `${inspect(uncaught.error)}\n`);
  } catch {
    // The other listeners must run even if stderr is closed.
  }
  try {
    for (const later of listeners.slice(listeners.indexOf(listener) + 1)) later.call(process, code);
  } finally {
    endProcess(Number(process.exitCode ?? code));
  }
}
