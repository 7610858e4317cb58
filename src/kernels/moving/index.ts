import { isTrailing, type KernelSpec, type MovingStatistic } from "../../plan/kernel.js";
import type { Budget } from "../memory.js";
import type { PendingResults } from "../results.js";
import type { ChunkColumn, Step } from "../step.js";
import { windowCalls } from "./calls.js";
import { Quantiles } from "./quantile.js";
import { Ranks } from "./ranks.js";
import { LONGEST_RESCAN, Rescan } from "./rescan.js";
import { type Deliver, offset, type Statistic, trailing } from "./spans.js";
import { Comoments, MomentSummary, Picks, SumSummary, VarianceSummary } from "./summaries.js";
import { type Summary, TwoStacks } from "./two-stacks.js";

// `rolling` and `expanding`: a span says which rows are in the window, and a statistic follows them.

function summaryFor(spec: Exclude<MovingStatistic, { name: "quantile" | "rank" | "nunique" | "apply" }>): Summary {
  switch (spec.name) {
    case "sum":
    case "mean":
      return new SumSummary(spec.name);
    case "cov":
    case "corr":
      return new Comoments(spec.name, spec.ddof);
    case "var":
    case "std":
    case "sem":
      return new VarianceSummary(spec.name, spec.ddof);
    case "skew":
    case "kurt":
      return new MomentSummary(spec.name);
    default:
      return new Picks(spec.name);
  }
}

type Moving = KernelSpec & { readonly name: "moving" };

function statisticFor({ statistic: spec, span, minPeriods }: Moving, columns: number, budget: Budget): Statistic {
  // Only a sum and a count have a result for no values.
  const least = spec.name === "sum" || spec.name === "nunique" ? minPeriods : Math.max(1, minPeriods);
  if (spec.name === "quantile") return new Quantiles(spec, least, budget);
  if (spec.name === "rank" || spec.name === "nunique") return new Ranks(spec, least, budget);
  if (spec.name === "apply") return windowCalls(spec, least, budget);
  const summary = summaryFor(spec);
  const stacks = new TwoStacks(summary, least, span.start !== null, budget);
  const rows = span.time || span.start === null || !isTrailing(span) ? Infinity : 1 - span.start;
  return rows <= LONGEST_RESCAN ? new Rescan(stacks, summary, least, rows, columns, budget) : stacks;
}

/** `inputs` has one column or a pair, and then the times if the span needs them. A window that looks ahead writes to `PendingResults`. */
export function movingWindow(
  kernel: Moving,
  inputs: readonly ChunkColumn[],
  out: Float64Array | PendingResults,
  budget: Budget,
): Step {
  const { span } = kernel;
  const columns = span.time ? inputs.slice(0, -1) : inputs;
  const given = { xs: columns[0].low, ys: columns[columns.length - 1].low, times: span.time ? inputs[inputs.length - 1] : null };
  const statistic = statisticFor(kernel, columns.length, budget);
  if (out instanceof Float64Array && isTrailing(span)) return trailing(span, given, statistic, out, budget);

  let start = 0;
  const deliver: Deliver = (rows, results, length) => {
    if (out instanceof Float64Array) {
      for (let i = 0; i < length; i++) if (rows[i] >= 0) out[rows[i] - start] = results[i];
    } else for (let i = 0; i < length; i++) if (rows[i] >= 0) out.set(rows[i], results[i]);
  };
  const step = offset(span, given, statistic, deliver, budget);
  return {
    run(chunk) {
      start = chunk.start;
      step.run(chunk);
    },
    finish: step.finish,
  };
}
