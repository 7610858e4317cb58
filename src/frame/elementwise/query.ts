import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, entriesOf, string } from "../../options/arguments.js";
import { parseCondition, parseStatements } from "../../verbs/expression/parse.js";
import { assign, filterByMask } from "../../verbs/project.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import { tableOf, toOperand } from "../operands.js";
import type { Series } from "../series.js";
import type { Row, With } from "../types.js";
import { evaluateLazily, evaluateOperand, type Variables } from "./evaluate.js";
import type { MappingOf } from "./types.js";

export interface ExpressionOptions {
  /** The values that the expression names with `@`. */
  readonly localDict?: MappingOf<unknown> | null;
}

type Space = " " | "\t" | "\r";
type Trim<T> = T extends `${Space}${infer Rest}` ? Trim<Rest> : T extends `${infer Rest}${Space}` ? Trim<Rest> : T;

/** The column that one line assigns to. */
type Target<Line> = Line extends `${infer Left}=${infer Right}`
  ? Right extends `=${string}`
    ? never
    : Left extends `${string}${"<" | ">" | "!" | "(" | "'" | '"' | "#"}${string}`
      ? Trim<Left> extends `\`${infer Name}\``
        ? Name
        : never
      : Trim<Left> extends `\`${infer Name}\``
        ? Name
        : Trim<Left>
  : never;

type Targets<E, Found = never> = E extends `${infer Line}\n${infer Rest}`
  ? Targets<Rest, Found | Target<Line>>
  : Found | Target<E>;

/** A frame with the assigned columns, or else the expression's values. */
type Evaluated<S, I, E> = string extends E
  ? DataFrame<Row, I> | Series<unknown, I>
  : [Targets<E>] extends [never]
    ? Series<unknown, I>
    : DataFrame<With<S, { [K in Targets<E> & string]: unknown }>, I>;

function localsOf(method: string, options: ExpressionOptions | undefined): Variables["locals"] {
  const { localDict = {} } = checkOptions(method, options, ["localDict"]);
  const entries = entriesOf(localDict);
  if (!entries) throw invalidArgument(`localDict must be an object or a Map, not ${quote(localDict)}.`);
  return new Map(entries);
}

export class Expressions<S, I> {
  /**
   * The rows for which an expression in pandas' syntax is true. It names columns and index levels, in backticks if they are
   * not plain words, and the values of `localDict` with `@`. It may use comparisons (also chained), `in`, `and`, `or`, `not`,
   * `&`, `|`, `~`, arithmetic, maths functions, and common methods such as `isna()` and `str.contains(...)`.
   * It is parsed and compiled to SQL, never run as code. Brackets, prefix operators and powers nest at most 100 deep.
   *
   * @example
   * const df = new pt.DataFrame({ n: [1, 5, 9], k: ["a", "b", "c"] });
   * await df.query("1 < n <= @top and k in ['a', 'b']", { localDict: { top: 9 } }).toRecords(); // => [{ n: 5, k: "b" }]
   */
  query(expr: string, options?: ExpressionOptions): DataFrame<S, I> {
    const scope = { table: tableOf(this), locals: localsOf("query", options) };
    return frameOf(filterByMask(scope.table, toOperand(evaluateLazily(scope, parseCondition(string("expr", expr))))));
  }

  /**
   * The values of an expression, written as for `query`: a Series, or a Scalar if it reduces to one value.
   * Lines of the form `name = expression` give a frame with those columns instead, and each sees the ones before it.
   *
   * @example
   * await new pt.DataFrame({ a: [1], b: [2] }).eval("c = a + 2 * b").toRecords(); // => [{ a: 1, b: 2, c: 5 }]
   */
  eval<E extends string>(expr: E, options?: ExpressionOptions): Evaluated<S, I, E> {
    const locals = localsOf("eval", options);
    const statements = parseStatements(string("expr", expr));
    let table = tableOf(this);
    for (const { target, value } of statements) {
      if (target === null && statements.length > 1)
        throw invalidArgument("With several lines, each line of eval must assign to a column.");
      if (target === null) return evaluateLazily({ table, locals }, value) as never;
      table = assign(table, [[target, toOperand(evaluateOperand({ table, locals }, value))]]);
    }
    return frameOf(table) as never;
  }
}
