import * as pt from "pintail";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { engineBytes, temporaryTables } from "../embedding/leftovers.js";
import { collectUntil } from "../support/garbage.js";
import { dimension, everyK, longFrame, mostK, ROWS, sequence } from "./long-frames.js";

let session: pt.Session;

beforeAll(async () => {
  session = await pt.connect({ threads: 4 });
});
afterAll(() => session.close());

describe("compute on a long kept frame", () => {
  let df: any;
  beforeAll(async () => {
    df = await longFrame(session).cache();
  });
  afterAll(() => df.unpersist());

  test("a join's rows have the values of their own keys, in the left frame's order", async () => {
    await using kept = await df.merge(new pt.DataFrame({ k: mostK, square: mostK.map((k) => k * k) }), { on: "k" }).compute();
    const keyOf = (id) => ((id * 7) % 50) - 5;
    const ids = sequence(ROWS, Number).filter((id) => mostK.includes(keyOf(id)));
    const [gotIds, squares] = [await kept.col("id").toList(), await kept.col("square").toList()];
    expect([gotIds.length, ids.findIndex((id, i) => gotIds[i] !== id || squares[i] !== keyOf(id) ** 2)]).toEqual([
      ids.length,
      -1,
    ]);
    await using again = await kept.assign({ twice: kept.col("x").mul(2) }).compute();
    expect(await again.tail(1).resetIndex().select(["index", "twice"]).toRecords()).toEqual([
      { index: ids.length - 1, twice: (ids.at(-1) as number) / 2 },
    ]);
  });
});

describe("frames that share columns", () => {
  const last = async (frame) => (await frame.tail(1).toRecords())[0];

  test("outlive each other, and each frees what only it read", async () => {
    let calls = 0;
    const counted = pt.udf(
      (ids) => {
        calls++;
        return ids;
      },
      { returns: "int64" },
    );
    const parent = await longFrame(session)
      .assign({ called: (d) => counted(d.col("id").neg()).abs() })
      .compute();
    const [whole, before] = [await engineBytes(session), calls];
    const child = await parent
      .select(["called"])
      .assign({ y: parent.col("x").mul(4) })
      .compute();
    // One new column of eight bytes a row, in whole blocks.
    expect((await engineBytes(session)) - whole).toBeLessThan(ROWS * 8 * 1.5);
    const stream = parent.select(["id", "x"]).batches();
    let streamed = (await stream.next()).value.length;
    await parent.unpersist();
    for await (const batch of stream) streamed += batch.length;
    expect([streamed, await last(child), calls]).toEqual([ROWS, { called: ROWS - 1, y: ROWS - 1 }, before]);
    expect(await engineBytes(session)).toBeLessThan(whole / 2);
    await child.unpersist();
    expect([await last(child), await temporaryTables(session)]).toEqual([{ called: ROWS - 1, y: ROWS - 1 }, 0]);
  });

  test("stay right when the first is freed during compute, and through a long chain", async () => {
    let frame: any = await session.range(ROWS).compute();
    for (let i = 0; i < 10; i++) {
      const next = frame.assign({ [`c${i}`]: frame.col("id").add(i) }).compute();
      if (i % 2) await next;
      [frame] = await Promise.all([next, new Promise((done) => setImmediate(done, frame)).then((old: any) => old.unpersist())]);
    }
    expect(Object.values(await last(frame))).toEqual([ROWS - 1, ...sequence(10, (i) => ROWS - 1 + i)]);
    await frame.unpersist();
    expect(await temporaryTables(session)).toBe(0);
  });

  test("leave no table after a failure, or once they are collected", async () => {
    const held: any[] = [await longFrame(session).cache()];
    const tables = await temporaryTables(session);
    const failing = (d) => d.merge(dimension("k", everyK), { on: "k" }).assign({ small: (e) => e.col("k").astype("uint8") });
    // Only the code is kept, since an error's stack holds the frame.
    expect(
      await failing(held[0])
        .compute()
        .catch(({ code }) => code),
    ).toBe("OUT_OF_RANGE");
    expect(await temporaryTables(session)).toBe(tables);
    held.push(await held[0].merge(dimension("k", mostK), { on: "k" }).compute());
    held.length = 0;
    expect(await collectUntil(async () => !(await temporaryTables(session)))).toBe(true);
  });
});

describe("after unpersist, a source that has changed", () => {
  async function cachedThenChanged(change, prepare = (frame) => frame) {
    const write = (values, mode) =>
      session.use(async () =>
        (await pt.readSql(`select k, x::double as x, s from (values ${values}) as v (k, x, s)`)).toTable("t", {
          mode,
          index: false,
        }),
      );
    await write("(1, 1.5, 'a'), (2, 2.5, 'b')", "overwrite");
    const cached = await prepare(await session.readTable("t")).cache();
    const joined = new pt.DataFrame({ k: [2, 1] }).merge(cached, { on: "k" });
    await cached.unpersist();
    await write(change, "append");
    return { cached, joined };
  }

  test("gives its new rows, if what cache learned still holds", async () => {
    const { cached, joined } = await cachedThenChanged("(3, 0.5, 'A')");
    expect([await cached.len(), await joined.col("s").toList()]).toEqual([3, ["b", "a"]]);
    expect(await cached.groupby("s").col("k").sum().toList()).toEqual([3, 1, 2]);
  });

  test.each([
    ["(3, null, 'c')", /"x" now has missing values/],
    ["(3, 'inf', 'c')", /"x" now has infinite values/],
    ["(2, 1, 'c')", /"k" now has repeated values/],
    ["(3, 1, 'c')", /"s" now has values outside its categories/],
  ])("is refused after gaining %s", async (change, message) => {
    const { joined } = await cachedThenChanged(change, (d) => (/categ/.test(message.source) ? d.astype({ s: "category" }) : d));
    await expect(joined.toRecords()).rejects.toMatchObject({ code: "INVALID_VALUE", message: expect.stringMatching(message) });
  });
});
