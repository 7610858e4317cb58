import { NeedsSql } from "../kernels/step.js";
import type { BatchFunction } from "../plan/kernel.js";
import type { Batch, Vector } from "../plan/vector.js";
import { isThenable } from "./callback.js";
import { type FinishedCall, failure, type Job } from "./job.js";

// A function that the engine calls in the middle of a query cannot be waited for. Whether one gives promises shows only when
// it is called, so it is tried that way until it gives the first. The query then runs again, through a table.

export interface DirectCalls {
  /** Null once the function has given a promise. */
  direct(): BatchFunction | null;
  /** The job for the way through a table. It reuses the call that gave that promise, if its first piece is the same. */
  job(): Job;
}

export function directCalls(job: Job, convert: (output: unknown, piece: Batch) => Vector): DirectCalls {
  let waits = !job.mayRunInQuery || job.made !== undefined;
  let promised: FinishedCall | undefined;
  const call: BatchFunction = (piece, signal) => {
    try {
      const output = job.invoke(piece, signal);
      if (!isThenable(output)) return convert(output, piece);
      promised = { piece, output: Promise.resolve(output) };
      // Nothing awaits it if the pieces turn out to differ.
      (promised.output as Promise<unknown>).catch(() => {});
    } catch (error) {
      throw failure(job, error, piece);
    }
    waits = true;
    throw new NeedsSql("Its function gave a promise.");
  };
  return {
    direct: () => (waits ? null : call),
    job() {
      const made = promised ? [promised] : job.made;
      promised = undefined;
      return { ...job, made };
    },
  };
}
