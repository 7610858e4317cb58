import { badLine } from "../file-errors.js";
import { LIMITS, limitExceeded, mebibytes } from "../limits.js";
import { type TextFile, textChunks } from "../text/text-file.js";
import { syntaxFault, tooDeep } from "./values.js";

// A JSON document that must be held whole is kept as bytes, outside the JavaScript heap, and is checked a piece at a time.
// One long string, or millions of short ones, would stop the event loop while it was joined, parsed or collected.

/** Call it between pieces of work, and wait for what it gives. It throws once the read is aborted. */
export type Pause = () => Promise<void> | undefined;

export interface JsonDocument {
  /** A valid value as UTF-8, perhaps with space around it. */
  readonly bytes: Buffer;
  /** The line on which another value follows it, if one does. */
  readonly nextLine: number | null;
}

export const [QUOTE, BACKSLASH, COMMA, COLON, BRACE, BRACKET, SPACE] = Buffer.from('"\\,:{[ ');
const [NEWLINE, RETURN] = Buffer.from("\n\r");
export const opens = (code: number): boolean => code === BRACKET || code === BRACE;
export const closes = (code: number): boolean => code === BRACKET + 2 || code === BRACE + 2;

const BYTES_CHECKED_AT_ONCE = 32_768;
const BYTES_COPIED_AT_ONCE = 1 << 20;

/** Finds where the first value of a text ends, and checks its syntax on the way. */
class Checker {
  /** Null until the value has ended. */
  end: number | null = null;
  nextLine: number | null = null;
  /** The line on which the value starts; 0 until it has. */
  firstLine = 0;
  readonly #path: string;
  /** The brackets that are open. */
  readonly #open: number[] = [];
  #line = 1;
  #inString = false;
  #escaped = false;
  /** Where the unchecked text starts, and text that leaves a parser in the state that it would have there. */
  #unchecked = { start: 0, line: 1, before: "" };

  constructor(path: string) {
    this.#path = path;
  }

  scan(bytes: Buffer, from: number, to: number): void {
    for (let i = from; i < to && this.nextLine === null; i++) {
      const code = bytes[i];
      if (code === NEWLINE || code === RETURN) {
        if (code === RETURN || bytes[i - 1] !== RETURN) this.#line++;
        if (this.firstLine && !this.#open.length) this.finish(bytes, i);
      } else if (this.#inString && this.end === null) {
        this.#inString = this.#escaped || code !== QUOTE;
        this.#escaped = !this.#escaped && code === BACKSLASH;
      } else if (code > SPACE) this.#token(bytes, i);
    }
  }

  #token(bytes: Buffer, at: number): void {
    const code = bytes[at];
    const open = this.#open;
    this.firstLine ||= this.#line;
    if (this.end !== null) this.nextLine = this.#line;
    else if (code === QUOTE) this.#inString = true;
    else if (opens(code) && open.push(code) > LIMITS.nesting) throw tooDeep(this.#path, this.#line);
    else if (closes(code) && open.pop() && !open.length) this.finish(bytes, at + 1);
    else if (code === COMMA && open.length && at - this.#unchecked.start > BYTES_CHECKED_AT_ONCE) this.#cut(bytes, at);
  }

  /** Checks the text before a comma, with a made-up item and closing brackets in place of the rest. */
  #cut(bytes: Buffer, comma: number): void {
    const open = this.#open;
    const closing = String.fromCharCode(...open.map((code) => code + 2).reverse());
    this.#check(bytes, comma, `${open.at(-1) === BRACE ? ',"":0' : ",0"}${closing}`);
    const before = `${open.map((code) => (code === BRACE ? '{"":' : "[")).join("")}0`;
    this.#unchecked = { start: comma, line: this.#line, before };
  }

  #check(bytes: Buffer, end: number, after: string): void {
    const { start, line, before } = this.#unchecked;
    const fault = syntaxFault(before + bytes.toString("utf8", start, end).trimEnd() + after);
    if (fault) throw badLine(this.#path, Math.max(line + fault.lines, this.firstLine), fault.problem);
  }

  finish(bytes: Buffer, end: number): void {
    if (this.end === null) this.#check(bytes, end, "");
    this.end ??= end;
  }
}

async function grown(bytes: Buffer, used: number, needed: number, pause: Pause): Promise<Buffer> {
  const larger = Buffer.allocUnsafeSlow(2 * needed);
  for (let start = 0; start < used; start += BYTES_COPIED_AT_ONCE) {
    bytes.copy(larger, start, start, Math.min(start + BYTES_COPIED_AT_ONCE, used));
    await pause();
  }
  return larger;
}

/** The first value of a file that is not blank. It throws unless that value is valid and within the limits. */
export async function readDocument(file: TextFile, pause: Pause): Promise<JsonDocument> {
  const checker = new Checker(file.path);
  let bytes: Buffer = Buffer.alloc(0);
  let [used, characters] = [0, 0];
  for await (const chunk of textChunks(file)) {
    const needed = used + Buffer.byteLength(chunk);
    if (needed > bytes.length) bytes = await grown(bytes, used, needed, pause);
    bytes.write(chunk, used);
    checker.scan(bytes, used, needed);
    if (checker.nextLine !== null) break;
    // Space after the value need not be kept, but for its last byte, which may be half of a line end.
    if (checker.end === null) [used, characters] = [needed, characters + chunk.length];
    else {
      bytes[checker.end] = bytes[needed - 1];
      used = Math.min(checker.end + 1, needed);
    }
    if (characters > LIMITS.document) {
      const problem = `has a value longer than the limit of ${mebibytes(LIMITS.document)}, from line ${checker.firstLine}.`;
      throw limitExceeded(file.path, `${problem} Save it as JSON Lines.`);
    }
    await pause();
  }
  checker.finish(bytes, used);
  return { bytes: bytes.subarray(0, checker.end as number), nextLine: checker.nextLine };
}
