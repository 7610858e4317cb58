import { stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { PintailError } from "../../errors.js";
import { fileError, showPath, warn } from "../file-errors.js";
import { PACKED_EXTENSION } from "../packing/unpack.js";
import { openText, readBytes, textHead } from "../text/text-file.js";

// Which files of a folder are parts of its table. Names alone do not say: Hive's parts have no extension, and a README is no part.

/** How to recognise a file of one format, by its name or its content. */
export interface FilePattern {
  /** Fits the name of a file that says it has this format. */
  readonly named: RegExp;
  /** Fits the first bytes, in hexadecimal, of a file of a binary format. */
  readonly magic?: RegExp;
  /** Whether a text file that starts with `head` is like a named one that starts with `model`. */
  readonly isLike?: (head: string, model: string) => boolean;
}

/** A pattern, and a test of whether a file is named as any format that pintail reads. */
export interface PartFilter extends FilePattern {
  readonly hasKnownName: (path: string) => boolean;
}

/** Fits a name with one of these extensions, compressed or not. */
export const packedName = (extensions: string): RegExp => new RegExp(`\\.(${extensions})${PACKED_EXTENSION}$`, "i");
const firstLine = (text: string): string => /[^\r\n]+/.exec(text)?.[0].replace(/"[^"]*"/g, "x") ?? "";

/** Whether the first lines of two files have the same number of fields. */
export function splitsAlike(head: string, model: string): boolean {
  const [line, expected] = [firstLine(head), firstLine(model)];
  const widths = (text: string): number[] => [",", ";", "\t", "|"].map((sep) => text.split(sep).length);
  const widest = Math.max(...widths(expected));
  return line === expected || (widest > 1 && widths(line)[widths(expected).indexOf(widest)] === widest);
}

const NO_TABLE =
  /\.(md|rst|pdf|html?|xml|ya?ml|toml|ini|log|crc|md5|sha\d*|png|jpe?g|gif|svg|[mc]?[jt]s|py|r|sh|sql|ipynb|docx?|pptx?|db|duckdb|orc|avro)$|^(readme|licen[cs]e|notice|manifest|makefile)$/i;
const BACKUP = /(~|\.(bak|backup|old|orig|tmp|temp|swp|partial|crdownload|inprogress)|\._COPYING_)$/i;
const HEAD = 1 << 16;

const headOf = async (path: string): Promise<string | null> =>
  openText(path, "latin1", undefined)
    .then(async (file) => (await textHead(file, HEAD)).slice(0, HEAD))
    .catch((error) => (error instanceof PintailError ? null : Promise.reject(error)));

const stemOf = (path: string): string => join(dirname(path), basename(path).split(".")[0]);

/** Whether a file is the archive from which another of `plain` was unpacked. */
async function isPackedTwin(path: string, plain: ReadonlyMap<string, string>): Promise<boolean> {
  const twin = /\.(zip|tar|tgz|tar\.gz|zst|bz2|xz|7z)$/i.test(path) ? plain.get(stemOf(path)) : undefined;
  const head = twin && (await headOf(path));
  return twin !== undefined && (head === null || head === (await headOf(twin)));
}

const isNamedAsOther = (path: string, format: PartFilter): boolean =>
  NO_TABLE.test(basename(path)) || (!format.magic && format.hasKnownName(path));

/** Whether a file is a part. One that may be is left out with a warning. */
type Verdict = boolean | "maybe";

async function judgeBinary(path: string, magic: RegExp): Promise<Verdict> {
  const fits = !/\.zip$/i.test(path) && magic.test((await readBytes(path, 0, 8)).toString("hex"));
  return fits && BACKUP.test(path) ? "maybe" : fits;
}

/** `model` is the start of a file that is named as a part. */
async function judgeText(path: string, model: string, { isLike }: FilePattern): Promise<Verdict> {
  const head = await headOf(path);
  if (head?.trim() === "") return false;
  return (head !== null && !BACKUP.test(path) && isLike?.(head, model)) || "maybe";
}

/** Leaves out the files whose names alone show that `partsAmong` would not take them, so that they need not be fetched. */
export function possibleParts(files: readonly string[], format: PartFilter): readonly string[] {
  if (!files.some((path) => format.named.test(path))) return files;
  return files.filter((path) => format.named.test(path) || !isNamedAsOther(path, format));
}

/**
 * The files of a folder that hold the table's rows: those named for the format, or all if none is. A file that may hold rows is
 * never left out in silence.
 */
export async function partsAmong(files: readonly string[], format: PartFilter): Promise<string[]> {
  // Excel keeps a lock file, named ~$…, beside a workbook that is open.
  const visible = files.filter((path) => !basename(path).startsWith("~$"));
  const named = visible.filter((path) => format.named.test(path));
  if (!named.length) return [...files];
  const plain = new Map(
    named.filter((path) => !/\.(zip|tar|t?gz|zst|bz2|xz|7z)$/i.test(path)).map((path) => [stemOf(path), path]),
  );
  let model: string | undefined;
  const holdsRows = async (path: string): Promise<Verdict> => {
    if (format.isLike && (await isPackedTwin(path, plain))) return "maybe";
    if (format.named.test(path)) return true;
    if (isNamedAsOther(path, format)) return false;
    if (format.magic) return judgeBinary(path, format.magic);
    for (let i = 0; !model && i < named.length; i++) model = (await headOf(named[i]))?.trim();
    return judgeText(path, model ?? "", format);
  };
  const [parts, doubtful]: string[][] = [[], []];
  for (const path of visible) {
    const verdict = await holdsRows(path);
    if (verdict) (verdict === true ? parts : doubtful).push(path);
  }
  if (doubtful.length) {
    const others = doubtful.length > 1 ? ` and ${doubtful.length - 1} more` : "";
    warn(
      `Left out ${showPath(doubtful[0])}${others}, as a copy or unlike the folder's other files. To choose the files, pass a list or a glob.`,
    );
  }
  return parts;
}

/** Leaves out files of no bytes, if there are others. No binary format has such files, but a job with no rows can leave one. */
export async function withoutEmptyFiles(files: readonly string[]): Promise<string[]> {
  if (files.length === 1) return [...files];
  const sizes = await Promise.all(
    files.map((path) => stat(path).catch((error) => Promise.reject(fileError(error, path, "read")))),
  );
  const empty = new Set(files.filter((_, i) => sizes[i].size === 0));
  if (empty.size === 0 || empty.size === files.length) return [...files];
  warn(`Left out ${showPath([...empty][0])}${empty.size > 1 ? ` and ${empty.size - 1} more` : ""}, for having no bytes.`);
  return files.filter((path) => !empty.has(path));
}
