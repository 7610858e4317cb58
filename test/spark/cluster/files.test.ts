import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { expectSameOnBoth, failure, fullTest, runSql, sparkSession } from "./sessions.js";

const spark = sparkSession();
const onSpark = (program) => spark.session.use(program);
const both = (program) => expectSameOnBoth(spark.session, program);
const parts = (folder) =>
  readdirSync(folder)
    .filter((name) => name.startsWith("part-"))
    .sort();
const textOf = (folder) => parts(folder).map((name) => readFileSync(`${folder}/${name}`, "utf8"));

function file(name, content) {
  mkdirSync(dirname(spark.path(name)), { recursive: true });
  writeFileSync(spark.path(name), content);
  return spark.path(name);
}

const typed = () =>
  new pt.DataFrame({
    id: [3, 1, 2],
    x: [1.5, null, 1e21],
    text: ['a,"b"\nc', " é\\ ", null],
    flag: [true, false, null],
    at: [new Date("2024-03-10T02:30:00.123Z"), null, new Date(0)],
  });

describe("CSV", () => {
  test("dtypes, missing values and quoted line ends are read as on DuckDB", () => {
    const path = file("kinds.csv", 'id,zip,x,flag,note,\n1,007,1.5,True,"a ""b""\nc",\n2,010,NA,false,\\,\n\n3,,inf,TRUE\n');
    return both(() => pt.readCsv(path));
  });

  fullTest.each([
    ["a;b\n1,5;x\n2,25;y\n", {}],
    ["a\tb\r\n1\t2\r\n", { indexCol: "a" }],
    ["1,2\n3,4\n", { header: null }],
    ["1,2\n3,4\n", { names: ["p", "P"], dtype: { p: "float64" } }],
    ["Report\n\na,b,c\n1,2,3\n4,5,6\ntotal,7,9,extra\n", { skipfooter: 1 }],
    ["junk\nmore\na,b\n1,2\n3,4\n5,6\n", { skiprows: 2, nrows: 2 }],
    ["a,a,b\n1,-999,x\n2,5,-\n", { naValues: [-999, "-"], usecols: ["a.1", "b"] }],
    ["a,b\nNA,\nx,y\n", { keepDefaultNa: false }],
    ["# note\na,b\n1,2\n# more\n3,4\n", { comment: "#" }],
    ["d,e\n2024-01-31 10:00,31/01/2024\n,01/02/2024\n", { parseDates: ["d", "e"] }],
    ['n,k\n"1,234",b\n5,a\n', { thousands: ",", dtype: { k: "category" } }],
    ["a,b\n1,2\n3,4,5\n6,7\n", { onBadLines: "skip" }],
    ["a,b\n", {}],
    [Buffer.from("\ufeffa,b\n1,2\n"), {}],
    [Buffer.from("é,b\nü,1\n", "latin1"), { encoding: "latin1" }],
  ])("%j with %j", (content, options) => {
    const path = file(`${crypto.randomUUID()}.csv`, content);
    return both(() => pt.readCsv(path, options));
  });

  fullTest("files come as listed or by name, whatever their sizes, with their folders' columns", async () => {
    const paths = Array.from({ length: 20 }, (_, i) =>
      file(`many/year=${2000 + (i % 2)}/f ${i}.csv.gz`, gzipSync(`n\n${`${i}\n`.repeat(1 + ((i * 7) % 5))}`)),
    );
    await both(() => pt.readCsv(spark.path("many")));
    await both(() => pt.readCsv([paths[4], paths[0], paths[2]]));
  });

  fullTest.each([
    ["a,b\n1,2\n3,4,5\n", {}, "BAD_FILE", '"3,4,5"'],
    ["a\n1\nx\n", { dtype: "int64" }, "INVALID_VALUE", '"x"'],
    [Buffer.from(`a\n${"1\n".repeat(2000)}é\n`, "latin1"), {}, "BAD_FILE", "UTF-8"],
    ["a b\n", { sep: /\s+/ }, "UNSUPPORTED", "not on Spark"],
    ["a\n1 # note\n", { comment: "#" }, "UNSUPPORTED", "not on Spark"],
  ])("refuses case %#", async (content, options, code, text) => {
    const error = await failure(spark.session.readCsv(file(`${crypto.randomUUID()}.csv`, content), options));
    expect(error).toMatchObject({ code, message: expect.stringContaining(text) });
  });

  fullTest("files with different headers are refused", async () => {
    const paths = [file("h1.csv", "a,b\n1,2\n"), file("h2.csv", "b,a\n1,2\n")];
    expect(await failure(spark.session.readCsv(paths))).toMatchObject({ code: "BAD_FILE" });
  });

  test("the text that is written is DuckDB's", async () => {
    await onSpark(() => typed().coalesce(1).toCsv(spark.path("out-csv")));
    expect(textOf(spark.path("out-csv"))).toEqual([await typed().toCsv()]);
  });

  fullTest("options of the writer, and text for no path", async () => {
    const options = { sep: ";", naRep: "NA", floatFormat: "%.2f", dateFormat: "%d/%m/%Y", decimal: ",", header: false };
    await onSpark(() => typed().setIndex("id").coalesce(1).toCsv(spark.path("styled"), options));
    expect(textOf(spark.path("styled"))).toEqual([await typed().setIndex("id").toCsv(options)]);
    await both(() => typed().setIndex("id").toCsv());
  });
});

describe("JSON", () => {
  const lines = '{"z":1,"a":{"k":"x"},"d":"2024-01-02"}\n{"z":2,"m":[1.5],"d":null}\n';

  test("lines keep the order of their keys", () => {
    const path = file("lines.jsonl", lines);
    return both(() => pt.readJson(path, { parseDates: ["d"], dtype: { z: "float64" } }));
  });

  fullTest("an array of records", () =>
    both(() => pt.readJson(resolve("node_modules/vega-datasets/data/cars.json"), { nrows: 300 })),
  );

  fullTest("bad lines fail or are skipped, and other layouts are refused", async () => {
    const path = file("bad.jsonl", '{"a":1}\n{"a":\n{"a":3}\n');
    expect(await failure(spark.session.readJson(path))).toMatchObject({ code: "BAD_FILE" });
    await both(() => pt.readJson(path, { onBadLines: "skip" }));
    const columns = file("columns.json", '{"a":{"0":1,"1":2}}');
    expect(await failure(spark.session.readJson(columns))).toMatchObject({ code: "UNSUPPORTED" });
  });

  fullTest("the lines that are written are DuckDB's", async () => {
    await onSpark(() => typed().coalesce(1).toJson(spark.path("out-json")));
    expect(textOf(spark.path("out-json"))).toEqual([await typed().toJson({ lines: true })]);
  });
});

describe.each([
  ["toParquet", test, pt.readParquet],
  ["toOrc", fullTest, pt.readOrc],
])("%s", (write, check, read) => {
  check("values, dtypes and a named index come back", async () => {
    const make = () =>
      typed().assign({ zoned: (d) => d.col("at").dt.tzLocalize("UTC"), gap: (d) => d.col("at").sub(new Date(0)) });
    const path = spark.path(`typed-${write}`);
    await onSpark(() => make().setIndex("id")[write](path, { compression: "zstd" }));
    const back = await onSpark(() => read(path, { indexCol: "id" }));
    expect(back.dtypes).toEqual(make().setIndex("id").dtypes);
    expect(await back.toRecords({ index: true })).toEqual(await make().toRecords());
  });

  check("repartition sets the files, and appended rows come last", () =>
    onSpark(async () => {
      const path = spark.path(`parts-${write}`);
      await pt.range(1000).sortValues("id", { ascending: false }).repartition(5)[write](path);
      expect(parts(path)).toHaveLength(5);
      await pt.range(-1, -11, -1).repartition(2)[write](path, { mode: "append" });
      const back = await read(path);
      expect(await back.col("id").toList()).toEqual(Array.from({ length: 1010 }, (_, i) => 999 - i));
      expect(await back.query("id % 400 == 0").index.toList()).toEqual([199, 599, 999]);
    }),
  );

  fullTest("partition columns keep the order within each folder", () =>
    onSpark(async () => {
      const path = spark.path(`keyed-${write}`);
      const rows = pt.range(6).assign({ k: (d) => d.col("id").mod(2), s: "a b/c" });
      await rows.sortValues("id", { ascending: false })[write](path, { partitionCols: ["k", "s"] });
      const back = await read(path);
      expect(back.dtypes).toEqual({ id: "int64", k: "int64", s: "str" });
      expect(await back.toRecords()).toEqual([4, 2, 0, 5, 3, 1].map((id) => ({ id, k: id % 2, s: "a b/c" })));
    }),
  );
});

describe("targets", () => {
  fullTest("modes, and what is never overwritten", () =>
    onSpark(async () => {
      const path = spark.path("modes");
      await pt.range(3).toParquet(path);
      expect(await failure(pt.range(1).toParquet(path, { mode: "error" }))).toMatchObject({ code: "FILE_EXISTS" });
      await pt.range(1).toParquet(path, { mode: "ignore" });
      const old = await pt.readParquet(path);
      expect((await failure(old.toParquet(path))).message).toContain("Write to another path");
      expect(await old.len()).toBe(3);
      await pt.range(0).toParquet(path);
      expect(await (await pt.readParquet(path)).toRecords()).toEqual([]);
      expect(await failure(old.toRecords())).toBeInstanceOf(pt.PintailError);

      const notes = file("home/notes.txt", "mine");
      expect(await failure(pt.range(1).toCsv(dirname(notes)))).toMatchObject({ code: "FILE_EXISTS" });
      expect(readFileSync(notes, "utf8")).toBe("mine");
    }),
  );

  test("a missing file and a wrong option", async () => {
    expect(await failure(spark.session.readOrc(spark.path("absent")))).toMatchObject({ code: "FILE_NOT_FOUND" });
    expect(await failure(spark.session.readOrc("x", { sep: "," }))).toMatchObject({ code: "UNKNOWN_OPTION" });
  });

  fullTest("a workbook goes through this process", async () => {
    const path = spark.path("book.xlsx");
    await onSpark(() => typed().toExcel(path));
    await both(() => pt.readExcel(path));
    await both(async () => (await pt.readExcel(path, { sheetName: null, indexCol: "id" })).Sheet1);
  });
});

describe("tables", () => {
  const name = `t_${process.pid}`;

  fullTest("a table keeps its rows in order", () =>
    onSpark(async () => {
      await typed().toTable(name);
      await typed().toTable(`default.${name}`, { mode: "append" });
      expect(await (await pt.readTable(name)).toRecords()).toEqual(await pt.concat([typed(), typed()]).toRecords());
      expect(await failure(typed().toTable(name, { mode: "error" }))).toMatchObject({ code: "FILE_EXISTS" });
      await runSql(spark.session, `drop table ${name}`);
      expect((await failure(pt.readTable(name))).message).toContain(name);
    }),
  );

  fullTest("a view with no order of its own keeps the one that it first gave", () =>
    onSpark(async () => {
      await runSql(
        spark.session,
        "create temporary view shuffled as select id % 50 as k, count(*) as n from range(1000) group by 1",
      );
      const view = await pt.readTable("shuffled");
      const keys = await view.col("k").toList();
      expect(await view.query("k == 7").index.toList()).toEqual([keys.indexOf(7)]);
    }),
  );
});

fullTest("the Spark SQL of a frame that DuckDB read runs by itself", async () => {
  await typed().toParquet(spark.path("own.parquet"));
  const frames = [
    await pt.readParquet([spark.path("own.parquet"), file("copy.parquet", readFileSync(spark.path("own.parquet")))]),
    await pt.readCsv(file("own.csv", "a b,A B\n2,x\nNA,y\n")),
    await pt.readJson(file("own.json", '[{"a":1},\n{"a":2}]')),
  ];
  for (const frame of frames) {
    const text = frame.toSQL({ dialect: "spark" });
    expect(await (await onSpark(() => pt.readSql(text))).toRecords().then((rows) => rows.map(Object.values))).toEqual(
      (await frame.toRecords()).map(Object.values),
    );
  }
});
