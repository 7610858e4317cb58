import { encodeXml } from "./xml.js";

// The fixed parts of a workbook of one sheet.

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
export const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
export const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

export const SHEET_PART = "xl/worksheets/sheet1.xml";

/** Positions in the list of cell formats below. */
export const STYLE = { header: 1, date: 2, datetime: 3, duration: 4, literal: 5 } as const;
export type Styles = Readonly<Record<keyof typeof STYLE, number>>;

export const TIME_FORMATS = ["yyyy\\-mm\\-dd", "yyyy\\-mm\\-dd\\ hh:mm:ss", "[h]:mm:ss"];

const STYLES = `<styleSheet xmlns="${MAIN}">
<numFmts count="3">${TIME_FORMATS.map((code, i) => `<numFmt numFmtId="${164 + i}" formatCode="${code}"/>`).join("")}</numFmts>
<fonts count="2">${["", "<b/>"].map((weight) => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`).join("")}</fonts>
<fills count="2">${["none", "gray125"].map((type) => `<fill><patternFill patternType="${type}"/></fill>`).join("")}</fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="6">
<xf numFmtId="0" fontId="0" xfId="0"/>
<xf numFmtId="49" fontId="1" xfId="0" applyFont="1" applyNumberFormat="1"/>
${TIME_FORMATS.map((_, i) => `<xf numFmtId="${164 + i}" fontId="0" xfId="0" applyNumberFormat="1"/>`).join("\n")}
<xf numFmtId="0" fontId="0" xfId="0" quotePrefix="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

function relationships(targets: Readonly<Record<string, string>>): string {
  const each = Object.entries(targets).map(
    ([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join("")}</Relationships>`;
}

export const override = (part: string, type: string): string =>
  `<Override PartName="/${part}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

const CONTENT_TYPES = `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${override("xl/workbook.xml", "sheet.main")}${override(SHEET_PART, "worksheet")}${override("xl/styles.xml", "styles")}
</Types>`;

/** Everything but the sheet itself, by name. */
export function fixedParts(sheetName: string): [string, string][] {
  const sheet = `<sheet name="${encodeXml(sheetName)}" sheetId="1" r:id="rId1"/>`;
  return Object.entries({
    "[Content_Types].xml": CONTENT_TYPES,
    "_rels/.rels": relationships({ officeDocument: "xl/workbook.xml" }),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${sheet}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml" }),
    "xl/styles.xml": STYLES,
  }).map(([name, xml]) => [name, DECLARATION + xml]);
}
