import type { Statement } from "../../optimize/select.js";
import type { Source } from "../../plan/source.js";
import type { RunOptions } from "../engine.js";
import { isScopeShared } from "./query-scope.js";
import { type Stage, stageOf } from "./stage.js";

/** Whether no other statement of the same query can read what is stored for this one. `own` is the stage that asks, if any. */
export function isOnlyReader({ scans, externals }: Statement, options: RunOptions, own?: Stage): boolean {
  const runsQueries = (source: Source): boolean =>
    source.kind === "deferred" && !externals.has(source) && source.stage !== own && stageOf(source).inputs.length > 0;
  return !isScopeShared(options) && !scans.some(({ scan }) => runsQueries(scan.source));
}
