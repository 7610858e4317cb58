import type { RunOptions } from "../../engine/engine.js";
import { CONTENT, type KnownContent } from "../../options/arguments.js";
import { aggregate, coalesce, FALSE, isNull, or } from "../../plan/build.js";
import { BOOL } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, type Table } from "../../plan/table.js";
import { allDifferent } from "../../verbs/selection/duplicates.js";
import { isMonotonic } from "../../verbs/selection/monotonic.js";
import { contentAtCall } from "../content.js";
import { isIndex } from "../instances.js";
import { tableOf } from "../operands.js";
import { fetchValue, onlyRunOptions } from "../run.js";

/** Asks a question about a Series' values or an Index's labels. */
async function ask(
  self: object,
  method: string,
  options: RunOptions | undefined,
  question: (table: Table, values: readonly Field[]) => Expr,
): Promise<boolean> {
  const table = tableOf(self);
  return fetchValue(question(table, isIndex(self) ? table.index : table.columns), onlyRunOptions(method, options));
}

export class Properties {
  /** @internal */
  get [CONTENT](): KnownContent {
    return contentAtCall(this);
  }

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
