import { isCall } from "../../plan/build.js";
import { type DType, intRange, valueType } from "../../plan/dtype.js";
import type { Call, Expr } from "../../plan/expr.js";
import { fragment, joined, raw, type SqlNode } from "../../sql/nodes.js";
import { cellText, hasUsualYear } from "./cells.js";
import type { Comparer } from "./server.js";

// A filter's conditions in a server's SQL. Each result is true for exactly the rows for which the condition is, and false or null
// for the others. A condition that cannot be restated so gives null, and stays with the engine.

const OPERATORS = new Map(Object.entries({ eq: "=", ne: "<>", lt: "<", le: "<=", gt: ">", ge: ">=" }));

/** No server is sent a condition of more terms and values than this. */
const MOST_TERMS = 500;

/** The comparer of a scan's column, if it has one. */
export type Comparers = (column: Expr) => Comparer | null;

/** Whether every value of one dtype keeps its place among the others when it is cast to another. */
function keepsValues(from: DType, to: DType): boolean {
  if (from.kind === "float") return to.kind === "float" && to.bits >= from.bits;
  if (from.kind === "date") return to.kind === "datetime" && !to.nanos;
  // A narrower integer either holds the value or raises an error.
  return from.kind === "int" && to.kind === "int";
}

/** The column behind relabellings and casts that change no value. */
function bare(expr: Expr): Expr {
  let inner = expr;
  while (
    isCall(inner, "identity") ||
    (isCall(inner, "cast") && keepsValues(valueType(inner.args[0].dtype), valueType(inner.dtype)))
  )
    inner = inner.args[0];
  return inner;
}

const KINDS = { int: "exact", decimal: "exact", date: "instant", datetime: "instant" } as Record<string, string>;
const [LEAST_INT, GREATEST_INT] = intRange({ kind: "int", bits: 64, signed: true });

/** The text of a constant, if the server would compare it with the column as the engine does. */
function constantText(constant: Expr, column: Expr): string | null {
  if (constant.kind !== "literal" || constant.value === null) return null;
  const [own, { value }] = [valueType(constant.dtype), constant];
  const kind = KINDS[own.kind] ?? own.kind;
  if (kind !== (KINDS[column.dtype.kind] ?? column.dtype.kind)) return null;
  if (column.dtype.kind === "int" && (own.kind !== "int" || (value as bigint) < LEAST_INT || (value as bigint) > GREATEST_INT))
    return null;
  if (own.kind === "datetime" && own.nanos) return null;
  if (kind === "instant" && Math.abs(Number(value)) > (own.kind === "date" ? 3e6 : 3e17)) return null;
  const text = cellText(own.kind === "float" && own.bits === 32 ? Math.fround(value as number) : value, own);
  if (kind === "instant") return hasUsualYear(text) ? text : null;
  return !constant.finite || /[\0\p{Surrogate}\ufffd]/u.test(text) ? null : text;
}

/** The least text that is above all that start with `prefix`; null if there is no plain one. */
function textAfter(prefix: string): string | null {
  const points = [...prefix];
  const last = points.pop()?.codePointAt(0);
  return last === undefined || last >= 0xd7ff ? null : points.join("") + String.fromCodePoint(last + 1);
}

const allOf = (terms: readonly (SqlNode | null | undefined)[]): SqlNode =>
  fragment`(${joined(
    terms.filter((term) => !!term),
    " and ",
  )})`;

class Translation {
  readonly #comparers: Comparers;
  #terms = 0;

  constructor(comparers: Comparers) {
    this.#comparers = comparers;
  }

  holds(condition: Expr): SqlNode | null {
    if (++this.#terms > MOST_TERMS) return null;
    if (condition.kind === "column") return this.#test(condition, [["=", "1"]]);
    if (condition.kind !== "call") return null;
    const [first] = condition.args;
    switch (condition.fn) {
      case "and":
      case "or": {
        const parts = condition.args.map((part) => this.holds(part));
        return parts.includes(null) ? null : fragment`(${joined(parts as SqlNode[], ` ${condition.fn} `)})`;
      }
      case "is_true":
        return this.holds(first);
      case "not":
        if (first.kind === "column") return this.#test(first, [["=", "0"]]);
        return first.nullable ? null : negated(this.holds(first));
      case "is_not_null":
        return this.#present(first);
      case "is_null": {
        const comparer = this.#comparers(bare(first));
        return comparer && (comparer.present ? negated(this.#present(first)) : fragment`${comparer.subject} is null`);
      }
      default:
        return this.#comparison(condition);
    }
  }

  #present(operand: Expr): SqlNode | null {
    const comparer = this.#comparers(bare(operand));
    return comparer && allOf([fragment`${comparer.subject} is not null`, comparer.present]);
  }

  #comparison({ fn, args: [operand, ...constants] }: Call): SqlNode | null {
    if (!OPERATORS.has(fn) && fn !== "in" && fn !== "text_starts_with") return null;
    const column = bare(operand);
    const texts = constants.map((constant) => constantText(constant, column));
    this.#terms += texts.length;
    if (texts.includes(null) || this.#terms > MOST_TERMS) return null;
    const [text] = texts as string[];
    if (fn === "eq" || fn === "in") return this.#among(column, texts as string[]);
    if (fn !== "text_starts_with") return this.#test(column, [[OPERATORS.get(fn) as string, text]]);
    const after = textAfter(text);
    return after === null
      ? null
      : this.#test(column, [
          [">=", text],
          ["<", after],
        ]);
  }

  #among(column: Expr, texts: readonly string[]): SqlNode | null {
    const comparer = this.#comparers(column);
    const values = texts.map((text) => comparer?.value(text) ?? null);
    if (!comparer || values.includes(null)) return null;
    const test = values.length === 1 ? fragment`= ${values[0] as SqlNode}` : fragment`in (${joined(values as SqlNode[])})`;
    return allOf([comparer.indexed?.(texts), fragment`${comparer.subject} ${test}`, comparer.present]);
  }

  #test(column: Expr, bounds: readonly (readonly [operator: string, text: string])[]): SqlNode | null {
    const comparer = this.#comparers(column);
    if (!comparer) return null;
    const tests = bounds.map(([operator, text]) => {
      const value = comparer.value(text);
      return value && fragment`${comparer.subject} ${raw(operator)} ${value}`;
    });
    return tests.includes(null) ? null : allOf([...tests, comparer.present]);
  }
}

/** Unlike NOT, this is true where a missing value has made the test null. */
const negated = (test: SqlNode | null): SqlNode | null => test && fragment`((${test}) is not true)`;

/** The conditions of a WHERE that the server can test, and whether those are all of them. */
export function serverCondition(where: readonly Expr[], comparers: Comparers): { node: SqlNode | null; isWhole: boolean } {
  const terms = new Set(where);
  for (const term of terms) if (isCall(term, "and")) for (const part of term.args) terms.add(part);
  const translation = new Translation(comparers);
  const parts = [...terms].filter((term) => !isCall(term, "and")).map((term) => translation.holds(term));
  const sent = parts.filter((part) => part !== null);
  return { node: sent.length ? joined(sent, " and ") : null, isWhole: sent.length === parts.length };
}
