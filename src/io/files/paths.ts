import { readdir, stat } from "node:fs/promises";
import { basename, isAbsolute, join, parse, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { currentRuntime } from "../../engine/session/runtime.js";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { type PartFilter, partsAmong, withoutEmptyFiles } from "./folder-parts.js";
import { isGlob, namesMatching } from "./glob.js";

/** A file, a folder, a glob, or a list of them. */
export type PathInput = string | URL | readonly (string | URL)[];

export const naturalOrder = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export function toPath(path: unknown): string {
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  if (typeof path !== "string" || !path || path.includes("\0"))
    throw invalidArgument(
      `Expected the path of a local file, not ${quote(path instanceof URL ? `${path.protocol}//${path.host}${path.pathname}` : path)}.`,
    );
  return path;
}

/** The path, if the current session may read it. Each step of a search passes here, since any may be a link. */
async function allowed(path: string): Promise<string> {
  await currentRuntime().checkAccess(path);
  return path;
}

async function kindOf(path: string): Promise<"file" | "folder" | null> {
  try {
    return (await stat(path)).isDirectory() ? "folder" : "file";
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return null;
    throw new PintailError(code === "EACCES" ? "ACCESS_DENIED" : "IO_ERROR", `${quote(path)} cannot be read (${code}).`, {
      cause,
    });
  }
}

/** Hidden files and markers such as `_SUCCESS` are not data. */
export const isVisible = (name: string): boolean => !/^[._]/.test(name) || name.includes("=");

async function visibleEntries(folder: string): Promise<string[]> {
  return (await readdir(folder)).filter(isVisible).sort(naturalOrder);
}

async function filesBelow(folder: string): Promise<string[]> {
  const found: string[][] = [];
  for (const name of await visibleEntries(folder)) {
    const path = await allowed(join(folder, name));
    found.push((await kindOf(path)) === "folder" ? await filesBelow(path) : [path]);
  }
  return found.flat();
}

async function matching(folder: string, [segment, ...rest]: readonly string[]): Promise<string[]> {
  const kind = await kindOf(segment === undefined ? await allowed(folder) : folder);
  if (segment === undefined) return kind === "file" ? [folder] : kind === "folder" ? filesBelow(folder) : [];
  if (kind !== "folder") return [];
  if (!isGlob(segment) || (await kindOf(join(folder, segment)))) return matching(join(folder, segment), rest);
  const names = await visibleEntries(await allowed(folder));
  const found: string[][] = segment === "**" ? [await matching(folder, rest)] : [];
  for (const name of await namesMatching(segment, names))
    found.push(await matching(join(folder, name), segment === "**" ? [segment, ...rest] : rest));
  return [...new Set(found.flat())];
}

async function expandOne(given: string, format: PartFilter): Promise<string[]> {
  const path = await allowed(resolve(given));
  const kind = await kindOf(path);
  // A file that has this very name wins over the pattern that the name also spells.
  if (kind === "file") return [path];
  const { root } = parse(path);
  const all = kind === "folder" ? await filesBelow(path) : await matching(root, path.slice(root.length).split(sep));
  const parts = kind === "folder" ? await partsAmong(all, format) : all;
  // The text readers pass over blank files themselves, packed or not.
  if (parts.length) return format.magic ? withoutEmptyFiles(parts) : parts;
  const where = isAbsolute(given) ? "" : ` The working folder is ${quote(process.cwd())}.`;
  const problem =
    kind === "folder"
      ? `The folder ${quote(given)} holds no data files.`
      : isGlob(given)
        ? `No file matches ${quote(given)}.`
        : `There is no file ${quote(given)}.`;
  throw new PintailError("FILE_NOT_FOUND", problem + where);
}

/** The exact, absolute files that an input names, in order. Of a folder's files, those that are parts in this format. */
export async function expandPaths(input: unknown, format: PartFilter): Promise<string[]> {
  const given = (Array.isArray(input) ? input : [input]).map(toPath);
  if (!given.length) throw invalidArgument("The list of paths is empty.");
  return (await Promise.all(given.map((path) => expandOne(path, format)))).flat();
}

/** A short name for a source in SQL: the first path's last part, up to its extension or wildcard. */
export function sourceName(input: unknown): string {
  const parts = toPath(Array.isArray(input) ? input[0] : input).split(/[\\/]/);
  return basename(parts.map((part) => part.split(/[*?]/)[0]).findLast(Boolean) ?? "data").split(".")[0] || "data";
}
