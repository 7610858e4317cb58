import { invalidArgument, nearest, quote } from "../errors.js";

// Finds the places for values in a user's SQL, passing over its strings, quoted names and comments.

/** SQL text, with a value between each two pieces. */
export interface SqlPieces {
  readonly texts: readonly string[];
  readonly values: readonly unknown[];
}

/** How a dialect writes strings and quoted names. */
export type Quoting = "standard" | "backslashes";

const QUOTED: Readonly<Record<Quoting, readonly RegExp[]>> = {
  standard: [
    /\b[eE]'(?:[^'\\]|\\[\s\S]|'')*'/,
    /'[^']*'/,
    /"[^"]*"/,
    /`[^`]*`/,
    /\$(?<tag>(?:[A-Za-z_]\w*)?)\$[\s\S]*?\$\k<tag>\$/,
  ],
  // A backslash takes the next character with it, except in a raw string.
  backslashes: [/\b[rR](?:'[^']*'|"[^"]*")/, /'(?:[^'\\]|\\[\s\S])*'/, /"(?:[^"\\]|\\[\s\S])*"/, /`[^`]*`/],
};
const COMMENT = /--[^\r\n]*|\/\*/;
const HOLE = "\0";

interface Token {
  readonly token: string;
  readonly index: number;
  readonly groups: Readonly<Record<string, string | undefined>>;
}

/** Where the block comment that opens at `start` ends. In both engines such comments nest. */
function commentEnd(text: string, start: number): number | null {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(marks)) {
    depth += mark === "/*" ? 1 : -1;
    if (!depth) return index + mark.length;
  }
  return null;
}

function* tokens(text: string, places: string, quoting: Quoting): Generator<Token> {
  const pattern = new RegExp(
    `(?<quoted>${QUOTED[quoting].map(({ source }) => source).join("|")})|(?<comment>${COMMENT.source})|::|(?<place>${places})`,
    "g",
  );
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const { index, groups = {} } = match;
    const end = match[0] === "/*" ? commentEnd(text, index) : pattern.lastIndex;
    if (end === null) throw invalidArgument("The SQL has a comment that opens with /* and never closes.");
    pattern.lastIndex = end;
    yield { token: text.slice(index, end), index, groups };
  }
}

/** The text with its strings emptied and its comments blanked, at the same length. */
export function bareText(text: string, quoting: Quoting = "standard"): string {
  let bare = "";
  for (const { token, index, groups } of tokens(text, "(?!)", quoting))
    bare += text.slice(bare.length, index) + (groups.comment ? " " : "'").repeat(token.length);
  return bare + text.slice(bare.length);
}

function withoutSemicolon(text: string, quoting: Quoting): string {
  if (text.includes(";")) {
    const bare = bareText(text, quoting);
    let end = bare.length;
    while (end > 0 && /[\s;]/.test(bare[end - 1])) end--;
    return text.slice(0, end).trim();
  }
  return text.trim();
}

function split(
  given: string,
  quoting: Quoting,
  places: string,
  valueAt: (place: string) => readonly [unknown] | null,
  passOver?: (token: string, isComment: boolean) => void,
): SqlPieces {
  const [text, texts, values] = [withoutSemicolon(given, quoting), [] as string[], [] as unknown[]];
  if (!bareText(text, quoting).trim()) throw invalidArgument("The SQL is empty.");
  let start = 0;
  for (const { token, index, groups } of tokens(text, places, quoting)) {
    if (!groups.place) passOver?.(token, groups.comment !== undefined);
    const found = groups.place ? valueAt(token) : null;
    if (!found) continue;
    texts.push(text.slice(start, index));
    values.push(found[0]);
    start = index + token.length;
  }
  return { texts: [...texts, text.slice(start)].map((piece) => piece.replaceAll(HOLE, "")), values };
}

function refuseNul(text: string): string {
  if (text.includes(HOLE)) throw invalidArgument("SQL text cannot hold a NUL character. Pass such text as a value.");
  return text;
}

export function templatePieces(strings: readonly string[], values: readonly unknown[], quoting: Quoting): SqlPieces {
  let next = 0;
  return split(
    strings.map(refuseNul).join(HOLE),
    quoting,
    HOLE,
    () => [values[next++]],
    (token, isComment) => {
      const holes = token.split(HOLE).length - 1;
      if (holes && !isComment)
        throw invalidArgument(
          `A value stands inside the quotes of ${token.replaceAll(HOLE, "…")}. Values are parameters: leave the quotes out.`,
        );
      next += holes;
    },
  );
}

/** `?` and `$1` take values from a list; `$name`, `:name` and `{name}` from a map. */
export function parameterPieces(
  text: string,
  params: readonly unknown[] | ReadonlyMap<string, unknown>,
  quoting: Quoting,
): SqlPieces {
  refuseNul(text);
  if (params instanceof Map) {
    return split(text, quoting, String.raw`\$[A-Za-z_]\w*|(?<![\w'"\])]):[A-Za-z_]\w*|\{[A-Za-z_]\w*\}`, (place) => {
      const name = place.replace(/\W/g, "");
      if (params.has(name)) return [params.get(name)];
      if (place[0] === ":") return null;
      throw invalidArgument(
        `params has no ${quote(name)}.${params.size ? ` Did you mean ${nearest(name, [...params.keys()])}?` : ""}`,
      );
    });
  }
  const list = params as readonly unknown[];
  let [next, needed] = [0, 0];
  const pieces = split(text, quoting, String.raw`\?|\$[1-9]\d*`, (place) => {
    const position = place === "?" ? ++next : Number(place.slice(1));
    needed = Math.max(needed, position);
    return [list[position - 1]];
  });
  if (needed !== list.length) throw invalidArgument(`The SQL has places for ${needed} values, but params has ${list.length}.`);
  return pieces;
}

/** The positions of the `?` marks that stand for values. */
export function questionMarks(text: string, quoting: Quoting): number[] {
  return [...tokens(text, String.raw`\?`, quoting)].flatMap(({ index, groups }) => (groups.place ? [index] : []));
}
