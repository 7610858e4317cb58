import { badLine } from "../file-errors.js";
import { LIMITS, limitExceeded, mebibytes } from "../limits.js";
import { countLines, type TextFile, textChunks } from "../text/text-file.js";

export interface CsvDialect {
  readonly sep: string | RegExp;
  readonly quote: string | null;
  readonly escape: string | null;
  readonly comment: string | null;
  /** Spaces at the start of a field are dropped. */
  readonly skipSpaces: boolean;
}

export interface CsvRecord {
  /** None for a blank line. */
  readonly fields: readonly string[];
  /** As written, without its line end. */
  readonly text: string;
  /** The line on which it starts, from 1. */
  readonly line: number;
  /** Its position from 0, as `skiprows` counts. */
  readonly position: number;
  /** The line holds only a comment, and has no fields. */
  readonly isComment: boolean;
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/**
 * Splits text into records as pandas does. The engine reads well-formed files by itself;
 * this finds their layout, explains their faults and rewrites the rest.
 */
class RecordParser {
  readonly #path: string;
  readonly #dialect: CsvDialect;
  readonly #lineEnd = /\r\n?|\n/g;
  /** What a plain split cannot handle. */
  readonly #special: RegExp;
  /** What ends an unquoted run: a line end, a comment, an escape or a separator, each in its own group. */
  readonly #boundary: RegExp;
  #text = "";
  #line = 1;
  #position = 0;

  constructor(path: string, dialect: CsvDialect) {
    this.#path = path;
    this.#dialect = dialect;
    const { sep, quote, comment } = dialect;
    const pattern = (mark: string | null): string => (mark === null ? "(?!)" : escapeRegExp(mark));
    this.#special = new RegExp([quote, comment, dialect.escape].map(pattern).join("|"));
    const separator = typeof sep === "string" ? escapeRegExp(sep) : sep.source;
    const lineEnd = `${typeof sep === "string" ? "" : "[ \\t]*"}(?:\\r\\n?|\\n|$)`;
    const flags = typeof sep !== "string" && sep.ignoreCase ? "gi" : "g";
    this.#boundary = new RegExp(`(${lineEnd})|(${pattern(comment)})|(${pattern(dialect.escape)})|${separator}`, flags);
  }

  /** The records that `more` completes. */
  push(more: string, last: boolean): CsvRecord[] {
    const text = this.#text + more;
    const records: CsvRecord[] = [];
    let start = 0;
    while (start < text.length) {
      this.#lineEnd.lastIndex = start;
      const found = this.#lineEnd.exec(text);
      let next = found ? this.#lineEnd.lastIndex : text.length;
      let written = text.slice(start, found?.index);
      let [fields, lines]: [string[], number] = [[], 1];
      if (next === text.length && !last) break;
      if (typeof this.#dialect.sep === "string" && !this.#special.test(written)) fields = this.#split(written, this.#dialect.sep);
      else if (written.trim()) {
        const parsed = this.#parse(text, start, last);
        if (!parsed || (parsed.next === text.length && !last)) break;
        ({ fields, next } = parsed);
        written = text.slice(start, next).replace(/\r?\n$|\r$/, "");
        lines += countLines(written);
      }
      this.#checkLength(written);
      const isComment = this.#dialect.comment !== null && written.trimStart().startsWith(this.#dialect.comment);
      records.push({ fields: isComment ? [] : fields, text: written, line: this.#line, position: this.#position, isComment });
      this.#line += lines;
      this.#position++;
      start = next;
    }
    this.#text = text.slice(start);
    this.#checkLength(this.#text);
    return records;
  }

  /** The length of the unfinished record. */
  get pending(): number {
    return this.#text.length;
  }

  #checkLength({ length }: string): void {
    if (length <= LIMITS.line) return;
    const problem = `has a row longer than the limit of ${mebibytes(LIMITS.line)}, from line ${this.#line}.`;
    throw limitExceeded(this.#path, `${problem} A quote that is never closed has this effect.`);
  }

  #split(line: string, sep: string): string[] {
    const fields = line.split(sep);
    // MS-DOS ends a file with Ctrl-Z.
    if (fields.length === 1 && (!line.trim() || line === "\x1a")) return [];
    return this.#dialect.skipSpaces ? fields.map((field) => field.replace(/^ +/, "")) : fields;
  }

  /** The quoted text that starts at `from`, and where it ends. Null if it does not. */
  #quoted(text: string, from: number, quote: string): readonly [string, number] | null {
    const { escape: mark } = this.#dialect;
    let value = "";
    for (let at = from; ; ) {
      const close = text.indexOf(quote, at);
      if (close < 0) return null;
      const run = text.slice(at, close);
      const escaped = mark === null || mark === quote ? -1 : run.indexOf(mark);
      if (escaped >= 0) [value, at] = [value + run.slice(0, escaped) + text[at + escaped + 1], at + escaped + 2];
      else if (text[close + 1] === quote) [value, at] = [value + run + quote, close + 2];
      else return [value + run, close + 1];
    }
  }

  #parse(text: string, start: number, last: boolean): { fields: string[]; next: number } | null {
    const { sep, quote, skipSpaces } = this.#dialect;
    const fields: string[] = [];
    let at = start;
    if (typeof sep !== "string") while (text[at] === " " || (text[at] === "\t" && sep.test(" "))) at++;
    for (;;) {
      if (skipSpaces) while (text[at] === " ") at++;
      // As in the engine, one space before a quoted field and any after it are not part of it.
      if (sep !== " " && text[at] === " " && text[at + 1] === quote) at++;
      let [value, rest, wasQuoted] = ["", "", false];
      if (text[at] === quote) {
        const quoted = this.#quoted(text, at + 1, quote);
        if (!quoted && !last) return null;
        if (!quoted) {
          const line = this.#line + countLines(text.slice(start, at));
          throw badLine(this.#path, line, "a quote is never closed. If quotes are plain text here, pass { quotechar: null }.");
        }
        [[value, at], wasQuoted] = [quoted, true];
      }
      let found: RegExpExecArray;
      for (;;) {
        this.#boundary.lastIndex = at;
        found = this.#boundary.exec(text) as RegExpExecArray;
        rest += text.slice(at, found.index);
        at = this.#boundary.lastIndex;
        if (found[3] === undefined) break;
        if (at < text.length) rest += text[at++];
      }
      fields.push(wasQuoted && !rest.trim() ? value : value + rest);
      if (found[1] !== undefined) return { fields, next: at };
      if (found[2] === undefined) continue;
      this.#lineEnd.lastIndex = at;
      return { fields, next: this.#lineEnd.test(text) ? this.#lineEnd.lastIndex : text.length };
    }
  }
}

/** All the records of a file, some at a time. */
export async function* readRecords(file: TextFile, dialect: CsvDialect): AsyncGenerator<CsvRecord[]> {
  const parser = new RecordParser(file.path, dialect);
  let held = "";
  for await (const text of textChunks(file)) {
    held += text;
    // A long record is parsed again each time that it has doubled, which keeps the work linear.
    if (held.length < Math.min(parser.pending, LIMITS.line / 4)) continue;
    yield parser.push(held, false);
    held = "";
  }
  yield parser.push(held, true);
}
