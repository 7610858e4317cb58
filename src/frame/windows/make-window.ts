import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, flag, integer, oneOf, parseArguments } from "../../options/arguments.js";
import { field, getColumn } from "../../plan/table.js";
import { Timedelta } from "../../plan/time.js";
import { attachOperands } from "../../verbs/align/operand.js";
import { fixedLength, parseFrequency } from "../../verbs/time/frequency.js";
import { clockTimes, type Decay, smoothingFactor, type Weighted } from "../../verbs/windows/decay.js";
import { CLOSED_SIDES, expandingExtent, rowsExtent, timeExtent } from "../../verbs/windows/extent.js";
import { type Moving, movingOver } from "../../verbs/windows/moving.js";
import { movedTo, withKeys } from "../../verbs/windows/partitions.js";
import type { Windowed } from "../../verbs/windows/statistics.js";
import { toOperand } from "../operands.js";
import { toTimedelta } from "../time/convert.js";
import type { Holds } from "../types.js";
import { type Receiver, receiverOf } from "./receiver.js";

export interface RollingOptions<On extends string = string> {
  /** The fewest present values that give a result. Default: the size of the window, or 1 for a window of time. */
  readonly minPeriods?: number | null;
  /** Put each row in the middle of its window, not at the end. Default: false. */
  readonly center?: boolean | null;
  /** The column of times that a window of time follows, or an Index of them. Default: the index. */
  readonly on?: On | Holds<unknown> | null;
  /** Which ends belong to the window. Default: "right". */
  readonly closed?: "right" | "left" | "both" | "neither" | null;
  /** Give only every so many rows, from the first. Not for groups, nor for a window of time. Default: 1. */
  readonly step?: number | null;
}

/** The decay is given by exactly one of `com`, `span`, `halflife` and `alpha`. */
export interface EwmOptions {
  /** The centre of mass: alpha is 1 / (1 + com). */
  readonly com?: number | null;
  /** Alpha is 2 / (span + 1). */
  readonly span?: number | null;
  /** The number of rows over which a weight halves. With `times`, a length of time such as "4 days". */
  readonly halflife?: number | string | Timedelta | null;
  /** The smoothing factor, above 0 and at most 1. */
  readonly alpha?: number | null;
  /** The fewest present values that give a result. Default: 0. */
  readonly minPeriods?: number | null;
  /** True (the default): divide by the sum of the weights so far. False: mix each value into the last mean. */
  readonly adjust?: boolean | null;
  /** Skip missing values when weighting, so that older values do not fade across a gap. Default: false. */
  readonly ignoreNa?: boolean | null;
  /** The time of each row, oldest first. Weights then fade with time, not with rows. Such a window has only `mean`. */
  readonly times?: Holds<unknown> | readonly Date[] | null;
}

function rollingOver({ partitions, series }: Receiver, on: unknown): Moving {
  const asIndex = partitions.groups?.asIndex ?? true;
  const operand = toOperand(on);
  if (on == null) return movingOver(partitions, series, null, asIndex);
  if (operand.kind === "value" || operand.kind === "scalar") {
    if (series) throw invalidArgument(`A Series has no column ${quote(on)} to roll on. Roll the frame, then pick with col.`);
    return movingOver(partitions, series, getColumn(partitions.table, on), asIndex);
  }
  const { table, exprs } = attachOperands(withKeys(partitions), [operand]);
  return movingOver(movedTo(partitions, table), series, field(operand.table.columns[0].label, exprs[0]), asIndex);
}

export function rollingState(self: object, args: readonly unknown[]): Windowed {
  const given = parseArguments<RollingOptions & { window: unknown }>(
    "rolling",
    args,
    ["window"],
    ["minPeriods", "center", "on", "closed", "step"],
  );
  const { window, center = false } = given;
  const placement = { center: flag("center", center), closed: oneOf("closed", given.closed ?? "right", CLOSED_SIDES) };
  const moving = rollingOver(receiverOf(self), given.on);
  const ofTime = typeof window === "string" || window instanceof Timedelta;
  if (given.step != null && (ofTime || moving.partitions.groups))
    throw invalidArgument(`As in pandas, ${ofTime ? "a window of time" : "a window on groups"} has no step.`);
  if (ofTime) {
    const frequency = parseFrequency(window, "window");
    const micros = fixedLength(frequency, "rolling");
    if (micros < 0n) throw invalidArgument(`window must not be negative, but is ${quote(frequency.name)}.`);
    const extentOn: Windowed["extentOn"] = ({ partitions, on }) => timeExtent(partitions, on, micros, placement);
    // An axis that holds no times is refused here, not at the first statistic.
    extentOn(moving);
    return { ...moving, extentOn, minPeriods: integer("minPeriods", given.minPeriods ?? 1, 0) };
  }
  const size = integer("window", window, 0);
  const minPeriods = integer("minPeriods", given.minPeriods ?? size, 0);
  if (minPeriods > size) throw invalidArgument(`minPeriods must be at most the window, ${size}, not ${minPeriods}.`);
  const step = integer("step", given.step ?? 1, 1);
  return { ...moving, minPeriods, step, extentOn: ({ partitions }) => rowsExtent(partitions, size, placement) };
}

export function expandingState(self: object, args: readonly unknown[]): Windowed {
  const { partitions, series } = receiverOf(self);
  const { minPeriods = 1 } = parseArguments<{ minPeriods: number | null }>("expanding", args, ["minPeriods"], []);
  const extentOn: Windowed["extentOn"] = (moving) => expandingExtent(moving.partitions);
  return { ...movingOver(partitions, series), extentOn, minPeriods: integer("minPeriods", minPeriods ?? 0, 0) };
}

/** The rows and the decay of a window whose weights fade with `times`. */
function decayInTime({ partitions, series }: Receiver, given: EwmOptions): Moving & Pick<Weighted, "alpha" | "clock"> {
  const { halflife, com, span, alpha, adjust = true } = given;
  const operand = toOperand(given.times);
  if (operand.kind === "value" || operand.kind === "scalar")
    throw invalidArgument(
      `times must be a Series, an Index or a list of times, such as df.col("at"), not ${quote(given.times)}.`,
    );
  if (typeof halflife !== "string" && !(halflife instanceof Timedelta))
    throw invalidArgument(`With times, halflife must be a length of time such as "4 days", not ${quote(halflife)}.`);
  const micros = Number(toTimedelta(halflife)?.microseconds);
  if (!(micros > 0)) throw invalidArgument(`halflife must be above 0, not ${quote(halflife)}.`);
  const hasFactor = (com ?? span ?? alpha) != null;
  if (hasFactor && !adjust) throw invalidArgument("With times and without adjust, ewm takes none of com, span and alpha.");
  const { table, exprs } = attachOperands(withKeys(partitions), [operand]);
  return {
    ...movingOver(movedTo(partitions, table), series),
    alpha: hasFactor ? smoothingFactor({ com, span, alpha }) : 0.5,
    clock: { times: clockTimes(exprs[0]), halflife: micros },
  };
}

function decayInRows({ partitions, series }: Receiver, given: EwmOptions): Moving & Pick<Weighted, "alpha"> {
  if (typeof given.halflife === "string" || given.halflife instanceof Timedelta)
    throw invalidArgument(
      `halflife must be a number of rows, not ${quote(given.halflife)}. A length of time needs the option times.`,
    );
  return { ...movingOver(partitions, series), alpha: smoothingFactor(given as Decay) };
}

export function ewmState(self: object, options: EwmOptions): Weighted {
  const given = checkOptions("ewm", options, ["com", "span", "halflife", "alpha", "minPeriods", "adjust", "ignoreNa", "times"]);
  const { adjust = true, ignoreNa = false } = given;
  return {
    ...(given.times == null ? decayInRows : decayInTime)(receiverOf(self), given),
    minPeriods: integer("minPeriods", given.minPeriods ?? 0, 0),
    adjust: flag("adjust", adjust),
    ignoreNa: flag("ignoreNa", ignoreNa),
  };
}
