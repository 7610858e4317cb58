import * as arrow from "apache-arrow";
import { Schema as SchemaEncoder } from "apache-arrow/fb/schema";
import * as pt from "pintail";
import { describe, expect, test, vi } from "vitest";
import { failure } from "../support/failures.js";
import { files, plainDuckDB } from "../support/files.js";

const { at, file } = files();
const unusual = (name: string) => `fixtures/interchange/unusual/${name}`;
const read = (name: string, options?: object) => (name.endsWith(".arrow") ? pt.readIpc : pt.readParquet)(unusual(name), options);

describe.each([
  ["parquet", pt.readParquet],
  ["arrow", pt.readIpc],
])("%s", (extension, reader) => {
  test("a file with no value in a field leaves its dtype to the others", async () => {
    const frame = await reader(["untyped", "typed"].map((name) => unusual(`${name}.${extension}`)));
    expect(frame.dtypes.x).toBe("struct<tags: list<str>, note: str>");
    expect(await frame.col("x").toList()).toEqual([
      { tags: [], note: null },
      { tags: ["a"], note: "b" },
    ]);
    expect((await read(`untyped.${extension}`)).dtypes.x).toBe("struct<tags: list<float64>, note: float64>");
  });

  test("fields keep names that are empty or differ by case", async () => {
    const column = (await read(`names.${extension}`)).col("x");
    const values = [[{ id: 1, ID: 2, ID_1: { "": 3 } }], null];
    expect(await pt.concat([column, new pt.Series(values)]).toList()).toEqual([...values, ...values]);
  });
});

test("durations inside lists and structs keep their unit", async () => {
  expect(await (await read("durations.parquet")).col("x").toList()).toEqual([{ n: 2, s: [2000], ns: 2000 }]);
});

test("a decimal of 76 digits is a float", async () => {
  expect(await (await read("decimal76.parquet")).col("x").toList()).toEqual([-1.5]);
});

test("geometry is its well-known text", async () => {
  await plainDuckDB(`copy (select 'POINT (1 2)'::geometry as place) to '${at("places.parquet")}'`);
  expect(await (await pt.readParquet(at("places.parquet"))).toRecords()).toEqual([{ place: "POINT (1 2)" }]);
});

describe("a valid file that cannot be read is refused by its cause", () => {
  test.each([
    ["lzo.parquet", /"x".*LZO/],
    ["lz4.parquet", /"x".*LZ4/],
    ["split.parquet", /"x".*BYTE_STREAM_SPLIT/],
    ["decimal40.parquet", /"x".*decimal of 40 digits/],
  ])("%s, unless the column is left out", async (name, message) => {
    await expect(read(name)).rejects.toMatchObject(failure("BAD_FILE", message));
    expect(await (await read(name, { columns: ["n"] })).toRecords()).toEqual([{ n: 0 }]);
  });

  test.each([
    ["run-end.arrow", "BAD_FILE", /"run-end encoded" in column "x"/],
    ["list-view.arrow", "BAD_FILE", /"list view" in column "x"/],
    ["deep.parquet", "LIMIT_EXCEEDED", /"x".*16 levels/],
  ])("%s", (name, code, message) => expect(read(name)).rejects.toMatchObject(failure(code, message)));

  test.each(["file", "stream"] as const)("a big-endian Arrow %s", async (format) => {
    const add = SchemaEncoder.addEndianness;
    const spy = vi.spyOn(SchemaEncoder, "addEndianness").mockImplementation((builder) => add(builder, 1));
    const bytes = arrow.tableToIPC(arrow.tableFromArrays({ n: Int32Array.of(1) }), format);
    spy.mockRestore();
    await expect(pt.readIpc(file(Buffer.from(bytes)))).rejects.toMatchObject(failure("BAD_FILE", /big-endian/));
  });

  test("two Arrow streams in one file", async () => {
    const bytes = arrow.tableToIPC(arrow.tableFromArrays({ n: Int32Array.of(1) }), "stream");
    await expect(pt.readIpc(file(Buffer.concat([bytes, bytes])))).rejects.toMatchObject(failure("BAD_FILE", /after the end/));
  });
});

test.each([
  [
    ["1.1", "1.10"],
    ["1.1", "1.10"],
  ],
  [
    ["1.10", "1.2"],
    ["1.10", "1.2"],
  ],
  [
    ["1", "1.0"],
    ["1", "1.0"],
  ],
  [
    ["-0", "0"],
    ["-0", "0"],
  ],
  [
    ["True", "true"],
    ["True", "true"],
  ],
  [
    ["0.5", "9007199254740993"],
    ["0.5", "9007199254740993"],
  ],
  [
    ["1.5", "1e-05", "2.0", "3"],
    [1.5, 0.00001, 2, 3],
  ],
  [
    ["1721088047408560273", "1721088047408560274"],
    [1721088047408560273n, 1721088047408560274n],
  ],
])("the partition values %j stay apart", async (folders, values) => {
  const root = at(`by ${folders}`);
  for (const folder of folders) {
    file("n\n1\n", `by ${folders}/v=${folder}/part.csv`);
  }
  expect(await (await pt.readCsv(root)).col("v").toList()).toEqual(values);
});
