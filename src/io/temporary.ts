import { randomBytes } from "node:crypto";
import { open, readdir, rm, stat, writeFile } from "node:fs/promises";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { removeNow, removeOnExit } from "../engine/scratch.js";
import { fileError } from "./file-errors.js";

const HOST = hostname().replace(/\W/g, "").slice(0, 24);
const SCRATCH = new RegExp(`^\\.pintail-${HOST}-(\\d+)-[0-9a-f]{12}\\.`);

/** A hidden, unused name in `folder`. Whatever is put there is removed on exit, unless `discard` has done so before. */
export function scratchPath(folder: string, extension: string): string {
  const path = join(folder, `.pintail-${HOST}-${process.pid}-${randomBytes(6).toString("hex")}.${extension}`);
  removeOnExit(path);
  return path;
}

export async function discard(path: string): Promise<void> {
  // Removing a large file is slow, so it is done off this thread first.
  await rm(path, { recursive: true, force: true }).then(
    () => removeNow(path),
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

// Another container can share the folder and the host's name, so a missing process alone proves nothing.
const ABANDONED_AFTER = 24 * 3_600_000;
const swept = new Set<string>();

/** Removes, once for each folder, what processes that were killed left in it. */
export async function sweep(folder: string): Promise<void> {
  if (swept.has(folder)) return;
  swept.add(folder);
  for (const name of await readdir(folder).catch(() => [])) {
    const pid = SCRATCH.exec(name)?.[1];
    if (!pid || isRunning(Number(pid))) continue;
    const changed = (await stat(join(folder, name)).catch(() => null))?.mtimeMs ?? Date.now();
    if (Date.now() - changed > ABANDONED_AFTER) await discard(join(folder, name));
  }
}

const unreachable = new FinalizationRegistry<string>((path) => void discard(path));

/** The file lasts as long as this object does. */
export interface TemporaryFile {
  readonly path: string;
}

/** Writes text to a file that only this user can read. If `pieces` throws, nothing is kept. */
export async function temporaryFile(extension: string, pieces: AsyncIterable<string> | Iterable<string>): Promise<TemporaryFile> {
  await sweep(tmpdir());
  const file = { path: scratchPath(tmpdir(), extension) };
  try {
    const handle = await open(file.path, "wx", 0o600);
    await writeFile(handle, pieces).finally(() => handle.close());
  } catch (error) {
    await discard(file.path);
    throw fileError(error, file.path, "written");
  }
  unreachable.register(file, file.path);
  return file;
}
