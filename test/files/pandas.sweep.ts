import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { files } from "../support/files.js";
import { jsonLines } from "../support/json-lines.js";

// The expected values are pandas' own: see scripts/files/record.py.

const READERS = { readCsv: pt.readCsv, readJson: pt.readJson, readExcel: pt.readExcel };
const { folder } = files();
const recorded = (name: string) => jsonLines(`fixtures/files/${name}`);

function plain(value) {
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value === "bigint") return String(value);
  if (Math.abs(value) === Infinity && typeof value === "number") return value > 0 ? "inf" : "-inf";
  if (typeof value !== "object" || value === null) return value;
  const present = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(present.sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, item]) => [key, plain(item)]));
}

const bits = Buffer.alloc(8);

function canonical(value): string {
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (typeof value === "number") return bits.toString("hex", 0, bits.writeDoubleBE(value));
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, item]) => `${key}:${canonical(item)}`)}}`;
}

const dtypesOf = (frame) => frame.columns.map((label) => frame.dtypes[label].replace(/<.*/s, ""));

test.each(recorded("vega.jsonl"))("$file reads as in pandas", async (expected) => {
  const { file } = expected;
  const frame = await (file.endsWith(".json") ? pt.readJson : pt.readCsv)(`node_modules/vega-datasets/data/${file}`);
  const lists = await frame.toDict("list");
  const columns = frame.columns.map((label) => lists[label].map(plain));
  expect({
    file,
    columns: frame.columns,
    dtypes: dtypesOf(frame),
    length: columns[0].length,
    checksums: columns.map((column) => createHash("sha256").update(column.map(canonical).join("\n")).digest("hex").slice(0, 8)),
    first: columns.map((column) => column[0]),
    last: columns.map((column) => column.at(-1)),
  }).toEqual(expected);
});

test.each(recorded("readers.jsonl").map((line, i) => ({ ...line, i, shown: JSON.stringify([line.source, line.options]) })))(
  "$reader $i $shown",
  async ({ reader, source, options, raises, i, shown: _, ...expected }) => {
    const path = reader === "readExcel" ? `fixtures/files/${source}` : join(folder, `case${i}`);
    if (reader !== "readExcel") writeFileSync(path, source);
    const reading = READERS[reader](path, options);
    if (raises) return expect(reading).rejects.toThrow(pt.PintailError);
    const frame = await reading;
    const { index, columns, data } = await frame.toDict("split");
    expect({ columns, dtypes: dtypesOf(frame), names: frame.index.names, index: plain(index), data: plain(data) }).toEqual(
      expected,
    );
  },
);
