import { mkdir } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, resolve } from "node:path";
import { PintailError } from "../../errors.js";
import { discard, scratchPath, sweep } from "./scratch.js";

/** A session's own folder, for spills and temporary files. Only this user can read it. */
export class Workspace {
  readonly #parent: string | undefined;
  #path: string | undefined;

  constructor(parent: string | undefined) {
    this.#parent = parent === undefined ? undefined : resolve(parent);
  }

  /** The folder may not exist yet. */
  get path(): string {
    this.#path ??= scratchPath(this.#parent ?? tmpdir(), "session");
    return this.#path;
  }

  /** Makes the folder, again if a cleaner of temporary files has removed it. */
  async folder(): Promise<string> {
    const { path } = this;
    try {
      await mkdir(path, { recursive: true, mode: 0o700 });
    } catch (cause) {
      const problem = `Temporary files cannot be kept in "${dirname(path)}" (${(cause as NodeJS.ErrnoException).code}).`;
      throw new PintailError("IO_ERROR", `${problem} Connect with another tempDirectory.`, { cause });
    }
    void sweep(dirname(path));
    return path;
  }

  async remove(): Promise<void> {
    if (this.#path) await discard(this.#path);
  }
}
