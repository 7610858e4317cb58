import { existsSync } from "node:fs";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { writeArchive } from "../../src/io/packing/zip.js";
import { failure, warningsOf } from "../support/failures.js";
import { files, plainDuckDB } from "../support/files.js";
import { collectUntil } from "../support/garbage.js";
import { seeded } from "../support/random.js";

const { at, file } = files();
const read = (content: string | Buffer, options?: pt.ReadCsvOptions) => pt.readCsv(file(content), options);
const lists = async (content: string | Buffer, options?: pt.ReadCsvOptions) => (await read(content, options)).toDict("list");

describe("dtypes come from every row", () => {
  test.each([
    ["2.6", "float64", 2.6],
    ["abc", "str", "abc"],
    ["007", "str", "007"],
    ["NA", "int64", null],
    ["18446744073709551615", "uint64", 18446744073709551615n],
  ])("30,000 ones, then %s", async (last, dtype, value) => {
    const frame = await read(`a,b\n${"1,x\n".repeat(30_000)}${last},y\n`);
    expect(frame.dtypes.a).toBe(dtype);
    expect((await frame.col("a").toList()).at(-1)).toBe(value);
  });

  test("a column that starts empty", async () => {
    expect((await read(`a,b,c\n${"1,,\n".repeat(500)}1,true,\n`)).dtypes).toEqual({ a: "int64", b: "bool", c: "float64" });
  });

  test("markers of missing values leave integers", async () => {
    const frame = await read("a,b\n1,x\nNA,x\nN/A,x\nnull,x\n,x\n");
    expect([frame.dtypes.a, await frame.col("a").toList()]).toEqual(["int64", [1, null, null, null, null]]);
  });

  test.each([
    ["yes", "no"],
    ["T", "F"],
    ["10.1.2", "10.1.3"],
    ["03/04/2024", "2024-01-01"],
    ["00501", "10001"],
    ["20000000000000000001", "20000000000000000002"],
    ["-1", "18446744073709551615"],
  ])("%s and %s stay text", async (first, second) => {
    expect(await lists(`a\n${first}\n${second}\n`)).toEqual({ a: [first, second] });
  });

  test("a value that does not fit its dtype is named with its line", async () => {
    await expect(read(`a\n${"1\n".repeat(3000)}300\n`, { dtype: "int8" })).rejects.toMatchObject(
      failure("INVALID_VALUE", /line 3002: "300" in column "a".*int8/),
    );
  });

  test("dtypes that pandas does not read from text", async () => {
    const frame = await read("m,d,t\n1.10,2024-01-31,-1 days +23:00:00\n", {
      dtype: { m: "decimal(6,2)", d: "date", t: "timedelta64" },
    });
    expect(await frame.toRecords({ decimal: "string" })).toEqual([{ m: "1.10", d: new Date("2024-01-31"), t: -3_600_000 }]);
  });
});

describe("dates", () => {
  test("both day orders fit", async () => {
    await expect(read("d\n03/04/2024\n", { parseDates: ["d"] })).rejects.toMatchObject(
      failure("INVALID_VALUE", /day or the month first.*dayfirst/),
    );
  });

  test("a late row decides the order", async () => {
    const { d } = await lists(`d\n${"03/04/2024\n".repeat(3000)}13/04/2024\n`, { parseDates: ["d"] });
    expect(d[0]).toEqual(new Date("2024-04-03"));
  });

  test.each(["2024-02-30", "soon", "infinity", "2024-01-01T10:00:00Z"])("%s among dates is an error", async (value) => {
    await expect(read(`d\n2024-01-01\n${value}\n`, { parseDates: ["d"] })).rejects.toMatchObject(
      failure("INVALID_VALUE", /line 3/),
    );
  });
});

describe("a file as people save it", () => {
  const clean = "id,name,price\n1,Zoë €,1234.5\n2,Bob,2.25\n";
  const semicolons = clean.replaceAll(",", ";");
  const expected = { id: [1, 2], name: ["Zoë €", "Bob"], price: [1234.5, 2.25] };

  test.each(
    Object.entries({
      "a byte-order mark": `\ufeff${clean}`,
      "UTF-16": iconv.encode(clean, "utf-16le", { addBOM: true }),
      "UTF-16 with no mark": iconv.encode(clean, "utf-16be"),
      "Excel's Unicode text": iconv.encode(clean.replaceAll(",", "\t").replaceAll("\n", "\r\n"), "utf-16le", { addBOM: true }),
      CRLF: clean.replaceAll("\n", "\r\n"),
      CR: clean.replaceAll("\n", "\r"),
      "mixed line ends": clean.replace("\n", "\r\n"),
      "no last line end": clean.trimEnd(),
      "blank lines": `\n${clean.replaceAll("\n", "\n\n")} \n`,
      "cleared rows": `${clean},,\n,,\n`,
      "an empty last column": clean.replaceAll("\n", ",\n"),
      "a separator after each row": clean.replace(/(\d)\n/g, "$1,\n"),
      "a sep= line": `sep=;\n${semicolons}`,
      bars: clean.replaceAll(",", "|"),
      "decimal commas": semicolons.replaceAll(".", ","),
      "thousands points": semicolons.replaceAll(".", ",").replace("1234", "1.234"),
      "thousands spaces": semicolons.replaceAll(".", ",").replace("1234", "1\u00a0234"),
      "thousands commas": clean.replace("1234.5", '"1,234.5"'),
      "a title": `Sales\n${clean}`,
      "a padded title and a gap": `Sales,,\n,,\n${clean}`,
      "a title above semicolons": `Sales, 2024\n${semicolons}`,
      "export details": `Exported,2024-01-01\nBy,Ann\n\n${clean}`,
      "a code fence": `\`\`\`csv\n${clean}\`\`\`\n`,
      "spaces after separators": clean.replaceAll(",", ", ").replace(" Bob", '"Bob"'),
      "spaces after names": clean.replace("id,name,price", "id ,name ,price "),
      "quotes round every field": clean.replace(/[^,\n]+/g, '"$&"'),
      gzip: gzipSync(clean),
      "gzip of UTF-16": gzipSync(iconv.encode(clean, "utf-16")),
    }),
  )("%s", async (_, content) => expect(await lists(content)).toEqual(expected));

  test("a zip of one file", async () => {
    await writeArchive(at("one.zip"), new Map([["sales.csv", [clean]]]));
    expect(await (await pt.readCsv(at("one.zip"))).toDict("list")).toEqual(expected);
  });

  test("a code page must be named, even when it shows only late", async () => {
    const bytes = iconv.encode(clean.replace("1,Z", `${"0,a,0\n".repeat(30_000)}1,Z`), "windows-1252");
    await expect(read(bytes)).rejects.toMatchObject(failure("BAD_FILE", /line 30002.*encoding/));
    expect((await lists(bytes, { encoding: "cp1252" })).name.at(-2)).toBe("Zoë €");
    expect(await lists(iconv.encode("名\n表\n", "shift_jis"), { encoding: "shift_jis" })).toEqual({ 名: ["表"] });
  });

  test.each([
    ["note\nfine\nx;y\n", { note: ["fine", "x;y"] }],
    ["tags\na|b|c\nd|e\nf|g|h\n", { tags: ["a|b|c", "d|e", "f|g|h"] }],
    ["tags\na;b\nc;d\n", { tags: ["a;b", "c;d"] }],
    ["a|b\nx\ny\n", { "a|b": ["x", "y"] }],
    ["a,b\n1,x;y;z\n", { a: [1], b: ["x;y;z"] }],
    ["a,a\n1,2\n", { a: [1], "a.1": [2] }],
    ["a,b\n", { a: [], b: [] }],
    ["a;b\n1.234;2\n", { a: [1.234], b: [2] }],
    ["a;b\n1,234;2,5\n", { a: [1.234], b: [2.5] }],
  ])("%j is not misread", async (content, columns) => expect(await lists(content)).toEqual(columns));

  test.each([
    ["a;b\n1,234;x\n", /decimal.*thousands/],
    ["a;b\n1.234;2,5\n", /thousands/],
    ["People\nname,city,job\nAnn,Oslo,cook\n", /line 1.*skiprows: 1/],
    ["name\nSmith, John\nDoe, Jane\n", /line 2/],
    ["a,b\n1,2,3\n4,5,6\n", /line 2/],
    ["PAR1\x15\x04", /readParquet/],
  ])("%j is ambiguous or no table", (content, message) =>
    expect(read(content)).rejects.toMatchObject(failure("BAD_FILE", message)),
  );

  test("totals and numbers with commas are pointed out", async () => {
    expect(await warningsOf(() => read(`${clean}Total,,1236.75\n`))).toEqual([expect.stringContaining("skipfooter")]);
    expect(await warningsOf(() => read(`${clean}Total,,1236.75\n`, { skipfooter: 0 }))).toEqual([]);
    expect(await warningsOf(() => read('a,b\n"1,234",x\n'))).toEqual([expect.stringContaining("thousands")]);
  });

  test("gzip that is cut short", async () => {
    const whole = gzipSync(`a\n${Array.from({ length: 50_000 }, (_, i) => i).join("\n")}`);
    await expect(read(whole.subarray(0, whole.length - 500))).rejects.toMatchObject(failure("BAD_FILE", /cut short/));
  });

  test("random fields come back, however the file is irregular", async () => {
    const random = seeded(7);
    const cell = () =>
      `x${Array.from({ length: random.int(5) }, () => random.pick([",", '"', "\n", "\r\n", " ", "é", "😀", "#", "\\"])).join("")}`;
    const rows = Array.from({ length: 9000 }, () => [cell(), cell()]);
    const lines = rows.map((row) =>
      row.map((field) => (/[,"\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field)).join(),
    );
    for (const end of [() => "\n", () => "\r\n", () => random.pick(["\n", "\r\n", "\r"])]) {
      const frame = await read(["a,b", ...lines].map((line) => line + end()).join(""));
      expect(JSON.stringify((await frame.toDict("split")).data)).toBe(JSON.stringify(rows));
    }
  });
});

describe("bad rows", () => {
  const content = `a,b\n"two\nlines",1\n${"x,1\n".repeat(40_000)}y,2,3\nz,4\n`;

  test("are an error with file and line", async () => {
    await expect(pt.readCsv(file(content, "bad.csv"))).rejects.toMatchObject(
      failure("BAD_FILE", /bad\.csv", line 40004: expected 2 fields.*onBadLines/),
    );
  });

  test("are left out only on request", async () => {
    const warnings = await warningsOf(async () => expect(await (await read(content, { onBadLines: "warn" })).len()).toBe(40_002));
    expect(warnings).toEqual([expect.stringContaining("line 40004")]);
  });
});

describe("paths", () => {
  test("a name that looks like a pattern, has a quote or names a column", async () => {
    file("a\n1\n", "r1.csv");
    for (const name of ["r[1].csv", "it's.csv", "a=9/plain.csv", "not.gz"])
      expect(await (await pt.readCsv(file("a\n2\n", name))).toRecords()).toEqual([{ a: 2 }]);
  });

  test("several files are matched by name, and typed together", async () => {
    const paths = [file("a,b\n1,x\n", "many/1.csv"), file("b;a;c\ny;2.5;true\n", "many/2.csv")];
    for (const input of [paths, at("many"), at("many/*.csv")])
      expect(await (await pt.readCsv(input)).toDict("list")).toEqual({ a: [1, 2.5], b: ["x", "y"], c: [null, true] });
    expect(await (await pt.readCsv(paths, { nrows: 1 })).len()).toBe(1);
  });

  test("a file that changes is checked again", async () => {
    const frame = await pt.readCsv(file("a\n1\n", "changing.csv"));
    file("a\n1\n2\n", "changing.csv");
    expect(await frame.col("a").toList()).toEqual([1, 2]);
    file("a\n2.6\n", "changing.csv");
    await expect(frame.toRecords()).rejects.toMatchObject(failure("BAD_FILE", /has changed/));
  });

  test("a copy is removed when no frame uses it", async () => {
    const copy = /read_csv\('([^']+)'/.exec((await read(iconv.encode("a\n1\n", "utf-16"))).toSQL())[1];
    expect(existsSync(copy)).toBe(true);
    expect(await collectUntil(() => !existsSync(copy))).toBe(true);
  });
});

describe("the SQL", () => {
  test("runs in plain DuckDB, with native types and no row numbering", async () => {
    const frame = await read("Title\nk;v\na;1\nb;NA\na;2\n");
    const sql = frame
      .groupby("k")
      .agg({ total: { column: "v", aggfunc: "max" } })
      .resetIndex()
      .toSQL();
    expect(sql).toContain("'v': 'bigint'");
    expect(sql).not.toMatch(/row_number|\.pintail-/);
    expect(await plainDuckDB(sql)).toEqual([
      { k: "a", total: 2n },
      { k: "b", total: null },
    ]);
  });
});

describe("options and limits", () => {
  test("callbacks, patterns and column order", async () => {
    const options = { usecols: (label) => label !== "b", skiprows: (row) => row === 1, sep: /\s*~\s*/ };
    expect(await lists("a ~ b~c\n1~2~3\n4~5~6\n", options)).toEqual({ a: [4], c: [6] });
    expect((await read("a,b,c\n1,2,3\n", { columns: ["c", "a"], indexCol: "b" })).columns).toEqual(["c", "a"]);
    expect(await lists('a\n"x\n', { quotechar: null })).toEqual({ a: ['"x'] });
  });

  test.each([
    [{ index_col: 0 }, "UNKNOWN_OPTION", /indexCol/],
    [{ dtype: { bb: "str" } }, "UNKNOWN_COLUMN", /"b"/],
    [{ encoding: "klingon" }, "INVALID_ARGUMENT", /encoding/],
    [{ sep: "" }, "INVALID_ARGUMENT", /sep/],
    [{ names: ["x"] }, "INVALID_ARGUMENT", /2 columns/],
    [{ parseDates: ["a"], dateFormat: "%Q" }, "INVALID_ARGUMENT", /dateFormat/],
    [{ signal: AbortSignal.abort() }, "ABORTED", /aborted/],
  ])("%j is refused", (options, code, message) =>
    expect(read("a,b\n1,2\n", options as object)).rejects.toMatchObject(failure(code, message)),
  );

  test("a session reads into itself", async () => {
    const session = await pt.connect();
    const frame = await session.readCsv(file("a\n1\n"));
    await session.close();
    await expect(frame.len()).rejects.toMatchObject({ code: "SESSION_CLOSED" });
  });

  test("long rows", async () => {
    const { b } = await lists(`a,b\n1,"${"x".repeat(5_000_000)}"\n`);
    expect((b[0] as string).length).toBe(5_000_000);
    await expect(read(gzipSync(Buffer.alloc(70 << 20, "x"), { level: 1 }))).rejects.toMatchObject(
      failure("LIMIT_EXCEEDED", /64 MiB/),
    );
  });

  test("thousands of columns", async () => {
    const row = (cell: (i: number) => unknown) => `${Array.from({ length: 3000 }, (_, i) => cell(i)).join()}\n`;
    const last = ["2.5", "x", "?", "NA", "20000000000000000001"];
    const frame = await read(row((i) => `c${i}`) + row((i) => i) + row((i) => last[i] ?? i), { naValues: { c2: "?" } });
    expect(Object.values(frame.dtypes).slice(0, 6)).toEqual(["float64", "str", "int64", "int64", "str", "int64"]);
    expect(await frame.select(["c2", "c3", "c2999"]).toDict("list")).toEqual({
      c2: [2, null],
      c3: [3, null],
      c2999: [2999, 2999],
    });
  });

  test("too many columns", () => expect(read("a,".repeat(20_001))).rejects.toMatchObject(failure("LIMIT_EXCEEDED", /20000/)));
});
