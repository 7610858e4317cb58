import { appendFileSync, existsSync, renameSync, rmSync } from "node:fs";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { failure, warningsOf } from "../support/failures.js";
import { files } from "../support/files.js";

const { at, file } = files();
const changed = failure("BAD_FILE", /has changed/);

describe("a file that grows", () => {
  test.each([
    ["by a gap", "a,b\n1,x\n", ",\n2,\n", {}, [1, null, 2]],
    ["by a marker", "a,b\n1,x\n", "NA,y\n", {}, [1, null]],
    ["by a short row", "a,b\n1,x\n", "2\n", {}, [1, 2]],
    ["below a short row", "a,b\n1\n", "2,3.5\n", {}, [1, 2]],
    ["in a code page", "a,b\n1,\xe9\n", "2,\xe8\n", { encoding: "windows-1252" }, [1, 2]],
    ["above its footer", "a,b\n1,x\n2,y\n", "end\n", { skipfooter: 1 }, [1, 2]],
  ])("%s gives all of its rows", async (_, start, more, options, a) => {
    const path = file(Buffer.from(start, "latin1"));
    const frame = await pt.readCsv(path, options);
    appendFileSync(path, Buffer.from(more, "latin1"));
    expect(await frame.col("a").toList()).toEqual(a);
    expect(await frame.col("a").count()).toBe(a.filter((value) => value !== null).length);
  });

  test("is refused if its copy no longer fits", async () => {
    const path = file("a,b\n1\n");
    const frame = await pt.readCsv(path);
    appendFileSync(path, "2.6\n");
    await expect(frame.len()).rejects.toMatchObject(changed);
  });

  test("JSON that was copied", async () => {
    const frame = await pt.readJson(file('{"a":{"0":1}}', "columns.json"));
    file('{"a":{"0":1,"1":2}}', "columns.json");
    expect(await frame.col("a").toList()).toEqual([1, 2]);
  });
});

describe("a frame that reads a copy", () => {
  test("outlives its file", async () => {
    const [copied, plain] = [file("a,b\n1\n"), file("a\n1\n")];
    const frames = [await pt.readCsv(copied), await pt.readCsv(plain)];
    for (const path of [copied, plain]) rmSync(path);
    expect(await frames[0].len()).toBe(1);
    await expect(frames[1].len()).rejects.toMatchObject({ code: "FILE_NOT_FOUND" });
  });

  test("can be written back to a workbook that has lost its sheet", async () => {
    const path = at("book.xlsx");
    await new pt.DataFrame({ a: [1] }).toExcel(path, { sheetName: "A" });
    await new pt.DataFrame({ b: [2] }).toExcel(path, { sheetName: "B", mode: "append" });
    const { A, B } = await pt.readExcel(path, { sheetName: null });
    await pt.concat([A, A]).toExcel(path, { sheetName: "A" });
    const warnings = await warningsOf(() => B.toExcel(path, { sheetName: "B", mode: "append" }));
    expect(warnings).toEqual([expect.stringContaining("keeps the rows")]);
    expect([await A.col("a").toList(), await B.col("b").toList()]).toEqual([[1, 1], [2]]);
  });
});

describe.each([
  ["toCsv", pt.readCsv],
  ["toJson", pt.readJson],
  ["toParquet", pt.readParquet],
] as const)("a folder from %s", (write, read) => {
  const years = (n: number[]) => new pt.DataFrame({ year: n.map((_, i) => 2023 + i), n });

  test("that is replaced is never read in part", async () => {
    const path = at(`replaced-${write}`);
    await years([1, 2])[write](path, { partitionCols: "year" });
    const frame = await read(path);
    await years([3, 4])[write](path, { partitionCols: "year" });
    expect(await frame.col("n").toList()).toEqual([3, 4]);
    for (const n of [[10, 20, 30], [10]]) {
      await years(n)[write](path, { partitionCols: "year" });
      await expect(frame.len()).rejects.toMatchObject(changed);
    }
  });

  test("that only gains files keeps its rows", async () => {
    const path = at(`appended-${write}`);
    await years([1, 2])[write](path, { partitionCols: "year" });
    const frame = await read(path);
    await frame[write](path, { partitionCols: "year", mode: "append" });
    expect(await frame.col("n").toList()).toEqual([1, 2]);
  });

  test("that is replaced during a query fails it", async () => {
    const [path, next] = [at(`racing-${write}`), at(`next-${write}`)];
    await years([1, 2])[write](path, { partitionCols: "year" });
    await years([3, 4])[write](next, { partitionCols: "year" });
    const frame = await read(path);
    const drain = async () => {
      for await (const _ of frame.batches({ size: 1 })) {
        if (!existsSync(next)) continue;
        rmSync(path, { recursive: true });
        renameSync(next, path);
      }
    };
    await expect(drain()).rejects.toMatchObject(failure("BAD_FILE", /changed while/));
  });
});

test("a glob whose file grows takes in the new files too", async () => {
  const first = file("n\n1\n", "logs/1.csv");
  const frame = await pt.readCsv(at("logs/*.csv"));
  appendFileSync(first, "2\n");
  file("n\n3\n", "logs/2.csv");
  expect(await frame.col("n").toList()).toEqual([1, 2, 3]);
});
