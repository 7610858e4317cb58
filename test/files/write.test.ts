import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, lstatSync, readdirSync, readFileSync, renameSync, statSync, symlinkSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { build } from "esbuild";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { esbuildTemplates } from "../../scripts/sql-templates.mjs";
import { esbuildWorkerProgram } from "../../scripts/worker-program.mjs";
import { failure } from "../support/failures.js";
import { files } from "../support/files.js";
import { seeded } from "../support/random.js";

const { at, file } = files();
const content = (name: string) => readFileSync(at(name), "utf8");
const small = new pt.DataFrame({ k: ["a", "b"], v: [1, 2] });
const FORMATS = [
  ["csv", "toCsv", pt.readCsv],
  ["csv.gz", "toCsv", pt.readCsv],
  ["json", "toJson", pt.readJson],
  ["jsonl", "toJson", pt.readJson],
  ["xlsx", "toExcel", pt.readExcel],
] as const;

describe.each(FORMATS)("%s", (extension, write, read) => {
  test("random values and awkward names come back", async () => {
    const random = seeded(11);
    const maybe = <T>(value: () => T) =>
      Array.from({ length: 200 }, (_, row) => (row > 197 || random.int(5) === 0 ? null : value()));
    const text = () =>
      `${random.pick(["x", " x", "=", "é"])}${Array.from({ length: random.int(4) }, () => random.pick([...',;"\n\r\t\\#😀 '])).join("")}`;
    const columns = {
      x: maybe(() => random.int(1e9) - 5e8),
      X: maybe(() => (random.next() - 0.5) * 10 ** (random.int(40) - 20)),
      'a "b", c': maybe(text),
      "two\nlines": maybe(() => random.int(2) === 0),
    };
    await new pt.DataFrame(columns)[write](at(`random.${extension}`));
    expect(await (await read(at(`random.${extension}`))).toDict("list")).toEqual(columns);
  });

  test("a named index is written, and the source can be overwritten", async () => {
    const path = at(`self.${extension}`);
    await small.setIndex("k")[write](path);
    const frame = await read(path, { indexCol: "k" });
    await frame.assign({ w: frame.col("v").mul(2) })[write](path);
    expect(await (await read(path)).toDict("list")).toEqual({ k: ["a", "b"], v: [1, 2], w: [2, 4] });
  });

  test("a write that fails half-way leaves the old file and nothing else", async () => {
    const path = file("old", `failing-${extension}/out.${extension}`);
    await expect(pt.range(40_000).astype({ id: "int16" })[write](path)).rejects.toMatchObject({ code: "OUT_OF_RANGE" });
    expect([readFileSync(path, "utf8"), readdirSync(at(`failing-${extension}`))]).toEqual(["old", [`out.${extension}`]]);
  });

  test("partitions come back as columns", async () => {
    const columns = { v: [1, 2, 3, 4], year: [2023, 2023, 2024, 2024], place: ["../a=b", "../a=b", null, "é %41"] };
    await new pt.DataFrame(columns)[write](at(`parts-${extension}`), { partitionCols: ["year", "place"] });
    expect(readdirSync(at(`parts-${extension}`))).toEqual(["year=2023", "year=2024"]);
    expect(await (await read(at(`parts-${extension}`))).toDict("list")).toEqual(columns);
  });
});

test("row order holds over many row groups, in one file and in several", async () => {
  const frame = pt.range(300_000).assign({ odd: (d) => d.col("id").mod(2) });
  const inOrder = async (path: string) => {
    const back = await (path.endsWith("l") ? pt.readJson : pt.readCsv)(path);
    return [await back.len(), await back.col("id").diff().min()];
  };
  await frame.toJson(at("long.jsonl"));
  expect(await inOrder(at("long.jsonl"))).toEqual([300_000, 1]);
  await frame.repartition(3).toCsv(at("three"));
  expect(readdirSync(at("three"))).toEqual(["part-00000.csv", "part-00001.csv", "part-00002.csv"]);
  expect(await inOrder(at("three"))).toEqual([300_000, 1]);
  await frame.toCsv(at("halves"), { partitionCols: "odd" });
  expect(await inOrder(at("halves/odd=1"))).toEqual([150_000, 2]);
});

test("no rows", async () => {
  await small.head(0).toCsv(at("none"), { partitionCols: "k" });
  expect((await pt.readCsv(at("none"))).columns).toEqual(["v", "k"]);
  expect([await small.head(0).toJson(), await small.head(0).toJson({ lines: true })]).toEqual(["[]", ""]);
});

describe("mode", () => {
  test("error and ignore leave the file", async () => {
    await expect(small.toCsv(file("old", "kept.csv"), { mode: "error" })).rejects.toMatchObject(failure("FILE_EXISTS", /mode/));
    await small.toCsv(at("kept.csv"), { mode: "ignore" });
    expect(content("kept.csv")).toBe("old");
  });

  test("appends take turns, and repeat no header", async () => {
    file("k,v\nz,0", "log.csv");
    await Promise.all([small, small.head(1)].map((frame) => frame.toCsv(at("log.csv"), { mode: "append" })));
    expect(["k,v\nz,0\na,1\nb,2\na,1\n", "k,v\nz,0\na,1\na,1\nb,2\n"]).toContain(content("log.csv"));
    await expect(small.select(["v", "k"]).toCsv(at("log.csv"), { mode: "a" })).rejects.toMatchObject(
      failure("BAD_FILE", /same order/),
    );
  });

  test("gzip, JSON Lines and folders grow", async () => {
    for (let i = 0; i < 2; i++) {
      await small.toJson(at("log.data"), { mode: "append", compression: "gzip" });
      await small.toCsv(at("growing"), { mode: "append", partitionCols: "k" });
    }
    expect(gunzipSync(readFileSync(at("log.data"))).toString()).toBe('{"k":"a","v":1}\n{"k":"b","v":2}\n'.repeat(2));
    expect(await (await pt.readCsv(at("growing"))).col("v").toList()).toEqual([1, 1, 2, 2]);
    await expect(small.toJson(file("[]"), { mode: "append" })).rejects.toMatchObject(failure("BAD_FILE", /JSON Lines/));
  });
});

describe("replacing", () => {
  test("a data set is replaced whole, but no other folder is", async () => {
    await small.toCsv(at("set"), { partitionCols: "k" });
    await (await pt.readCsv(at("set"))).head(1).toCsv(at("set"), { partitionCols: "k" });
    expect(readdirSync(at("set"))).toEqual(["k=a"]);
    file("mine", "set/notes.txt");
    await expect(small.toCsv(at("set"), { partitionCols: "k" })).rejects.toMatchObject(failure("FILE_EXISTS", /notes\.txt/));
  });

  test("a folder that a killed swap left aside is put back", async () => {
    await small.toCsv(at("swapped"), { partitionCols: "k" });
    renameSync(at("swapped"), at(".swapped.pintail-old"));
    await small.toCsv(at("swapped"), { partitionCols: "k", mode: "append" });
    expect(await (await pt.readCsv(at("swapped"))).len()).toBe(4);
  });

  test("permissions and links stay", async () => {
    chmodSync(file("old", "private.csv"), 0o600);
    symlinkSync("private.csv", at("link.csv"));
    await small.toCsv(at("link.csv"));
    expect([
      content("private.csv"),
      statSync(at("private.csv")).mode & 0o777,
      lstatSync(at("link.csv")).isSymbolicLink(),
    ]).toEqual(["k,v\na,1\nb,2\n", 0o600, true]);
  });

  test("a missing folder, and an abort", async () => {
    await expect(small.toCsv(at("nowhere/x.csv"))).rejects.toMatchObject(failure("FILE_NOT_FOUND", /nowhere/));
    await expect(pt.range(1e10).toCsv(file("old", "aborted.csv"), { signal: AbortSignal.timeout(30) })).rejects.toMatchObject({
      code: "ABORTED",
    });
    expect(content("aborted.csv")).toBe("old");
  });

  test.each(["SIGKILL", "exit"])("a process that ends by %s half-way leaves the old file", async (end) => {
    const path = file("old", `${end}/out.csv`);
    const program = `import { writeFileSync } from "node:fs";
      import { replaceAtomically } from "./src/io/write/atomic.ts";
      await replaceAtomically(process.argv[2], "overwrite", undefined, async (scratch) => {
        writeFileSync(scratch, "half");
        ${end === "exit" ? "process.exit()" : 'process.kill(process.pid, "SIGKILL")'};
      });`;
    // Inside the project, where the bundle finds its packages.
    const outfile = `.tmp/ends-by-${end}.mjs`;
    await build({
      stdin: { contents: program, resolveDir: "." },
      bundle: true,
      format: "esm",
      platform: "node",
      packages: "external",
      plugins: [esbuildTemplates, esbuildWorkerProgram],
      outfile,
    });
    await once(spawn(process.execPath, [outfile, path]), "exit");
    expect([readFileSync(path, "utf8"), readdirSync(at(end)).length]).toEqual(["old", end === "exit" ? 1 : 2]);
  });
});

describe("text options", () => {
  test("escapeFormulas touches text and names, not numbers", async () => {
    const frame = new pt.DataFrame({ "=a": ["=1+1", "@x", "a=b"], n: [-1, 2, 3] });
    expect(await frame.toCsv({ escapeFormulas: true })).toBe("'=a,n\n'=1+1,-1\n'@x,2\na=b,3\n");
    expect(await frame.head(1).toCsv()).toBe("=a,n\n=1+1,-1\n");
  });

  test("encodings", async () => {
    const frame = new pt.DataFrame({ a: ["€"] });
    for (const [encoding, hex] of Object.entries({
      "utf-8-sig": "efbbbf610ae282ac0a",
      cp1252: "610a800a",
      "utf-16": "fffe61000a00ac200a00",
    })) {
      await frame.toCsv(at("encoded.csv"), { encoding });
      expect(readFileSync(at("encoded.csv"), "hex")).toBe(hex);
    }
    await expect(frame.toCsv(at("encoded.csv"), { encoding: "latin1" })).rejects.toMatchObject(failure("INVALID_VALUE", /"€"/));
  });

  test.each(["split", "table", "columns", "index"] as const)("the orient %s keeps the index", async (orient) => {
    await small.setIndex("k").toJson(at("orient.json"), { orient });
    expect(await (await pt.readJson(at("orient.json"), { orient })).toDict("index")).toEqual({ a: { v: 1 }, b: { v: 2 } });
  });

  test("a .tsv path means tabs", async () => {
    await small.toCsv(at("small.tsv"));
    expect(content("small.tsv")).toBe("k\tv\na\t1\nb\t2\n");
  });

  test.each([
    [{ separator: ";" }, "UNKNOWN_OPTION"],
    [{ sep: "||" }, "INVALID_ARGUMENT"],
    [{ mode: "replace" }, "INVALID_ARGUMENT"],
    [{ compression: "bz2" }, "INVALID_ARGUMENT"],
    [{ dateFormat: "%Q" }, "INVALID_ARGUMENT"],
    [{ partitionCols: ["k", "v"] }, "INVALID_ARGUMENT"],
    [{ partitionCols: "z" }, "UNKNOWN_COLUMN"],
  ])("%j is refused", (options, code) =>
    expect(small.toCsv(at("refused.csv"), options as object)).rejects.toMatchObject({ code }),
  );
});

test("times in nanoseconds are written to CSV with all their digits", async () => {
  const written = ["2020-01-02 03:04:05.123456789", "2020-01-02 03:04:05.000000000"];
  const fine = await pt.readSql(`select cast(t as timestamp_ns) as t from (values ('${written.join("'), ('")}')) as data (t)`);
  await fine.toCsv(at("nanos.csv"), { index: false });
  expect(content("nanos.csv")).toBe(`t\n${written.join("\n")}\n`);
});
