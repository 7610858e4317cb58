import { type Axis, checkOptions, flag } from "../../options/arguments.js";
import { accumulate, accumulateAcross, type Cumulative, numberRows } from "../../verbs/windows/cumulative.js";
import { seriesOf } from "../instances.js";
import type { Series } from "../series.js";
import { chosenValues, isAcross, receiverOf, resultOf, withAxis } from "./receiver.js";
import type { Results, Ungrouped } from "./results.js";

export interface CumulativeOptions {
  /** Carry on past a missing value, which itself stays missing. Default: true. */
  readonly skipna?: boolean | null;
  /** Leave out the columns that are not numbers or booleans. Default: false. */
  readonly numericOnly?: boolean | null;
}

type Options<R extends Results> = CumulativeOptions & R["axis"];
type NumericOnly<R extends Results> = Options<R> & { readonly numericOnly: true };

function cumulative(self: object, name: Cumulative, options?: CumulativeOptions & { axis?: Axis }): unknown {
  const receiver = receiverOf(self);
  const { axis, skipna = true, numericOnly } = checkOptions(name, options, withAxis(receiver, ["skipna", "numericOnly"]));
  const partitions = chosenValues(receiver, numericOnly);
  const skips = flag("skipna", skipna);
  return resultOf(
    receiver,
    isAcross(receiver, axis) ? accumulateAcross(partitions.table, name, skips) : accumulate(partitions, name, skips),
  );
}

export class Accumulating<R extends Results> {
  /**
   * The running total. Booleans count as 0 and 1, and text is joined.
   *
   * @example
   * await new pt.Series([2, null, 3, 1]).cumsum().toList(); // => [2, null, 5, 6]
   */
  cumsum(options: NumericOnly<R>): R["numericNumbers"];
  cumsum(options?: Options<R>): R["summed"];
  cumsum(options?: CumulativeOptions): unknown {
    return cumulative(this, "cumsum", options);
  }

  /**
   * The running product. A product of integers is exact, and an error if it overflows.
   *
   * @example
   * await new pt.Series([2, null, 3, 4]).cumprod().toList(); // => [2, null, 6, 24]
   */
  cumprod(options: NumericOnly<R>): R["numericNumbers"];
  cumprod(options?: Options<R>): R["summed"];
  cumprod(options?: CumulativeOptions): unknown {
    return cumulative(this, "cumprod", options);
  }

  /**
   * The smallest value so far.
   *
   * @example
   * await new pt.Series([2, null, 3, 1]).cummin().toList(); // => [2, null, 2, 1]
   */
  cummin(options: NumericOnly<R>): R["numericOnly"];
  cummin(options?: Options<R>): R["same"];
  cummin(options?: CumulativeOptions): unknown {
    return cumulative(this, "cummin", options);
  }

  /**
   * The largest value so far.
   *
   * @example
   * await new pt.Series([2, null, 3, 1]).cummax().toList(); // => [2, null, 3, 3]
   */
  cummax(options: NumericOnly<R>): R["numericOnly"];
  cummax(options?: Options<R>): R["same"];
  cummax(options?: CumulativeOptions): unknown {
    return cumulative(this, "cummax", options);
  }
}

export class GroupNumbering<K, I> {
  /**
   * Numbers the rows of each group from 0; from its last row if `ascending` is false.
   *
   * @example
   * await new pt.DataFrame({ k: ["a", "b", "a"] }).groupby("k").cumcount().toList(); // => [0, 0, 1]
   */
  cumcount(options?: { readonly ascending?: boolean | null }): Series<number | Ungrouped<K>, I> {
    const { ascending = true } = checkOptions("cumcount", options, ["ascending"]);
    return seriesOf(numberRows(receiverOf(this).partitions, flag("ascending", ascending)));
  }
}
