import { PintailError } from "../../errors.js";
import { exactNumber } from "../../plan/object.js";
import type { Arguments, ExpressionLine, InfixOperator, Link, RelationalOperator, Suffix, SyntaxNode } from "./syntax.js";
import { syntaxError, type Token, tokenize } from "./tokens.js";

/** How deep brackets, prefix operators and powers may nest. */
export const MAX_NESTING = 100;

const CONSTANTS = new Map<string, boolean | null>([
  ["True", true],
  ["False", false],
  ["None", null],
]);
const KEYWORDS = new Set(["and", "or", "not", "in", "is", "if", "else", "for", "lambda"]);
const RELATIONS = ["==", "!=", "<", "<=", ">", ">=", "in"] as const;

/** Python's grammar, except that `&` and `|` bind as loosely as `and` and `or`, as in pandas. */
class Parser {
  readonly #source: string;
  readonly #tokens: readonly Token[];
  #next = 0;
  #depth = 0;

  constructor(source: string, tokens: readonly Token[]) {
    this.#source = source;
    this.#tokens = tokens;
  }

  statements(): ExpressionLine[] {
    const statements: ExpressionLine[] = [];
    for (;;) {
      while (this.#peek().kind === "newline") this.#next++;
      if (this.#peek().kind === "end" && statements.length) return statements;
      statements.push({ target: this.#assignedName(), value: this.#or() });
      if (this.#peek().kind !== "newline" && this.#peek().kind !== "end") throw this.#unexpected("an operator");
    }
  }

  #peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#next + ahead, this.#tokens.length - 1)];
  }

  #sees(word: string, ahead = 0): boolean {
    const { kind, text } = this.#peek(ahead);
    return text === word && (kind === "symbol" || kind === "name");
  }

  #accept<W extends string>(...words: readonly W[]): W | undefined {
    const word = words.find((candidate) => this.#sees(candidate));
    if (word) this.#next++;
    return word;
  }

  #unexpected(wanted: string): PintailError {
    return syntaxError(this.#source, this.#peek().position, `Expected ${wanted}`);
  }

  #nested<T>(read: () => T): T {
    if (++this.#depth > MAX_NESTING)
      throw new PintailError(
        "LIMIT_EXCEEDED",
        `The expression nests more than ${MAX_NESTING} levels deep. Split it into several steps.`,
      );
    const result = read();
    this.#depth--;
    return result;
  }

  /** The `name =` in front of a line or an argument. */
  #assignedName(): string | null {
    const { kind, text } = this.#peek();
    if ((kind !== "name" && kind !== "quoted") || !this.#sees("=", 1)) return null;
    this.#next += 2;
    return text;
  }

  #run(operator: () => InfixOperator | undefined, operand: () => SyntaxNode): SyntaxNode {
    const first = operand();
    const links: Link<InfixOperator>[] = [];
    for (let found = operator(); found; found = operator()) links.push({ operator: found, operand: operand() });
    return links.length ? { kind: "infix", first, links } : first;
  }

  #or(): SyntaxNode {
    return this.#run(
      () => this.#accept("or", "|") && "or",
      () => this.#and(),
    );
  }

  #and(): SyntaxNode {
    return this.#run(
      () => this.#accept("and", "&") && "and",
      () => this.#not(),
    );
  }

  #not(): SyntaxNode {
    return this.#accept("not")
      ? { kind: "prefix", operator: "not", operand: this.#nested(() => this.#not()) }
      : this.#comparison();
  }

  #relation(): RelationalOperator | undefined {
    if (!this.#sees("not") || !this.#sees("in", 1)) return this.#accept(...RELATIONS);
    this.#next += 2;
    return "not in";
  }

  #comparison(): SyntaxNode {
    const first = this.#sum();
    const links: Link<RelationalOperator>[] = [];
    for (let found = this.#relation(); found; found = this.#relation()) links.push({ operator: found, operand: this.#sum() });
    return links.length ? { kind: "comparison", first, links } : first;
  }

  #sum(): SyntaxNode {
    return this.#run(
      () => this.#accept("+", "-"),
      () => this.#product(),
    );
  }

  #product(): SyntaxNode {
    return this.#run(
      () => this.#accept("*", "/", "//", "%"),
      () => this.#signed(),
    );
  }

  #signed(): SyntaxNode {
    const sign = this.#accept("-", "+", "~");
    if (!sign) return this.#power();
    const operand = this.#nested(() => this.#signed());
    if (sign === "-" && operand.kind === "constant" && (typeof operand.value === "number" || typeof operand.value === "bigint"))
      return { ...operand, value: operand.value === 0 && !operand.isFloat ? 0 : -operand.value };
    return { kind: "prefix", operator: sign === "~" ? "not" : sign, operand };
  }

  #power(): SyntaxNode {
    const first = this.#suffixed();
    if (!this.#accept("**")) return first;
    return { kind: "infix", first, links: [{ operator: "**", operand: this.#nested(() => this.#signed()) }] };
  }

  #suffixed(): SyntaxNode {
    const first = this.#atom();
    const suffixes: Suffix[] = [];
    for (let mark = this.#accept(".", "(", "["); mark; mark = this.#accept(".", "(", "[")) suffixes.push(this.#suffix(mark));
    return suffixes.length ? { kind: "suffixed", first, suffixes } : first;
  }

  #suffix(mark: "." | "(" | "["): Suffix {
    if (mark === "(") return { kind: "call", ...this.#arguments() };
    if (mark === "[") {
      const key = this.#nested(() => this.#or());
      if (!this.#accept("]")) throw this.#unexpected('"]"');
      return { kind: "subscript", key };
    }
    if (this.#peek().kind !== "name") throw this.#unexpected("a name");
    return { kind: "attribute", name: this.#tokens[this.#next++].text };
  }

  /** Reads items up to `close`, and tells whether there was a comma. */
  #items(close: string, item: () => void): boolean {
    let hasComma = false;
    while (!this.#accept(close)) {
      this.#nested(item);
      if (this.#accept(",")) hasComma = true;
      else if (!this.#sees(close)) throw this.#unexpected(`"," or "${close}"`);
    }
    return hasComma;
  }

  #arguments(): Arguments {
    const positional: SyntaxNode[] = [];
    const named: [string, SyntaxNode][] = [];
    this.#items(")", () => {
      const name = this.#assignedName();
      if (name === null && named.length) throw this.#unexpected("a named argument");
      if (name === null) positional.push(this.#or());
      else named.push([name, this.#or()]);
    });
    return { positional, named };
  }

  #number({ text, position }: Token): SyntaxNode {
    const digits = text.replaceAll("_", "");
    if (/_(?![\da-f])|[.]_/i.test(text) || /^0+[1-9]\d*$/.test(digits))
      throw syntaxError(this.#source, position, "Malformed number");
    if (!/^0x/i.test(digits) && /[.e]/i.test(digits)) return { kind: "constant", value: Number(digits), isFloat: true };
    return { kind: "constant", value: exactNumber(BigInt(digits)) };
  }

  #atom(): SyntaxNode {
    const open = this.#accept("(", "[");
    if (open) {
      const items: SyntaxNode[] = [];
      const hasComma = this.#items(open === "(" ? ")" : "]", () => items.push(this.#or()));
      return open === "(" && items.length === 1 && !hasComma ? items[0] : { kind: "list", items };
    }
    const token = this.#peek();
    const { kind, text } = token;
    if (kind === "symbol" || kind === "newline" || kind === "end" || (kind === "name" && KEYWORDS.has(text)))
      throw this.#unexpected("a value");
    this.#next++;
    if (kind === "number") return this.#number(token);
    if (kind === "string") {
      let value = text;
      while (this.#peek().kind === "string") value += this.#tokens[this.#next++].text;
      return { kind: "constant", value };
    }
    const constant = kind === "name" ? CONSTANTS.get(text) : undefined;
    return constant === undefined
      ? { kind: kind === "local" ? "local" : "name", name: text }
      : { kind: "constant", value: constant };
  }
}

/** One or more lines, each a value or an assignment. */
export function parseStatements(source: string): ExpressionLine[] {
  return new Parser(source, tokenize(source)).statements();
}

/** One value, which may span lines. */
export function parseCondition(source: string): SyntaxNode {
  const tokens = tokenize(source).filter(({ kind }) => kind !== "newline");
  const [{ target, value }] = new Parser(source, tokens).statements();
  if (target !== null) throw syntaxError(source, tokens[1].position, "query cannot assign. To compare, write ==");
  return value;
}
