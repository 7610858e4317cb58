import type { ColumnSettings } from "../read/options.js";
import type { Origin } from "../read/table.js";
import { isBlank, openTexts, type TextFile } from "./text-file.js";

/** Opens a reader's files. Blank ones, which a job with no rows leaves, are passed over if there are others. */
export async function openParts(origin: Origin, settings: ColumnSettings): Promise<{ origin: Origin; files: TextFile[] }> {
  const files = await openTexts(origin.paths, settings);
  if (files.length === 1) return { origin, files };
  const blank: boolean[] = [];
  for (const file of files) blank.push(await isBlank(file));
  if (!blank.includes(false)) return { origin, files };
  const others = <T>(items: readonly T[]): T[] => items.filter((_, i) => !blank[i]);
  const partitions = new Map([...origin.partitions].map(([label, values]) => [label, others(values)]));
  return { origin: { ...origin, paths: others(origin.paths), partitions }, files: others(files) };
}
