import fc from "fast-check";
import * as pt from "pintail";
import { expect } from "vitest";
import type { files } from "../support/files.js";
import { type Column, columns, columnsIn, frameOf } from "./frames.js";
import { property } from "./runs.js";

const isNested = (dtype: string) => /^(list|struct)</.test(dtype);
const isZoned = (dtype: string) => dtype.startsWith("datetime64[");
const hasNoSpelling = (dtype: string) => isNested(dtype) || ["object", "binary", "category"].includes(dtype);

/** What JSON makes of a value, with numbers as floats. */
function asJson(value: unknown, dtype: string): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (value instanceof Date)
    return expect.toSatisfy((text) => Date.parse(text.replace(" ", "T").replace(/(:[\d.]+)$/, "$1Z")) === value.getTime());
  if (Array.isArray(value)) return value.map((item) => asJson(item, dtype));
  if (value && typeof value === "object")
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, asJson(item, dtype)]));
  const isDigits = typeof value === "string" && dtype.includes("decimal") && /^-?[\d.]+$/.test(value);
  if (typeof value !== "number" && typeof value !== "bigint" && !isDigits) return value;
  return expect.toSatisfy((read) => Number(read) === Number(value) || Math.fround(read) === value);
}

/** The values that a format of text gives back, when the reader is told each dtype that text can spell. */
function checkText({ dtype, values }: Column, read: readonly unknown[], format: string) {
  const isJson = format === "JSON";
  const expected = values.map((value) => {
    if (value instanceof Uint8Array) return Buffer.from(value).toString("base64") || (isJson ? "" : null);
    if (isJson && typeof value === "number" && !Number.isFinite(value)) return null;
    return value === "" && !isJson ? null : format === "Excel" && value === 0 ? 0 : value;
  });
  if (isNested(dtype)) {
    const parse = (text) => JSON.parse(text.replace(/("(?:[^"\\]|\\.)*")|Infinity/g, (_, quoted) => quoted ?? "1e999"));
    expect(read.map((text) => text && parse(text))).toEqual(asJson(values, dtype));
  } else if (dtype === "object" || dtype === "category") {
    expect(read.map((value) => value === null)).toEqual(expected.map((value) => value === null));
    for (const [i, value] of expected.entries()) if (typeof value === "string") expect(read[i]).toBe(value);
  } else expect(read).toEqual(expected);
}

export function roundTrips(runs: number, { at }: ReturnType<typeof files>) {
  const typed = {
    Parquet: (frame, variant) =>
      frame
        .toParquet(at("t.parquet"), { compression: ["snappy", "zstd", null][variant] })
        .then(() => pt.readParquet(at("t.parquet"))),
    "Arrow IPC": (frame, variant) =>
      frame
        .toIpc(at("t.arrow"), [{}, { format: "stream" }, { compression: "lz4" }][variant])
        .then(() => pt.readIpc(at("t.arrow"))),
    "Arrow tables": async (frame) => pt.fromArrow(await frame.toArrow()),
    "database tables": (frame) => frame.toTable("property").then(() => pt.readTable("property")),
  };
  for (const [format, route] of Object.entries(typed))
    property(
      `${format}: values and dtypes come back`,
      runs,
      fc.tuple(columns(), fc.nat(2), fc.boolean()),
      async ([all, variant, indexed]) => {
        const frame = frameOf(all);
        const back = await route(indexed ? frame.setIndex(all[0].name) : frame, variant);
        expect(await columnsIn(indexed ? back.resetIndex() : back)).toEqual(all);
      },
    );

  const cells = { keepDefaultNa: false, naValues: [""], header: 0, skipBlankLines: false, skipfooter: 0 };
  const text = {
    CSV: (frame, dtype) =>
      frame
        .toCsv(at("t.csv"))
        .then(() => pt.readCsv(at("t.csv"), { dtype, sep: ",", keepDefaultNa: false, naValues: [""], header: 0 })),
    JSON: (frame, dtype) => frame.toJson(at("t.jsonl")).then(() => pt.readJson(at("t.jsonl"), { dtype })),
    Excel: (frame, dtype) => frame.toExcel(at("t.xlsx")).then(() => pt.readExcel(at("t.xlsx"), { dtype, ...cells })),
  };
  for (const [format, route] of Object.entries(text))
    property(`${format}: values come back`, runs, columns(), async (given) => {
      const { length } = given[0].values;
      // JSON Lines with no record has no columns. Numbers for the rows tell a row of gaps from a blank line.
      fc.pre(length > 0 || format !== "JSON");
      const numbers = { name: "row", dtype: "int32", values: Array.from({ length }, (_, i) => i) };
      const all = [numbers, ...given.map((column, i) => ({ ...column, name: `c${i}${column.name}.` }))];
      const dtype = new Map(all.map(({ name, dtype }) => [name, hasNoSpelling(dtype) ? "str" : dtype]));
      if (format === "Excel" && all.some((column) => isZoned(column.dtype))) {
        await expect(route(frameOf(all), dtype)).rejects.toMatchObject({ code: "WRONG_DTYPE" });
        return "refused";
      }
      const read = await columnsIn(await route(frameOf(all), dtype));
      expect(read.map(({ name, dtype }) => [name, dtype])).toEqual([...dtype]);
      for (const [i, column] of all.entries()) checkText(column, read[i].values, format);
    });
}
