import { quote } from "../../errors.js";
import { badLine, showPath, warn } from "../file-errors.js";
import type { SheetRow } from "./sheet.js";

const SAMPLED_ROWS = 200;
const MOST_NOTE_ROWS = 30;

const isWords = (cell: string): boolean => /\p{L}{2}/u.test(cell) && !/^(True|False)$| days \+/.test(cell);

/**
 * Refuses a header of one cell above a wide table, if a full row of words follows it before any number does, and heads numbers.
 * The rows between are notes, too widely spread to be passed over as a title.
 */
export function refuseNotesAbove(path: string, header: SheetRow, sample: readonly SheetRow[], width: number): void {
  const filled = ({ fields }: SheetRow): string[] => fields.filter(Boolean);
  if (width < 3 || filled(header).length !== 1) return;
  const below = sample.filter(({ position, fields }) => position > header.position && fields.length);
  const first = below.findIndex((row) => filled(row).some((cell) => /^-?\d[\d.:\s-]*$/.test(cell)));
  const names = below[first - 1];
  if (!names || filled(names).length < width) return;
  const advice = `Pass { skiprows: ${names.position} } if the header is on line ${names.line}, or { header: 0 } if it is the first.`;
  throw badLine(path, header.line, `this looks like a note above the header. ${advice}`);
}

/** Watches a sheet's rows go by for notes below the table, which are read as data, as in pandas, and turn numbers into text. */
export class TrailingNotes {
  readonly #width: number;
  readonly #missing: ReadonlySet<string>;
  /** For each column, whether the table's first rows have words in it; undefined if they have nothing. */
  readonly #wordy: (boolean | undefined)[] = [];
  #tableRows = 0;
  #lastTableLine = 0;
  /** The rows since the last that was plainly the table's. */
  #notes: SheetRow[] = [];

  constructor(width: number, missing: ReadonlySet<string>) {
    this.#width = width;
    this.#missing = missing;
  }

  #mayBeNote({ fields }: SheetRow): boolean {
    let room = Math.max(1, this.#width / 3);
    for (const cell of fields) if (!this.#missing.has(cell) && (--room < 0 || !isWords(cell))) return false;
    return fields.some((cell) => !this.#missing.has(cell));
  }

  see(row: SheetRow): void {
    if (!row.fields.length) return;
    if (this.#notes.length < MOST_NOTE_ROWS && this.#mayBeNote(row)) {
      this.#notes.push(row);
      return;
    }
    if (this.#tableRows++ < SAMPLED_ROWS)
      for (const [i, cell] of row.fields.entries()) if (!this.#missing.has(cell)) this.#wordy[i] ||= isWords(cell);
    [this.#lastTableLine, this.#notes.length] = [row.line, 0];
  }

  /** Warns if the last rows hold only a few words, and either follow a blank row or put words among numbers. */
  report(path: string, sheet: string): void {
    const [first, last] = [this.#notes[0], this.#notes.at(-1)];
    if (!last || !this.#tableRows) return;
    const strays = ({ fields }: SheetRow): boolean =>
      fields.some((cell, i) => this.#wordy[i] === false && !this.#missing.has(cell));
    if (this.#width < 2 || (first.line === this.#lastTableLine + 1 && !this.#notes.some(strays))) return;
    const place = `The sheet ${quote(sheet)} of ${showPath(path)} ends in what looks like notes, from row ${first.line}.`;
    warn(`${place} Pass { skipfooter: ${last.line - this.#lastTableLine} } to leave them out, or 0 to keep them.`);
  }
}
