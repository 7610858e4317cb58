import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { parseAddress } from "../../src/engine/spark/address.js";
import { decodeBatches } from "../../src/engine/spark/arrow.js";
import { inReadingOrder, tablePath } from "../../src/engine/spark/storage/paths.js";
import { arrowPieces } from "../../src/engine/spark/upload.js";
import { INT64, STR } from "../../src/plan/dtype.js";
import { buildVector } from "../../src/plan/vector.js";
import { concatBatches } from "../../src/plan/vector-concat.js";
import { vectorToArray } from "../../src/plan/vector-values.js";
import { boundText } from "../../src/sql/spark/parameters.js";

describe("connection strings", () => {
  test.each([
    ["sc://cluster", { endpoint: "cluster:15002", tls: false, sessionId: null }],
    ["sc://[::1]:443/", { endpoint: "[::1]:443" }],
    ["sc://cluster/;use_ssl=TRUE;user_id=a%3Bb;", { tls: true, userId: "a;b" }],
    ["sc://cluster/;token=abc", { tls: true }],
    ["sc://localhost/;token=abc", { tls: false }],
    ["sc://127.0.0.1.example/;token=abc", { tls: true }],
  ])("%s", (text, expected) => expect(parseAddress(text)).toMatchObject(expected));

  test.each([
    "sc://",
    "sc:/cluster/;token=s3cr3t",
    "spark://cluster/;token=s3cr3t",
    "sc://cluster;token=s3cr3t",
    "sc://ann:s3cr3t@cluster",
    "sc://cluster/path;token=s3cr3t",
    "sc://cluster:99999",
    "sc://cluster/;s3cr3t",
    "sc://cluster/;token=s3cr3t%",
    "sc://cluster/;token=s3cr3t%0A",
    "sc://cluster/;token=s3cr3t;token=b",
    "sc://cluster/;token=s3cr3t;use_ssl=false",
    "sc://cluster/;use_ssl=yes",
    "sc://cluster/;session_id=s3cr3t",
    "sc://cluster/;grpc_max_message_size=10",
  ])("%s is refused, and not quoted", (text) => {
    expect(() => parseAddress(text)).toThrow(
      expect.objectContaining({ code: "INVALID_ARGUMENT", message: expect.not.stringContaining("s3cr3t") }),
    );
  });

  test("a near miss does not become a database file, and DuckDB's options are refused", async () => {
    await expect(pt.connect("SC:/127.0.0.1/;token=x")).rejects.toThrow("connection string");
    await expect(pt.connect("sc://", { threads: 2 })).rejects.toThrow("threads");
  });
});

test("an upload comes in bounded pieces, numbered in order", async () => {
  const texts = Array.from({ length: 3000 }, (_, i) => "é".repeat(i > 2900 ? 3000 : i % 7));
  const batches = [texts.slice(0, 5), texts.slice(5)].map((part) => ({
    length: part.length,
    vectors: [buildVector(STR, part.length, (row) => part[row])],
  }));
  const pieces = [];
  for await (const piece of arrowPieces([{ name: "text", dtype: STR }], batches, 32_768)) pieces.push(piece);
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThanOrEqual(32_768);
  const { vectors } = concatBatches(
    [STR, INT64],
    pieces.flatMap((piece) => decodeBatches(piece, [STR, INT64])),
  );
  expect(vectors.map((vector) => vectorToArray(vector))).toEqual([texts, texts.map((_, i) => i)]);
});

test("files are read as listed, then by name, and appended ones last", () => {
  const [early, late] = ["f", "0"].map((digit) => digit.repeat(36));
  const files = [
    ["s3a://bucket/z%20z/a/x.csv", 9],
    ["s3a://bucket/z%20z/a-b/x.csv", 1],
    [`s3a://bucket/out/part-00000-${early}-c000.csv`, 2],
    [`s3a://bucket/out/part-00001-${early}-c000.csv`, 1],
    [`s3a://bucket/out/part-00000-${late}-c000.csv`, 5],
  ];
  const order = inReadingOrder(new Map(files.toReversed()), ["s3a://bucket/z z/*", "s3a://bucket/out/"]);
  expect(order).toEqual(files.map(([uri]) => uri));
});

test("parameters go only where a placeholder is, and cannot end their quotes", () => {
  const text = "select '?\\'?', r'\\', `?`, 1 -? /* /* ? */ ? */ -- ?\n, ?";
  expect(boundText({ text, parameters: [-2, "'"] })).toBe(
    text.replace("-?", "- (-2) ").replace(/\?$/, " cast(x'27' as string) "),
  );
  expect(() => boundText({ text: "select '?'", parameters: [1] })).toThrow("inside quotes");
});

test("a table's name has parts", () => {
  expect(tablePath('shop.`a.b``c`."d"')).toEqual(["shop", "a.b`c", "d"]);
  expect(() => tablePath("shop..sales")).toThrow("table's name");
});

test("ORC and Delta say that they need Spark", async () => {
  for (const call of [pt.readOrc("x"), pt.readDelta("x"), pt.range(1).toOrc("x"), pt.range(1).col("id").toDelta("x")].map((one) =>
    one.catch((error) => error),
  ))
    expect(await call).toMatchObject({ code: "UNSUPPORTED", message: expect.stringContaining("needs a Spark session") });
});
