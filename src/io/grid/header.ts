import { invalidArgument, quote } from "../../errors.js";

// Finding and naming the header among the first rows of a CSV file or a sheet.

type Cells = readonly string[];

const isFilled = (cell: string): boolean => cell.trim() !== "";
const filled = (row: Cells): number => row.filter(isFilled).length;
const isFigure = (cell: string): boolean => /^\s*[-+]?\.?\d[\d.,:/\sTZeE+-]*$/.test(cell);

/** A row's length without the empty cells at its end. */
export const usedWidth = (row: Cells): number => row.findLastIndex(isFilled) + 1;

export const MOST_TITLE_ROWS = 30;

export interface Title {
  /** The position of the row that looks like the real header. */
  readonly header: number;
  /** False when the rows above it might also be the start of the table. */
  readonly certain: boolean;
}

/** A year or a date, which is a figure that may well be a column's name. */
const isPeriod = (cell: string): boolean => /^\s*((1[89]|2[01])\d\d([-/.]\d\d?){0,2}|\d\d?[-/.]\d\d?[-/.]\d{2,4})\s*$/.test(cell);

/** What people write in a column of numbers where they have none. */
const isPlaceholder = (cell: string): boolean =>
  /^\s*([-–—?.*]+|#?n[./]?[ad]\.?|nan|null|none|nil|tb[acd]|unknown|missing|pending)\s*$/i.test(cell);

/** A row that may be the header, with the rows above it from the first that is not blank, and the filled rows below it. */
interface Candidate {
  readonly names: Cells;
  readonly above: readonly Cells[];
  readonly below: readonly Cells[];
}

/** The words of a row that stand above columns of figures. */
function wordsOverFigures({ names, below }: Omit<Candidate, "above">): string[] {
  return names.filter((name, i) => {
    const cells = below.map((row) => row[i] ?? "").filter(isFilled);
    return isFilled(name) && !isFigure(name) && cells.filter(isFigure).length > cells.length / 2;
  });
}

/** Whether the one cell above a table of two columns is too long for a column's name. */
function readsAsTitle(title: string, names: Cells): boolean {
  const words = title.trim().split(/\s+/);
  const capitals = new Set(names.filter(isFilled).map((name) => /^\s*\p{Lu}/u.test(name)));
  return words.length > 2 || /:|\d{4}/.test(title) || (words.length === 2 && capitals.size === 1);
}

/** Whether the rows above could as well be a header that leaves some columns unnamed, with the candidate as its first row of data. */
function mayBeData(candidate: Candidate, afterGap: boolean): boolean {
  const { names, above } = candidate;
  const [top, ...others] = above.filter(filled);
  if (others.length || top.length < usedWidth(names)) return false;
  const words = wordsOverFigures(candidate);
  if (words.length && words.every(isPlaceholder)) return true;
  if (afterGap) return filled(top) > 1 && !words.length && !top.some(isFigure) && !names.some(isPeriod);
  if (names.some((name) => isFigure(name) && !isPeriod(name))) return true;
  return filled(names) === 2 && !readsAsTitle(top.find(isFilled) as string, names);
}

/** True if the candidate is the header, false if it may be, and null if it is not. */
function judge(candidate: Candidate, afterGap: boolean): boolean | null {
  const { names, above } = candidate;
  const [count, widest] = [filled(names), Math.max(...above.map(filled))];
  const worded = !names.some(isFigure);
  const confirmed = afterGap
    ? widest === 1 ||
      (names.every((name) => !isFigure(name) || isPeriod(name)) && (worded || above.every((row) => usedWidth(row) <= 2)))
    : wordsOverFigures(candidate).length > 0 && (worded || count > 2);
  if (confirmed) return !mayBeData(candidate, afterGap);
  return worded && widest === 1 && count > 2 && isFilled(above[0][0]) ? false : null;
}

/** Notes can be spread over many cells. This finds a fuller row of names that follows `header` before any figure does. */
function fullerHeader(rows: readonly Cells[], header: number): number | undefined {
  for (let next = header + 1; next < Math.min(rows.length, header + MOST_TITLE_ROWS) && !rows[next].some(isFigure); next++) {
    const words =
      filled(rows[next]) > filled(rows[header]) ? wordsOverFigures({ names: rows[next], below: rows.slice(next + 1) }) : [];
    if (words.some((word) => !isPlaceholder(word))) return next;
  }
  return undefined;
}

/** Looks for sparse rows, such as a title or export details, above a full row of names. Blank rows are in `rows` too. */
export function findTitle(rows: readonly Cells[]): Title | null {
  const first = rows.findIndex((row) => filled(row) > 0);
  // A gap says nothing in a file that has one after every row.
  const isDoubleSpaced = rows.length > first + 4 && rows.slice(first).every((row, i) => i % 2 === 0 || !filled(row));
  for (let header = first + 1; first >= 0 && header < Math.min(rows.length, first + MOST_TITLE_ROWS); header++) {
    const names = rows[header];
    const above = rows.slice(first, header);
    const widest = Math.max(...above.map(filled));
    const [count, width] = [filled(names), usedWidth(names)];
    const afterGap = filled(rows[header - 1]) === 0 && !isDoubleSpaced;
    if (count <= widest || (widest > count / 2 && !afterGap)) continue;
    // An index column has no name, so that header is one name short.
    if (!isFilled(rows[first][0]) && (width === 2 || filled(rows[first].slice(1, width)) === width - 1)) return null;
    const below = rows.slice(header + 1).filter((row) => filled(row) > 0);
    const margin = Math.min(...[names, ...below].map((row) => row.findIndex(isFilled)));
    if (count < width - margin - 1 || below.filter((row) => usedWidth(row) > width).length > below.length / 2) continue;
    // A long row among rows like the first is a damaged one, as when two lines have run together.
    const likeFirst = below.filter(({ length }) => length === rows[first].length && length < width);
    if (likeFirst.length > 0 && likeFirst.length >= below.length / 2) return null;
    const certain = judge({ names, above, below }, afterGap);
    if (certain === null) return null;
    const fuller = fullerHeader(rows, header);
    return fuller === undefined ? { header, certain } : { header: fuller, certain: false };
  }
  return null;
}

/** Each column's name in each of several header rows. A group's name carries on over the empty cells to its right. */
export function filledLevels(levels: readonly Cells[]): Cells[] {
  const current = levels.map(() => "");
  return Array.from({ length: Math.max(...levels.map((level) => level.length)) }, (_, i) => {
    let sameGroup = true;
    for (const [depth, level] of levels.entries()) {
      const cell = level[i] ?? "";
      if (cell && cell !== current[depth]) sameGroup = false;
      if (cell || !sameGroup || depth === levels.length - 1) current[depth] = cell;
    }
    return [...current];
  });
}

/** pandas' labels: `Unnamed: 2` for an empty name, and `a.1` for the second `a`. */
export function uniqueLabels(names: Cells): string[] {
  const written = new Set(names);
  const taken = new Set<string>();
  const counts = new Map<string, number>();
  return names.map((name, i) => {
    const stem = name || `Unnamed: ${i}`;
    let [label, count] = [stem, counts.get(stem) ?? 0];
    while (taken.has(label) || (label !== name && written.has(label))) label = `${stem}.${++count}`;
    counts.set(stem, count);
    taken.add(label);
    return label;
  });
}

export function checkNames(names: Cells): Cells {
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  if (repeated !== undefined) throw invalidArgument(`names has ${quote(repeated)} twice. Column labels must be unique.`);
  return names;
}
