import { checkOptions } from "../../options/arguments.js";
import type { Expr } from "../../plan/expr.js";
import { keepRows } from "../../verbs/project.js";
import type { Inclusive } from "../../verbs/time/date-range.js";
import { isAtTime, isBetweenTimes } from "../../verbs/time/time-of-day.js";
import { indexOf } from "../instances.js";
import { like, tableOf } from "../operands.js";
import { timesOf } from "./values.js";

export interface BetweenTimeOptions {
  /** Which of the two times are themselves kept. Default: `"both"`. */
  readonly inclusive?: Inclusive | null;
}

function keepTimes<F extends object>(self: F, method: string, test: (time: Expr) => Expr): F {
  const table = tableOf(self);
  return like(self, keepRows(table, test(timesOf(indexOf(table), method, ["datetime"]).expr)));
}

export class TimeOfDaySelection {
  /**
   * The rows whose index shows this local time of day, such as "09:30" or "9:30 PM".
   *
   * @example
   * const s = new pt.Series([1, 2, 3], { index: pt.dateRange("2024-01-01", { periods: 3, freq: "12h" }) });
   * await s.atTime("12:00").toList(); // => [2]
   */
  atTime(time: string): this;
  atTime(time: string, options?: object): this {
    checkOptions("atTime", options, []);
    return keepTimes(this, "atTime", (times) => isAtTime(times, time));
  }

  /**
   * The rows whose index is between two local times of day. A start after the end spans midnight.
   *
   * @example
   * const s = new pt.Series([1, 2, 3], { index: pt.dateRange("2024-01-01", { periods: 3, freq: "11h" }) });
   * await s.betweenTime("21:00", "06:00").toList(); // => [1, 3]
   */
  betweenTime(startTime: string, endTime: string, options?: BetweenTimeOptions): this {
    const { inclusive } = checkOptions("betweenTime", options, ["inclusive"]);
    return keepTimes(this, "betweenTime", (times) => isBetweenTimes(times, startTime, endTime, inclusive));
  }
}
