import { invalidArgument } from "../../errors.js";
import { asList, parseArguments } from "../../options/arguments.js";
import { getColumn } from "../../plan/table.js";
import { topRows } from "../../verbs/selection/top.js";
import { isSeries } from "../instances.js";
import { like, tableOf } from "../operands.js";
import type { Label } from "../types.js";
import type { OneOrMany } from "./key-types.js";

export interface TopOptions {
  /** Which of the rows that tie for the last place stay: the first (default), the last, or all. */
  readonly keep?: "first" | "last" | "all" | null;
}

type Arguments = TopOptions & { n: unknown; columns: unknown };

function top<F extends object>(self: F, method: "nlargest" | "nsmallest", args: readonly unknown[]): F {
  const table = tableOf(self);
  if (isSeries(self)) {
    const { n = 5, keep } = parseArguments<Arguments>(method, args, ["n"], ["keep"]);
    return like(self, topRows(table, method, n, table.columns, keep));
  }
  const { n, columns = [], keep } = parseArguments<Arguments>(method, args, ["n", "columns"], ["keep"]);
  const by = asList(columns).map((label) => getColumn(table, label));
  if (!by.length)
    throw invalidArgument(`${method} needs the number of rows and the columns to rank by, as in ${method}(5, "a").`);
  return like(self, topRows(table, method, n, by, keep));
}

export class FrameTop<S> {
  static readonly variadic = ["nlargest", "nsmallest"];

  /**
   * The `n` rows with the largest values in `columns`, largest first. It does not sort the other rows.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 3, 2] }).nlargest(2, "a").col("a").toList(); // => [3, 2]
   */
  nlargest(n: number, columns: OneOrMany<Label<S>>, options?: TopOptions): this;
  nlargest(...args: unknown[]): this {
    return top(this, "nlargest", args);
  }

  /**
   * The `n` rows with the smallest values in `columns`, smallest first.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 3, 1] }).nsmallest(1, "a", { keep: "all" }).index.toList(); // => [0, 2]
   */
  nsmallest(n: number, columns: OneOrMany<Label<S>>, options?: TopOptions): this;
  nsmallest(...args: unknown[]): this {
    return top(this, "nsmallest", args);
  }
}

export class SeriesTop {
  static readonly variadic = ["nlargest", "nsmallest"];

  /**
   * The `n` largest values, 5 by default, largest first.
   *
   * @example
   * await new pt.Series([1, 3, 2]).nlargest(2).toList(); // => [3, 2]
   */
  nlargest(n?: number | TopOptions | null, options?: TopOptions): this;
  nlargest(...args: unknown[]): this {
    return top(this, "nlargest", args);
  }

  /**
   * The `n` smallest values, 5 by default, smallest first.
   *
   * @example
   * await new pt.Series([1, 3, 2]).nsmallest(2).toList(); // => [1, 2]
   */
  nsmallest(n?: number | TopOptions | null, options?: TopOptions): this;
  nsmallest(...args: unknown[]): this {
    return top(this, "nsmallest", args);
  }
}
