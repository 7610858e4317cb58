import { pacer } from "../../engine/interrupt/pace.js";
import { badFile, badLine } from "../file-errors.js";
import { type TemporaryFile, temporaryFile } from "../files/temporary.js";
import { reportBadLine } from "../grid/rows.js";
import { checkColumnCount } from "../limits.js";
import { type TextFile, textHead } from "../text/text-file.js";
import { readDocument } from "./document.js";
import { type JsonSettings, LINES_EXTENSION } from "./options.js";
import { type JsonMembers, rowOf, type Tabulated, tabulate } from "./orients.js";
import { type JsonValue, jsonValues, syntaxFault, type ValueBoundary } from "./values.js";

/** How a file holds its rows: as a stream of values, or in a document that is read whole. */
export type JsonLayout = { readonly file: TextFile } & (
  | { readonly cut: ValueBoundary; readonly ofObjects: boolean }
  | { readonly cut: "document"; readonly table: Tabulated }
);

function faultIn({ path }: TextFile, { text, line }: JsonValue): ReturnType<typeof badLine> | null {
  const fault = syntaxFault(text);
  return fault && badLine(path, line + fault.lines, fault.problem);
}

// A document is taken apart on the JavaScript thread, in turns of this many milliseconds.
const LONGEST_TURN = 2;
const CELLS_AT_ONCE = 2048;

export async function jsonLayout(file: TextFile, settings: JsonSettings): Promise<JsonLayout> {
  const { lines, orient, recordPath } = settings;
  const head = (await textHead(file, 1 << 16)).trimStart();
  const mayBeRecords = (orient ?? "records") === "records" && !recordPath.length;
  if (lines ?? (mayBeRecords && LINES_EXTENSION.test(file.path) && !/^\[\s*\{|^\{\s*[\r\n]/.test(head)))
    return { file, cut: "lines", ofObjects: head[0] !== "[" };
  if (!head) throw badFile(file.path, "is empty. For JSON Lines with no rows, pass { lines: true }.");
  if (head[0] === "[" && !recordPath.length && (mayBeRecords || orient === "values"))
    return { file, cut: "items", ofObjects: /^\[\s*\{/.test(head) };
  // A second line that starts a record settles it, even if the first line is broken.
  if (lines === undefined && mayBeRecords && /^\{[^\r\n]*[^\s,:[][ \t]*[\r\n]\s*\{/.test(head))
    return { file, cut: "lines", ofObjects: true };
  const pause = pacer(file, LONGEST_TURN);
  const { bytes, nextLine } = await readDocument(file, pause);
  if (nextLine === null) return { file, cut: "document", table: await tabulate(file.path, bytes, settings, pause) };
  if (lines === undefined && mayBeRecords) return { file, cut: "values", ofObjects: head[0] === "{" };
  throw badLine(file.path, nextLine, "there is more after the end of the document. For JSON Lines, pass { lines: true }.");
}

export interface JsonRow {
  readonly members: JsonMembers;
  readonly line?: number;
}

/** A file's rows, checked, some at a time. */
export async function* jsonRows(layout: JsonLayout, { onBadLines, nrows = Infinity }: JsonSettings): AsyncGenerator<JsonRow[]> {
  let rows: JsonRow[] = [];
  let count = 0;
  let cells = 0;
  const pause = pacer(layout.file, LONGEST_TURN);
  /** Adds a row, and tells whether the batch is full. */
  const add = (row: JsonRow): boolean => {
    cells = (rows.push(row) > 1 ? cells : 0) + row.members.size + 1;
    count++;
    return cells >= CELLS_AT_ONCE;
  };
  if (layout.cut === "document") {
    for (const members of layout.table.rows) {
      if (count === nrows) break;
      if (!add({ members })) continue;
      yield rows.splice(0);
      await pause();
    }
    return yield rows;
  }
  for await (const values of jsonValues(layout.file, layout.cut)) {
    for (const value of values) {
      if (count === nrows) return yield rows;
      const { text, line } = value;
      const misfit = layout.ofObjects && text[0] !== "{" && text !== "null";
      const fault =
        faultIn(layout.file, value) ??
        (misfit ? badLine(layout.file.path, line, "this value is not an object, as the other records are.") : null);
      if (fault) reportBadLine(fault, onBadLines);
      else if (add({ members: text === "null" ? new Map() : rowOf(text), line })) {
        yield rows.splice(0);
        await pause();
      }
    }
    yield rows;
    rows = [];
  }
}

/** JSON Lines files whose keys are `c0`, `c1` and so on, for the engine to read in place of irregular ones. */
export interface JsonCopies {
  readonly files: readonly TemporaryFile[];
  /** The key in the copies for each label, in the order in which labels first appear. */
  readonly keys: ReadonlyMap<string, string>;
  readonly longest: number;
}

export async function copyAsLines(layouts: readonly JsonLayout[], settings: JsonSettings): Promise<JsonCopies> {
  const keys = new Map<string, string>();
  let [{ nrows }, longest] = [settings, 0];
  async function* lines(layout: JsonLayout): AsyncGenerator<string> {
    const keyFor = (label: string): string => {
      if (!keys.has(label)) checkColumnCount(layout.file.path, keys.set(label, `c${keys.size}`).size);
      return keys.get(label) as string;
    };
    const member = ([label, value]: [string, string]): string =>
      `"${keyFor(label)}":${/^-?\d/.test(value) && needsDigits(settings, label) ? `"${value}"` : value}`;
    if (layout.cut === "document") for (const label of layout.table.labels) keyFor(label);
    for await (const rows of jsonRows(layout, { ...settings, nrows })) {
      let text = "";
      for (const { members } of rows) {
        // Valid JSON has line ends only as spacing.
        const line = `{${Array.from(members, member).join()}}`.replace(/[\r\n]/g, "");
        if (line.length > 1_000_000) longest = Math.max(longest, Buffer.byteLength(line));
        text += `${line.includes("\\ud") || line.includes("\\uD") ? withoutLoneSurrogates(line) : line}\n`;
      }
      if (nrows !== undefined) nrows -= rows.length;
      yield text;
    }
  }
  const files: TemporaryFile[] = [];
  for (const layout of layouts) files.push(await temporaryFile("jsonl", lines(layout)));
  return { files, keys, longest };
}

/** Whether a column is read as decimals that a float cannot hold. The engine parses JSON's fractions as floats, so they are copied as text. */
export function needsDigits({ dtype }: JsonSettings, label?: string): boolean {
  const asked = label === undefined ? [dtype.all, ...dtype.each.values()] : [dtype.each.get(label) ?? dtype.all];
  return asked.some((one) => typeof one === "object" && one.kind === "decimal" && one.precision > 15);
}

/** Text that was cut in the middle of an emoji has half of it left, which UTF-8 cannot hold. */
function withoutLoneSurrogates(json: string): string {
  return json.replace(/\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)|\\./gi, (whole, lone) => (lone ? "\\ufffd" : whole));
}
