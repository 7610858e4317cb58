import { checkOptions, flag } from "../../options/arguments.js";
import { isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Field } from "../../plan/table.js";
import { type Moving, mapMoving } from "../../verbs/windows/moving.js";
import { type Windowed, type WindowStatistic, windowStatistic } from "../../verbs/windows/statistics.js";
import { stateOf } from "../state.js";
import { resultOf } from "./receiver.js";

export interface WindowOptions {
  /** Leave out the columns that are not numbers or booleans. Default: false. */
  readonly numericOnly?: boolean;
}

export function eachColumn<Out>(moving: Moving, { numericOnly = false }: WindowOptions, compute: (column: Field) => Expr): Out {
  const drops = flag("numericOnly", numericOnly) && !moving.series;
  return resultOf(
    moving,
    mapMoving(moving, (column) => (drops && !isNumeric(column.expr.dtype) ? null : compute(column))),
  ) as Out;
}

function statistic<Out>(self: object, name: WindowStatistic, options?: WindowOptions): Out {
  const window = stateOf<Windowed>(self);
  return eachColumn(window, checkOptions(name, options, ["numericOnly"]), (column) => windowStatistic(window, name, column, {}));
}

/** What rolling and expanding windows compute. Every result is `float64`, and an infinity counts as missing. */
export class WindowStatistics<Out> {
  /**
   * The number of present values in each window. Here, `minPeriods` counts rows.
   *
   * @example
   * await new pt.Series([1, null, 3, 4]).rolling(2).count().toList(); // => [null, 1, 1, 2]
   */
  count(options?: WindowOptions): Out {
    return statistic(this, "count", options);
  }

  /**
   * The total of each window.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).sum().toList(); // => [null, 3, 6]
   */
  sum(options?: WindowOptions): Out {
    return statistic(this, "sum", options);
  }

  /**
   * The mean of each window.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).mean().toList(); // => [null, 1.5, 3]
   */
  mean(options?: WindowOptions): Out {
    return statistic(this, "mean", options);
  }

  /**
   * The smallest value in each window.
   *
   * @example
   * await new pt.Series([3, 1, 4]).rolling(2).min().toList(); // => [null, 1, 1]
   */
  min(options?: WindowOptions): Out {
    return statistic(this, "min", options);
  }

  /**
   * The largest value in each window.
   *
   * @example
   * await new pt.Series([3, 1, 4]).rolling(2).max().toList(); // => [null, 3, 4]
   */
  max(options?: WindowOptions): Out {
    return statistic(this, "max", options);
  }
}
