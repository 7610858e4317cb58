import { badFile } from "../file-errors.js";
import { usedWidth } from "../grid/header.js";
import type { GridRow } from "../grid/rows.js";
import { type NumberStyle, RichText, type Sheet, type Workbook } from "./workbook.js";
import { decodeCellText, parsePart, type XmlHandlers } from "./xml.js";

export const MOST_ROWS = 1_048_576;
export const MOST_COLUMNS = 16_384;
export const MILLIS_PER_DAY = 86_400_000;
/** The serial number of 1970-01-01. */
export const SERIAL_1970 = 25_569;
export const DAYS_TO_1904 = 1462;

/** Cells as the text that a CSV file would have. */
export interface SheetRow extends GridRow {
  readonly fields: string[];
  /** The style of each cell that holds a date or a duration. */
  readonly styles: (NumberStyle | undefined)[];
  /** The positions of the cells that hold an error or empty text. They are missing values, though not blank. */
  readonly voids?: readonly number[];
  /** The number of cells up to the last that holds an error. */
  readonly errorWidth?: number;
}

/** How many columns a row needs. */
export const rowWidth = ({ fields, errorWidth = 0 }: SheetRow): number => Math.max(usedWidth(fields), errorWidth);

/** From 0, of letters such as `AB`, which digits may follow. */
export function columnPosition(letters: string): number {
  let position = 0;
  for (let i = 0; letters.charCodeAt(i) >= 65; i++) position = position * 26 + (letters.charCodeAt(i) & 31);
  return position - 1;
}

export function columnLetters(position: number): string {
  return (position >= 26 ? columnLetters(Math.floor(position / 26) - 1) : "") + String.fromCharCode(65 + (position % 26));
}

const clock = (millis: number): string => new Date(millis).toISOString().slice(11, -1).replace(".000", "");

/** Null for a number that no date has. */
function timeText(serial: number, style: NumberStyle, from1904: boolean): readonly [string, NumberStyle] | null {
  const millis = Math.round(serial * MILLIS_PER_DAY);
  if (!(Math.abs(serial) < 2_958_466)) return null;
  if (style === "duration") return [`${Math.floor(millis / MILLIS_PER_DAY)} days +${clock(millis)}`, style];
  if (style === "time" && serial >= 0 && serial < 1) return [clock(millis), style];
  // Excel counts a 29 February 1900, which never was.
  const days = (from1904 ? DAYS_TO_1904 : serial > 0 && serial < 60 ? 1 : 0) - SERIAL_1970;
  const [day, time] = new Date(millis + days * MILLIS_PER_DAY).toISOString().slice(0, -1).split("T");
  return day.length === 10 ? [time === "00:00:00.000" ? day : `${day} ${time.replace(".000", "")}`, "date"] : null;
}

class SheetParser implements XmlHandlers {
  readonly rows: SheetRow[] = [];
  readonly #workbook: Workbook;
  readonly #decimal: string;
  readonly #rich = new RichText();
  #fields: string[] = [];
  #styles: (NumberStyle | undefined)[] = [];
  #voids: number[] | undefined;
  #errorWidth = 0;
  #cell: Record<string, string> = {};
  #value: string | null = null;
  #inValue = false;
  #line = 0;
  #emitted = 0;
  #column = -1;

  constructor(workbook: Workbook, decimal: string) {
    this.#workbook = workbook;
    this.#decimal = decimal;
  }

  open(name: string, attributes: () => Record<string, string>): void {
    if (name === "c") {
      this.#cell = attributes();
      this.#column = this.#cell.r ? columnPosition(this.#cell.r) : this.#column + 1;
      this.#value = null;
    } else if (name === "v") [this.#inValue, this.#value] = [true, ""];
    else if (name === "row") this.#startRow(Number(attributes().r ?? this.#line + 1));
    else this.#rich.open(name);
  }

  #startRow(line: number): void {
    [this.#line, this.#column, this.#fields, this.#styles] = [line, -1, [], []];
    [this.#voids, this.#errorWidth] = [undefined, 0];
  }

  text(text: string): void {
    if (this.#inValue) this.#value += text;
    else this.#rich.add(text);
  }

  close(name: string): void {
    if (name === "v") this.#inValue = false;
    else if (name === "c") this.#endCell();
    else if (name === "row") this.#endRow();
    else this.#rich.close(name);
  }

  #number(value: string): string {
    const number = Number(value);
    const style = this.#workbook.styles[Number(this.#cell.s ?? 0)] ?? "number";
    const time = style === "number" ? null : timeText(number, style, this.#workbook.from1904);
    if (time) this.#styles[this.#column] = time[1];
    if (time || Number.isNaN(number)) return time?.[0] ?? value;
    const digits = Number.isInteger(number) && !Number.isSafeInteger(number) ? number.toExponential() : String(number);
    return digits.replace(".", this.#decimal);
  }

  /** Null for a cell that has only a style, or a formula that was never calculated. */
  #cellText(): string | null {
    const [value, type] = [this.#value, this.#cell.t];
    if (type === "inlineStr") return this.#rich.take() || (value ?? "");
    if (!value) return null;
    if (type === "s") return this.#workbook.strings[Number(value)] ?? this.#damaged("a cell refers to text that is not there");
    if (type === "str") return decodeCellText(value) || null;
    if (type === "b") return value === "0" || value === "false" ? "False" : "True";
    if (type === "e") return "";
    if (type !== "d") return this.#number(value);
    if (/^\d{4}-/.test(value)) this.#styles[this.#column] = "date";
    return value.replace(/Z$/, "");
  }

  #endCell(): void {
    const text = this.#cellText();
    if (text === null) return;
    if (!(this.#column >= 0 && this.#column < MOST_COLUMNS)) this.#damaged("a cell is outside the sheet");
    while (this.#fields.length < this.#column) this.#fields.push("");
    this.#fields[this.#column] = text;
    if (text) return;
    this.#voids ??= [];
    this.#voids.push(this.#column);
    if (this.#cell.t === "e") this.#errorWidth = this.#column + 1;
  }

  #endRow(): void {
    if (!this.#fields.length) return;
    if (!(Number.isInteger(this.#line) && this.#line > this.#emitted && this.#line <= MOST_ROWS))
      this.#damaged("its rows are out of order or outside the sheet");
    while (++this.#emitted < this.#line)
      this.rows.push({ fields: [], styles: [], line: this.#emitted, position: this.#emitted - 1 });
    this.rows.push({
      fields: this.#fields,
      styles: this.#styles,
      line: this.#line,
      position: this.#line - 1,
      voids: this.#voids,
      errorWidth: this.#errorWidth,
    });
  }

  #damaged(problem: string): never {
    throw badFile(this.#workbook.path, `is damaged: ${problem}, in row ${this.#line}.`);
  }
}

/** A sheet's rows down to the last that has a value, some at a time. Numbers get `decimal` as their mark, like those typed as text. */
export async function* sheetRows(workbook: Workbook, sheet: Sheet, decimal = "."): AsyncGenerator<SheetRow[]> {
  const parser = new SheetParser(workbook, decimal);
  for await (const _ of parsePart(workbook, sheet.part, parser)) yield parser.rows.splice(0);
}
