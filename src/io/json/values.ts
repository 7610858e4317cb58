import { badLine } from "../file-errors.js";
import { LIMITS, limitExceeded, mebibytes } from "../limits.js";
import { type TextFile, textChunks } from "../text/text-file.js";

// JSON is cut into pieces of text, never parsed into objects: those would round big integers and reorder numeric keys.

export interface JsonValue {
  readonly text: string;
  /** The line on which it starts, from 1. */
  readonly line: number;
}

export function tooDeep(path: string, line?: number): Error {
  return limitExceeded(path, `nests values deeper than the limit of ${LIMITS.nesting} levels${line ? `, on line ${line}` : ""}.`);
}

const [QUOTE, BACKSLASH, COMMA, NEWLINE, RETURN] = ['"', "\\", ",", "\n", "\r"].map((mark) => mark.charCodeAt(0));
const opens = (code: number): boolean => code === 0x5b || code === 0x7b;
const closes = (code: number): boolean => code === 0x5d || code === 0x7d;

/** Where one value ends and the next begins: at each line's end, between whole values, or at the outer array's commas. */
export type ValueBoundary = "lines" | "values" | "items";

/** A file's values, some at a time. They are within the limits, but not yet known to be valid. */
export async function* jsonValues(
  file: TextFile,
  cut: ValueBoundary,
  longest: number = LIMITS.line,
): AsyncGenerator<JsonValue[]> {
  const base = cut === "items" ? 1 : 0;
  let [held, depth, line, startLine, previous] = ["", 0, 1, 0, 0];
  let [inString, escaped, closed] = [false, false, false];
  for await (const chunk of textChunks(file)) {
    const values: JsonValue[] = [];
    let start = 0;
    const emit = (end: number): void => {
      if (startLine) values.push({ text: (held + chunk.slice(start, end)).trim(), line: startLine });
      [held, start, startLine] = ["", end, 0];
    };
    for (let i = 0; i < chunk.length; previous = chunk.charCodeAt(i++)) {
      const code = chunk.charCodeAt(i);
      if (code === NEWLINE || code === RETURN) {
        if (code === RETURN || previous !== RETURN) line++;
        if (cut === "lines") [depth, inString, escaped] = [0, false, false];
        if (depth === 0) emit(i);
      } else if (inString) [inString, escaped] = [escaped || code !== QUOTE, !escaped && code === BACKSLASH];
      else if (code <= 0x20) continue;
      else if (cut === "items" && depth === 0) {
        if (closed)
          throw badLine(file.path, line, "there is more after the end of the list. For JSON Lines, pass { lines: true }.");
        [depth, start] = [1, i + 1];
      } else if (cut === "items" && depth === 1 && (code === COMMA || closes(code))) {
        emit(i);
        start = i + 1;
        if (code !== COMMA) [depth, closed] = [0, true];
      } else {
        if (!startLine) startLine = line;
        if (code === QUOTE) inString = true;
        else if (opens(code) && ++depth > LIMITS.nesting + base) throw tooDeep(file.path, line);
        else if (closes(code) && --depth === 0 && cut === "values") emit(i + 1);
      }
    }
    if (startLine) held += chunk.slice(start);
    if (held.length > longest)
      throw limitExceeded(
        file.path,
        `has a value longer than the limit of ${mebibytes(longest)}, from line ${startLine}. Save it as JSON Lines.`,
      );
    yield values;
  }
  if (cut === "items" && !closed) throw badLine(file.path, line, "the file ends before its list does. It may be cut short.");
  if (startLine) yield [{ text: held.trim(), line: startLine }];
}

// Python writes NaN and Infinity, and people leave a comma before a closing bracket. The engine reads both.
const LENIENT = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\b(?:NaN|Infinity)\b|,(?=\s*[\]}])/g;

/** What is wrong with a value, and how many lines into it. Null if it is valid. */
export function syntaxFault(text: string): { readonly problem: string; readonly lines: number } | null {
  const attempt = (json: string): string | null => {
    try {
      JSON.parse(json);
      return null;
    } catch (error) {
      return (error as Error).message;
    }
  };
  const strict = (token: string): string => (token[0] === '"' ? token : (token === "," ? "" : "0").padEnd(token.length));
  const message = attempt(text) && attempt(text.replace(LENIENT, strict));
  if (!message) return null;
  const position = Number(/position (\d+)/.exec(message)?.[1] ?? 0);
  const problem = message.replace(/ in JSON at position.*| at position.*|, (\.\.\.)?".*/s, "");
  return { problem: `this is not valid JSON (${problem}).`, lines: text.slice(0, position).split("\n").length - 1 };
}

/** The text of each item of a valid array; for an object, of each key and each value in turn. */
export function splitJson(text: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 1];
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === QUOTE) {
      for (i++; i < text.length && text.charCodeAt(i) !== QUOTE; i++) if (text.charCodeAt(i) === BACKSLASH) i++;
    } else if (opens(code)) depth++;
    else if (closes(code) ? --depth === 0 : depth === 1 && (code === COMMA || code === 0x3a)) {
      const part = text.slice(start, i).trim();
      if (part) parts.push(part);
      start = i + 1;
    }
  }
  return parts;
}

/** The members of a valid object, in order, each value as text. Of a repeated key, the last value stays. */
export function membersOf(text: string): Map<string, string> {
  const parts = splitJson(text);
  const members = new Map<string, string>();
  for (let i = 0; i < parts.length; i += 2)
    members.set(parts[i].includes("\\") ? JSON.parse(parts[i]) : parts[i].slice(1, -1), parts[i + 1]);
  return members;
}
