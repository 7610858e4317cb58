import { mkdir, open } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Runtime } from "../../engine/session/runtime.js";
import { discard, scratchPath } from "../../engine/session/scratch.js";
import { forgetStandIn, nameStandIn } from "../../engine/session/stand-ins.js";
import { fileError } from "../file-errors.js";

/**
 * The local files that stand in for one call's bytes or objects, in a folder of the session that only this user can read.
 * `drop` removes them.
 */
export class Copies {
  readonly #runtime: Runtime;
  readonly #paths = new Set<string>();
  /** For each of the source's own folders, the local one and the names in it, in lower case. */
  readonly #folders = new Map<string, { readonly path: string; readonly names: Set<string> }>();
  readonly #cleanUps: (() => void)[] = [];
  #root: Promise<string> | undefined;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  /**
   * An unused path, which messages call `shown`. It ends like `name`, since extensions guide the readers. Names with the same
   * folder before a slash become neighbours.
   */
  async pathFor(name: string, shown: string): Promise<string> {
    this.#root ??= this.#runtime.scratchFolder().then((folder) => scratchPath(folder, "copies"));
    const root = await this.#root;
    this.#runtime.checkOpen();
    const slash = name.lastIndexOf("/") + 1;
    const plain = name.slice(slash).replace(/[^\w.~$-]/g, "_");
    const file = plain.slice(-120).replace(/^\.*$/, "data");
    let folder = this.#folders.get(name.slice(0, slash));
    if (!folder || folder.names.has(file.toLowerCase())) folder = { path: join(root, `${this.#paths.size}`), names: new Set() };
    this.#folders.set(name.slice(0, slash), folder);
    folder.names.add(file.toLowerCase());
    const path = join(folder.path, file);
    this.#paths.add(path);
    nameStandIn(path, shown);
    // A writer may put files of its own beside its output.
    nameStandIn(folder.path, shown);
    await mkdir(dirname(path), { recursive: true, mode: 0o700 }).catch((error) => Promise.reject(copyError(error, path)));
    return path;
  }

  has(path: string): boolean {
    return this.#paths.has(path);
  }

  /** `cleanUp` must not refer to a frame or its sources, since their collection is what calls `drop`. */
  onDrop(cleanUp: () => void): void {
    this.#cleanUps.push(cleanUp);
  }

  async drop(): Promise<void> {
    for (const cleanUp of this.#cleanUps.splice(0)) cleanUp();
    await this.#root?.then(discard, () => {});
    for (const path of this.#paths) for (const named of [path, dirname(path)]) forgetStandIn(named);
  }
}

const copyError = (error: unknown, path: string): unknown => fileError(error, path, "copied to a temporary file");

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

const LEAST_WRITE = 1 << 16;

/** Joins short chunks, such as single lines, since each write has a cost. A result is valid only until the next is asked for. */
async function* gathered(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const held = Buffer.allocUnsafe(LEAST_WRITE);
  let length = 0;
  for await (const chunk of chunks) {
    if (length + chunk.length > LEAST_WRITE) {
      yield held.subarray(0, length);
      length = 0;
    }
    if (chunk.length > LEAST_WRITE) yield chunk;
    else {
      held.set(chunk, length);
      length += chunk.length;
    }
  }
  yield held.subarray(0, length);
}

/** Writes `chunks` into a copy. With a `position`, the rest of the file stays as it is. */
export async function writeCopy(path: string, chunks: Chunks, position?: number): Promise<void> {
  const failed = (error: unknown): Promise<never> => Promise.reject(copyError(error, path));
  const file = await open(path, position === undefined ? "w" : "r+", 0o600).catch(failed);
  let at = position ?? 0;
  try {
    for await (const chunk of gathered(chunks)) {
      for (let done = 0; done < chunk.length; )
        done += (await file.write(chunk, done, chunk.length - done, at + done).catch(failed)).bytesWritten;
      at += chunk.length;
    }
  } finally {
    await file.close().catch(failed);
  }
}
