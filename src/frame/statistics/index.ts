export type { Interpolation } from "../../verbs/statistics/quantiles.js";
export type { CorrOptions, CorrwithOptions, CovOptions } from "./correlation.js";
export type { FactorizeOptions, ValueCountsOptions } from "./counts.js";
export type { DescribeOptions } from "./describe.js";
export type { GroupByOptions } from "./grouping.js";
export type { AggFunc, AggName, NamedAgg } from "./results.js";
