import { invalidArgument } from "../../errors.js";
import { checkOptions, flag } from "../../options/arguments.js";
import { BIN_OPTIONS } from "../../verbs/time/bins.js";
import { Grouper, type GrouperOptions } from "../../verbs/time/grouper.js";

/**
 * A key for `groupby` and `pivotTable` that puts times in bins, as `resample` does. As the only key, it gives every bin
 * from the first to the last; among other keys, only the combinations that occur.
 *
 * @example
 * const df = new pt.DataFrame({ at: [new Date("2024-01-05"), new Date("2024-03-05")], k: ["a", "b"], x: [1, 2] });
 * await df.groupby(pt.grouper({ key: "at", freq: "ME" })).col("x").sum().toList(); // => [1, 0, 2]
 * await df.groupby(["k", pt.grouper({ key: "at", freq: "ME" })]).col("x").sum().toList(); // => [1, 2]
 */
export function grouper<const K extends string = never>(options: GrouperOptions<K>): Grouper<NoInfer<K>> {
  const given = checkOptions("grouper", options, ["key", "level", "freq", "sort", "dropna", ...BIN_OPTIONS]);
  if (given.key !== undefined && given.level !== undefined) throw invalidArgument("grouper takes key or level, not both.");
  const idle = given.freq === undefined && BIN_OPTIONS.find((name) => given[name] !== undefined);
  if (idle) throw invalidArgument(`grouper takes ${idle} only with a freq.`);
  for (const name of ["sort", "dropna"] as const) flag(name, given[name] ?? true);
  return new Grouper({ ...given });
}
