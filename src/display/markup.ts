import { PintailError, quote } from "../errors.js";
import { isNumber, isNumeric } from "../plan/dtype.js";
import { unknownColumn } from "../plan/table.js";
import type { Vector } from "../plan/vector.js";
import { vectorToArray } from "../plan/vector-values.js";
import type { LocalData } from "../verbs/construct/local.js";
import { formatColumn, formatIndex, labelSpans, printable } from "./cells.js";
import { type HeaderLine, headerLines } from "./headers.js";
import { left, right, widest } from "./text.js";

// HTML, Markdown and LaTeX tables. In each, a user's text stays text.

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

const rowsOf = ({ length }: LocalData): number[] => Array.from({ length }, (_, row) => row);

/** The cells above the index in one line of the header. The last has the level's name. */
const corner = ({ index }: LocalData, { name }: HeaderLine): string[] =>
  index.map((_, i) => (i === index.length - 1 ? (name ?? "") : ""));

const [PALEST, DEEPEST] = [
  [247, 251, 255],
  [8, 69, 148],
];

/** A style for each cell, from pale at the column's minimum to deep at its maximum. */
function shades(vector: Vector): string[] {
  const values = vectorToArray(vector).map((value) => (value === null ? Number.NaN : Number(value)));
  const finite = values.filter(Number.isFinite);
  const [low, high] = [finite.reduce((a, b) => Math.min(a, b), Infinity), finite.reduce((a, b) => Math.max(a, b), -Infinity)];
  return values.map((value) => {
    if (!Number.isFinite(value)) return "";
    const depth = high > low ? (value - low) / (high - low) : 0;
    const colour = PALEST.map((from, i) =>
      Math.round(from + (DEEPEST[i] - from) * depth)
        .toString(16)
        .padStart(2, "0"),
    ).join("");
    return ` style="background-color: #${colour}; color: ${depth > 0.6 ? "#ffffff" : "#000000"};"`;
  });
}

export function htmlTable(data: LocalData, gradient: readonly string[] = []): string {
  const { index, columns } = data;
  for (const label of gradient) {
    const found = columns.find((column) => column.label === label);
    if (!found)
      throw unknownColumn(
        label,
        columns.map((column) => column.label as string),
      );
    if (!isNumber(found.vector.dtype))
      throw new PintailError("WRONG_DTYPE", `gradient shades numbers, and column ${quote(label)} holds none.`);
  }
  const tag = (name: string, text: string | null, attributes = ""): string =>
    `      <${name}${attributes}>${escapeHtml(text ?? "")}</${name}>`;
  const line = (cells: readonly string[], attributes = ""): string[] => [`    <tr${attributes}>`, ...cells, "    </tr>"];
  const labels = index.map(({ vector }) => formatColumn(vector));
  const spans = labelSpans(labels);
  const texts = columns.map(({ vector }) => formatColumn(vector));
  const styles = columns.map(({ label, vector }) => (gradient.includes(label as string) ? shades(vector) : []));
  const heads = (row: number): string[] =>
    labels.flatMap((level, i) => {
      const span = spans[i][row];
      return span ? [tag("th", level[row], span > 1 ? ` rowspan="${span}" valign="top"` : "")] : [];
    });
  const header = headerLines(data);
  const headings = (level: HeaderLine): string[] => [
    ...corner(data, level).map((name) => tag("th", name)),
    ...level.spans.flatMap((span, i) =>
      span ? [tag("th", level.texts[i], span > 1 ? ` colspan="${span}" halign="left"` : "")] : [],
    ),
  ];
  const names = index.some(({ label }) => label !== null)
    ? line([...index.map(({ label }) => tag("th", label)), ...columns.map(() => tag("th", ""))])
    : [];
  return [
    '<table border="1" class="dataframe">',
    "  <thead>",
    ...header.flatMap((level) => line(headings(level), header.length === 1 ? ' style="text-align: right;"' : "")),
    ...names,
    "  </thead>",
    "  <tbody>",
    ...rowsOf(data).flatMap((row) => line([...heads(row), ...texts.map((cells, i) => tag("td", cells[row], styles[i][row]))])),
    "  </tbody>",
    "</table>",
  ].join("\n");
}

export function markdownTable(data: LocalData): string {
  const escaped = (text: string): string =>
    printable(text.replace(/[\\|*`[\]<>&~]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&"));
  const columns = [...data.index, ...data.columns].map(({ label, vector }) => {
    const [header, cells] = [escaped(label ?? ""), formatColumn(vector).map(escaped)];
    const [size, numeric] = [Math.max(widest([header]) + 2, widest(cells)), isNumber(vector.dtype)];
    const aligned = (text: string): string => ` ${(numeric ? right : left)(text, size)} `;
    return [aligned(header), numeric ? `${"-".repeat(size + 1)}:` : `:${"-".repeat(size + 1)}`, ...cells.map(aligned)];
  });
  return Array.from({ length: data.length + 2 }, (_, row) => `|${columns.map((column) => column[row]).join("|")}|`).join("\n");
}

const LATEX_WORDS: Readonly<Record<string, string>> = {
  "\\": "textbackslash",
  "~": "textasciitilde",
  "^": "textasciicircum",
  "<": "textless",
  ">": "textgreater",
  "|": "textbar",
};

export function latexTable(data: LocalData): string {
  const { index, columns } = data;
  const escaped = (text: string | null): string =>
    printable(text ?? "").replace(/[\\~^<>|&%$#_{}]|^[[*]/g, (c) =>
      LATEX_WORDS[c] ? `\\${LATEX_WORDS[c]}{}` : "[*".includes(c) ? `{${c}}` : `\\${c}`,
    );
  const line = (cells: readonly (string | null)[]): string => `${cells.map(escaped).join(" & ")} \\\\`;
  const heading = (level: HeaderLine): string => {
    const spanning = (span: number, i: number): string[] =>
      span > 1 ? [`\\multicolumn{${span}}{r}{${escaped(level.texts[i])}}`] : span ? [escaped(level.texts[i])] : [];
    return `${[...corner(data, level).map(escaped), ...level.spans.flatMap(spanning)].join(" & ")} \\\\`;
  };
  const texts = [...formatIndex(index.map(({ vector }) => vector)), ...columns.map(({ vector }) => formatColumn(vector))];
  const alignment = "l".repeat(index.length) + columns.map(({ vector }) => (isNumeric(vector.dtype) ? "r" : "l")).join("");
  return [
    `\\begin{tabular}{${alignment}}`,
    "\\toprule",
    ...headerLines(data).map(heading),
    ...(index.some(({ label }) => label !== null) ? [line([...index.map(({ label }) => label), ...columns.map(() => "")])] : []),
    "\\midrule",
    ...rowsOf(data).map((row) => line(texts.map((cells) => cells[row]))),
    "\\bottomrule",
    "\\end{tabular}\n",
  ].join("\n");
}
