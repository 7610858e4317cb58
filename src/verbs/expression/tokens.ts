import { invalidArgument, type PintailError, quote } from "../../errors.js";

// The words of `query` and `eval`: Python's, plus backticks and `@`.

export interface Token {
  /** `quoted` is a name in backticks, and `local` one after `@`. */
  readonly kind: "number" | "string" | "name" | "quoted" | "local" | "symbol" | "newline" | "end";
  /** Without quotes, escapes or the `@`. */
  readonly text: string;
  readonly position: number;
}

export function syntaxError(source: string, position: number, problem: string): PintailError {
  const rest = source.slice(position, position + 24);
  return invalidArgument(
    `${problem} at ${rest ? `position ${position + 1} (${quote(rest)})` : "the end"} of the expression ${quote(source)}.`,
  );
}

const NAME = String.raw`[\p{ID_Start}_]\p{ID_Continue}*`;
const SPACE = /[^\S\n]+|\\\r?\n|#[^\n]*/y;
const OPENING_QUOTE = /([rRuU]?)('''|"""|'|"|`)/y;
const PATTERNS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["number", /0[xX][\da-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][+-]?\d+)?/y],
  ["name", new RegExp(NAME, "uy")],
  ["local", new RegExp(`@${NAME}`, "uy")],
  ["symbol", /\*\*|\/\/|[=!<>]=|[-+*/%<>=&|~()[\],.]/y],
  ["newline", /\n/y],
];

const ESCAPE = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[0-7]{1,3}|[\\'"abfnrtv\n])/g;
const SHORT_ESCAPES = new Map(Object.entries({ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v", "\n": "" }));

/** As in Python, an unknown escape such as `\d` keeps its backslash. */
function unescaped(body: string): string {
  return body.replace(ESCAPE, (_, code: string) => {
    if (/^[0-7]/.test(code)) return String.fromCodePoint(Number.parseInt(code, 8));
    return code.length > 1 ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (SHORT_ESCAPES.get(code) ?? code);
  });
}

function matchAt(pattern: RegExp, source: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(source);
}

/** A string or a name in backticks, and where it ends. A backtick inside a name is written twice. */
function readQuoted(source: string, position: number, [opening, prefix, mark]: RegExpExecArray): [Token, number] {
  const start = position + opening.length;
  for (let at = start; at < source.length; at++) {
    if (mark === "`" ? source.startsWith("``", at) : source[at] === "\\") at++;
    else if (source.startsWith(mark, at)) {
      const body = source.slice(start, at);
      const text = mark === "`" ? body.replaceAll("``", "`") : prefix.toLowerCase() === "r" ? body : unescaped(body);
      return [{ kind: mark === "`" ? "quoted" : "string", text, position }, at + mark.length];
    }
  }
  throw syntaxError(source, position, `The quote ${mark} is never closed`);
}

function readToken(source: string, position: number): [Token, number] {
  const opening = matchAt(OPENING_QUOTE, source, position);
  if (opening && !(opening[1] && opening[2] === "`")) return readQuoted(source, position, opening);
  for (const [kind, pattern] of PATTERNS) {
    const word = matchAt(pattern, source, position)?.[0];
    if (word) return [{ kind, text: kind === "local" ? word.slice(1) : word, position }, position + word.length];
  }
  throw syntaxError(source, position, "Unexpected character");
}

/** A line break counts only outside brackets. The last token is `end`. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (let position = 0; position < source.length; ) {
    const space = matchAt(SPACE, source, position);
    if (space) {
      position += space[0].length;
      continue;
    }
    const [token, end] = readToken(source, position);
    if (token.kind === "symbol") depth += Number("([".includes(token.text)) - Number(")]".includes(token.text));
    if (token.kind !== "newline" || depth <= 0) tokens.push(token);
    position = end;
  }
  tokens.push({ kind: "end", text: "", position: source.length });
  return tokens;
}
