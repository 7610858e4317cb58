import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { failure, warningsOf } from "../support/failures.js";
import { files } from "../support/files.js";

// Where a table starts and ends in its file. Results under options that pandas has are those of pandas 3.

const { at, file } = files();
const read = (content: string, options?: pt.ReadCsvOptions) => pt.readCsv(file(content), options);
const lists = async (content: string, options?: pt.ReadCsvOptions) => (await read(content, options)).toDict("list");

async function sheet(rows: (string | null)[][], options?: pt.ReadExcelOptions) {
  await new pt.DataFrame(rows).toExcel(at("sheet.xlsx"), { header: false });
  return pt.readExcel(at("sheet.xlsx"), options);
}

describe("skipfooter", () => {
  test.each([
    ["\nSource: x\n", 2],
    ["Source: x\n\n", 2],
    ["  \nSource: x", 2],
    ["# end\n", 1],
    ["#x\n#y\n", 1],
    [",\n,\n", 2],
  ])("counts each line of %j", async (footer, skipfooter) => {
    expect((await lists(`a,b\n1,2\n3,4\n${footer}`, { skipfooter, comment: "#" })).a).toEqual([1, 3]);
  });

  test("counts a sheet's blank rows", async () => {
    expect(await (await sheet([["a"], ["1"], ["3"], [null], ["Source"]], { skipfooter: 2 })).col("a").toList()).toEqual([1, 3]);
  });
});

describe("two header rows", () => {
  const header = "Price,Close,Open\nTicker,A,A\n";

  test.each([[0], ["Date"]])("the next row names the index %j", async (indexCol) => {
    const frame = await read(`${header}Date,,\nx,1,2\n`, { header: [0, 1], indexCol });
    expect([frame.index.names, await frame.toDict("index")]).toEqual([["Date"], { x: { Close_A: 1, Open_A: 2 } }]);
  });

  test("that row is data if there is no index, or if it has a value", async () => {
    expect(await (await read(`${header}Date,,\nx,1,2\n`, { header: [0, 1] })).len()).toBe(2);
    expect(await (await read(`${header}w,,3\nx,1,2\n`, { header: [0, 1], indexCol: 0 })).len()).toBe(2);
  });

  test("in a sheet", async () => {
    const rows = [
      [null, "Close"],
      [null, "A"],
      ["Date", null],
      ["x", "1"],
    ];
    const frame = await sheet(rows, { header: [0, 1], indexCol: 0 });
    expect([frame.index.names, await frame.toDict("index")]).toEqual([["Date"], { x: { Close_A: 1 } }]);
  });
});

describe("titles", () => {
  test.each([
    ["item,\nApples,tbd\nPears,1\nPlums,3\n", /skiprows: 1/],
    ["item,\nApples,lots\nPears,1\nPlums,3\n", /skiprows: 1/],
    ["item,,\nApples,n/a,-\nPears,1,2\nPlums,3,4\n", /skiprows: 1/],
    ["item,,\nApples,some,7\nPears,1,2\nPlums,3,4\n", /skiprows: 1/],
    ["name,city,\n\nAnn,Oslo,cook\nBob,Rome,vet\n", /skiprows: 2/],
    ["Notes,,,\nspread,,over,cells\nname,city,job,age\nAnn,Oslo,cook,3\nBob,Rome,vet,4\n", /skiprows: 2/],
    ["id,n,x\nr0,0,0.5\nr2,2,0.5r3,3,0.5r4,4,0.5\nr5,5,0.5\nr6,6,0.5\n", /line 3: expected 3/],
  ])("no row of %j is dropped on a guess", (content, message) =>
    expect(read(content)).rejects.toMatchObject(failure("BAD_FILE", message)),
  );

  test.each([
    [
      '"Source","X",\n\n"Updated","2024-01-01",\n\n"Country","Code","1960","1961",\n"A","AA","1.5","",\n',
      ["Country", "Code", "1960", "1961"],
    ],
    ["Monthly sales,\nname,price\nAnn,1\n", ["name", "price"]],
    ["Sales\nname,price\nAnn,1\n", ["name", "price"]],
    [",a,b\n\nx,y,z\nu,v,w\n", ["Unnamed: 0", "a", "b"]],
  ])("the header of %j is found", async (content, columns) => expect((await read(content)).columns).toEqual(columns));
});

test("indexCol: false drops the fields that the first row has beyond the names", async () => {
  expect(await lists("a,b\n1,2,3\n4,5,6\n", { indexCol: false })).toEqual({ a: [1, 4], b: [2, 5] });
  expect(await lists("1,2,3\n", { indexCol: false, names: ["a", "b"] })).toEqual({ a: [1], b: [2] });
  await expect(read("a,b\n1,2\n4,5,6\n", { indexCol: false })).rejects.toMatchObject(failure("BAD_FILE", /line 3/));
});

test.each([
  ["a;b\n1,5;0,25\n2,6;1e+05\n", { a: [1.5, 2.6], b: [0.25, 100_000] }],
  ["a;b\n1,5;1e-04\n2,6;2\n", { a: [1.5, 2.6], b: [0.0001, 2] }],
  ["a;b\nx;-12,3\ny;1.200\n", { a: ["x", "y"], b: [-12.3, 1200] }],
  ["a;b\n1 234,5;1.200.000\n25 000;0,5\n", { a: [1234.5, 25_000], b: [1_200_000, 0.5] }],
  ["a;b;c\n0,5;555 123 456;192.168.100.200\n", { a: [0.5], b: ["555 123 456"], c: ["192.168.100.200"] }],
])("decimal commas in %j", async (content, columns) => expect(await lists(content)).toEqual(columns));

test("1.500 between semicolons is pointed out, unless another number shows the decimal mark", async () => {
  expect(await warningsOf(() => read("a;b\nx;12\ny;1.500\n"))).toEqual([expect.stringContaining("thousands")]);
  expect(await warningsOf(() => read("a;b\n0.5;12\n2;1.500\n"))).toEqual([]);
});

test("the columns of a header-only file go with numbers and with text", async () => {
  const none = await read("id,z\n");
  const [id, other] = [none.col("id"), new pt.DataFrame({ id: [1], z: ["a"] })];
  expect([none.dtypes, pt.concat([none, other]).dtypes]).toEqual([{ id: "object", z: "object" }, other.dtypes]);
  expect([await id.sum(), await id.mean()]).toEqual([0, null]);
  for (const on of ["id", "z"]) expect(await other.merge(none, { on, how: "left" }).len()).toBe(1);
  const derived = [
    id.gt(0),
    id.add(1),
    id.add("x"),
    id.str.lower(),
    id.cumsum(),
    id.diff(),
    id.abs(),
    id.rolling(2).mean(),
    pt.toDatetime(id),
  ];
  for (const series of [...derived, id.nlargest(1), none.groupby("id").col("z").sum()]) expect(await series.toList()).toEqual([]);
});
