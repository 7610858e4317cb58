import type { S3Address } from "../../engine/session/addresses.js";
import { PintailError } from "../../errors.js";
import { isGlob, namesMatching } from "../files/glob.js";
import { isVisible, naturalOrder } from "../files/paths.js";
import { type Listed, listObjects, objectName, type S3, sizeOf } from "./s3.js";

// S3 has keys and no folders. This reads a prefix or a glob as `files/paths.ts` reads a folder or a glob on disk.

/** The objects that an address names. */
export interface FoundObjects {
  readonly keys: readonly string[];
  /** The prefix below which folders may name partitions. Null for one object that was named exactly. */
  readonly root: string | null;
  /** They are all of a folder's objects, and some may be no part of its table. */
  readonly isFolder: boolean;
}

export const asFolder = (key: string): string => (key === "" || key.endsWith("/") ? key : `${key}/`);

/** Leaves out the empty objects with which consoles and Hadoop mark a folder: `d/`, `d_$folder$`, and `d` beside `d/x`. */
export function withoutMarkers(listed: readonly Listed[]): string[] {
  const folders = new Set(listed.flatMap(({ key }) => [...key.matchAll(/\//g)].map(({ index }) => key.slice(0, index))));
  const isMarker = ({ key, size }: Listed): boolean =>
    key.endsWith("/") || (size === 0 && (folders.has(key) || key.endsWith("_$folder$")));
  return listed.filter((one) => !isMarker(one)).map(({ key }) => key);
}

/** A folder sorts by its own name, before its files are looked at. */
const inFolderOrder = (keys: readonly string[]): string[] =>
  keys.toSorted((a, b) => naturalOrder(a.replaceAll("/", "\0"), b.replaceAll("/", "\0")));

/** The keys that fit a glob, or lie in a folder that does. `patterns` are its segments below `root`. */
async function matching(keys: readonly string[], root: string, patterns: readonly string[]): Promise<string[]> {
  const paths = keys.map((key) => key.slice(root.length).split("/"));
  const visible = [...new Set(paths.flat())].filter(isVisible);
  const fitting: Set<string>[] = [];
  for (const pattern of patterns)
    fitting.push(new Set([pattern, ...(isGlob(pattern) ? await namesMatching(pattern, visible) : [])]));
  const fits = (path: readonly string[], at: number, step: number): boolean => {
    if (step === patterns.length) return path.slice(at).every(isVisible);
    if (at === path.length) return false;
    if (patterns[step] !== "**") return fitting[step].has(path[at]) && fits(path, at + 1, step + 1);
    return fits(path, at, step + 1) || (isVisible(path[at]) && fits(path, at + 1, step));
  };
  return keys.filter((_, i) => fits(paths[i], 0, 0));
}

async function below(s3: S3, { bucket, key }: S3Address, signal: AbortSignal | undefined): Promise<FoundObjects> {
  const stem = key.split(/[*?[]/)[0];
  const root = isGlob(key) ? stem.slice(0, stem.lastIndexOf("/") + 1) : asFolder(key);
  const all = withoutMarkers(await listObjects(s3, bucket, isGlob(key) ? stem : root, signal));
  // A folder that has this very name wins over the pattern that the name also spells.
  const inFolder = await matching(
    all.filter((one) => one.startsWith(asFolder(key))),
    asFolder(key),
    [],
  );
  if (inFolder.length || !isGlob(key)) return { keys: inFolderOrder(inFolder), root: asFolder(key), isFolder: true };
  const patterns = key.slice(root.length).replace(/\/$/, "").split("/");
  return { keys: inFolderOrder(await matching(all, root, patterns)), root, isFolder: false };
}

export const isDenied = (error: unknown): boolean => (error as PintailError).code === "ACCESS_DENIED";

export async function findObjects(s3: S3, address: S3Address, signal: AbortSignal | undefined): Promise<FoundObjects> {
  const { bucket, key } = address;
  const exact: FoundObjects = { keys: [key], root: null, isFolder: false };
  // S3 says 403 for a missing key to whoever may not list the whole bucket, and may allow a listing of the prefix all the same.
  let refusal: unknown;
  const refused = (error: unknown): null => {
    if (!isDenied(error)) throw error;
    refusal = error;
    return null;
  };
  const size = key === asFolder(key) ? null : await sizeOf(s3, bucket, key, signal).catch(refused);
  if (size) return exact;
  const found = await below(s3, address, signal).catch(refused);
  if (found?.keys.length) return found;
  if (size === 0) return exact;
  if (refusal && !(found && isGlob(key))) throw refusal;
  const problem = isGlob(key) ? "No object matches" : "There is no object, and no folder with data files, at";
  throw new PintailError("FILE_NOT_FOUND", `${problem} "${objectName(bucket, key)}".`);
}
