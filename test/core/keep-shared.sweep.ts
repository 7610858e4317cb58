import { join } from "node:path";
import * as pt from "pintail";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { scratchFolder } from "../support/files.js";
import { dimension, everyK, longFrame, mostK, sequence } from "./long-frames.js";

const STRIDE = 1009;
const folder = scratchFolder();
const statements: string[] = [];
let session: pt.Session;
let df: any;

/** The dtypes, the length, and rows from all along the frame with their labels. */
async function sample(frame) {
  const rows = await frame
    .resetIndex()
    .iloc(pt.slice(null, null, STRIDE))
    .toRecords();
  return { dtypes: frame.dtypes, length: await frame.len(), rows };
}

beforeAll(async () => {
  session = await pt.connect({ threads: 4, onQuery: ({ sql }) => statements.push(sql) });
  df = await longFrame(session).cache();
});
afterAll(() => session.close());

describe("compute on a long kept frame gives the rows of the lazy one", () => {
  const SHARED = {
    "a new column": (d) => d.assign({ y: d.col("x").mul(2) }),
    "a window by group": (d) => d.assign({ y: d.groupby("k").col("x").transform("max") }),
    "a test that the engine makes a join": (d) => d.assign({ y: d.col("k").isin([1, 2, 3, 4, 5, 6, 7]) }),
    "other labels and a category": (d) => d.rename({ columns: { k: "x", x: "rowid" } }).astype({ x: "category" }),
    "a left join": (d) => d.merge(dimension("k", mostK), { on: "k", how: "left" }),
    "an inner join that keeps every row": (d) => d.merge(dimension("k", everyK), { on: "k" }),
    "an inner join that keeps most": (d) => d.merge(dimension("k", mostK), { on: "k" }),
    "a range of keys that keeps most": (d) => d.merge(dimension("k", sequence(45, Number)), { on: "k" }),
    "a key with gaps": (d) => d.merge(dimension("gappy", sequence(20, Number)), { on: "gappy", indicator: true }),
    "a key of text": (d) => d.merge(dimension("word", [...sequence(19, String), "other"]), { on: "word", how: "left" }),
    "a join on a joined column": (d) =>
      d
        .merge(new pt.DataFrame({ k: mostK, next: mostK.map((k) => k & 7) }), { on: "k" })
        .merge(dimension("next", [0, 1, 2, 5]), { how: "left" }),
    "a join with the frame's own totals": (d) => d.merge(d.groupby("far").agg({ id: "max" }).resetIndex(), { on: "far" }),
  };
  const COPIED = {
    "a filter": (d) => d.filter(d.col("k").gt(0)),
    "an inner join that keeps few": (d) => d.merge(dimension("k", [1, 2]), { on: "k" }),
    "keys that repeat": (d) => d.merge(dimension("k", [1, 1, 2]), { on: "k", how: "left" }),
    "a missing key on both sides": (d) => d.merge(dimension("word", ["1", null]), { on: "word", how: "left" }),
    "a value that fails in a dropped row": (d) =>
      d
        .merge(
          dimension(
            "k",
            everyK.filter((k) => k >= 0),
          ),
        )
        .assign({ small: (e) => e.col("k").astype("uint8") }),
  };

  test.each(Object.entries({ ...SHARED, ...COPIED }))("%s", async (name, program) => {
    const expected = await sample(program(df));
    statements.length = 0;
    await using kept = await program(df).compute();
    const stores = statements.join("\n");
    expect(await sample(kept)).toEqual(expected);
    statements.length = 0;
    await kept.head(1).toRecords();
    expect(statements.join().includes("part_0"), stores).toBe(name in SHARED);
  });

  test.each([
    ["inner", mostK],
    ["left", mostK],
  ])("a Parquet file keeps its order in the %s join %#", async (how, keys) => {
    const path = join(folder, "long.parquet");
    await df.toParquet(path);
    const joined = (await session.use(() => pt.readParquet(path))).merge(dimension("k", keys), { on: "k", how: how as "left" });
    await using kept = await joined.compute();
    expect(await sample(kept)).toEqual(await sample(joined));
  });
});
