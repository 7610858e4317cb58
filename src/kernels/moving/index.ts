import type { KernelSpec, MovingStatistic } from "../../plan/kernel.js";
import type { Budget } from "../memory.js";
import type { Results } from "../results.js";
import type { Step, Values } from "../step.js";
import { quantiles } from "./quantile.js";
import { type Deliver, isTrailing, offset, type Statistic, trailing } from "./spans.js";
import { Comoments, Moments, Picks, Totals } from "./summaries.js";
import { type Demand, twoStacks } from "./two-stacks.js";

// `rolling` and `expanding`: a span says which rows are in the window, and a statistic follows them.

function statisticFor(spec: MovingStatistic, demand: Demand, budget: Budget): Statistic {
  switch (spec.name) {
    case "quantile":
      return quantiles(spec, demand, budget);
    case "sum":
    case "mean":
      return twoStacks(new Totals(spec.name), demand, budget);
    case "cov":
    case "corr":
      return twoStacks(new Comoments(spec.name, spec.ddof), demand, budget);
    case "var":
    case "std":
    case "sem":
      return twoStacks(new Moments(spec.name, spec.ddof), demand, budget);
    case "skew":
    case "kurt":
      return twoStacks(new Moments(spec.name, 0), demand, budget);
    default:
      return twoStacks(new Picks(spec.name), demand, budget);
  }
}

/** `inputs` has one column or a pair, and then the times if the span needs them. A window that looks ahead writes to `Results`. */
export function movingWindow(
  { statistic: spec, span, minPeriods }: KernelSpec & { readonly name: "moving" },
  inputs: readonly Values[],
  out: Float64Array | Results,
  budget: Budget,
): Step {
  const columns = span.time ? inputs.slice(0, -1) : inputs;
  const given = { xs: columns[0].low, ys: columns[columns.length - 1].low, times: span.time ? inputs[inputs.length - 1] : null };
  const demand = { minPeriods, ofNone: spec.name === "sum" ? 0 : Number.NaN, slides: span.start !== null };
  const statistic = statisticFor(spec, demand, budget);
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
