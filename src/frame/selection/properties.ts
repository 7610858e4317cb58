import type { RunOptions } from "../../engine/engine.js";
import { aggregate, coalesce, FALSE, isNull, or } from "../../plan/build.js";
import { BOOL } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, type Table } from "../../plan/table.js";
import { allDifferent } from "../../verbs/selection/duplicates.js";
import { isMonotonic } from "../../verbs/selection/monotonic.js";
import { Index } from "../index-class.js";
import { tableOf } from "../operands.js";
import { fetchValue, onlyRunOptions } from "../run.js";
import { Series } from "../series.js";
import { install } from "../state.js";

/** Asks a question about a Series' values or an Index's labels. */
async function ask(
  self: object,
  method: string,
  options: RunOptions | undefined,
  question: (table: Table, values: readonly Field[]) => Expr,
): Promise<boolean> {
  const table = tableOf(self);
  return fetchValue(question(table, self instanceof Index ? table.index : table.columns), onlyRunOptions(method, options));
}

export class Properties {
  /**
   * Whether any value is missing.
   *
   * @example
   * await new pt.Series([1, null]).hasnans(); // => true
   */
  hasnans(options?: RunOptions): Promise<boolean> {
    return ask(this, "hasnans", options, ({ rows }, values) =>
      scalarOf(rows, coalesce(aggregate("any", [or(...exprsOf(values).map(isNull))], BOOL), FALSE)),
    );
  }

  /**
   * Whether no value repeats. Two missing values count as a repeat.
   *
   * @example
   * await new pt.Series([1, 2, 1]).isUnique(); // => false
   */
  isUnique(options?: RunOptions): Promise<boolean> {
    return ask(this, "isUnique", options, allDifferent);
  }

  /**
   * Whether no value is missing, or less than the one before it.
   *
   * @example
   * await new pt.Series([1, 1, 2]).isMonotonicIncreasing(); // => true
   */
  isMonotonicIncreasing(options?: RunOptions): Promise<boolean> {
    return ask(this, "isMonotonicIncreasing", options, (table, values) => isMonotonic(table, exprsOf(values)));
  }

  /**
   * Whether no value is missing, or greater than the one before it.
   *
   * @example
   * await new pt.Series([1, 1, 2]).isMonotonicDecreasing(); // => false
   */
  isMonotonicDecreasing(options?: RunOptions): Promise<boolean> {
    return ask(this, "isMonotonicDecreasing", options, (table, values) => isMonotonic(table, exprsOf(values), true));
  }
}

export class IndexProperties {
  /**
   * Whether some label repeats.
   *
   * @example
   * await new pt.Index(["a", "a"]).hasDuplicates(); // => true
   */
  async hasDuplicates(options?: RunOptions): Promise<boolean> {
    return !(await ask(this, "hasDuplicates", options, allDifferent));
  }
}

declare module "../series.js" {
  interface SeriesMembers<T, I, N extends string> extends Properties {}
}
declare module "../index-class.js" {
  interface Index<T, N> extends Properties, IndexProperties {}
}
install(Properties, Series, Index);
install(IndexProperties, Index);
