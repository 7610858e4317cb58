import { readFileSync } from "node:fs";
import type * as pt from "pintail";
import { differenceOnSpark } from "../parity/compare.js";
import type { Case } from "../parity/recorded.js";

/** Something that works on DuckDB and is refused on Spark. `cases` is a pattern for the parity cases that use it. */
export interface Gap {
  member: string;
  reason: string;
  cases: string;
}

export const GAPS: Gap[] = JSON.parse(readFileSync(new URL("../../fixtures/spark-gaps.json", import.meta.url), "utf8"));

export const gapOf = (one: Case): Gap | undefined => GAPS.find(({ cases }) => new RegExp(cases).test(one.pintail));

/** How Spark's answer differs from the recorded one. A known gap must be refused, so one that starts to work shows too. */
export async function differenceOrGap(spark: pt.Session, one: Case): Promise<string | undefined> {
  const [problem, gap] = [await differenceOnSpark(spark, one), gapOf(one)];
  if (!gap || one.expected.kind === "error") return problem;
  if (problem === undefined) return `it passes, so ${gap.member} is no longer a gap in fixtures/spark-gaps.json`;
  return /^threw PintailError: .* not on Spark/.test(problem) ? undefined : problem;
}
