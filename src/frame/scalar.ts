import { invalidArgument } from "../errors.js";
import { checkOptions } from "../options/arguments.js";
import { dtypeName } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { Inspecting } from "./core/inspect.js";
import { defineHook, describeScalar, describeWith } from "./display/console.js";
import { ArithmeticOperators } from "./elementwise/arithmetic.js";
import { ScalarAstype } from "./elementwise/astype.js";
import { Comparisons } from "./elementwise/comparison.js";
import { Between } from "./elementwise/conditional.js";
import { Maths } from "./elementwise/maths.js";
import { MissingValues } from "./elementwise/missing.js";
import { register } from "./instances.js";
import { COLLECT_OPTIONS, type CollectOptions, fetchValue } from "./run.js";
import { stateOf } from "./state.js";
import { mixIn } from "./topics.js";
import type { Holds } from "./types.js";

/** One lazy value, such as a mean. Await it for the value, or use it as an operand to stay in one query. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `mixIn` supplies the merged members
export class Scalar<T = unknown> implements Holds<T>, PromiseLike<T> {
  declare readonly "~value": T;

  private constructor() {}

  /**
   * The name of the value's dtype.
   *
   * @example
   * pt.range(3).col("id").mean().dtype; // => "float64"
   */
  get dtype(): string {
    return dtypeName(stateOf<Expr>(this).dtype);
  }

  /**
   * Runs the query, as awaiting does, but takes options.
   *
   * @example
   * await pt.range(4).col("id").sum().item({ int64: "bigint" }); // => 6n
   */
  async item(options?: CollectOptions): Promise<T> {
    return fetchValue(stateOf(this), checkOptions("item", options, COLLECT_OPTIONS));
  }

  /**
   * Runs the query. This is what `await` calls.
   *
   * @example
   * await pt.range(4).col("id").max().then((value) => value); // => 3
   */
  // biome-ignore lint/suspicious/noThenProperty: a Scalar is meant to be awaited
  then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.item().then(onValue, onError);
  }

  /**
   * Runs the query, and handles its failure.
   *
   * @example
   * await pt.range(4).col("id").max().catch(() => null); // => 3
   */
  catch<B = never>(onError?: ((reason: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.item().catch(onError);
  }

  // Without this, `s.mean() > 3` would be quietly false.
  [Symbol.toPrimitive](): never {
    throw invalidArgument("A Scalar is lazy. Await it for its value, or use its methods, such as add and gt.");
  }
}

// Without this, a Scalar in a response would be quietly `{}`.
defineHook(Scalar, ["toJSON"], () => {
  throw invalidArgument("A Scalar is lazy, so JSON.stringify has no value to write. Await it first, as in `await s.mean()`.");
});

// The topics of Scalar: the interface gives it their types, and `mixIn` their code. Keep the two lists alike.
export interface Scalar<T> extends Inspecting, ArithmeticOperators, Between, Comparisons, Maths, MissingValues, ScalarAstype<T> {}

mixIn(Scalar, [Inspecting, ArithmeticOperators, Between, Comparisons, Maths, MissingValues, ScalarAstype]);
describeWith<Scalar>(Scalar, describeScalar);
register({ Scalar });
