import type { TemplateCosts } from "../optimize/layers.js";
import type { AnyFunction, RunTimeFunction } from "../plan/functions.js";
import texts from "./template-texts.js";

/**
 * A named SQL fragment from `sql-templates/`:
 *
 *     -- floor_mod(a, b) [loose]: the remainder takes the divisor's sign, as in Python.
 *     ({a} % {b} + {b}) % {b}
 *
 * The word in brackets is its `Precedence`, which a single term such as a call or a CASE leaves out.
 * `{...rest}` spreads the remaining arguments, and `{type}` is the SQL type of the result.
 * `{over}` marks where a window's OVER clause goes, if not at the end; outside a window it is empty.
 */
export interface Template {
  /** The text around the holes: one more piece than there are holes. */
  readonly pieces: readonly string[];
  readonly holes: readonly Hole[];
  /** How tightly the whole fragment binds. */
  readonly precedence: number;
  /** How many holes each argument fills. */
  readonly repeats: readonly number[];
  readonly slow: boolean;
}

export interface Hole {
  /** An argument's position, the result's type, or the OVER clause. */
  readonly fill: number | "type" | "over";
  readonly spread: boolean;
  /** An argument that binds less tightly than this needs parentheses. */
  readonly precedence: number;
}

export const LOOSEST = 0;
export const TIGHTEST = 9;

/** How tightly SQL binds, by the word in its header. `loose` is always safe: it gets parentheses beside any operator. */
const PRECEDENCES = {
  loose: LOOSEST,
  or: 1,
  and: 2,
  predicate: 3,
  comparison: 4,
  additive: 6,
  multiplicative: 7,
  term: TIGHTEST,
} as const;

export const AND: number = PRECEDENCES.and;

export type Precedence = keyof typeof PRECEDENCES;
export type TemplateText = readonly [signature: string, sql: string, precedence: Precedence];

/** For a template of the form `{a} op {b}`, how tightly each operand must bind. Operators group to the left, comparisons not at all. */
const OPERANDS: Partial<Record<Precedence, readonly [left: number, right: number]>> = {
  or: [PRECEDENCES.or, PRECEDENCES.or],
  and: [AND, AND],
  comparison: [PRECEDENCES.comparison + 1, PRECEDENCES.comparison + 1],
  additive: [PRECEDENCES.additive, PRECEDENCES.additive + 1],
  multiplicative: [PRECEDENCES.multiplicative, PRECEDENCES.multiplicative + 1],
};

const SLOW = /regexp|rlike|strptime|strftime|timezone|lambda|->|split/;
// A hole between two such delimiters needs no parentheses.
const OPENS = /(?:[(,[]|\b(?:case|when|then|else|by|where))\s*$/;
const CLOSES = /^\s*(?:[),\]]|(?:when|then|else|end|as|order)\b)/;

function parseTemplate(name: string, [signature, sql, declared]: TemplateText): Template {
  const parameters = signature.split(",").map((parameter) => parameter.trim().replace("...", ""));
  const parts = sql.split(/\{((?:\.\.\.)?\w+)\}/);
  // A brace pair that names no parameter, such as a regular expression's {2}, is plain text.
  for (let i = parts.length - 2; i > 0; i -= 2) {
    if (/^(\d+|[A-Z]\w*)$/.test(parts[i])) parts.splice(i - 1, 3, `${parts[i - 1]}{${parts[i]}}${parts[i + 1]}`);
  }
  const pieces = parts.filter((_, i) => i % 2 === 0);
  const holes = parts
    .filter((_, i) => i % 2)
    .map((hole, i): Hole => {
      const fill = hole === "type" || hole === "over" ? hole : parameters.indexOf(hole.replace("...", ""));
      if (fill === -1) throw new Error(`The SQL template ${name} has no parameter ${hole}.`);
      const enclosed = OPENS.test(pieces[i]) && CLOSES.test(pieces[i + 1]);
      const precedence = OPERANDS[declared]?.[i] ?? (enclosed ? LOOSEST : TIGHTEST);
      return { fill, spread: hole.startsWith("..."), precedence };
    });
  const repeats = parameters.map((_, position) => holes.filter((hole) => hole.fill === position).length);
  return { pieces, holes, repeats, slow: SLOW.test(sql), precedence: PRECEDENCES[declared] };
}

/** The templates of `common/`, overridden by those of one dialect's folder. Each is parsed on first use. */
export class Templates implements TemplateCosts {
  readonly #folder: "duckdb" | "spark";
  readonly #parsed = new Map<AnyFunction, Template>();

  constructor(folder: "duckdb" | "spark") {
    this.#folder = folder;
  }

  get(name: AnyFunction): Template | undefined {
    let template = this.#parsed.get(name);
    if (template) return template;
    const text = texts[this.#folder][name] ?? texts.common[name];
    if (!text) return undefined;
    template = parseTemplate(name, text);
    this.#parsed.set(name, template);
    return template;
  }

  /** Adds a template that is built at run time, such as one for the shape of a nested type. */
  define(name: RunTimeFunction, text: TemplateText): void {
    this.#parsed.set(name, parseTemplate(name, text));
  }

  repeats(fn: AnyFunction, position: number): number {
    return this.get(fn)?.repeats[position] ?? 1;
  }

  isSlow(fn: AnyFunction): boolean {
    return this.get(fn)?.slow ?? false;
  }
}
