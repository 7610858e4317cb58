import { resolve } from "node:path";
import { currentRuntime } from "../../engine/session/runtime.js";
import { asList } from "../../options/arguments.js";
import type { FilePattern } from "../files/folder-parts.js";
import { partitionValues } from "../files/hive.js";
import { expandPaths, sourceName, toPath } from "../files/paths.js";
import type { Origin } from "../read/table.js";
import { FORMATS } from "./formats.js";

const hasKnownName = (path: string): boolean => Object.values(FORMATS).some(({ codec }) => codec?.pattern.named.test(path));

/** The local files behind a reader's source, in the current session. Every format gets its files from here. */
export async function openSource(source: unknown, pattern: FilePattern): Promise<Origin> {
  const runtime = currentRuntime();
  const paths = await expandPaths(source, { ...pattern, hasKnownName });
  // The working folder may be another by the time that the files are listed again.
  const absolute = asList(source).map((path) => resolve(toPath(path)));
  const listAgain = (): Promise<Origin> => openSource(absolute, pattern);
  return { runtime, name: sourceName(source), paths, partitions: partitionValues(source, paths), listAgain };
}
