import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import * as arrow from "apache-arrow";
import fc from "fast-check";
import * as pt from "pintail";
import { afterAll, beforeAll, expect, vi } from "vitest";
import { openArchive, writeArchive } from "../../src/io/packing/zip.js";
import type { files } from "../support/files.js";
import { property } from "./runs.js";

const ROWS = 12;
const TOKENS = [
  '"',
  ",",
  "\n",
  "\r",
  "\0",
  "\\",
  "[",
  "]",
  "{",
  "}",
  ":",
  "<",
  ">",
  "&",
  "/",
  "-",
  ".",
  "e999",
  "9".repeat(40),
  "null",
  "\\ud800",
];
const EXTREMES = [[0], [255], [128], [0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], [0, 0, 0, 64], [1, 0, 0, 0]];

const edit = fc.record({
  how: fc.constantFrom("overwrite", "overwrite", "overwrite", "flip", "flip", "insert", "delete", "repeat", "cut"),
  at: fc.noBias(fc.nat(2 ** 20)),
  bytes: fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 8 }),
    fc.constantFrom(...[...TOKENS, ...EXTREMES].map((token) => Uint8Array.from(Buffer.from(token)))),
  ),
});
const edits = fc.array(edit, { minLength: 1, maxLength: 3 });

function damaged(original: Buffer, changes): Buffer {
  return changes.reduce((file: Buffer, { how, at, bytes }) => {
    const start = at % (file.length || 1);
    const [head, rest] = [file.subarray(0, start), file.subarray(start)];
    const tails = {
      overwrite: [bytes, rest.subarray(bytes.length)],
      flip: [Uint8Array.of(rest[0] ^ (1 << (bytes[0] % 8))), rest.subarray(1)],
      insert: [bytes, rest],
      delete: [rest.subarray(bytes.length)],
      repeat: [rest.subarray(0, 8 * bytes.length), rest],
      cut: [],
    };
    return Buffer.concat([head, ...tails[how]]);
  }, original);
}

/** Reads all of a file. If that works, `check` judges the records. If not, the error must be one that names a cause. */
async function outcomeOf(read: Promise<pt.DataFrame>, check?: (records) => void): Promise<string> {
  let records: unknown[];
  try {
    records = await (await read).toRecords();
  } catch (error) {
    if (error instanceof pt.PintailError && !["ENGINE_ERROR", "OUT_OF_MEMORY", "SESSION_CLOSED"].includes(error.code))
      return error.code;
    throw error;
  }
  check?.(records);
  return "read";
}

const each = (make: (row: number) => unknown) => Array.from({ length: ROWS }, (_, row) => (row % 5 === 4 ? null : make(row)));

function sample() {
  const data = {
    id: Array.from({ length: ROWS }, (_, row) => `row${row}x`),
    count: each((row) => row * 1000),
    share: each((row) => row / 8),
    word: each((row) => "é, or a longer text".slice(0, 2 * row + 1)),
    flag: each((row) => row % 2 === 0),
    at: each((row) => new Date(Date.UTC(2024, row, 5, row))),
    span: each((row) => row * 1000),
    price: each((row) => `${row}.25`),
    size: each((row) => "SML"[row % 3]),
    items: each((row) => [row, null]),
    point: each((row) => ({ x: row, tags: ["a"] })),
    mixed: each((row) => [row, "a", [row]][row % 3]),
  };
  return new pt.DataFrame(data, { dtypes: { span: "timedelta64", price: "decimal(9,2)", size: "category" } });
}

function parsedRecords(text: string, lines: boolean): unknown[] | null {
  try {
    const records = lines
      ? text
          .split("\n")
          .filter((line) => line.trim())
          .map((line) => JSON.parse(line))
      : JSON.parse(text);
    return records.length > 1 && records.every((record) => record?.id !== undefined) ? records : null;
  } catch {
    return null;
  }
}

export function damages(runs: number, { at, file }: ReturnType<typeof files>) {
  const valid = {};
  const parts = new Map<string, Buffer>();
  let sheet: unknown[];

  beforeAll(async () => {
    vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    const frame = sample();
    const written = async (name: string, write) => {
      await write(at(name));
      return readFileSync(at(name));
    };
    const table = await frame.toArrow();
    const batches = new arrow.Table(table.schema, [table.batches[0].slice(0, 8), table.batches[0].slice(8)]);
    Object.assign(valid, {
      csv: [Buffer.from(await frame.select(["id", "count", "share", "flag", "at"]).toCsv()), Buffer.from(await frame.toCsv())],
      json: await Promise.all(
        [{}, { lines: true }, { orient: "split" }, { orient: "columns" }, { orient: "table" }].map(async (options) =>
          Buffer.from(await frame.toJson(options)),
        ),
      ),
      arrow: [
        await written("a", (path) => frame.toIpc(path)),
        await written("b", (path) => frame.toIpc(path, { format: "stream", compression: "lz4" })),
        Buffer.from(arrow.tableToIPC(batches, "stream")),
        readFileSync("fixtures/interchange/format-1/sample.arrow"),
      ],
      xlsx: await written("c.xlsx", (path) => frame.toExcel(path)),
    });
    sheet = await (await pt.readExcel(at("c.xlsx"))).toRecords();
    const archive = await openArchive("fixtures/files/cells.xlsx");
    for (const name of archive.sizes.keys()) parts.set(name, await buffer(archive.read(name)));
    archive.close();
  });
  afterAll(() => vi.restoreAllMocks());

  property("damaged CSV", runs, fc.tuple(fc.nat(1), edits), ([which, changes]) => {
    const [before, after] = [valid.csv[which], damaged(valid.csv[which], changes)];
    return outcomeOf(pt.readCsv(file(after, "damaged.csv")), (records) => {
      // With the header whole and no quote to join lines, each line that is still whole is a row.
      const [header, ...lines] = String(after).split("\n");
      if (after.includes('"') || !String(before).startsWith(`${header}\n`)) return;
      const whole = lines.filter((line) => line && String(before).includes(`\n${line}\n`)).map((line) => line.split(",")[0]);
      expect(records.map(({ id }) => id)).toEqual(expect.arrayContaining(whole));
    });
  });

  property("damaged JSON", runs, fc.tuple(fc.nat(4), edits), ([which, changes]) => {
    const after = damaged(valid.json[which], changes);
    return outcomeOf(pt.readJson(file(after, "damaged.json")), (records) => {
      const parsed = which < 2 ? parsedRecords(String(after), which === 1) : null;
      if (parsed) expect(records.length).toBe(parsed.length);
    });
  });

  property("damaged Arrow", runs, fc.tuple(fc.nat(3), edits), async ([which, changes]) => {
    const read = (bytes: Buffer) => pt.readIpc(file(bytes, "damaged.arrow"));
    // Arrow has no checksum, so only a file that was just cut short has a right result: its first batches.
    const whole = changes.every(({ how }) => how === "cut") ? await (await read(valid.arrow[which])).toRecords() : null;
    return outcomeOf(
      read(damaged(valid.arrow[which], changes)),
      (records) => whole && expect(records).toEqual(whole.slice(0, records.length)),
    );
  });

  property("damaged Excel archive", runs, edits, (changes) =>
    outcomeOf(pt.readExcel(file(damaged(valid.xlsx, changes), "damaged.xlsx")), (records) => expect(records).toEqual(sheet)),
  );

  const partNames = [
    "xl/worksheets/sheet1.xml",
    "xl/worksheets/sheet1.xml",
    "xl/worksheets/sheet1.xml",
    "xl/workbook.xml",
    "xl/styles.xml",
    "xl/_rels/workbook.xml.rels",
  ];
  property("damaged XML in a workbook", runs, fc.tuple(fc.constantFrom(...partNames), edits), async ([part, changes]) => {
    const entries = [...parts].map(([name, xml]) => [name, [name === part ? damaged(xml, changes) : xml]]);
    await writeArchive(at("xml.xlsx"), new Map(entries));
    return outcomeOf(pt.readExcel(at("xml.xlsx")));
  });
}
