import { posix } from "node:path";
import { text } from "node:stream/consumers";
import { PintailError, quote } from "../../errors.js";
import { badFile, showPath } from "../file-errors.js";
import { override, RELATIONS, type Styles, TIME_FORMATS } from "./parts.js";
import type { Workbook } from "./workbook.js";
import { decodeXml, encodeXml } from "./xml.js";

/** What changes in a workbook when it gets another sheet. Every other part is copied as it is. */
export interface Addition {
  readonly sheetPart: string;
  readonly parts: readonly (readonly [string, string])[];
  readonly styles: Styles;
}

const numbersOf = (xml: string, attribute: string): number[] =>
  Array.from(xml.matchAll(new RegExp(`\\b${attribute}="(\\d+)"`, "g")), ([, digits]) => Number(digits));

export async function addSheet(workbook: Workbook, name: string): Promise<Addition> {
  const { path, archive, main, stylesPart } = workbook;
  const unusual = (): Error =>
    badFile(path, "is laid out in a way that toExcel cannot add to. Open it in Excel and save it again.");
  const read = (part: string | undefined): Promise<string> =>
    part && archive.sizes.has(part) ? text(archive.read(part)) : Promise.reject(unusual());
  /** Puts items at the end of a list, whose count is optional and so is dropped. */
  const extend = (xml: string, list: string, items: string): string => {
    if (!xml.includes(`</${list}>`)) throw unusual();
    return xml.replace(new RegExp(`(<${list}\\b[^>]*?) count="\\d+"`), "$1").replace(`</${list}>`, () => `${items}</${list}>`);
  };
  const relationsPart = posix.join(posix.dirname(main), "_rels", `${posix.basename(main)}.rels`);
  const [types, book, relations, styles] = await Promise.all(["[Content_Types].xml", main, relationsPart, stylesPart].map(read));
  if (!relations.includes(RELATIONS)) throw unusual();
  const names = Array.from(book.matchAll(/<sheet\b[^>]*?\bname="([^"]*)"/g), ([, taken]) => decodeXml(taken).toLowerCase());
  if (names.includes(name.toLowerCase()))
    throw new PintailError("FILE_EXISTS", `${showPath(path)} has a sheet ${quote(name)} already. Pass another sheetName.`);

  const id = Math.max(0, ...numbersOf(book, "sheetId")) + 1;
  let stem = `pintail${id}`;
  while (relations.includes(stem)) stem += "x";
  const sheetPart = posix.join(posix.dirname(main), "worksheets", `${stem}.xml`);

  const firstFormat = Math.max(163, ...numbersOf(styles, "numFmtId")) + 1;
  const formats = TIME_FORMATS.map((code, i) => `<numFmt numFmtId="${firstFormat + i}" formatCode="${code}"/>`).join("");
  const cells = [
    ...TIME_FORMATS.map((_, i) => `numFmtId="${firstFormat + i}" applyNumberFormat="1"`),
    'numFmtId="0" quotePrefix="1"',
  ];
  const listed = styles.includes("</numFmts>")
    ? styles
    : styles.replace(/<numFmts\b[^>]*\/>/, "").replace(/<styleSheet\b[^>]*>/, "$&<numFmts></numFmts>");
  const first = workbook.styles.length;
  return {
    sheetPart,
    styles: { date: first, datetime: first + 1, duration: first + 2, literal: first + 3, header: first + 3 },
    parts: [
      ["[Content_Types].xml", extend(types, "Types", override(sheetPart, "worksheet"))],
      [main, extend(book, "sheets", `<sheet xmlns:r="${RELATIONS}" name="${encodeXml(name)}" sheetId="${id}" r:id="${stem}"/>`)],
      [
        relationsPart,
        extend(
          relations,
          "Relationships",
          `<Relationship Id="${stem}" Type="${RELATIONS}/worksheet" Target="worksheets/${stem}.xml"/>`,
        ),
      ],
      [
        stylesPart as string,
        extend(extend(listed, "numFmts", formats), "cellXfs", cells.map((cell) => `<xf ${cell} fontId="0" xfId="0"/>`).join("")),
      ],
    ],
  };
}
