import type { ShippedFunction } from "../../engine/executors.js";
import type { Job } from "../job.js";
import { EXECUTOR_PROGRAM } from "./program-text.js";
import type { Work } from "./work.js";

/** The job as an engine can send it to its executors. Null unless the user asked for that. */
export function shipped(
  { portable, method }: Pick<Job, "method" | "portable">,
  results: Work["results"],
): ShippedFunction | null {
  if (!portable) return null;
  const { calls, target } = portable;
  const work: Work = { method, calls, results, concurrency: Math.min(target.concurrency ?? 1, Number.MAX_SAFE_INTEGER) };
  const oneByOne = calls.handing.kind === "values" || calls.handing.kind === "records";
  return {
    node: target.node,
    modules: async () => [EXECUTOR_PROGRAM, await target.bundle()],
    work,
    takes: oneByOne ? "any rows" : calls.cut.size === undefined ? "whole groups" : "batches",
  };
}
