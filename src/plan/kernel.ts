import { call, type Facts, isCall, type PartialWindowSpec, uncheckedWindow } from "./build.js";
import type { DType } from "./dtype.js";
import type { Expr, Window } from "./expr.js";
import type { Plan } from "./relation.js";
import type { Batch, Vector } from "./vector.js";

// A kernel is a loop in `kernels/` that computes a window in one pass, with a little state for each partition.
// Verbs offer one beside the SQL that means the same, and the optimiser picks between the two.

/** The rows of a moving window, as inclusive offsets from the current row. A null start is the partition's first row. */
export interface Span {
  readonly start: number | null;
  readonly end: number;
  /** Set if the offsets are microseconds along the kernel's last argument, and not rows. */
  readonly time?: {
    /** The window ends at the row itself, not after later rows of the same time. */
    readonly trailing: boolean;
    /** The error for times that both rise and fall. */
    readonly unsorted: string;
  };
}

export interface MovingRank {
  readonly name: "rank";
  readonly method: "average" | "min" | "max";
  readonly ascending: boolean;
  readonly pct: boolean;
}

/** A user's function of a window's values. It is called for every `step`th row, and gives NaN for a missing result. */
export interface MovingFunction {
  readonly name: "apply";
  readonly id: number;
  readonly step: number;
  readonly call: (values: (number | null)[]) => number;
}

export type MovingStatistic =
  | { readonly name: "sum" | "mean" | "min" | "max" | "first" | "last" | "skew" | "kurt" }
  | { readonly name: "nunique" }
  | MovingRank
  | MovingFunction
  | { readonly name: "var" | "std" | "sem" | "cov" | "corr"; readonly ddof: number }
  | {
      readonly name: "quantile";
      readonly q: number;
      readonly interpolation: "linear" | "lower" | "higher" | "midpoint" | "nearest";
    };

/**
 * `cov` and `corr` take two columns that are missing in the same rows. `mean` may take a second one too, if time passes
 * unevenly: older weights then fade by e to the minus its value in each row.
 */
export type EwmStatistic = { readonly name: "mean" | "sum" | "corr" } | { readonly name: "cov"; readonly bias: boolean };

/** If all older values together have less than about this share of the weight, there is no unbiased variance, as in pandas. */
export const LEAST_FREEDOM = 2 ** -53;

/** Below this share there is no correlation either, since it would rest on rows that the SQL may have left out. */
export const LEAST_FOR_CORRELATION = 1e-100;

/** Which rows of a run of missing values are filled, and with what. */
export interface GapRule {
  /** `before` and `after` copy a neighbour. `linear` holds the end values beyond the ends, and the others leave those gaps. */
  readonly method: "before" | "after" | "linear" | "slinear" | "nearest" | "zero";
  /** The sides from which a present value reaches into a gap, by at most `limit` rows. */
  readonly sides: readonly ("before" | "after")[];
  readonly limit: number | null;
  readonly limitArea: "inside" | "outside" | null;
}

export interface AsofRule {
  readonly direction: "backward" | "forward" | "nearest";
  readonly allowExactMatches: boolean;
  /** In the units that the keys are held in. Text, for an integer of any size. */
  readonly tolerance: number | string | null;
}

/** A user's function on one batch of its arguments. It gives a value for each row. */
export type BatchFunction = (batch: Batch, signal: AbortSignal) => Vector;

/** What a kernel computes. Two kernels are the same if their JSON is. */
export type KernelSpec =
  | { readonly name: "udf"; readonly id: string; readonly call: BatchFunction }
  | { readonly name: "rowNumber" }
  | { readonly name: "cumsum"; readonly skipna: boolean; readonly compensated: boolean; readonly overflow: string }
  | { readonly name: "cumprod"; readonly skipna: boolean; readonly overflow: string }
  | { readonly name: "cummin" | "cummax"; readonly skipna: boolean }
  | { readonly name: "shift"; readonly periods: number }
  | { readonly name: "ffill"; readonly limit: number | null }
  // Gives values only in the gaps. A second argument has the positions to interpolate along.
  | ({ readonly name: "gaps" } & GapRule)
  | { readonly name: "moving"; readonly statistic: MovingStatistic; readonly span: Span; readonly minPeriods: number }
  | {
      readonly name: "ewm";
      readonly statistic: EwmStatistic;
      readonly alpha: number;
      readonly adjust: boolean;
      readonly ignoreNa: boolean;
      readonly minPeriods: number;
    }
  // Holds the right side of an as-of join: its key and then its columns. It gives the ticket that `asof` takes.
  | { readonly name: "asofBuild"; readonly unsorted: string }
  // Takes the ticket and the left key, and gives a struct of the matching row's columns.
  | ({ readonly name: "asof"; readonly unsorted: string } & AsofRule);

export type KernelWindow = Window & Required<Pick<Window, "kernel">>;

export function kernelCall(
  kernel: KernelSpec,
  args: readonly Expr[],
  dtype: DType,
  spec: PartialWindowSpec,
  facts?: Facts,
): KernelWindow {
  return { ...uncheckedWindow(kernel.name, args, dtype, { ...spec, frame: null }, facts), kernel };
}

export function isKernel(expr: Expr): expr is KernelWindow {
  return expr.kind === "window" && expr.kernel !== undefined;
}

/** Whether the window ends at its own row. */
export function isTrailing({ end, time }: Span): boolean {
  return time ? time.trailing : end === 0;
}

/** Whether a row's result can depend on later rows, so that it is known only after a pass over all of them. */
export function looksAhead(kernel: KernelSpec): boolean {
  if (kernel.name === "moving")
    return kernel.span.time ? kernel.span.end >= 0 && !kernel.span.time.trailing : kernel.span.end > 0;
  return kernel.name === "gaps" || (kernel.name === "shift" && kernel.periods < 0);
}

/** Whether kernels hold values of this dtype as numbers. They can shift and carry forward any others, but only slowly. */
export function isFixedWidth(dtype: DType): boolean {
  return ["int", "float", "bool", "date", "datetime", "timedelta", "period"].includes(dtype.kind);
}

/** `sql`, which the optimiser may replace by `kernel`: an expression with the same values that calls kernels. */
export function either(sql: Expr, kernel: Expr | null): Expr {
  return kernel && sql.kind !== "literal" ? call("either", [sql, kernel], sql.dtype, sql) : sql;
}

/** Marks an argument on which a kernel can fail. When its rows are lifted, those that a filter had dropped are then null. */
export function failsOnlyIfPresent(arg: Expr): Expr {
  return call("identity", [arg], arg.dtype, { finite: arg.finite, fallible: true });
}

export const isEither = (expr: Expr): expr is Expr & { readonly args: readonly Expr[] } => isCall(expr, "either");

/** Rows that kernels can give in the place of a join's. */
export interface KernelRows {
  readonly rows: Plan;
  /** What stands for each column of the join, on `rows`. */
  readonly columns: ReadonlyMap<Expr, Expr>;
}

/** Another way to get the rows of a plan, which makes only the columns that are read. */
export interface Offer {
  /** The plans that it replaces. They all have the same rows. */
  readonly plans: readonly Plan[];
  /** The rows of its left side, of which it has each once and in order, and its columns that come from them. */
  readonly left: KernelRows;
  make(isRead: (column: Expr) => boolean): KernelRows;
}

const offers = new WeakMap<Plan, Offer>();

/** Notes the offer for `rows`. A rewritten copy of them has none, and so keeps its SQL. */
export function offerKernels(rows: Plan, offer: Offer): void {
  offers.set(rows, offer);
}

export const offerFor = (rows: Plan): Offer | undefined => offers.get(rows);

/** Kernels that share one call from the engine, and so one pass over the rows. */
export interface KernelProgram {
  /** What its rows are numbered from: 0 if a scan numbers them, else 1. */
  readonly firstNumber: number;
  /** It gets an integer that must rise from row to row, to prove their order. */
  readonly checksOrder: boolean;
  readonly keys: readonly DType[];
  readonly inputs: readonly DType[];
  readonly steps: readonly {
    readonly kernel: KernelSpec;
    /** Positions in the program's `keys` and `inputs`. */
    readonly keys: readonly number[];
    readonly inputs: readonly number[];
    readonly outputs: readonly DType[];
  }[];
}

export const outputsOf = ({ steps }: KernelProgram): DType[] => steps.flatMap(({ outputs }) => outputs);

/** Such a program is called twice: once to compute all results, and once to hand them out. */
export const hasTwoPasses = ({ steps }: KernelProgram): boolean => looksAhead(steps[0].kernel);

/** What `explain` calls a kernel: the name of the method that users know. */
export function kernelName(kernel: KernelSpec): string {
  if (kernel.name === "moving") return `${kernel.span.start === null ? "expanding" : "rolling"} ${kernel.statistic.name}`;
  if (kernel.name === "ewm" && kernel.statistic.name !== "mean") return `ewm ${kernel.statistic.name}`;
  if (kernel.name === "gaps") return kernel.method === "before" ? "ffill" : kernel.method === "after" ? "bfill" : "interpolate";
  if (kernel.name === "asof" || kernel.name === "asofBuild") return `mergeAsof (${kernel.name === "asof" ? "left" : "right"})`;
  return kernel.name === "rowNumber" ? "cumcount" : kernel.name;
}
