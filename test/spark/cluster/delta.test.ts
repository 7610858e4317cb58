import { mkdirSync, writeFileSync } from "node:fs";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { expectSameFrames, failure, fullTest, runSql, sparkSession } from "./sessions.js";

const spark = sparkSession();
const onSpark = (program) => () => spark.session.use(program);
const ids = async (path, options?) => (await pt.readDelta(path, options)).col("id").toList();

test(
  "each write is a version, and an overwrite that fails leaves the table as it was",
  onSpark(async () => {
    const path = spark.path("versions");
    await pt.range(6).sortValues("id", { ascending: false }).repartition(2).toDelta(path);
    const [first, between] = [await pt.readDelta(path), new Date()];
    await first.query("id < 2").toDelta(path);
    // Only the last partition fails, after others have written their files.
    const bad = pt.range(100).assign({ id: (d) => d.col("id").astype("str").replace("99", "x").astype("int64") });
    expect(await failure(bad.toDelta(path))).toMatchObject({ code: "INVALID_VALUE" });
    expect(await ids(path)).toEqual([1, 0]);
    expect(await first.col("id").toList()).toEqual([5, 4, 3, 2, 1, 0]);
    expect(await ids(path, { timestamp: between })).toEqual([5, 4, 3, 2, 1, 0]);
  }),
);

fullTest(
  "dtypes and missing values survive, and an overwrite may change the columns",
  onSpark(async () => {
    const path = spark.path("typed");
    const typed = new pt.DataFrame({
      id: [3, 1, 2],
      x: [1.5, null, 1e21],
      text: ["é", "", null],
      flag: [true, false, null],
      at: [new Date("2024-03-10T02:30:00.123Z"), null, new Date(0)],
      lists: [[1, null], [], null],
    });
    await typed.select(["id", "at"]).query("id < 3").toDelta(path);
    await typed.toDelta(path);
    await expectSameFrames(await pt.readDelta(path), typed);
    expect(await ids(path, { version: 0 })).toEqual([1, 2]);
    await typed.query("id > 9").toDelta(path);
    await expectSameFrames(await pt.readDelta(path), typed.query("id > 9"));
  }),
);

fullTest(
  "appended rows come last, and deleted ones leave no gap in the index",
  onSpark(async () => {
    const path = spark.path("appended");
    await runSql(spark.session, "set spark.databricks.delta.properties.defaults.enableDeletionVectors = true");
    await pt.range(4).repartition(2).toDelta(path);
    for (const start of [10, 20])
      await pt
        .range(start, start + 4)
        .repartition(2)
        .toDelta(path, { mode: "append" });
    expect(await ids(path)).toEqual([0, 1, 2, 3, 10, 11, 12, 13, 20, 21, 22, 23]);
    await runSql(spark.session, `delete from delta.\`${path}\` where id % 2 = 0`);
    await expectSameFrames(await pt.readDelta(path), new pt.DataFrame({ id: [1, 3, 11, 13, 21, 23] }));
  }),
);

fullTest(
  "partition columns keep their dtype, and the order within each folder",
  onSpark(async () => {
    const path = spark.path("partitioned");
    const rows = new pt.DataFrame({ k: [2, 1, 2, 1], id: [9, 8, 7, 6] });
    await rows.toDelta(path, { partitionCols: ["k"] });
    await expectSameFrames(await pt.readDelta(path), rows.sortValues("k").resetIndex({ drop: true }));
  }),
);

fullTest(
  "each refusal has its own code",
  onSpark(async () => {
    const [path, plain] = [spark.path("refusing"), spark.path("plain")];
    await pt.range(3).toDelta(path);
    mkdirSync(plain);
    writeFileSync(`${plain}/notes.txt`, "kept");
    const refusals = [
      ["FILE_EXISTS", () => pt.range(1).toDelta(path, { mode: "error" })],
      ["INVALID_ARGUMENT", () => pt.range(1).assign({ other: 1 }).toDelta(path, { mode: "append" })],
      ["INVALID_ARGUMENT", () => pt.range(1).astype("str").toDelta(path, { mode: "append" })],
      ["INVALID_ARGUMENT", () => pt.range(1).assign({ "a b": 1 }).toDelta(spark.path("spaced"))],
      ["INVALID_ARGUMENT", () => pt.readDelta(path, { version: 7 })],
      ["INVALID_ARGUMENT", () => pt.readDelta(path, { timestamp: new Date(0) })],
      ["INVALID_ARGUMENT", () => pt.readDelta(path, { timestamp: "2999-01-01" })],
      ["INVALID_ARGUMENT", () => pt.readDelta(path, { timestamp: "soon" })],
      ["UNSUPPORTED", () => new pt.DataFrame({ at: [new Date(0)] }).toDelta(path)],
      ["FILE_NOT_FOUND", () => pt.readDelta(spark.path("absent"))],
      ["BAD_FILE", () => pt.readDelta(plain)],
    ];
    for (const [code, call] of refusals) {
      const error = await failure(call());
      expect.soft(error.code, error.message).toBe(code);
    }
    await pt.range(1).toDelta(path, { mode: "ignore" });
    expect(await ids(path)).toEqual([0, 1, 2]);
  }),
);
