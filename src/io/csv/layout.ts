import { PintailError } from "../../errors.js";
import { findTitle, type Title, usedWidth } from "../grid/header.js";
import { findHeader, type GridHeader, headerOf, noColumns, sampleRows } from "../grid/rows.js";
import { PACKED_EXTENSION } from "../packing/unpack.js";
import { type TextFile, textHead } from "../text/text-file.js";
import type { CsvSettings } from "./options.js";
import { type CsvDialect, type CsvRecord, readRecords } from "./records.js";

export interface CsvLayout extends GridHeader {
  readonly file: TextFile;
  readonly dialect: CsvDialect;
  /** The first rows of data. */
  readonly sample: readonly CsvRecord[];
  /** Nothing at the start of the file or in the options needs more than a strict CSV reader. */
  readonly regular: boolean;
}

interface Candidate {
  readonly dialect: CsvDialect;
  readonly sample: readonly CsvRecord[];
}

const TAB_EXTENSION = new RegExp(`\\.(tsv|tab)${PACKED_EXTENSION}$`, "i");
const SEPARATORS = [",", ";", "\t", "|"];

/** The width of the table that a separator gives, and the share of its rows that have the header's width. */
function shapeOf({ sample }: Candidate, settings: CsvSettings): { width: number; fit: number; title: Title | null } {
  const title = settings.header || settings.skiprows !== undefined ? null : findTitle(sample.map(({ fields }) => fields));
  const rows = sample.slice(title?.header ?? 0).filter(({ fields }) => fields.length);
  const table = rows.slice(Math.max(0, ...(settings.header ?? []))).map(({ fields }) => fields);
  const width = table[0]?.length ?? 0;
  const fitting = table.filter((row) => row.length >= width && usedWidth(row) <= width);
  // A quote that is left at the edge of a field shows a split in the wrong place.
  const torn = table.filter((row) => row.some((field) => /^"|"$/.test(field) && field.split('"').length % 2 === 0));
  return { width, title, fit: (fitting.length - torn.length / 2) / (table.length || 1) };
}

/** The separator that splits the header, and the rows below it alike. A comma wins where the file leaves it open. */
function bestCandidate(candidates: readonly Candidate[], path: string, settings: CsvSettings): Candidate {
  const shapes = candidates.map((candidate) => ({ candidate, sep: candidate.dialect.sep, ...shapeOf(candidate, settings) }));
  const commasAreDecimal = shapes[0].candidate.sample.slice(1).every(({ text }) => !/(^|\D),|,(\D|$)/.test(text));
  const rank = ({ sep, width }: (typeof shapes)[number]): number => {
    if (sep === "\t") return TAB_EXTENSION.test(path) ? Infinity : width + 0.5;
    if (sep === ";") return commasAreDecimal ? width * 2 : width - 0.5;
    return sep === "," ? width : 0;
  };
  // A header such as "a|b" above rows that have no bar is one name.
  const splitting = shapes.filter(({ sep, width, fit, title, candidate }) => {
    if (sep !== "," && title) return title.certain ? fit > 0.5 : fit === 1;
    const rows = candidate.sample.filter(({ fields }) => fields.length);
    return width > 1 && (sep === "," || fit > 0.5 || rows.filter(({ fields }) => fields.length > 1).length > rows.length / 2);
  });
  return (splitting.sort((a, b) => b.fit - a.fit || Number(!b.title) - Number(!a.title) || rank(b) - rank(a))[0] ?? shapes[0])
    .candidate;
}

/** Whether a space follows each separator outside quotes, as in `a, b, c`. */
function hasSpaceAfter(sep: string, sample: readonly CsvRecord[], { quote }: CsvSettings): boolean {
  const split = sample.filter(({ fields }) => fields.length > 1);
  const isSpaced = ({ fields, text }: CsvRecord): boolean =>
    fields.slice(1).every((field) => field === "" || field[0] === " " || text.includes(`${quote}${field}`));
  return (
    split[0]?.text.includes(`${sep} `) &&
    split[0].fields.slice(1).some((field) => !split[0].text.includes(sep + quote + field)) &&
    split.every(isSpaced)
  );
}

async function detect(file: TextFile, head: string, settings: CsvSettings): Promise<Candidate> {
  const declared = /^"?sep=(.)"?[,;\t]*(?:[\r\n]|$)/i.exec(head)?.[1];
  const read = async (sep: string | RegExp, skipSpaces = settings.skipSpaces ?? false): Promise<Candidate> => {
    const dialect = { sep, quote: settings.quote, escape: settings.escape, comment: settings.comment, skipSpaces };
    const sample = await sampleRows(readRecords(file, dialect), settings);
    return { dialect, sample: declared ? sample.filter(({ position }) => position > 0) : sample };
  };
  const known = settings.sep ?? declared;
  const separators = known ? [known] : SEPARATORS.filter((sep) => sep === "," || settings.skiprows || head.includes(sep));
  const attempts = await Promise.allSettled(separators.map((sep) => read(sep)));
  const candidates = attempts.flatMap((attempt) => (attempt.status === "fulfilled" ? [attempt.value] : []));
  const failure = attempts.find((attempt) => attempt.status === "rejected")?.reason;
  if (failure && !(candidates.length && failure instanceof PintailError && failure.code === "BAD_FILE")) throw failure;
  const best = bestCandidate(candidates, file.path, settings);
  if (failure && shapeOf(best, settings).width < 2) throw failure;
  const { sep } = best.dialect;
  if (settings.skipSpaces !== undefined || typeof sep !== "string" || sep === " ") return best;
  return hasSpaceAfter(sep, best.sample, settings) ? read(sep, true) : best;
}

/** Spaces round a name are a slip, unless it is quoted. */
function trimNames(record: CsvRecord, quote: string | null): CsvRecord {
  const isQuoted = (name: string): boolean =>
    quote !== null && record.text.includes(quote + name.replaceAll(quote, quote + quote) + quote);
  return { ...record, fields: record.fields.map((name) => (name === name.trim() || isQuoted(name) ? name : name.trim())) };
}

/** Decides how a file is laid out, from its first rows. */
export async function csvLayout(file: TextFile, settings: CsvSettings): Promise<CsvLayout> {
  const head = await textHead(file, 1 << 16);
  const { dialect, sample } = await detect(file, head, settings);
  if (!sample.length && !settings.names) throw noColumns(file.path);
  const header = findHeader(file.path, sample, settings).map((record) => trimNames(record, dialect.quote));
  const heading = headerOf(file.path, sample, header, settings);
  const rows = sample.filter(({ position, fields }) => position >= heading.start && fields.length);

  const { sep, quote } = dialect;
  const isPlain = (mark: string | RegExp | null): boolean => typeof mark === "string" && /^[\t!-~]$/.test(mark);
  const plainDialect =
    isPlain(sep) && isPlain(quote) && dialect.escape === null && dialect.comment === null && !dialect.skipSpaces;
  const everyRow =
    settings.skipBlankLines && !settings.skipfooter && settings.nrows === undefined && typeof settings.skiprows !== "function";
  // DuckDB takes the first line end that it meets, even a quoted one, for the kind that the whole file has.
  const opening = head.split(/(\r\n?|\n)/, 2 * heading.start + 2);
  const lineEnds = new Set(opening.filter((_, i) => i % 2));
  const lines = opening.filter((_, i) => i % 2 === 0).slice(0, Math.max(heading.start, 1));
  const plainOpening =
    lineEnds.size === 1 && lines.length >= heading.start && lines.every((line) => line.split(quote ?? '"').length % 2);
  const even = rows.every(({ fields }) => fields.length === heading.labels.length);
  return { ...heading, file, dialect, sample: rows, regular: plainDialect && everyRow && plainOpening && even };
}
