import type { RunOptions } from "../../engine/engine.js";
import { addressOf, percentDecode, type RemoteAddress, redacted, type S3Address } from "../../engine/session/addresses.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { type PartFilter, partsAmong, possibleParts, withoutEmptyFiles } from "../files/folder-parts.js";
import { partitionsIn } from "../files/hive.js";
import { sourceName } from "../files/paths.js";
import { RemoteParquet } from "../parquet/remote-file.js";
import type { Origin } from "../read/table.js";
import { httpObject } from "../remote/http.js";
import { download, type OnBytes, type RemoteObject } from "../remote/objects.js";
import { mapConcurrently, stoppable, storageOptionsFor } from "../remote/requests.js";
import { openS3, type S3, s3Object } from "../remote/s3.js";
import { findObjects } from "../remote/s3-folders.js";
import { type Copies, writeCopy } from "./copies.js";
import type { StorageOptions } from "./places.js";
import { TransferProgress } from "./progress.js";
import { contentChunks, contentOf, isContent, UNNAMED, type UserContent } from "./streams.js";

// Brings bytes, streams and addresses to the local disk, where the codecs read them as they read any file.

export interface CopyRequest {
  /** The session that reads the copies, and the one whose `allowedUrls` and closing count. They differ on a remote engine. */
  readonly runtime: Runtime;
  readonly owner: Runtime;
  readonly format: PartFilter;
  /** Only the footers of remote Parquet files are copied now. */
  readonly onDemand: boolean;
  readonly storageOptions: unknown;
  readonly copies: Copies;
  readonly run: RunOptions;
}

/** One file to be. */
interface Item {
  /** Its name, for the extension, and the folders above it that may name partitions. */
  readonly name: string;
  readonly folders: readonly string[];
  readonly from: UserContent | RemoteObject;
}

/** What one entry of the reader's list stands for. */
interface Entry {
  readonly items: readonly Item[];
  /** As on disk, a folder's files are sifted for the parts of its table, and a glob's only for empty ones. */
  readonly kind: "file" | "folder" | "glob";
}

const single = (name: string, from: Item["from"]): Entry => ({ items: [{ name, folders: [], from }], kind: "file" });

async function s3Entry(s3: S3, address: S3Address, { owner, format, run }: CopyRequest): Promise<Entry> {
  const { bucket } = address;
  const { keys, root, isFolder } = await findObjects(s3, address, run.signal);
  const items = (isFolder ? possibleParts(keys, format) : keys).map((key) => {
    owner.checkAddress({ bucket, key });
    const folders = root === null ? [] : key.slice(root.length).split("/").slice(0, -1);
    return { name: key, folders, from: s3Object(s3, bucket, key) };
  });
  return { items, kind: isFolder ? "folder" : root === null ? "file" : "glob" };
}

async function copyEntries(
  entries: readonly Entry[],
  request: CopyRequest,
): Promise<Pick<Origin, "paths" | "partitions" | "remotes">> {
  const { owner, format, copies, run } = request;
  const paths = new Map<Item, string>();
  for (const item of entries.flatMap(({ items }) => items)) paths.set(item, await copies.pathFor(item.name, item.from.name));
  const remotes = new Map<string, RemoteParquet>();
  const progress = new TransferProgress(run, paths.size);
  await mapConcurrently([...paths], run.signal, async ([{ from }, path], signal) => {
    const onBytes: OnBytes = (done, total) => progress.update(path, done, total);
    if ("body" in from) await stoppable(signal, owner, (either) => writeCopy(path, contentChunks(from, either, onBytes)));
    else if (!request.onDemand) await download(from, path, signal, onBytes);
    else {
      const remote = await RemoteParquet.open(from, path, copies, signal, onBytes);
      if (remote) remotes.set(path, remote);
    }
    onBytes(1, 1);
  });
  const kept: string[][] = [];
  for (const { items, kind } of entries) {
    const all = items.map((item) => paths.get(item) as string);
    const parts = kind === "folder" ? await partsAmong(all, format) : all;
    kept.push(format.magic ? await withoutEmptyFiles(parts) : parts);
  }
  const folders = new Map([...paths].map(([item, path]) => [path, item.folders]));
  const partitions = partitionsIn(kept.flat().map((path) => folders.get(path) ?? []));
  return { paths: kept.flat(), partitions, remotes: remotes.size ? remotes : undefined };
}

function entryOf(place: RemoteAddress | UserContent, options: StorageOptions, { owner }: CopyRequest): Entry | S3Address {
  if ("body" in place) return single(place.name, place);
  if (place instanceof URL) return single(percentDecode(place.pathname), httpObject(place, options, owner));
  owner.checkAddress(place);
  return place;
}

/** The first source's name, for SQL. */
function nameOf(place: RemoteAddress | UserContent): string {
  const name = "body" in place ? place.name : redacted(place);
  return name === UNNAMED ? "bytes" : sourceName(name.replaceAll("\0", "_"));
}

/** Each of `sources` is content or an address. Nothing is read or requested until all have been checked. */
export async function copySources(sources: readonly unknown[], request: CopyRequest): Promise<Origin> {
  const places = sources.map((source) => (isContent(source) ? contentOf(source) : addressOf(source as string | URL)));
  const kinds = places.flatMap((place) => ("body" in place ? [] : ([place instanceof URL ? "http" : "s3"] as const)));
  const options = storageOptionsFor(request.storageOptions, kinds);
  const checked = places.map((place) => entryOf(place, options, request));
  const s3 = kinds.includes("s3") ? await openS3(options, request.owner) : undefined;
  if (s3) request.copies.onDrop(s3.rest);
  try {
    const entries = await mapConcurrently(checked, request.run.signal, async (one, signal) =>
      "bucket" in one ? s3Entry(s3 as S3, one, { ...request, run: { signal } }) : one,
    );
    return { runtime: request.runtime, name: nameOf(places[0]), ...(await copyEntries(entries, request)) };
  } finally {
    s3?.rest();
  }
}
