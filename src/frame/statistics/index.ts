import "./frame-reductions.js";
import "./group-agg.js";
import "./group-reductions.js";
import "./grouping.js";
import "./series-reductions.js";

export type { Interpolation } from "../../verbs/statistics/quantiles.js";
export type { GroupByOptions } from "./grouping.js";
export type { AggFunc, AggName, NamedAgg } from "./results.js";
