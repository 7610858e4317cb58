import { invalidArgument } from "../../errors.js";
import { type Axis, asList, integer, isArrayLike, listed, parseArguments, string } from "../../options/arguments.js";
import { type Table, withColumns } from "../../plan/table.js";
import { placeSideBySide } from "../../verbs/combine/concat-columns.js";
import type { TimeStep } from "../../verbs/time/frequency.js";
import type { Partitions } from "../../verbs/windows/partitions.js";
import { changeAcross, changeDown, labelShift, shiftColumns, shiftRows } from "../../verbs/windows/shift.js";
import { changeOverTime, shiftIndex, stepOfIndex } from "../../verbs/windows/shift-time.js";
import { frameOf } from "../instances.js";
import { toOperand } from "../operands.js";
import type { FrequencyRule } from "../time/values.js";
import type { Holds, Value } from "../types.js";
import { isAcross, receiverOf, resultOf, withAxis } from "./receiver.js";
import type { Results } from "./results.js";

export interface PctChangeOptions {
  /** Compare with the row whose label is `periods` such steps earlier. The index must hold times. */
  readonly freq?: FrequencyRule | null;
}

export interface ShiftOptions {
  /** Move the labels by `periods` such steps, as "D" or "15min", and not the values. The index must hold times. */
  readonly freq?: FrequencyRule | null;
  /** What fills the rows that nothing moves into. Default: a missing value. */
  readonly fillValue?: Value | Holds<unknown>;
  /** With a list of periods: text to put between each label and its period. */
  readonly suffix?: string | null;
}

interface Periods<P = number> {
  readonly periods?: P;
}

type PeriodList = readonly number[] | Int32Array;

function frequencyOption({ table }: Partitions, freq: unknown, across: boolean): TimeStep | null {
  if (freq == null) return null;
  if (across) throw invalidArgument("freq works only with axis 0, since column labels are text.");
  return stepOfIndex(table, freq);
}

export class Shifting<R extends Results> {
  static readonly variadic = ["shift", "diff", "pctChange"];

  /**
   * Moves the values down by `periods` rows, or up if it is negative. The default is 1.
   * A list of periods gives a frame with columns such as `x_1` and `x_2`.
   *
   * @example
   * await new pt.Series([1, 2, 3]).shift(1, { fillValue: 0 }).toList(); // => [0, 1, 2]
   */
  shift(periods: PeriodList, options?: ShiftOptions): R["wide"];
  shift(options: ShiftOptions & Required<Periods<PeriodList>>): R["wide"];
  shift(options: ShiftOptions & Periods & R["axis"]): R["gapped"];
  shift(periods?: number | null, options?: ShiftOptions & R["axis"]): R["gapped"];
  shift(...args: unknown[]): unknown {
    const receiver = receiverOf(this);
    const { partitions } = receiver;
    const known = withAxis(receiver, ["freq", "fillValue", "suffix"]);
    const given = parseArguments<ShiftOptions & Periods<unknown> & { axis: Axis }>("shift", args, ["periods"], known);
    const { fillValue, suffix } = given;
    const periods = listed(given.periods ?? 1);
    const across = isAcross(receiver, given.axis);
    const frequency = frequencyOption(partitions, given.freq, across);
    if (frequency && fillValue !== undefined) throw invalidArgument("shift with freq leaves no gap, so it takes no fillValue.");
    const fill = fillValue === undefined ? undefined : toOperand(fillValue);
    const shifted = (by: number): Table => {
      if (frequency) return shiftIndex(partitions, by, frequency);
      return across ? shiftColumns(partitions.table, by, fill) : shiftRows(partitions, by, fill);
    };
    if (!isArrayLike(periods)) {
      if (suffix) throw invalidArgument("shift takes a suffix only with a list of periods.");
      return resultOf(receiver, shifted(integer("periods", periods)));
    }
    if (across || !periods.length) throw invalidArgument("A list of periods must not be empty, and works only with axis 0.");
    const infix = string("suffix", suffix ?? "");
    const each = asList<unknown>(periods).map((by) => labelShift(shifted(integer("periods", by)), by as number, infix));
    const together = placeSideBySide(each, "outer", false);
    return frameOf(withColumns(together, together.columns));
  }

  /**
   * Each value minus the one `periods` rows before it. The default is 1. Booleans give whether they differ.
   *
   * @example
   * await new pt.Series([1, 4, 9]).diff().toList(); // => [null, 3, 5]
   */
  diff(options: Periods & R["axis"]): R["differences"];
  diff(periods?: number | null, options?: R["axis"]): R["differences"];
  diff(...args: unknown[]): unknown {
    const receiver = receiverOf(this);
    const { partitions } = receiver;
    const { periods = 1, axis } = parseArguments<Periods & { axis: Axis }>("diff", args, ["periods"], withAxis(receiver, []));
    const by = integer("periods", periods);
    return resultOf(
      receiver,
      isAcross(receiver, axis) ? changeAcross(partitions.table, "diff", by) : changeDown(partitions, "diff", by),
    );
  }

  /**
   * The relative change from the value `periods` rows before, or with `freq` from the one that long before.
   * It is a fraction, not a percentage, and gaps are not filled first.
   *
   * @example
   * await new pt.Series([4, 5, 10]).pctChange().toList(); // => [null, 0.25, 1]
   */
  pctChange(options: PctChangeOptions & Periods & R["axis"]): R["numbers"];
  pctChange(periods?: number | null, options?: PctChangeOptions & R["axis"]): R["numbers"];
  pctChange(...args: unknown[]): unknown {
    const receiver = receiverOf(this);
    const { partitions } = receiver;
    const known = withAxis(receiver, ["freq"]);
    const {
      periods = 1,
      freq,
      axis,
    } = parseArguments<PctChangeOptions & Periods & { axis: Axis }>("pctChange", args, ["periods"], known);
    const [by, across] = [integer("periods", periods), isAcross(receiver, axis)];
    const frequency = frequencyOption(partitions, freq, across);
    if (frequency) return resultOf(receiver, changeOverTime(partitions, by, frequency));
    return resultOf(receiver, across ? changeAcross(partitions.table, "pctChange", by) : changeDown(partitions, "pctChange", by));
  }
}
