import type { StandardSchemaV1 } from "@standard-schema/spec";
import { invalidArgument, quote } from "../errors.js";
import type { Series } from "../frame/series.js";
import { create, setState, stateOf } from "../frame/state.js";
import type { HasRows, Holds, Value } from "../frame/types.js";
import { isPlainObject } from "../plan/value.js";
import { isStandardSchema } from "../udf/verdicts.js";
import type { BuiltinName } from "./builtins.js";
import { builtinSpec, type CheckOptions, type CheckSpec, customSpec } from "./check-spec.js";

export interface InRangeOptions extends CheckOptions {
  readonly includeMin?: boolean | null;
  readonly includeMax?: boolean | null;
}

export interface LengthOptions extends CheckOptions {
  readonly minValue?: number | null;
  readonly maxValue?: number | null;
}

export interface MonotonicOptions extends CheckOptions {
  /** Default: true. */
  readonly increasing?: boolean | null;
  readonly strict?: boolean | null;
}

export interface ElementWiseOptions extends Omit<CheckOptions, "groupby"> {
  /** Calls the function in JavaScript, with each value of a column or each row of a frame. */
  readonly elementWise: true;
}

type Bound = NonNullable<Value> | (Holds<unknown> & PromiseLike<unknown>);
type Members = readonly Value[] | ReadonlySet<Value> | ArrayBufferView | Holds<unknown>;
type Verdict = Holds<unknown> | HasRows<unknown, unknown>;
type ElementOf<On> = On extends Holds<infer T> ? T : On extends HasRows<infer S, unknown> ? S : unknown;

/** One check or several. A Standard Schema, such as Zod's or Valibot's, stands for a check of each value or row. */
export type Checks<On> = Check<On> | StandardSchemaV1 | readonly (Check<On> | StandardSchemaV1)[];

/** A condition on a column or a frame. `On` is what its callback gets: a Series or a DataFrame. */
export class Check<On = Series> {
  /** Only a type: there is no such property at run time. */
  declare readonly "~check": true;

  /**
   * A check of your own. The callback gets the lazy column or frame, once, and returns booleans: a Series or a frame
   * for a verdict on each row, or a Scalar for one on all of them. It runs in SQL.
   *
   * With `elementWise`, or given a Standard Schema, it runs in JavaScript on each value or row, and may be async.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const centred = new Check((s) => s.mean().between(4, 6), { name: "centred" });
   * const even = new Check((value: number) => value % 2 === 0, { elementWise: true });
   * const schema = new DataFrameSchema({ x: new Column("int64", [centred, even]) });
   * (await schema.report(new pt.DataFrame({ x: [0, 10] }))).ok; // => true
   */
  constructor(predicate: (value: ElementOf<On>) => unknown, options: ElementWiseOptions);
  constructor(predicate: (value: never) => unknown, options: ElementWiseOptions);
  constructor(test: (subject: On) => Verdict, options?: CheckOptions & { readonly elementWise?: false | null });
  constructor(schema: StandardSchemaV1, options?: Omit<CheckOptions, "groupby">);
  constructor(test: unknown, options?: CheckOptions & { readonly elementWise?: boolean | null }) {
    setState(this, customSpec(test, options));
  }

  /**
   * What reports call it.
   *
   * @example
   * import { Check } from "pintail/validate";
   * Check.inRange(5, 20).name; // => "inRange(5, 20)"
   */
  get name(): string {
    return stateOf<CheckSpec>(this).name;
  }

  /**
   * Equal to `value`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("int64", Check.eq(1)) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: [1, 2, 1] }));
   * await failureCases.col("failureCase").toList(); // => [2]
   */
  static eq(...args: [value: Bound, options?: CheckOptions]): Check {
    return builtinCheck("eq", args);
  }

  /**
   * Different from `value`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("int64", Check.ne(0)) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: [1, 0] }));
   * await failureCases.col("failureCase").toList(); // => [0]
   */
  static ne(...args: [value: Bound, options?: CheckOptions]): Check {
    return builtinCheck("ne", args);
  }

  /**
   * Greater than `value`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("int64", Check.gt(1)) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: [1, 2] }));
   * await failureCases.col("failureCase").toList(); // => [1]
   */
  static gt(...args: [value: Bound, options?: CheckOptions]): Check {
    return builtinCheck("gt", args);
  }

  /**
   * At least `value`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("int64", Check.ge(1)) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: [0, 1] }));
   * await failureCases.col("failureCase").toList(); // => [0]
   */
  static ge(...args: [value: Bound, options?: CheckOptions]): Check {
    return builtinCheck("ge", args);
  }

  /**
   * Less than `value`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("int64", Check.lt(2)) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: [1, 2] }));
   * await failureCases.col("failureCase").toList(); // => [2]
   */
  static lt(...args: [value: Bound, options?: CheckOptions]): Check {
    return builtinCheck("lt", args);
  }

  /**
   * At most `value`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("int64", Check.le(2)) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: [2, 3] }));
   * await failureCases.col("failureCase").toList(); // => [3]
   */
  static le(...args: [value: Bound, options?: CheckOptions]): Check {
    return builtinCheck("le", args);
  }

  /**
   * Between two bounds, both included unless the options say otherwise.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("int64", Check.inRange(5, 20, { includeMax: false })) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: [5, 20] }));
   * await failureCases.col("failureCase").toList(); // => [20]
   */
  static inRange(...args: [minValue: Bound, maxValue: Bound, options?: InRangeOptions]): Check {
    return builtinCheck("inRange", args);
  }

  /**
   * Among `values`. With a Series of another frame, this checks a foreign key.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("str", Check.isin(["FL", "CA"])) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: ["FL", "TX"] }));
   * await failureCases.col("failureCase").toList(); // => ["TX"]
   */
  static isin(...args: [values: Members, options?: CheckOptions]): Check {
    return builtinCheck("isin", args);
  }

  /**
   * Not among `values`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("str", Check.notin(["?"])) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: ["FL", "?"] }));
   * await failureCases.col("failureCase").toList(); // => ["?"]
   */
  static notin(...args: [values: Members, options?: CheckOptions]): Check {
    return builtinCheck("notin", args);
  }

  /**
   * The pattern matches at the start of the text. End it with `$` to match all of the text.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("str", Check.strMatches(/[A-Z]{2}$/)) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: ["FL", "Fla"] }));
   * await failureCases.col("failureCase").toList(); // => ["Fla"]
   */
  static strMatches(...args: [pattern: string | RegExp, options?: CheckOptions]): Check {
    return builtinCheck("strMatches", args);
  }

  /**
   * The pattern matches somewhere in the text.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("str", Check.strContains("@")) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: ["a@b", "ab"] }));
   * await failureCases.col("failureCase").toList(); // => ["ab"]
   */
  static strContains(...args: [pattern: string | RegExp, options?: CheckOptions]): Check {
    return builtinCheck("strContains", args);
  }

  /**
   * The text starts with `string`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("str", Check.strStartswith("N")) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: ["N1", "1N"] }));
   * await failureCases.col("failureCase").toList(); // => ["1N"]
   */
  static strStartswith(...args: [string: string, options?: CheckOptions]): Check {
    return builtinCheck("strStartswith", args);
  }

  /**
   * The text ends with `string`.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("str", Check.strEndswith(".csv")) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: ["a.csv", "b.txt"] }));
   * await failureCases.col("failureCase").toList(); // => ["b.txt"]
   */
  static strEndswith(...args: [string: string, options?: CheckOptions]): Check {
    return builtinCheck("strEndswith", args);
  }

  /**
   * The text has exactly `length` code points, or a length between two included bounds. A `null` bound is open.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("str", Check.strLength(1, 2)) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: ["", "ab", "abc"] }));
   * await failureCases.col("failureCase").toList(); // => ["", "abc"]
   */
  static strLength(length: number, options?: CheckOptions): Check;
  static strLength(minValue: number | null, maxValue: number | null, options?: CheckOptions): Check;
  static strLength(options: LengthOptions): Check;
  static strLength(...args: unknown[]): Check {
    const exact = typeof args[0] === "number" && args.length <= 2 && (args[1] === undefined || isPlainObject(args[1]));
    return builtinCheck("strLength", exact ? [args[0], ...args] : args);
  }

  /**
   * Every one of `values` occurs, and nothing else does.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("int64", Check.uniqueValuesEq([1, 2])) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: [1, 1] }));
   * await failureCases.col("failureCase").toList(); // => [false]
   */
  static uniqueValuesEq(...args: [values: readonly Value[] | ReadonlySet<Value>, options?: CheckOptions]): Check {
    return builtinCheck("uniqueValuesEq", args);
  }

  /**
   * No value is less than an earlier one, or with `increasing: false` greater. `strict` also refuses ties.
   *
   * @example
   * import { Check, Column, DataFrameSchema } from "pintail/validate";
   * const schema = new DataFrameSchema({ x: new Column("int64", Check.isMonotonic()) });
   * const { failureCases } = await schema.report(new pt.DataFrame({ x: [1, 3, 2, 3] }));
   * await failureCases.col("failureCase").toList(); // => [2]
   */
  static isMonotonic(...args: [options?: MonotonicOptions]): Check {
    return builtinCheck("isMonotonic", args);
  }
}

export function builtinCheck(name: BuiltinName, args: readonly unknown[]): Check {
  return create(Check, builtinSpec(name, args));
}

/** What a user passed as `checks`, as a list of Checks. */
export function checkList(checks: unknown = []): readonly Check[] {
  const listed = (Array.isArray(checks) ? checks : [checks]).map((check) => {
    if (check instanceof Check) return check;
    if (isStandardSchema(check)) return new Check(check);
    const advice = typeof check === "function" ? " Wrap the function in new Check." : "";
    throw invalidArgument(`A check is a Check or a Standard Schema, not ${quote(check)}.${advice}`);
  });
  return Object.freeze(listed);
}
