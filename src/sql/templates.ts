import files from "virtual:sql-templates";
import type { TemplateCosts } from "../optimize/layers.js";

/**
 * A named SQL fragment from `sql-templates/`:
 *
 *     -- floor_mod(a, b): the remainder takes the divisor's sign, as in Python.
 *     ({a} % {b} + {b}) % {b}
 *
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

const OPERATORS = new Map(
  Object.entries({ or: 1, and: 2, "=": 4, "<>": 4, "<": 4, "<=": 4, ">": 4, ">=": 4, "+": 6, "-": 6, "*": 7, "/": 7 }),
);
export const AND = OPERATORS.get("and") as number;
const PREDICATE = /^(not )?\{\w+\}( is (not )?null| is (not )?distinct from \{\w+\}| in \(.*\))?$/;
const SLOW = /regexp|rlike|strptime|strftime|timezone|lambda|->|split/;
const OPENS = /(?:[(,[]|\b(?:case|when|then|else|by|where))\s*$/;
const CLOSES = /^\s*(?:[),\]]|(?:when|then|else|end|as|order)\b)/;

/** Whether the text is one term: a call, a CASE, a list or a hole, with no operator outside it. */
function isTerm(sql: string): boolean {
  let depth = 0;
  let outside = "";
  for (const [token] of sql.matchAll(/'(?:[^']|'')*'|\w+|./gs)) {
    if (token === "(" || token === "[" || token === "case") depth++;
    else if (token === ")" || token === "]" || token === "end") depth--;
    else if (depth === 0) outside += token;
  }
  return /^[\w{}]*(?: filter | within group )?$/.test(outside);
}

function parseTemplate(name: string, signature: string, sql: string): Template {
  const parameters = signature.split(",").map((parameter) => parameter.trim().replace("...", ""));
  const parts = sql.split(/\{((?:\.\.\.)?\w+)\}/);
  // A brace pair that names no parameter, such as a regular expression's {2}, is plain text.
  for (let i = parts.length - 2; i > 0; i -= 2) {
    if (/^(\d+|[A-Z]\w*)$/.test(parts[i])) parts.splice(i - 1, 3, `${parts[i - 1]}{${parts[i]}}${parts[i + 1]}`);
  }
  const pieces = parts.filter((_, i) => i % 2 === 0);
  const operator = pieces.length === 3 && !pieces[0] && !pieces[2] ? OPERATORS.get(pieces[1].trim()) : undefined;
  const holes = parts
    .filter((_, i) => i % 2)
    .map((hole, i): Hole => {
      const fill = hole === "type" || hole === "over" ? hole : parameters.indexOf(hole.replace("...", ""));
      if (fill === -1) throw new Error(`The SQL template ${name} has no parameter ${hole}.`);
      const enclosed = OPENS.test(pieces[i]) && CLOSES.test(pieces[i + 1]);
      // Operators group to the left, and comparisons not at all.
      const precedence =
        operator === undefined
          ? enclosed
            ? LOOSEST
            : TIGHTEST
          : operator + Number(operator === 4 || (i === 1 && operator > AND));
      return { fill, spread: hole.startsWith("..."), precedence };
    });
  const repeats = parameters.map((_, position) => holes.filter((hole) => hole.fill === position).length);
  return {
    pieces,
    holes,
    repeats,
    slow: SLOW.test(sql),
    precedence: operator ?? (isTerm(sql) ? TIGHTEST : PREDICATE.test(sql) ? 3 : LOOSEST),
  };
}

/** The templates of `common/`, overridden by those of one dialect's folder. Each is parsed on first use. */
export class Templates implements TemplateCosts {
  readonly #folder: string;
  readonly #parsed = new Map<string, Template>();
  #texts: Map<string, readonly [string, string]> | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  get(name: string): Template | undefined {
    this.#texts ??= new Map([...readFolder("common"), ...readFolder(this.#folder)]);
    const text = this.#texts.get(name);
    if (text && !this.#parsed.has(name)) this.#parsed.set(name, parseTemplate(name, ...text));
    return this.#parsed.get(name);
  }

  /** Adds a template that is built at run time, such as one for the shape of a nested type. */
  define(name: string, signature: string, sql: string): void {
    this.#parsed.set(name, parseTemplate(name, signature, sql));
  }

  repeats(fn: string, position: number): number {
    return this.get(fn)?.repeats[position] ?? 1;
  }

  isSlow(fn: string): boolean {
    return this.get(fn)?.slow ?? false;
  }
}

/** Each template's signature and SQL, by name. */
export function readFolder(folder: string): Map<string, readonly [string, string]> {
  const found = new Map<string, readonly [string, string]>();
  for (const file of files[folder] ?? []) {
    for (const [, name, signature, body] of file.matchAll(/^-- (\w+)\(([^)]*)\):.*\n((?:.+\n?)+)/gm)) {
      if (found.has(name)) throw new Error(`The SQL template ${name} is defined twice in ${folder}.`);
      const lines = body.split("\n").filter((line) => !line.startsWith("--"));
      found.set(name, [
        signature,
        lines
          .map((line) => line.trim())
          .join(" ")
          .trim(),
      ]);
    }
  }
  return found;
}
