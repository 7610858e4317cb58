import { readFileSync } from "node:fs";
import * as pt from "pintail";
import type { Case } from "../parity/recorded.js";
import { difference, differsOnPurpose } from "../parity/run-case.js";

/** Something that works on DuckDB and is refused on Spark. `cases` is a pattern for the parity cases that use it. */
export interface Gap {
  member: string;
  reason: string;
  cases: string;
}

export const GAPS: Gap[] = JSON.parse(readFileSync(new URL("../../fixtures/spark-gaps.json", import.meta.url), "utf8"));

export const gapOf = (one: Case): Gap | undefined => GAPS.find(({ cases }) => new RegExp(cases).test(one.pintail));

/** On a cluster it takes an option for `head` to give the first rows. */
function differenceOnSpark(spark: pt.Session, one: Case): Promise<string | undefined> {
  return spark.use(() => pt.optionContext({ "compute.ordered_head": true }, () => difference(one, "joining")));
}

/** How Spark's answer differs from the recorded one. A known gap must be refused, so one that starts to work shows too. */
export async function differenceOrGap(spark: pt.Session, one: Case): Promise<string | undefined> {
  if (differsOnPurpose(one)) return undefined;
  const [problem, gap] = [await differenceOnSpark(spark, one), gapOf(one)];
  if (!gap || one.expected.kind === "error") return problem;
  if (problem === undefined) return `it passes, so ${gap.member} is no longer a gap in fixtures/spark-gaps.json`;
  return /^threw PintailError: .* not on Spark/.test(problem) ? undefined : problem;
}
