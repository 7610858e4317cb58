import { readlink, realpath, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { invalidArgument, PintailError } from "../../errors.js";

const MOST_LINKS = 40;

/** Where a path leads through symbolic links, even if nothing is there yet. Null for a loop of links. */
export async function destination(path: string, budget = { links: MOST_LINKS }): Promise<string | null> {
  const real = await realpath(path).catch(() => null);
  if (real !== null || dirname(path) === path) return real;
  const folder = await destination(dirname(path), budget);
  if (folder === null) return null;
  const place = join(folder, basename(path));
  const target = await readlink(place).catch(() => null);
  if (target === null) return place;
  // The target is not normalised: a ".." after a link starts from where that link leads.
  return budget.links-- > 0 ? destination(isAbsolute(target) ? target : folder + sep + target, budget) : null;
}

/** Checks paths against the folders that a session is allowed to read and write. */
export class Confinement {
  /** Absolute, and free of links. */
  readonly folders: readonly string[];

  private constructor(folders: readonly string[]) {
    this.folders = folders;
  }

  static async to(folders: readonly string[]): Promise<Confinement> {
    const real = async (folder: string): Promise<string> => {
      if ((await stat(folder).catch(() => null))?.isDirectory()) return realpath(folder);
      throw invalidArgument(`allowedDirectories names "${folder}", which is not a folder.`);
    };
    return new Confinement(await Promise.all(folders.map(real)));
  }

  async allows(path: string): Promise<boolean> {
    const real = await destination(resolve(path));
    return real !== null && this.folders.some((folder) => join(real, sep).startsWith(join(folder, sep)));
  }

  /** The error is the same whether or not the file exists. */
  async check(path: string): Promise<void> {
    if (!(await this.allows(path)))
      throw new PintailError("ACCESS_DENIED", `"${path}" is outside this session's allowedDirectories.`);
  }
}
