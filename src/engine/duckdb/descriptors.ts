import { type BigIntStats, closeSync, fstatSync, openSync, readdirSync, statSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

// A POSIX lock belongs to a process, so it does not keep the process's own DuckDB instances and threads apart.
// What they all share is the table of file descriptors. Windows has no such list, and needs none: its locks are by handle.

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The descriptors by which any thread of this process has `path` open. It never opens the file, since a close would unlock it. */
export function descriptorsOf(path: string): number[] {
  const file = attempt(() => statSync(path, { bigint: true }));
  if (!file) return [];
  const isSame = (other: BigIntStats | undefined): boolean => other?.ino === file.ino && other.dev === file.dev;
  const all = attempt(() => readdirSync("/proc/self/fd")) ?? attempt(() => readdirSync("/dev/fd")) ?? [];
  return all.map(Number).filter((descriptor) => isSame(attempt(() => fstatSync(descriptor, { bigint: true }))));
}

/** A write of no bytes changes nothing, and fails if the descriptor is for reading. */
export function isWritable(descriptor: number): boolean {
  return attempt(() => writeSync(descriptor, new Uint8Array(0), 0, 0, 0)) !== undefined;
}

// Other code may hold a folder open for its own reasons, so the wait has an end.
const LONGEST_WAIT = 3000;
const ownMarks = new Set<number>();

function unmark(mark: number): void {
  ownMarks.delete(mark);
  closeSync(mark);
}

/**
 * Runs `work` while no other thread does so for the same file. The mark is a descriptor of the file's folder:
 * it writes nothing, all threads see it, and it goes when its thread does.
 */
export async function aloneAmongThreads<T>(file: string, work: () => Promise<T>): Promise<T> {
  const folder = dirname(file);
  for (const end = performance.now() + LONGEST_WAIT; ; await sleep(1 + Math.random() * 20)) {
    const mark = attempt(() => openSync(folder, "r"));
    if (mark === undefined) return work();
    ownMarks.add(mark);
    if (performance.now() > end || descriptorsOf(folder).every((other) => ownMarks.has(other)))
      return work().finally(() => unmark(mark));
    unmark(mark);
  }
}
