import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { readDocument } from "../../src/io/json/document.js";
import { openText } from "../../src/io/text/text-file.js";
import { scratchFolder } from "../support/files.js";

// Documents that are long enough to be checked and taken apart in several pieces.

const folder = scratchFolder();
let files = 0;

function saved(text: string): string {
  const path = join(folder, `${++files}.json`);
  writeFileSync(path, text);
  return path;
}

const rows = Array.from({ length: 5000 }, (_, i) => i);
const word = (i: number) => `é, "${i}": ]}\\`;
const objectOf = (keys: number[], value) => `{${keys.map((i) => `"k${i}": ${JSON.stringify(value(i))}`).join(",\n")}}`;

test("columns whose keys differ in order and number are matched by key", async () => {
  const others = [...rows.filter((i) => i % 3).reverse(), 9000];
  const frame = await pt.readJson(saved(`{"s": ${objectOf(rows, word)}, "n": ${objectOf(others, (i) => i)}}`));
  expect(await frame.toDict("split")).toEqual({
    index: [...rows, 9000].map((i) => `k${i}`),
    columns: ["s", "n"],
    data: [...rows.map((i) => [word(i), i % 3 ? i : null]), [null, 9000]],
  });
});

test("a repeated key keeps its first place and its last value, however it is spelt", async () => {
  const frame = await pt.readJson(saved('{"a": {"x": 1}, "b": {"x": 2}, "\\u0061": {"x": 3},}'), { orient: "index" });
  expect(await frame.toDict("split")).toEqual({ index: ["a", "b"], columns: ["x"], data: [[3], [2]] });
});

test("a fault far into a document is reported with its line", async () => {
  const text = `{"n": ${objectOf(rows, (i) => i)}}`.replace('"k4500": ', '"k4500" ');
  await expect(pt.readJson(saved(text))).rejects.toThrow(/line 4501.*not valid JSON/s);
});

test.each(["[1,,2]", "[,1]", '{"a":1,2}', '{"a",1}', '[1,"a":2]', "[1,2}", '{"a":,"b":1}'])(
  "%s is refused when its first comma ends a piece",
  async (broken) => {
    const damaged = await openText(saved(`{"${"x".repeat(40_000)}": ${broken}}`), undefined, undefined);
    await expect(readDocument(damaged, () => undefined)).rejects.toThrow("not valid JSON");
  },
);

test("an abort ends the read of a document", async () => {
  const path = saved(`{"a": ${objectOf(rows, word)}}`);
  const controller = new AbortController();
  const reading = pt.readJson(path, { signal: controller.signal });
  setImmediate(() => controller.abort());
  await expect(reading).rejects.toMatchObject({ code: "ABORTED" });
});
