import { constants, renameSync, type Stats } from "node:fs";
import { access, chmod, link, open, readdir, readlink, realpath, rename, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { currentRuntime, type Runtime } from "../../engine/session/runtime.js";
import { discard, scratchPath, sweep } from "../../engine/session/scratch.js";
import { PintailError, quote } from "../../errors.js";
import { oneOf } from "../../options/arguments.js";
import { fileError, showPath } from "../file-errors.js";

const MODES = {
  overwrite: "overwrite",
  w: "overwrite",
  append: "append",
  a: "append",
  error: "error",
  errorifexists: "error",
  x: "error",
  ignore: "ignore",
} as const;

/** What to do if the target exists, in pandas' or Spark's spelling. */
export type WriteMode = keyof typeof MODES;
export type Mode = (typeof MODES)[WriteMode];

export function writeMode(mode: unknown = "overwrite"): Mode {
  return MODES[oneOf("mode", mode, Object.keys(MODES) as WriteMode[])];
}

/** What is at the target now. */
export interface Existing {
  readonly path: string;
  readonly isFolder: boolean;
}

const statOrNull = (path: string): Promise<Stats | null> =>
  stat(path).catch((error) => (error.code === "ENOENT" ? null : Promise.reject(error)));

/** A link stays, and what it points to is replaced. */
async function followLinks(path: string): Promise<string> {
  let current = path;
  for (let hops = 0; hops < 40; hops++) {
    const next = await readlink(current).catch(() => null);
    if (next === null) break;
    current = resolve(await realpath(dirname(current)), next);
  }
  return current;
}

/** Rejects if the session may not replace `target`. The new file is built beside it, so its folder counts too. */
export async function checkWritable(target: string, runtime: Runtime): Promise<void> {
  if (!(await runtime.confinement())) return;
  const path = resolve(target);
  await runtime.checkAccess(path);
  const followed = await followLinks(path);
  for (const place of [followed, dirname(followed)]) await runtime.checkAccess(place);
}

// The names that pintail, Spark, Dask, DuckDB and pyarrow give to parts and markers. `data_2024.csv` is more likely a user's own.
export const PART_NAME = /^(\.?part[-.]([mr]-)?\d|data_\d{1,3}\.|[0-9a-f]{32}-\d|\.?_(SUCCESS|(common_)?metadata)|\.DS_Store$)/;

export function notReplaceable(folder: string, entry: string): PintailError {
  const problem = `is a folder that holds ${quote(entry)}, which is not a part of a data set`;
  return new PintailError("FILE_EXISTS", `${showPath(folder)} ${problem}. Remove the folder first, or write elsewhere.`);
}

/** Replacing a folder deletes it, so it must hold nothing that a writer would not have put there. */
async function checkReplaceable(folder: string, root: string): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory() && entry.name.includes("=")) await checkReplaceable(join(folder, entry.name), root);
    else if (entry.isDirectory() || !PART_NAME.test(entry.name)) throw notReplaceable(root, entry.name);
  }
}

/** Makes sure that a crash after the rename cannot leave the new name on unwritten data. */
async function flush(path: string): Promise<void> {
  if ((await stat(path)).isDirectory()) {
    for (const name of await readdir(path)) await flush(join(path, name));
    return;
  }
  const handle = await open(path, "r+").catch(() => open(path));
  await handle.sync().finally(() => handle.close());
}

const asidePath = (path: string): string => join(dirname(path), `.${basename(path).slice(0, 200)}.pintail-old`);

/** No one call swaps folders. The two renames run back to back; if the process dies between them, the next write undoes the first. */
async function swap(scratch: string, path: string): Promise<void> {
  const aside = asidePath(path);
  await discard(aside);
  renameSync(path, aside);
  try {
    renameSync(scratch, path);
  } catch (error) {
    renameSync(aside, path);
    throw error;
  }
  await discard(aside);
}

export function alreadyExists(path: string): PintailError {
  return new PintailError("FILE_EXISTS", `${showPath(path)} exists. Pass { mode: "overwrite" } to replace it.`);
}

async function replace(path: string, mode: Mode, signal: AbortSignal | undefined, build: Build): Promise<void> {
  await stat(dirname(path));
  if (!(await statOrNull(path))) await rename(asidePath(path), path).catch(() => {});
  const old = await statOrNull(path);
  if (old && mode === "ignore") return;
  if (old && mode === "error") throw alreadyExists(path);
  if (old && !old.isFile() && !old.isDirectory())
    throw new PintailError("IO_ERROR", `${showPath(path)} is not a regular file, so it cannot be replaced.`);
  if (old?.isDirectory() && mode === "overwrite") await checkReplaceable(path, path);
  await access(dirname(path), constants.W_OK);
  if (old) await access(path, constants.W_OK);
  await sweep(dirname(path));
  const scratch = scratchPath(dirname(path), "tmp");
  try {
    await build(scratch, old && mode === "append" ? { path, isFolder: old.isDirectory() } : null);
    await flush(scratch);
    const isFolder = (await stat(scratch)).isDirectory();
    if (old?.isDirectory() === isFolder) await chmod(scratch, old.mode & 0o7777);
    throwIfAborted(signal);
    if (old && (isFolder || old.isDirectory())) await swap(scratch, path);
    // Unlike a rename, a link fails if another process has taken the name meanwhile.
    else if (mode === "error" && !isFolder)
      await link(scratch, path).catch((error) =>
        error.code === "EEXIST" ? Promise.reject(alreadyExists(path)) : rename(scratch, path),
      );
    else await rename(scratch, path);
  } finally {
    await discard(scratch);
  }
}

/** Makes the whole new file or folder at `scratch`. When appending, it must include what is in `existing`. */
export type Build = (scratch: string, existing: Existing | null) => Promise<void>;

const writing = new Map<string, Promise<void>>();

/**
 * Builds a file or a folder beside the target and renames it into place, so the target is always whole.
 * This process's writes to one target take turns.
 */
export async function replaceAtomically(
  target: string,
  mode: Mode,
  signal: AbortSignal | undefined,
  build: Build,
): Promise<void> {
  const [key, runtime] = [resolve(target), currentRuntime()];
  const run = async (): Promise<void> => {
    await checkWritable(key, runtime);
    await replace(await followLinks(key), mode, signal, build);
  };
  const turn = (writing.get(key) ?? Promise.resolve()).then(run, run);
  writing.set(key, turn);
  try {
    await turn;
  } catch (error) {
    throw fileError(error, target, "written");
  } finally {
    if (writing.get(key) === turn) writing.delete(key);
  }
}
