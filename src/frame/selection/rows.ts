import { integer, parseArguments } from "../../options/arguments.js";
import { head, tail } from "../../verbs/selection/positions.js";
import { DataFrame } from "../dataframe.js";
import { like, tableOf } from "../operands.js";
import { Series } from "../series.js";
import { install } from "../state.js";

const count = (method: string, args: unknown[]): number =>
  integer("n", parseArguments<{ n: number }>(method, args, ["n"], []).n ?? 5);

export class Rows {
  /**
   * The first `n` rows, 5 by default. A negative `n` gives all but the last `-n`.
   *
   * @example
   * await pt.range(9).head(2).col("id").toList(); // => [0, 1]
   */
  head(n?: number): this;
  head(...args: unknown[]): this {
    return like(this, head(tableOf(this), count("head", args)));
  }

  /**
   * The last `n` rows, 5 by default. A negative `n` gives all but the first `-n`.
   *
   * @example
   * await pt.range(9).tail(2).col("id").toList(); // => [7, 8]
   */
  tail(n?: number): this;
  tail(...args: unknown[]): this {
    return like(this, tail(tableOf(this), count("tail", args)));
  }
}

declare module "../dataframe.js" {
  interface DataFrame<S, I> extends Rows {}
}
declare module "../series.js" {
  interface Series<T, I, N> extends Rows {}
}
install(Rows, DataFrame, Series);
