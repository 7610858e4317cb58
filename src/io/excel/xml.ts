import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { badFile } from "../file-errors.js";
import { LIMITS, limitExceeded, mebibytes } from "../limits.js";
import type { Archive } from "../packing/zip.js";
import { markedEncoding, UTF8 } from "../text/encodings.js";

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

/** Only XML's own entities: a document cannot define others. */
export function decodeXml(text: string): string {
  if (!/[&\r]/.test(text)) return text;
  return text.replace(/\r\n?/g, "\n").replace(/&(?:#x([\da-f]{1,6})|#(\d{1,7})|(\w+));/gi, (whole, hex, digits, name) => {
    const code = hex ? Number.parseInt(hex, 16) : Number(digits);
    return name ? (ENTITIES.get(name) ?? whole) : code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

export function encodeXml(text: string): string {
  return text.replace(/[&<>"]/g, (mark) => `&${{ "&": "amp", "<": "lt", ">": "gt" }[mark] ?? "quot"};`);
}

/** A workbook spells a character that XML cannot hold as `_x000D_`. */
export function decodeCellText(text: string): string {
  return text.includes("_x")
    ? text.replace(/_x([\da-fA-F]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
    : text;
}

export function encodeCellText(text: string): string {
  const spelt = (mark: string): string => `_x${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
  return encodeXml(text.replace(/_(?=x[\da-fA-F]{4})|[^\t\n -\ufffd]/g, spelt));
}

/** Names have no namespace prefix, and text is decoded. Attribute values are not. */
export interface XmlHandlers {
  open(name: string, attributes: () => Record<string, string>): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** The part of saxen's parser that is used here. */
interface SaxenParser {
  on(event: "openTag", listener: (name: string, attributes: () => Record<string, string>) => void): this;
  on(event: "closeTag" | "text" | "cdata", listener: (nameOrText: string) => void): this;
  on(event: "error", listener: (error: Error) => void): this;
  write(xml: string): void;
  end(): void;
}

export interface Package {
  readonly path: string;
  readonly archive: Archive;
  readonly signal: AbortSignal | undefined;
}

/** Parses one part of a workbook. It yields after each piece, so the caller can take what its handlers have gathered. */
export async function* parsePart({ path, archive, signal }: Package, part: string, handlers: XmlHandlers): AsyncGenerator<void> {
  // @ts-expect-error: the package has no types
  const { Parser }: { Parser: new () => SaxenParser } = await import("saxen");
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  const parser = new Parser();
  let sinceTag = 0;
  parser.on("openTag", (name, attributes) => {
    sinceTag = 0;
    handlers.open(local(name), attributes);
  });
  parser.on("closeTag", (name) => handlers.close?.(local(name)));
  parser.on("text", (text) => handlers.text?.(decodeXml(text)));
  parser.on("cdata", (text) => handlers.text?.(text));
  parser.on("error", (cause) => {
    throw badFile(path, `is damaged: ${part} is not valid XML (${cause.message}).`, cause);
  });
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const bytes of archive.read(part)) {
    throwIfAborted(signal);
    decoder ??= new TextDecoder(markedEncoding(bytes)?.replace("32", "16") ?? UTF8);
    sinceTag += bytes.length;
    if (sinceTag > LIMITS.cell) throw limitExceeded(path, `has a cell longer than the limit of ${mebibytes(LIMITS.cell)}.`);
    parser.write(decoder.decode(bytes, { stream: true }));
    yield;
  }
  parser.end();
  yield;
}

export async function readPart(workbook: Package, part: string, handlers: XmlHandlers): Promise<void> {
  for await (const _ of parsePart(workbook, part, handlers));
}
