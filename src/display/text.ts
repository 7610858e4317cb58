import { type DType, dtypeName, isNumber, isNumeric, valueType } from "../plan/dtype.js";
import type { Vector } from "../plan/vector.js";
import type { LocalData } from "../verbs/construct/local.js";
import { formatColumn, formatIndex, printable } from "./cells.js";
import { type HeaderLine, headerLines } from "./headers.js";

// Plain text in pandas' layout.

const width = (text: string): number => [...text].length;
export const widest = (texts: readonly string[]): number => texts.reduce((most, text) => Math.max(most, width(text)), 0);
export const left = (text: string, size: number): string => text + " ".repeat(Math.max(0, size - width(text)));
export const right = (text: string, size: number): string => " ".repeat(Math.max(0, size - width(text))) + text;

function justified(texts: readonly string[], align: typeof left): string[] {
  const size = widest(texts);
  return texts.map((text) => align(text, size));
}

/** Columns of equal height, side by side. */
function beside(columns: readonly (readonly string[])[], gap: string): string[] {
  return (columns[0] ?? []).map((_, row) => columns.map((column) => column[row]).join(gap));
}

// pandas' `display.max_colwidth`, less the place for a sign.
const LONGEST_CELL = 49;

const clipped = (text: string): string =>
  width(text) > LONGEST_CELL ? `${[...text].slice(0, LONGEST_CELL - 3).join("")}...` : text;

/**
 * The columns, with dots for as many middle ones as keep the lines shorter than `room`. The first and the last always stay.
 * Each column is justified, and takes one more place for the gap before it.
 */
function fitted(columns: readonly string[][], room: number): readonly string[][] {
  const sizes = columns.map(([header]) => width(header) + 1);
  if (columns.length <= 2 || sizes.reduce((sum, size) => sum + size) < room) return columns;
  const dots = columns[0].map(() => " ...");
  const pair = (i: number): number => sizes[i] + sizes[sizes.length - 1 - i];
  let [kept, used] = [1, pair(0) + dots[0].length + 1];
  while (2 * (kept + 1) < columns.length && used + pair(kept) < room) used += pair(kept++);
  return [...columns.slice(0, kept), dots, ...columns.slice(-kept)];
}

/** Each value keeps one place in front for a sign, times aside. */
function cells(vector: Vector, clips: boolean): string[] {
  const dtype = valueType(vector.dtype);
  const texts = formatColumn(vector).map((text) => (clips ? clipped(printable(text)) : printable(text)));
  if (dtype.kind === "datetime" || dtype.kind === "timedelta") return texts;
  return texts.map((text) => (isNumber(dtype) && (text.startsWith("-") || text === "NaN") ? text : ` ${text}`));
}

/** Labels of which some are negative numbers keep a place for the sign. */
function withSigns(labels: readonly string[], dtype: DType): string[] {
  const signed = isNumber(dtype) && labels.some((label) => label.startsWith("-"));
  return labels.map((label) => (signed && label && !label.startsWith("-") && label !== "NaN" ? ` ${label}` : printable(label)));
}

/** The labels of one level as the header shows them. As in an index, numbers line up on the left. */
function headerCells({ dtype, texts, spans }: HeaderLine): string[] {
  const shown = withSigns(texts, dtype);
  return (isNumeric(dtype) ? justified(shown, left) : shown).map((label, i) => (spans[i] ? label : ""));
}

/** Each label as a list shows it: a tuple, if there are several levels. */
function listed(levels: readonly (readonly string[])[]): string {
  const labels = beside(
    levels.map((texts) => texts.map(printable)),
    ", ",
  );
  return labels.map((label) => (levels.length > 1 ? `(${label})` : label)).join(", ");
}

/** The index as one column of text, under a line of names if it has any. */
function indexLines({ index }: LocalData, gap = " "): { lines: string[]; named: boolean } {
  const named = index.some(({ label }) => label !== null);
  const levels = formatIndex(index.map(({ vector }) => vector)).map((labels, i) => {
    const shown = withSigns(labels, index[i].vector.dtype);
    return justified([...(named ? [printable(index[i].label ?? "")] : []), ...shown], left);
  });
  return { lines: beside(levels, gap), named };
}

/** Given a terminal's width, it cuts long values and leaves out the columns that do not fit. */
export function frameText(data: LocalData, terminal: number | null = null): string {
  const header = headerLines(data);
  if (!data.length || !data.columns.length) {
    const [columns, rows] = [header.map(({ texts }) => texts), data.index.map(({ vector }) => formatColumn(vector))].map(listed);
    return `Empty DataFrame\nColumns: [${columns}]\nIndex: [${rows}]`;
  }
  const labels = header.map(headerCells);
  const heading = (i: number, dtype: DType): string[] =>
    labels.map((level) => (labels.length === 1 && isNumeric(dtype) ? " " : "") + level[i]);
  const { lines, named } = indexLines(data);
  const columns = data.columns.map(({ vector }, i) =>
    justified([...heading(i, vector.dtype), ...(named ? [""] : []), ...cells(vector, terminal !== null)], right),
  );
  const index = justified([...header.map(({ name }) => printable(name ?? "")), ...lines], left);
  const shown = terminal === null ? columns : fitted(columns, terminal - width(index[0]));
  const size = shown === columns ? [] : ["", `[${data.length} rows x ${columns.length} columns]`];
  return [...beside([index, ...shown], " "), ...size].join("\n");
}

export function seriesText(data: LocalData, terminal: number | null = null): string {
  const [{ label, vector }] = data.columns;
  const footer = `${label === null ? "" : `Name: ${printable(label)}, `}dtype: ${dtypeName(vector.dtype)}`;
  if (!data.length) return `Series([], ${footer})`;
  const { index } = data;
  const named = index.some((level) => level.label !== null);
  const body = justified(cells(vector, terminal !== null), right);
  if (index.length === 1) {
    const labels = indexLines({ ...data, index: [{ ...index[0], label: null }] }).lines;
    return [...(named ? [printable(index[0].label as string)] : []), ...beside([labels, body], "   "), footer].join("\n");
  }
  const { lines } = indexLines(data, "  ");
  return [...lines.slice(0, Number(named)), ...beside([lines.slice(Number(named)), body], "   "), footer].join("\n");
}

export interface ColumnSummary {
  readonly label: string;
  readonly present: number;
  readonly dtype: string;
}

export function infoText(
  kind: string,
  length: number,
  levels: readonly (string | null)[],
  columns: readonly ColumnSummary[],
): string {
  const table = [
    [" # ", ...columns.map((_, i) => ` ${i}`)],
    ["Column", ...columns.map(({ label }) => printable(label))],
    ["Non-Null Count", ...columns.map(({ present }) => `${present} non-null`)],
    ["Dtype", ...columns.map(({ dtype }) => dtype)],
  ].map(([header, ...rest]) => justified([header, "-".repeat(header.length), ...rest], left));
  const dtypes = columns.map(({ dtype }) => dtype).sort();
  const counts = [...new Set(dtypes)].map((dtype) => `${dtype}(${dtypes.filter((other) => other === dtype).length})`);
  const names = levels.some((name) => name !== null) ? ` (${levels.map((name) => printable(name ?? "unnamed")).join(", ")})` : "";
  const heading = [
    `<class 'pintail.${kind}'>`,
    `Index: ${length} entries${names}`,
    `Data columns (total ${columns.length} columns):`,
  ];
  return [...heading, ...beside(table, "  "), `dtypes: ${counts.join(", ")}`].join("\n");
}
