import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, entriesOf } from "../../options/arguments.js";
import { labelledAs } from "../../plan/column-axis.js";
import { type Table, toLabel } from "../../plan/table.js";
import { aggregateGroups, placeKeys } from "../../verbs/groups.js";
import { assignInGroups } from "../../verbs/statistics/group-assign.js";
import { ohlcColumns } from "../../verbs/time/resample.js";
import type { Assigned, AssignInputs } from "../core/same-call.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import { groupsOf, resolveOperand, toOperand } from "../operands.js";
import type { Ohlc } from "../time/resampler-types.js";
import type { ColumnInput, NullOf, Row, With } from "../types.js";
import type { GroupedFrame } from "./results.js";

/** The columns that a groupby's `assign` makes. A callback gives null to the rows whose key is missing. */
type AssignedInGroups<A, K> = {
  -readonly [P in keyof A]: Assigned<A>[P] | (A[P] extends (group: never) => unknown ? NullOf<K[keyof K]> : never);
};

export class FrameGroupColumns<S, K, I, AsIndex extends boolean, R> {
  /**
   * Adds or replaces columns, and keeps the rows. A callback is called once, with a lazy frame that stands for each group
   * and has the columns before it in the same call. It returns a Series of that frame, or one value for the group.
   *
   * @example
   * const groups = new pt.DataFrame({ k: ["a", "b", "a"], x: [1, 5, 3] }).groupby("k");
   * await groups.assign({ z: (g) => g.col("x").sub(g.col("x").mean()) }).col("z").toList(); // => [-1, 0, 1]
   */
  assign<P extends string, A extends AssignInputs<R, I, P>>(
    columns: A & Record<P, unknown>,
  ): DataFrame<With<R, AssignedInGroups<A, K>>, I>;
  assign(
    columns: ReadonlyMap<string | number, ColumnInput | ((group: DataFrame<Row, I>) => ColumnInput)>,
  ): DataFrame<With<R, Row>, I>;
  assign(columns: unknown): unknown {
    const entries = entriesOf(columns);
    if (!entries) throw invalidArgument(`assign takes an object of new columns, not ${quote(columns)}.`);
    return frameOf(
      assignInGroups(
        groupsOf(this),
        entries.map(([label, value]) => [
          toLabel(label),
          typeof value === "function" ? (group: Table) => resolveOperand(value, frameOf(group)) : toOperand(value),
        ]),
      ),
    );
  }

  /**
   * The first, largest, smallest and last value of each group, in columns such as `x_open`.
   *
   * @example
   * new pt.DataFrame({ k: ["a"], x: [1] }).groupby("k").ohlc().columns; // => ["x_open", "x_high", "x_low", "x_close"]
   */
  ohlc(): GroupedFrame<Ohlc<S, null>, K, AsIndex>;
  ohlc(options?: object): unknown {
    checkOptions("ohlc", options, []);
    const groups = groupsOf(this);
    const made = ohlcColumns(groups, false);
    return frameOf(placeKeys(groups, labelledAs(aggregateGroups(groups, made.columns), made)));
  }
}

export class SeriesGroupColumns<T, K, N extends string> {
  /**
   * The first, largest, smallest and last value of each group. As in pandas, the keys are the index whatever `asIndex` says.
   *
   * @example
   * await new pt.Series([2, 6, 1]).groupby(["a", "a", "a"]).ohlc().toRecords(); // => [{ open: 2, high: 6, low: 1, close: 1 }]
   */
  ohlc(): DataFrame<Ohlc<T, N>, K>;
  ohlc(options?: object): unknown {
    checkOptions("ohlc", options, []);
    const groups = groupsOf(this);
    return frameOf(aggregateGroups(groups, ohlcColumns(groups, true).columns));
  }
}
