import { open, writeFile } from "node:fs/promises";
import { currentRuntime } from "../../engine/session/runtime.js";
import { discard, scratchPath } from "../../engine/session/scratch.js";
import { fileError } from "../file-errors.js";

const unreachable = new FinalizationRegistry<string>((path) => void discard(path));

/** The file lasts as long as this object and its session do. */
export interface TemporaryFile {
  readonly path: string;
}

/** Writes text to a file of the current session, which only this user can read. If `pieces` throws, nothing is kept. */
export async function temporaryFile(
  extension: string,
  pieces: AsyncIterable<string | Buffer> | Iterable<string>,
): Promise<TemporaryFile> {
  const file = { path: scratchPath(await currentRuntime().scratchFolder(), extension) };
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
