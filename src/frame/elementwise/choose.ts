import { invalidArgument, quote } from "../../errors.js";
import { parseArguments } from "../../options/arguments.js";
import { firstChoice } from "../../verbs/elementwise/choose.js";
import { scalarFrom, seriesOf } from "../instances.js";
import { toOperand } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { ColumnInput, Holds, NoLevels, Value, ValueOf } from "../types.js";
import { required } from "./inputs.js";

/** Booleans: a Series, an Index, a Scalar, an array or one value. */
type Test = Holds<unknown> | readonly (boolean | null)[] | boolean;

type Single = Value | (Holds<unknown> & PromiseLike<unknown>);

/** Among numbers, a boolean counts as 0 or 1. */
type Common<T> = [Extract<T, number>] extends [never] ? T : Exclude<T, boolean>;

type LevelsIn<C> = C extends { readonly "~levels": infer I } ? I : NoLevels;

/** What the conditions `C` choose among `V`: a Scalar if all are single values, and else a Series. */
export type Picked<C, V> = [C | V] extends [Single] ? Scalar<Common<ValueOf<V>>> : Series<Common<ValueOf<V>>, LevelsIn<C>>;

function picked(method: string, conditions: readonly unknown[], choices: readonly unknown[]): never {
  const callback = [...conditions, ...choices].find((value) => typeof value === "function");
  if (callback)
    throw invalidArgument(`pt.${method} takes no callback. Call it inside one: assign({ c: (d) => pt.${method}(…) }).`);
  const result = firstChoice(method, conditions.map(toOperand), choices.map(toOperand));
  return (result.kind === "series" ? seriesOf(result.table) : scalarFrom(result.expr)) as never;
}

/**
 * NumPy's `where`: `x` where the condition is true, and `y` where it is false or missing. As arrays do, the arguments and the
 * result meet other rows by position.
 *
 * @example
 * const s = new pt.Series([3, 20, null]);
 * await pt.where(s.gt(15), "late", "on time").toList(); // => ["on time", "late", "on time"]
 */
export function where<C extends Test, X extends ColumnInput, Y extends ColumnInput>(condition: C, x: X, y: Y): Picked<C, X | Y>;
export function where(...args: unknown[]): unknown {
  if (args.length !== 3) throw invalidArgument(`pt.where takes (condition, x, y), not ${args.length} arguments.`);
  const [condition, x, y] = ["condition", "x", "y"].map((name, i) => required("pt.where", name, args[i]));
  return picked("where", [condition], [x, y]);
}

/**
 * NumPy's `select`: the choice of the first condition that is true, or else `fallback`. That is 0 unless it is given, so
 * choices that are not numbers need one; `null` leaves a gap. Rows meet by position, as in `where`.
 *
 * @example
 * const s = new pt.Series([-4, 2, 9]);
 * await pt.select([s.lt(0), s.lt(5)], ["low", "mid"], "high").toList(); // => ["low", "mid", "high"]
 */
export function select<const C extends readonly Test[], const V extends readonly ColumnInput[], D extends ColumnInput = number>(
  conditions: C,
  choices: V,
  fallback?: D | { readonly default: D },
): Picked<C[number], V[number] | D>;
export function select(...args: unknown[]): unknown {
  type Arguments = { conditions: unknown; choices: unknown; default: unknown };
  const given = parseArguments<Arguments>("select", args, ["conditions", "choices", "default"], []);
  const { conditions, choices, default: fallback = 0 } = given;
  if (!Array.isArray(conditions) || !Array.isArray(choices) || !conditions.length)
    throw invalidArgument(`pt.select takes an array of conditions and one of choices, not ${quote([conditions, choices])}.`);
  if (conditions.length !== choices.length)
    throw invalidArgument(`pt.select has ${conditions.length} conditions, but ${choices.length} choices.`);
  const result: Series = picked("select", conditions, [...choices, fallback]);
  if (given.default === undefined && result.dtype === "object")
    throw invalidArgument("The default of pt.select is 0, which does not go with these choices. Pass another, or null.");
  return result;
}
