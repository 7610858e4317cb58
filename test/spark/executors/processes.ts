import { execFileSync } from "node:child_process";
import { expect, inject, vi } from "vitest";

// The files of this folder share one server with two executor processes, and run one after another.

/** The process ids of that server's executors. */
export function executors(): number[] {
  const lines = execFileSync("ps", ["-A", "-ww", "-o", "ppid=,pid=,args="], { encoding: "utf8", maxBuffer: 2 ** 26 }).split("\n");
  const rows = lines
    .filter((line) => line.includes("CoarseGrainedExecutorBackend"))
    .map((line) => line.trim().split(/\s+/, 2).map(Number));
  return rows.filter(([parent]) => parent === inject("sparkPid")).map(([, pid]) => pid);
}

/** Waits until both processes run. Spark replaces one that an earlier test has killed. */
export const bothExecutors = () => vi.waitFor(() => expect(executors()).toHaveLength(2), { timeout: 120_000, interval: 500 });
