import { posix } from "node:path";
import { nearest, PintailError, quote } from "../../errors.js";
import { badFile, showPath } from "../file-errors.js";
import { LIMITS, limitExceeded, mebibytes } from "../limits.js";
import { openArchive } from "../packing/zip.js";
import { readBytes } from "../text/text-file.js";
import { decodeCellText, decodeXml, type Package, readPart, type XmlHandlers } from "./xml.js";

/** What a cell's number format makes of its number. */
export type NumberStyle = "number" | "date" | "time" | "duration";

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly hidden: boolean;
}

export interface Workbook extends Package {
  /** The parts that list the sheets and the styles. */
  readonly main: string;
  readonly stylesPart: string | undefined;
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  readonly styles: readonly NumberStyle[];
  /** Dates count from 1904, as on early Macs. */
  readonly from1904: boolean;
}

function builtInStyle(id: number): NumberStyle {
  if (id === 46) return "duration";
  if ((id >= 18 && id <= 21) || id === 32 || id === 33 || id === 45 || id === 47) return "time";
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "date" : "number";
}

function customStyle(code: string): NumberStyle {
  const [first] = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, "").split(";");
  if (/\[[hms]+\]/i.test(first)) return "duration";
  if (/[dy]/i.test(first)) return "date";
  return /[hs]/i.test(first) ? "time" : /m/i.test(first) ? "date" : "number";
}

/** Gathers the text of a string, which may come in runs. Phonetic guides are not part of it. */
export class RichText {
  #text = "";
  #inText = false;
  #inGuide = false;

  open(name: string): void {
    if (name === "rPh") this.#inGuide = true;
    else if (name === "t") this.#inText = !this.#inGuide;
  }

  close(name: string): void {
    if (name === "rPh") this.#inGuide = false;
    this.#inText = false;
  }

  add(text: string): void {
    if (this.#inText) this.#text += text;
  }

  take(): string {
    const text = decodeCellText(this.#text);
    this.#text = "";
    return text;
  }
}

async function sharedStrings(file: Package, part: string | undefined): Promise<string[]> {
  const [strings, rich]: [string[], RichText] = [[], new RichText()];
  if (!part) return strings;
  if ((file.archive.sizes.get(part) ?? 0) > LIMITS.sharedStrings)
    throw limitExceeded(
      file.path,
      `holds more text than the limit of ${mebibytes(LIMITS.sharedStrings)}. Save the sheet as CSV.`,
    );
  const handlers: XmlHandlers = {
    open: (name) => rich.open(name),
    text: (text) => rich.add(text),
    close: (name) => (name === "si" ? strings.push(rich.take()) : rich.close(name)),
  };
  await readPart(file, part, handlers);
  return strings;
}

async function numberStyles(file: Package, part: string | undefined): Promise<NumberStyle[]> {
  const [styles, custom]: [NumberStyle[], Map<number, NumberStyle>] = [[], new Map()];
  let section = "";
  const open: XmlHandlers["open"] = (name, attributes) => {
    if (["numFmts", "cellXfs", "cellStyleXfs", "dxfs"].includes(name)) section = name;
    if (name !== "numFmt" && name !== "xf") return;
    const { numFmtId = "0", formatCode = "" } = attributes();
    if (section === "numFmts") custom.set(Number(numFmtId), customStyle(decodeXml(formatCode)));
    else if (section === "cellXfs") styles.push(custom.get(Number(numFmtId)) ?? builtInStyle(Number(numFmtId)));
  };
  if (part) await readPart(file, part, { open });
  return styles;
}

/** The parts that a part refers to, each with its id and the last word of its type. */
async function relations(file: Package, part: string): Promise<{ id: string; type: string; part: string }[]> {
  const parts = new Map([...file.archive.sizes.keys()].map((name) => [name.toLowerCase(), name]));
  const list = parts.get(posix.join(posix.dirname(part), "_rels", `${posix.basename(part)}.rels`).toLowerCase());
  const found: { id: string; type: string; part: string }[] = [];
  const open: XmlHandlers["open"] = (name, attributes) => {
    const { Id, Type = "", Target = "" } = name === "Relationship" ? attributes() : ({} as Record<string, string>);
    const target = parts.get(posix.resolve("/", posix.dirname(part), decodeXml(Target)).slice(1).toLowerCase());
    if (Id && target) found.push({ id: Id, type: posix.basename(Type), part: target });
  };
  if (list) await readPart(file, list, { open });
  return found;
}

async function describe(file: Package): Promise<Workbook> {
  const unpacked = [...file.archive.sizes].reduce((sum, [name, size]) => sum + (/\.(xml|rels)$/i.test(name) ? size : 0), 0);
  if (unpacked > LIMITS.unpackedWorkbook)
    throw limitExceeded(
      file.path,
      `unpacks to more than the limit of ${mebibytes(LIMITS.unpackedWorkbook)}. Save the sheet as CSV.`,
    );
  const main = (await relations(file, "")).find(({ type }) => type === "officeDocument")?.part;
  if (!main?.endsWith(".xml")) throw badFile(file.path, "is not an .xlsx workbook. Save an .ods or .xlsb file as .xlsx first.");
  const related = await relations(file, main);
  const sheets: Sheet[] = [];
  let from1904 = false;
  const open: XmlHandlers["open"] = (name, attributes) => {
    if (name === "workbookPr") from1904 ||= ["1", "true"].includes(attributes().date1904);
    if (name !== "sheet") return;
    const given = attributes();
    const id = Object.entries(given).find(([key]) => key.endsWith(":id"))?.[1];
    const part = related.find((relation) => relation.id === id && relation.type === "worksheet")?.part;
    if (part)
      sheets.push({ name: decodeCellText(decodeXml(given.name ?? "")), part, hidden: (given.state ?? "visible") !== "visible" });
  };
  await readPart(file, main, { open });
  if (!sheets.length) throw badFile(file.path, "has no worksheets.");
  const partOf = (type: string): string | undefined => related.find((relation) => relation.type === type)?.part;
  return {
    ...file,
    main,
    stylesPart: partOf("styles"),
    sheets,
    from1904,
    strings: await sharedStrings(file, partOf("sharedStrings")),
    styles: await numberStyles(file, partOf("styles")),
  };
}

/** Reads all of a workbook but its sheets. The caller must close its `archive`. */
export async function openWorkbook(path: string, signal: AbortSignal | undefined): Promise<Workbook> {
  const magic = (await readBytes(path, 0, 4)).toString("hex");
  if (magic === "d0cf11e0")
    throw badFile(path, "is an Excel 97-2003 or password-protected workbook. Save it as a plain .xlsx file first.");
  if (magic !== "504b0304") throw badFile(path, magic ? "is not an .xlsx workbook. If it is text, use readCsv." : "is empty.");
  const archive = await openArchive(path);
  try {
    return await describe({ path, archive, signal });
  } catch (error) {
    archive.close();
    throw error;
  }
}

export function findSheet({ path, sheets }: Workbook, key: string | number | undefined): Sheet {
  if (key === undefined) return sheets.find(({ hidden }) => !hidden) ?? sheets[0];
  const sheet = typeof key === "number" ? sheets[key] : sheets.find(({ name }) => name === key);
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  const advice = typeof key === "number" ? `Its sheets are ${quote(names)}.` : `Did you mean ${nearest(key, names)}?`;
  throw new PintailError("UNKNOWN_LABEL", `${showPath(path)} has no sheet ${quote(key)}. ${advice}`);
}
