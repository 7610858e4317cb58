import * as pt from "pintail";
import { expect, test } from "vitest";
import { range, repeated } from "./long-chains.js";

const numbers = (length: number) => new pt.DataFrame({ k: range(length), x: range(length).map((k) => (k * 7) % length) });

async function storedTables(session: pt.Session): Promise<number> {
  const names = await session.use(() => pt.sql`select table_name from duckdb_columns() where column_name = 'v0'`);
  return (await names.toRecords()).length;
}

const lookUp = (i: number) => new pt.DataFrame({ k: [2, 0, 1], [`v${i}`]: [2 + i, i, 1 + i] });
const merged = (steps: number) => repeated(numbers(4), steps, (d, i) => d.merge(lookUp(i), { on: "k", how: "left" }));
const trimmed = (steps: number) => repeated(numbers(60), steps, (d) => d.filter(d.col("x").gt(d.col("x").min())));
const shifted = (steps: number) =>
  repeated(numbers(200), steps, (d) => d.assign({ x: d.col("x").sub(1) }).filter((e) => e.col("x").ge(0)));

test("merges in a loop keep their rows, order and values", async () => {
  const { index, data } = await merged(40).toDict("split");
  expect(index).toEqual([0, 1, 2, 3]);
  expect(data).toEqual(range(4).map((k) => [k, (k * 7) % 4, ...range(40).map((i) => (k < 3 ? k + i : null))]));
});

test("each filter by an aggregate sees the frame before it", async () => {
  const kept = range(60).filter((k) => (k * 7) % 60 >= 30);
  expect(await trimmed(30).toDict("split")).toMatchObject({ index: kept, data: kept.map((k) => [k, (k * 7) % 60]) });
});

test("assigns and filters of integers alternate", async () => {
  const kept = range(200).filter((k) => (k * 7) % 200 >= 150);
  expect(await shifted(150).toDict("split")).toMatchObject({ index: kept, data: kept.map((k) => [k, ((k * 7) % 200) - 150]) });
});

test.each([
  ["filters by an aggregate", trimmed, 20],
  ["assigns and filters", shifted, 120],
])("the SQL of %s grows with the number of steps", (_name, chain, steps) => {
  expect(chain(5 * steps).toSQL().length / chain(steps).toSQL().length).toBeLessThan(7);
});

test("toSQL gives a deep chain as one statement, which runs", async () => {
  const sql = trimmed(14).toSQL();
  expect(sql).not.toContain(";");
  expect(await (await pt.readSql(sql)).col("x").min().item()).toBe(14);
});

test("a conversion after any number of filters sees only the rows that they keep", async () => {
  let frame = new pt.DataFrame({ k: range(40), s: range(40).map((k) => (k < 30 ? "none" : String(k))) });
  for (let steps = 1; steps <= 14; steps++) {
    const wanted = steps === 1 ? frame.col("k").ge(30) : frame.col("k").le(frame.col("k").max());
    frame = frame.filter(wanted);
    expect(await frame.filter(frame.col("s").astype("int64").gt(37)).col("k").toList()).toEqual([38, 39]);
  }
});

test("a function in JavaScript runs between the parts of a deep chain", async () => {
  const middle = merged(20);
  const marked = middle.assign({ y: middle.col("x").map((x) => 10 * x, { returns: "int64" }) });
  const last = repeated(marked, 20, (d, i) => d.merge(lookUp(20 + i), { on: "k" }));
  expect(await last.select(["y", "v39"]).toDict("list")).toEqual({ y: [0, 30, 20], v39: [39, 40, 41] });
});

test("the parts' tables are dropped, also after an abort", async () => {
  const session = await pt.connect();
  const chain = session.use(() => merged(40));
  await chain.toRecords();
  expect(await storedTables(session)).toBe(0);
  await expect(chain.toRecords({ signal: AbortSignal.timeout(10) })).rejects.toMatchObject({ code: "ABORTED" });
  expect(await storedTables(session)).toBe(0);
  await session.close();
});

test("explain runs no part of a deep chain", async () => {
  expect(await merged(40).explain()).toContain("first parts of this deep statement");
});
