import { invalidArgument } from "../../errors.js";
import { checkOptions } from "../../options/arguments.js";
import { isTrue } from "../../plan/build.js";
import { dtypeName } from "../../plan/dtype.js";
import type { Table } from "../../plan/table.js";
import { attachOperands } from "../../verbs/align/operand.js";
import { inferOccurrence } from "../../verbs/time/ambiguous.js";
import { CLOCK_CHANGE_OPTIONS, type ClockChanges, type SingleClockChangeOptions } from "../../verbs/time/zones.js";
import { toOperand } from "../operands.js";
import type { Holds } from "../types.js";

/** What to do with a clock reading that a clock change repeats or skips. */
export interface ClockChangeOptions extends Omit<SingleClockChangeOptions, "ambiguous"> {
  /**
   * For a reading that occurs twice: `true` takes the first, `false` the second, and `"NaT"` gives null. An array or a Series
   * has one boolean for each row, and `"infer"` goes by the order of the rows. Default `"raise"`.
   */
  readonly ambiguous?: SingleClockChangeOptions["ambiguous"] | "infer" | readonly boolean[] | Holds<boolean | null> | null;
}

/** The options as the verbs take them, and the table on whose rows they hold: an array may have been joined to it. */
export function clockChangesOn(
  given: Table,
  member: string,
  options?: ClockChangeOptions,
): { table: Table; changes: ClockChanges } {
  const { ambiguous, nonexistent } = checkOptions(member, options, CLOCK_CHANGE_OPTIONS);
  const operand = toOperand(ambiguous);
  if (operand.kind === "value") {
    const chosen = ambiguous === "infer" ? inferOccurrence(given) : (ambiguous as ClockChanges["ambiguous"]);
    return { table: given, changes: { ambiguous: chosen, nonexistent } };
  }
  // As in pandas, a Series meets the rows by position.
  const { table, exprs } = attachOperands(given, [operand.kind === "series" ? { ...operand, kind: "list" } : operand]);
  if (exprs[0].dtype.kind !== "bool")
    throw invalidArgument(`ambiguous must have a boolean for each row, not values of dtype ${dtypeName(exprs[0].dtype)}.`);
  return { table, changes: { ambiguous: () => isTrue(exprs[0]), nonexistent } };
}
