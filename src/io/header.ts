import { invalidArgument, quote } from "../errors.js";

// Finding and naming the header among the first rows of a CSV file or a sheet.

type Cells = readonly string[];

const isFilled = (cell: string): boolean => cell.trim() !== "";
const filled = (row: Cells): number => row.filter(isFilled).length;
const isFigure = (cell: string): boolean => /^\s*[-+]?\.?\d[\d.,:/\sTZeE+-]*$/.test(cell);

/** A row's length without the empty cells at its end. */
export const usedWidth = (row: Cells): number => row.findLastIndex(isFilled) + 1;

const MOST_TITLE_ROWS = 30;

export interface Title {
  /** The position of the row that looks like the real header. */
  readonly header: number;
  /** False when the rows above it might also be the start of the table. */
  readonly certain: boolean;
}

/** Looks for sparse rows, such as a title or export details, above a full row of names. Blank rows are in `rows` too. */
export function findTitle(rows: readonly Cells[]): Title | null {
  const first = rows.findIndex((row) => filled(row) > 0);
  for (let header = first + 1; first >= 0 && header < Math.min(rows.length, first + MOST_TITLE_ROWS); header++) {
    const names = rows[header];
    const above = rows.slice(first, header);
    const widest = Math.max(...above.map(filled));
    const [count, width] = [filled(names), usedWidth(names)];
    const afterGap = filled(rows[header - 1]) === 0;
    if (count <= widest || (widest > count / 2 && !afterGap)) continue;
    // An index column has no name, so that header is one name short.
    if (width === 2 && !isFilled(rows[first][0])) return null;
    const below = rows.slice(header + 1).filter((row) => filled(row) > 0);
    const margin = Math.min(...[names, ...below].map((row) => row.findIndex(isFilled)));
    if (count < width - margin - 1 || below.filter((row) => usedWidth(row) > width).length > below.length / 2) continue;
    const headsFigures = (name: string, i: number): boolean => {
      const cells = below.map((row) => row[i] ?? "").filter(isFilled);
      return isFilled(name) && !isFigure(name) && cells.filter(isFigure).length > cells.length / 2;
    };
    const worded = !names.some(isFigure);
    if (afterGap ? worded || widest === 1 : names.some(headsFigures) && (worded || count > 2)) return { header, certain: true };
    return worded && widest === 1 && count > 2 && isFilled(rows[first][0]) ? { header, certain: false } : null;
  }
  return null;
}

/** One name for each column from several header rows. A group's name carries on over the empty cells to its right. */
export function joinLevels(levels: readonly Cells[]): string[] {
  const current = levels.map(() => "");
  return Array.from({ length: Math.max(...levels.map((level) => level.length)) }, (_, i) => {
    let sameGroup = true;
    for (const [depth, level] of levels.entries()) {
      const cell = level[i] ?? "";
      if (cell && cell !== current[depth]) sameGroup = false;
      if (cell || !sameGroup || depth === levels.length - 1) current[depth] = cell;
    }
    return current.filter(Boolean).join("_");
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
