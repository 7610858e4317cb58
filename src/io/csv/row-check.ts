import { isUtf8 } from "node:buffer";
import type { Selection } from "../read/columns.js";
import type { GridSettings } from "../read/options.js";
import { KIND, MARKERS, type Missing, sampler, spellingRules } from "../text/kinds.js";
import { byteChunks, type TextFile } from "../text/text-file.js";
import { escapeRegExp } from "./records.js";
import { type Delimited, missingIn, type Survey } from "./survey.js";

// A check of every row that parses none. One regular expression stands for "a row with only the kinds of cell seen so far",
// and runs over the file's bytes. Where it stops, a few rows are taken apart, and it is rebuilt with what they showed.

const CHUNK = 1 << 19;
/** Text of this length is still cheap to allocate and to collect. */
const PIECE = 1 << 16;
/** The engine's rows may have 2 MB. */
const LONGEST_ROW = 1 << 20;
const MOST_COLUMNS = 100;
const MOST_REBUILDS = 60;
/** After this many cells that the expression has no form for, a column is left to the engine. */
const MOST_ODD_CELLS = 50;
/** How much is checked before the kinds are worth acting on. */
const FIRST_BYTES = 1 << 21;

// The plainest spelling of each kind of `spellingRules`. No cell fits two that are used together, or a row that fails would
// be tried in exponentially many ways.
const WHOLE = "-?(?:[1-9]\\d*|0)";
const FLOAT_FORM = `${WHOLE}(?:\\.\\d+)?(?:[eE][-+]?\\d+)?`;
const NUMBER_FORMS: readonly (readonly [number, string])[] = [
  [KIND.integer, "-?(?:[1-9]\\d{0,17}|0)"],
  [KIND.long, "-?[1-9]\\d{18,}"],
  [KIND.pointAndThree, "-?[1-9]\\d{0,2}\\.\\d{3}"],
  [KIND.exponent, `${WHOLE}[eE][-+]?\\d+`],
];
const BOOL_FORM = "true|false|True|False|TRUE|FALSE";
// A day that exists, from the year 1000, and perhaps a time to the microsecond.
const MONTH_AND_DAY = "(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31";
const LEAP_YEAR = "[1-9]\\d(?:0[48]|[2468][048]|[13579][26])|(?:[2468][048]|[13579][26])00";
const TIME = "[T ](?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,6})?";
const ISO_FORM = `(?:[1-9]\\d\\d\\d-(?:${MONTH_AND_DAY})|(?:${LEAP_YEAR})-02-29)(?:${TIME})?`;
const ISO_CELL = new RegExp(`^${ISO_FORM}$`);
const QUOTED = '"[^"]*(?:""[^"]*)*"';

const asBytes = (text: string): string => Buffer.from(text).toString("latin1");
const eitherWay = (forms: readonly string[]): string => `${forms.join("|")}|"(?:${forms.join("|")})"`;

/** The kinds of cell that one column has shown. Cells are bytes, read as Latin-1. */
class ColumnKinds {
  kinds = 0;
  /** The column is wanted as dates, and every value so far is a plain ISO 8601 one. */
  isIso = false;
  #oddCells = 0;
  /** Each spelling of a missing value, with its kind. */
  readonly #missing: ReadonlyMap<string, number>;
  readonly #kindOf: (cell: string) => number;
  readonly #hasPoints: boolean;
  #known: { readonly kinds: number; readonly pattern: RegExp } | undefined;

  constructor({ defaults, declared }: Missing, kindOf: (cell: string) => number, { decimal = "." }: GridSettings) {
    this.#missing = new Map([
      ...(defaults ? MARKERS.map((marker, i) => [marker, 2 << i] as const) : []),
      ...declared.map((marker) => [asBytes(marker), KIND.declared] as const),
      ["", KIND.empty],
    ]);
    this.#kindOf = kindOf;
    this.#hasPoints = decimal === ".";
  }

  /** False once the expression has stopped looking at this column. */
  get isChecked(): boolean {
    return this.#oddCells <= MOST_ODD_CELLS;
  }

  #valueForms(): string[] {
    const { kinds } = this;
    if (this.isIso) return kinds & KIND.text ? [ISO_FORM] : [];
    const numbers =
      kinds & KIND.float && this.#hasPoints ? [FLOAT_FORM] : NUMBER_FORMS.flatMap(([kind, form]) => (kinds & kind ? [form] : []));
    return kinds & KIND.bool ? [...numbers, BOOL_FORM] : numbers;
  }

  add(cell: string): void {
    const missing = this.#missing.get(cell);
    this.kinds |= missing ?? 0;
    if (!missing && this.isIso) {
      this.isIso = ISO_CELL.test(cell);
      if (this.isIso) this.kinds |= KIND.text;
    }
    if (missing || this.kinds & KIND.text || !this.isChecked || this.#isKnown(cell)) return;
    const kind = this.#kindOf(Buffer.from(cell, "latin1").toString());
    this.kinds |= kind;
    if (!kind) this.#oddCells = Infinity;
    else if (!(this.kinds & KIND.text) && !this.#isKnown(cell)) this.#oddCells++;
  }

  #isKnown(cell: string): boolean {
    if (this.#known?.kinds !== this.kinds)
      this.#known = { kinds: this.kinds, pattern: new RegExp(`^(?:${this.#valueForms().join("|")})$`) };
    return this.#known.pattern.test(cell);
  }

  /** Fits the cells that would add nothing to `kinds`. `any` fits every cell, and `end` what follows one. */
  pattern(any: string, end: string): string {
    if (!this.isChecked) return any;
    const spellings = (test: (kind: number) => unknown): string[] =>
      [...this.#missing].flatMap(([marker, kind]) => (test(kind) ? [escapeRegExp(marker)] : []));
    const unless = (forms: readonly string[]): string => (forms.length ? `(?!(?:${eitherWay(forms)})${end})` : "");
    if (this.kinds & KIND.text && !this.isIso) return unless(spellings((kind) => !(this.kinds & kind))) + any;
    const [values, gaps] = [this.#valueForms(), spellings((kind) => this.kinds & kind)];
    // One of the user's markers, such as -999, may look like a value.
    const forms = [
      ...(values.length ? [`${unless(spellings((kind) => kind === KIND.declared))}(?:${eitherWay(values)})`] : []),
      ...(gaps.length ? [eitherWay(gaps)] : []),
    ];
    return `(?:${forms.join("|") || "(?!)"})`;
  }
}

/** Checks rows of bytes against what their columns have shown so far. */
class RowChecker {
  hasRows = false;
  rebuilds = 0;
  /** Null for a column that is not read. */
  readonly #columns: readonly (ColumnKinds | null)[];
  readonly #sep: string;
  readonly #any: string;
  readonly #field: RegExp;
  #rows: { readonly lineEnd: string; readonly pattern: RegExp } | null = null;
  /** How many more rows to take apart before the expression is built. */
  #toLearn = 100;

  constructor(columns: readonly (ColumnKinds | null)[], sep: string) {
    this.#columns = columns;
    this.#sep = sep;
    this.#any = `(?:[^${sep}"\\r\\n]*|${QUOTED})`;
    this.#field = new RegExp(`${QUOTED}|[^${sep}"\\r\\n]*`, "y");
  }

  #pattern(lineEnd: string): RegExp {
    if (this.#rows?.lineEnd === lineEnd) return this.#rows.pattern;
    const cells = this.#columns.map((column) => column?.pattern(this.#any, `[${this.#sep}\\r\\n]`) ?? this.#any);
    // The bound keeps the expression's stack small.
    this.#rows = { lineEnd, pattern: new RegExp(`(?:${cells.join(escapeRegExp(this.#sep))}${lineEnd}|${lineEnd}){0,100}`, "y") };
    return this.#rows.pattern;
  }

  /** Takes apart the row at `start`, and gives its end. That is `start` if a quote is still open, and null if the row is not strict CSV. */
  #learn(text: string, start: number, lineEnd: string): number | null {
    if (text.startsWith(lineEnd, start)) return start + lineEnd.length;
    const cells: string[] = [];
    let at = start;
    for (let i = 1; i <= this.#columns.length; i++) {
      this.#field.lastIndex = at;
      const [field] = this.#field.exec(text) as RegExpExecArray;
      const end = i < this.#columns.length ? this.#sep : lineEnd;
      if (!text.startsWith(end, at + field.length)) return text[at] === '"' && text[at + field.length] === '"' ? start : null;
      cells.push(field[0] === '"' ? field.slice(1, -1).replaceAll('""', '"') : field);
      at += field.length + end.length;
    }
    for (const [i, cell] of cells.entries()) this.#columns[i]?.add(cell);
    this.hasRows = true;
    return at;
  }

  /** How much of `text`, which ends with a line, is whole rows. Null if some row is not strict CSV of the right width. */
  check(text: string, lineEnd: string): number | null {
    let at = 0;
    while (at < text.length) {
      if (this.#toLearn === 0) {
        const pattern = this.#pattern(lineEnd);
        pattern.lastIndex = at;
        pattern.test(text);
        if (pattern.lastIndex > at) {
          at = pattern.lastIndex;
          continue;
        }
      }
      const next = this.#learn(text, at, lineEnd);
      if (next === null || next === at) return next;
      // Taking more rows apart each time keeps the rebuilds few.
      if (this.#toLearn === 0) [this.#rows, this.#toLearn] = [null, Math.min(8 << Math.min(++this.rebuilds, 8), 2000)];
      else if (next - at > lineEnd.length) this.#toLearn--;
      at = next;
    }
    return at;
  }
}

/** Where the data starts in a file's first bytes, and how its lines end. Null if these bytes do not show that. */
function opening(bytes: Buffer, file: TextFile, skip: number): { start: number; lineEnd: string } | null {
  const first = bytes.indexOf("\n");
  let start = file.marked ? 3 : 0;
  for (let line = 0; line < skip; line++) {
    start = bytes.indexOf("\n", start) + 1;
    if (!start) return null;
  }
  const lineEnd = bytes[first - 1] === 13 ? "\r\n" : "\n";
  const isEven =
    first >= 0 &&
    !bytes
      .toString("latin1", 0, Math.max(start, first + 1))
      .replaceAll(lineEnd, "")
      .includes("\r");
  return isEven && isUtf8(bytes.subarray(0, start)) ? { start, lineEnd } : null;
}

/** "checked"; "irregular" if the engine must not read the file; "unknown" if that is for the engine to find out. */
type Outcome = "checked" | "irregular" | "unknown";

async function checkFile(file: TextFile, skip: number, checker: RowChecker, onBytes: (count: number) => void): Promise<Outcome> {
  let rest: Buffer = Buffer.alloc(0);
  let lineEnd: string | undefined;
  const check = (bytes: Buffer, end: string): boolean => {
    const lines = bytes.subarray(0, bytes.lastIndexOf("\n") + 1);
    if (!isUtf8(lines)) return false;
    let start = 0;
    for (let stop = 0; stop < lines.length; ) {
      stop = lines.indexOf("\n", Math.min(stop + PIECE, lines.length - 1)) + 1;
      const used = checker.check(lines.toString("latin1", start, stop), end);
      if (used === null || checker.rebuilds > MOST_REBUILDS) return false;
      start += used;
    }
    rest = bytes.subarray(start);
    return true;
  };
  for await (const chunk of byteChunks(file, CHUNK)) {
    const found: ReturnType<typeof opening> = lineEnd ? { start: 0, lineEnd } : opening(chunk, file, skip);
    if (!found) return "unknown";
    lineEnd = found.lineEnd;
    if (!check(Buffer.concat([rest, chunk.subarray(found.start)]), lineEnd)) return "unknown";
    if (rest.length > LONGEST_ROW) return "irregular";
    onBytes(chunk.length);
  }
  if (!lineEnd || (rest.length && !check(Buffer.concat([rest, Buffer.from(lineEnd)]), lineEnd))) return "unknown";
  return rest.length ? "irregular" : "checked";
}

/** Whether the expression can be written for these files and options. */
function isCheckable({ labels, files }: Delimited, { naValues, trueValues, falseValues }: GridSettings): boolean {
  const declared = [naValues.all ?? [], ...naValues.each.values()].flat();
  return (
    labels.length > 1 &&
    labels.length <= MOST_COLUMNS &&
    /^[,;\t|]$/.test(files.sep) &&
    files.quote === '"' &&
    declared.length <= MARKERS.length &&
    !declared.some((marker) => marker.includes(files.sep) || /["\r\n]/.test(marker)) &&
    ![...trueValues, ...falseValues].some((word) => MARKERS.includes(word))
  );
}

/**
 * The kinds of cell in the selected columns, but for any with so many unusual spellings that the engine must survey them.
 * `onStart` gets the kinds in the first rows of large files, while the rest is still being checked.
 */
export async function checkRows(
  files: readonly TextFile[],
  source: Delimited,
  selection: Selection,
  settings: GridSettings,
  onStart: (found: Survey) => void,
): Promise<Survey | Exclude<Outcome, "checked">> {
  if (!isCheckable(source, settings)) return "unknown";
  const [kindsAmong, missingFor] = [sampler(spellingRules(settings)), missingIn(selection, settings)];
  const columns = source.labels.map((label) =>
    selection.kept.includes(label) ? new ColumnKinds(missingFor(label), (cell) => kindsAmong([cell]), settings) : null,
  );
  for (const [i, column] of columns.entries())
    if (column) column.isIso = selection.dates.has(source.labels[i]) || selection.possibleDates.has(source.labels[i]);
  const checker = new RowChecker(columns, source.files.sep);
  const found = (): Survey => ({
    hasRows: checker.hasRows,
    isoDates: new Set(source.labels.filter((_, i) => columns[i]?.isIso)),
    kinds: new Map(columns.flatMap((column, i) => (column?.isChecked ? [[source.labels[i], column.kinds]] : []))),
  });
  let checked = 0;
  const onBytes = (count: number): void => {
    if (checked < FIRST_BYTES && checked + count >= FIRST_BYTES) onStart(found());
    checked += count;
  };
  for (const file of files) {
    const outcome = await checkFile(file, source.files.skip, checker, onBytes);
    if (outcome !== "checked") return outcome;
  }
  return found();
}
