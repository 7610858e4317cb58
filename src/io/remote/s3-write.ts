import { randomBytes } from "node:crypto";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { RunOptions } from "../../engine/engine.js";
import type { S3Address } from "../../engine/session/addresses.js";
import { invalidArgument, PintailError } from "../../errors.js";
import { warn } from "../file-errors.js";
import type { Copies } from "../storage/copies.js";
import { TransferProgress } from "../storage/progress.js";
import { alreadyExists, notReplaceable, PART_NAME } from "../write/atomic.js";
import { type Destination, type FileOutput, partNumber, wantsFolder, writeFolder } from "../write/table.js";
import { download } from "./objects.js";
import { mapConcurrently } from "./requests.js";
import { callS3, listObjects, objectName, type S3, s3Object, sizeOf } from "./s3.js";
import { asFolder, isDenied, withoutMarkers } from "./s3-folders.js";
import { tidying, uploadFile, type WriteCondition } from "./s3-upload.js";

// The write modes on S3. The output is made on the local disk first, so a query that fails sends nothing, and one that reads the
// target has finished before it changes.

/** One call of a writer. The destination's own `run` is for making the files, and this one for sending them. */
export interface S3Write extends S3Address {
  readonly s3: S3;
  readonly output: FileOutput;
  readonly destination: Destination;
  readonly copies: Copies;
  readonly run: RunOptions;
}

/** What is at the target now: an object with its very key, and the objects in the folder of that name. */
interface Existing {
  readonly hasObject: boolean;
  readonly inFolder: readonly string[];
}

async function existingAt({ s3, bucket, key, destination, run }: S3Write, isFolder: boolean): Promise<Existing> {
  // Replacing one object takes no more than the permission to write it.
  const unknown = (error: unknown): null => {
    if (isDenied(error) && destination.mode === "overwrite" && !isFolder) return null;
    throw error;
  };
  const size = key === asFolder(key) ? null : await sizeOf(s3, bucket, key, run.signal).catch(unknown);
  const listed = (await listObjects(s3, bucket, asFolder(key), run.signal).catch(unknown)) ?? [];
  return { hasObject: size !== null && (size > 0 || !listed.length), inFolder: withoutMarkers(listed) };
}

/** Replacing a folder deletes it, so it must hold nothing that a writer would not have put there. */
function checkReplaceable({ bucket, key }: S3Write, inFolder: readonly string[]): void {
  for (const one of inFolder) {
    const names = one.slice(asFolder(key).length).split("/");
    const foreign = names.find((name, i) => (i < names.length - 1 ? !name.includes("=") : !PART_NAME.test(name)));
    if (foreign !== undefined) throw notReplaceable(objectName(bucket, key), foreign);
  }
}

async function remove({ s3: { sdk, client, patience }, bucket: Bucket }: S3Write, keys: readonly string[]): Promise<void> {
  await mapConcurrently(keys, undefined, (Key) =>
    callS3<unknown>(tidying(patience), undefined, {
      name: objectName(Bucket, Key),
      action: "removed",
      send: (options) => client.send(new sdk.DeleteObjectCommand({ Bucket, Key }), options),
      on: { 404: () => null },
    }),
  );
}

async function writeObject(write: S3Write, appends: boolean): Promise<void> {
  const { s3, bucket, key, output, destination, copies, run } = write;
  const name = objectName(bucket, key);
  const old = appends ? await copies.pathFor(key, name) : null;
  const version = old === null ? undefined : await download(s3Object(s3, bucket, key), old, run.signal);
  const path = await copies.pathFor(key, name);
  await output.writer.write(output.table, path, old);
  const raced = new PintailError(
    "IO_ERROR",
    `"${name}" was written by someone else meanwhile, so nothing was appended. Try again.`,
  );
  const failure = destination.mode === "append" ? raced : alreadyExists(name);
  const condition: WriteCondition | undefined =
    destination.mode === "overwrite" ? undefined : { headers: version ? { IfMatch: version } : { IfNoneMatch: "*" }, failure };
  const progress = new TransferProgress(run, 1);
  const onBytes = (done: number, total: number | undefined): void => progress.update(key, done, total);
  await uploadFile({ s3, bucket, key, path, condition, signal: run.signal, onBytes }).catch((error) => {
    if (error !== failure || destination.mode !== "ignore") throw error;
  });
}

/** The files below a local folder, each as the names that lead to it. */
async function filesBelow(folder: string): Promise<string[][]> {
  const found: string[][][] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const inner = entry.isDirectory() ? await filesBelow(join(folder, entry.name)) : [[]];
    found.push(inner.map((names) => [entry.name, ...names]));
  }
  return found.flat();
}

/** Adds parts under names that no other write has, and takes them back if one fails. `kept` are the parts that are to stay. */
async function writeParts(write: S3Write, kept: readonly string[]): Promise<void> {
  const { s3, bucket, key, output, destination, copies, run } = write;
  const name = objectName(bucket, key);
  const folder = await copies.pathFor("parts", name);
  const first = kept.reduce((next, one) => Math.max(next, partNumber(one.slice(one.lastIndexOf("/") + 1)) + 1), 0);
  await writeFolder(output.table, destination, output.writer, folder, kept.length ? async () => first : null);
  const files = await filesBelow(folder);
  const [token, progress] = [randomBytes(8).toString("hex"), new TransferProgress(run, files.length)];
  const started: string[] = [];
  const send = (names: readonly string[], signal: AbortSignal): Promise<void> => {
    const part = asFolder(key) + names.join("/").replace(/(part-\d+)([^/]*)$/, `$1-${token}$2`);
    started.push(part);
    const onBytes = (done: number, total: number | undefined): void => progress.update(part, done, total);
    return uploadFile({ s3, bucket, key: part, path: join(folder, ...names), signal, onBytes });
  };
  try {
    await mapConcurrently(files, run.signal, send, 4);
  } catch (error) {
    await remove(write, started).catch(() =>
      warn(`A failed write may have left parts in "${name}". Remove the objects with ${token} in their keys.`),
    );
    throw error;
  }
}

/** Writes one object, or a folder of parts. What is replaced is removed only after all that is new has arrived. */
export async function writeToS3(write: S3Write): Promise<void> {
  const { bucket, key, output, destination } = write;
  const [name, { mode }] = [objectName(bucket, key), destination];
  const isFolder = wantsFolder(output.table, destination) || key === asFolder(key);
  const { hasObject, inFolder } = await existingAt(write, isFolder);
  if ((hasObject || inFolder.length) && mode === "ignore") return;
  if ((hasObject || inFolder.length) && mode === "error") throw alreadyExists(name);
  if (mode === "append") {
    if (hasObject && isFolder) throw invalidArgument(`"${name}" is one file, so partitions cannot be appended to it.`);
    return isFolder || (inFolder.length && !hasObject) ? writeParts(write, inFolder) : writeObject(write, hasObject);
  }
  checkReplaceable(write, inFolder);
  await (isFolder ? writeParts(write, []) : writeObject(write, false));
  await remove(write, [...inFolder, ...(hasObject && isFolder ? [key] : [])]).catch((cause: PintailError) => {
    const message = `"${name}" now has the new rows, but also some of the old. Write it again. ${cause.message}`;
    throw new PintailError(cause.code, message, { cause });
  });
}
