import { createHash, randomBytes } from "node:crypto";
import { readlinkSync, rmSync } from "node:fs";
import { lstat, readdir, rm, utimes } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";

// Temporary files and folders that must not outlive the process. Their names say which process made them.

const HOUR = 3_600_000;
const ABANDONED_AFTER = 24 * HOUR;
const SCRATCH_NAME = /^\.pintail-([0-9a-f]{8})-(\d+)-[0-9a-f]{12}\./;

const pending = new Set<string>();
let heartbeat: NodeJS.Timeout | undefined;
let here: string | undefined;

/** Names the space in which process ids mean what they mean to this process: the host and, on Linux, the container. */
function processSpace(): string {
  const container = (): string => {
    try {
      return readlinkSync("/proc/self/ns/pid");
    } catch {
      return "";
    }
  };
  here ??= createHash("sha256").update(`${hostname()} ${container()}`).digest("hex").slice(0, 8);
  return here;
}

function removeAll(): void {
  for (const path of pending) {
    try {
      rmSync(path, { recursive: true, force: true });
    } catch {
      // A file that cannot be removed now is left to a later sweep, and must not change the exit code.
    }
  }
}

function touchAll(): void {
  for (const path of pending) utimes(path, new Date(), new Date()).catch(() => {});
}

function removeOnExit(path: string): void {
  if (!pending.size) {
    process.once("exit", removeAll);
    heartbeat = setInterval(touchAll, HOUR).unref();
  }
  pending.add(path);
}

function forget(path: string): void {
  if (!pending.delete(path) || pending.size) return;
  process.off("exit", removeAll);
  clearInterval(heartbeat);
}

/** A hidden, unused name in `folder`. Whatever is put there is removed on exit, unless `discard` has done so before. */
export function scratchPath(folder: string, extension: string): string {
  const path = join(folder, `.pintail-${processSpace()}-${process.pid}-${randomBytes(6).toString("hex")}.${extension}`);
  removeOnExit(path);
  return path;
}

export async function discard(path: string): Promise<void> {
  await rm(path, { recursive: true, force: true }).then(
    () => forget(path),
    () => {},
  );
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

async function isAbandoned(path: string, space: string, pid: number): Promise<boolean> {
  if (space === processSpace() && pid !== process.pid) return !isRunning(pid);
  // Another container's processes cannot be seen, and a restarted container reuses its ids, but a live owner touches its files.
  const touched = (await lstat(path).catch(() => null))?.mtimeMs ?? Date.now();
  const started = Date.now() - process.uptime() * 1000;
  return !pending.has(path) && touched < (space === processSpace() ? started : Date.now()) - ABANDONED_AFTER;
}

const swept = new Set<string>();
const MOST_REMEMBERED = 1000;

/** Removes, once for each folder, what processes that were killed left in it. */
export async function sweep(folder: string): Promise<void> {
  if (swept.has(folder)) return;
  if (swept.size >= MOST_REMEMBERED) swept.clear();
  swept.add(folder);
  for (const name of await readdir(folder).catch(() => [])) {
    const [, space, pid] = SCRATCH_NAME.exec(name) ?? [];
    if (pid && (await isAbandoned(join(folder, name), space, Number(pid)))) await discard(join(folder, name));
  }
}
