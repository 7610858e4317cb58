import { execFile } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import * as pt from "pintail";
import { describe, expect, inject, test } from "vitest";
import { expectSameOnBoth, failure, fullTest, sparkSession } from "./sessions.js";

const spark = sparkSession();
const onSpark = (program) => spark.session.use(program);
const both = (program) => expectSameOnBoth(spark.session, program);
const sparkPlan = async (frame) => (await frame.explain()).split("== Spark plan ==")[1];

describe("local frames", () => {
  test("every dtype survives an upload", () => {
    const cycle = (...values) => Array.from({ length: 60 }, (_, i) => [...values, null][i % (values.length + 1)]);
    const when = new Date("2024-03-10T02:30:00.123Z");
    const unsigned = { u8: "uint8", u16: "uint16", u32: "uint32" };
    const make = async () => {
      const columns = {
        big: cycle(2n ** 63n - 1n, -(2n ** 63n)),
        u8: cycle(255),
        u16: cycle(65_535),
        u32: cycle(2 ** 32 - 1),
        u64: new BigUint64Array(60).fill(2n ** 64n - 1n),
        x: cycle(0.1, -Infinity),
        narrow: new Float32Array(60).fill(0.5),
        X: cycle("", "é\0😀"),
        "a.b`c": cycle(true, false),
        when: cycle(when, new Date("1500-01-01")),
        lists: cycle([1, null], []),
        structs: cycle({ n: 1, s: "x" }),
        bytes: cycle(new Uint8Array([0, 255])),
        mixed: cycle(1, "a"),
        kind: cycle("b", "a"),
        price: cycle(1.25),
      };
      const frame = new pt.DataFrame(columns).astype({ ...unsigned, kind: "category", price: "decimal(10,2)" }).assign({
        gap: (d) => d.col("when").sub(when),
        day: (d) => d.col("when").dt.date,
        zoned: (d) => d.col("when").dt.tzLocalize("UTC"),
      });
      return frame.collect();
    };
    return make().then((local) => both(() => pt.fromLocal(local)));
  });

  fullTest("small messages cut an upload into pieces and a result into chunks", async () => {
    const session = await pt.connect(`${inject("sparkUrl")}/;grpc_max_message_size=200000`);
    const texts = Array.from({ length: 5000 }, (_, i) => `${i}`.repeat(25));
    expect(await session.use(() => new pt.Series(texts).toList()).finally(() => session.close())).toEqual(texts);
  });

  test("a callback's rows stream through this process, in order", () =>
    both(() =>
      pt
        .range(3000)
        .sortValues("id", { ascending: false })
        .col("id")
        .apply((id) => `#${id}`, { returns: "str" }),
    ));

  fullTest("parameters keep their types", async () => {
    const values = ["it's ?", 2n ** 62n + 1n, -1.5, false, new Date(1), null];
    const frame = await spark.session.readSql("select ? as a, ? as b, ? as c, ? as d, ? as e, ? as f", { params: values });
    expect(Object.values((await frame.toRecords())[0])).toEqual(values);
  });
});

describe("default indexes", () => {
  const thinned = () => pt.range(300_000).query("id % 3 == 0").sortValues("id", { ascending: false }).resetIndex({ drop: true });

  test("distributed-sequence numbers rows from partition offsets", async () => {
    await both(() => thinned().query("id % 30000 == 0"));
    expect(await onSpark(() => sparkPlan(thinned().resetIndex()))).not.toMatch(/Window|SinglePartition/);
  });

  fullTest("so does the result of a merge, and a frame that is read twice", async () => {
    await both(() => pt.range(2000).merge(pt.range(1000, 5000), { on: "id" }).tail(3));
    await both(() => pt.concat([thinned().head(2), thinned().tail(2)]));
  });

  fullTest("calls that run side by side each get their own compute.default_index_cache", async () => {
    const marks = { NONE: null, DISK_ONLY: "StorageLevel(disk, 1 replicas)", LOCAL_CHECKPOINT: "ExistingRDD" };
    const markAt = (level) =>
      pt.optionContext({ "compute.default_index_cache": level }, async () => {
        await both(() => thinned().tail(2));
        const plan = await onSpark(() => sparkPlan(thinned().resetIndex()));
        return /StorageLevel\(.*?\)|ExistingRDD/.exec(plan)?.[0] ?? null;
      });
    expect(await Promise.all(Object.keys(marks).map(markAt))).toEqual(Object.values(marks));
  });

  fullTest("sequence uses a window, and distributed only has to increase", () =>
    onSpark(async () => {
      const path = spark.path("indexed");
      await pt.range(100).repartition(4).toParquet(path);
      const read = (type) => pt.optionContext({ "compute.default_index_type": type }, () => pt.readParquet(path));
      const all = Array.from({ length: 100 }, (_, i) => i);
      const [sequence, offsets, distributed] = await Promise.all(["sequence", "distributed-sequence", "distributed"].map(read));
      expect(await sparkPlan(sequence.resetIndex())).toMatch(/Window/);
      expect(await sparkPlan(offsets.resetIndex())).not.toMatch(/Window|SinglePartition/);
      for (const frame of [sequence, offsets]) expect(await frame.index.toList()).toEqual(all);
      const labels = await distributed.index.toList();
      expect(labels.slice(1).filter((label, i) => label <= labels[i])).toEqual([]);
      expect(await distributed.col("id").toList()).toEqual(all);
    }),
  );

  fullTest("many files are numbered by a join, which is left out when no number is read", () =>
    onSpark(async () => {
      await pt.range(400).repartition(20).toParquet(spark.path("many"));
      const frame = await pt.readParquet(spark.path("many"));
      expect(await frame.query("id % 150 == 1").index.toList()).toEqual([1, 151, 301]);
      const plan = await sparkPlan(frame.query("id > 7").groupby("id").size());
      expect(plan).not.toContain("Join");
      expect(plan).toContain("GreaterThan(id,7)");
    }),
  );
});

describe("kept rows", () => {
  test("persist is Spark's own, at the level given, and two equal frames are kept apart", () =>
    onSpark(async () => {
      const make = () => pt.range(5).sortValues("id", { ascending: false }).persist("DISK_ONLY");
      const [first, second] = [await make(), await make()];
      await first.unpersist();
      expect(await sparkPlan(second)).toContain("StorageLevel(disk, 1 replicas)");
      for (const frame of [first, second]) expect(await frame.col("id").toList()).toEqual([4, 3, 2, 1, 0]);
    }));

  fullTest("compute keeps a grouping, and a checkpoint a sort", async () => {
    await both(() =>
      pt
        .range(50)
        .assign({ k: (d) => d.col("id").mod(7) })
        .groupby("k", { asIndex: false })
        .sum()
        .compute(),
    );
    await both(() => pt.range(9).sortValues("id", { ascending: false }).persist("LOCAL_CHECKPOINT"));
  });

  test("a frame with nested subqueries is kept, and the kept rows are kept again", () =>
    both(async () => {
      const dated = new pt.DataFrame({ k: [2, 1, 2], day: ["2024-01-02", "2024-03-04", null] }).assign({
        day: (d) => pt.toDatetime(d.col("day")),
      });
      const kept = await dated.merge(pt.range(3), { leftOn: "k", rightOn: "id" }).cache();
      return pt.concat([kept.head(2), kept.groupby("k", { asIndex: false }).max()]).compute();
    }));

  test("a backslash escapes a quote in SQL's strings", async () => {
    const ids = await spark.session.range(1).cache();
    const asked = await pt.readSql(String.raw`select 'it\'s ?;' as a, ? as b from ?`, { params: ["o'", ids] });
    expect(await asked.toRecords()).toEqual([{ a: "it's ?;", b: "o'" }]);
  });

  fullTest("SQL takes frames and parameters, and may be recursive", async () => {
    await both(() => pt.sql`select id * ${2} as twice from ${pt.range(5).tail(3)} where id > ${2} order by 1 desc`);
    await both(
      () => pt.sql`with recursive t(n) as (select 1 union all select n + 1 from t where n < 3) select n from t order by n`,
    );
  });

  fullTest("recursive SQL and nested subqueries are kept side by side", async () => {
    const recursive = (last) =>
      pt.sql`with recursive t(n) as (select 1 union all select n + 1 from t where n < ${last}) select n from t order by n`;
    const nested = (last) => pt.sql`with t as (select * from ${pt.range(9).tail(last).cumsum()}) select id from t order by id`;
    const kept = (make, last) => both(async () => (await make(last)).cumsum().cache());
    await Promise.all([2, 3, 4].flatMap((last) => [kept(recursive, last), kept(nested, last)]));
  });

  fullTest("rows are kept in the middle of a recursive result", () =>
    onSpark(async () => {
      const text = "with recursive t(n) as (select 1 union all select n + 1 from t where n < 2) select n from t";
      const frame = await pt.optionContext({ "compute.default_index_cache": "NONE" }, () => pt.readSql(text));
      const lengths = [];
      for await (const _ of frame.groupby("n").size().toFrame().batches({ size: 1 }))
        lengths.push(await (await pt.range(3).cumsum().cumsum().cache()).len());
      expect(lengths).toEqual([3, 3]);
    }),
  );

  fullTest("repartition and coalesce are in Spark's plan, and analyze gives its figures", () =>
    onSpark(async () => {
      expect(await sparkPlan(pt.range(9).repartition(3))).toContain("RoundRobinPartitioning(3)");
      expect(await sparkPlan(pt.range(9).coalesce(1))).toContain("Coalesce 1");
      expect(await pt.range(9).query("id > 1").explain({ analyze: true })).toContain("number of output rows");
    }),
  );
});

describe("a long result", () => {
  const LENGTH = 4_000_000;

  /** Reads every row, checking their order, and calls `disturb` twice on the way. */
  async function readAll(session, disturb) {
    let seen = 0;
    for await (const batch of session.range(LENGTH).batches({ size: 100_000 })) {
      const ids = batch.col("id");
      expect([ids[0], ids.at(-1)]).toEqual([seen, seen + batch.length - 1]);
      if (seen === 100_000 || seen === 2_000_000) await disturb();
      seen += batch.length;
    }
    expect(seen).toBe(LENGTH);
  }

  test("goes on after its connection is cut", async () => {
    const sockets = [];
    const relay = createServer((client) => {
      const server = connect(Number(new URL(inject("sparkUrl")).port), "127.0.0.1");
      sockets.push(...[client, server].map((socket) => socket.on("error", () => {})));
      client.pipe(server).pipe(client);
    }).listen(0, "127.0.0.1");
    await once(relay, "listening");
    const session = await pt.connect(`sc://127.0.0.1:${relay.address().port}`);
    try {
      await readAll(session, () => sockets.map((socket) => socket.destroy()));
      expect(sockets.length).toBeGreaterThan(2);
    } finally {
      await session.close();
      relay.close();
    }
  });

  fullTest("waits for a slow reader", () => readAll(spark.session, () => sleep(4000)));
});

describe("sessions", () => {
  test("frames of two sessions do not mix, and the error's advice moves one", async () => {
    const [here, there] = [await pt.sql`select 1 as k, 'duck' as a`, await spark.session.sql`select 1 as k, 'spark' as b`];
    const error = await failure(here.merge(there, { on: "k" }).toRecords());
    expect(error).toMatchObject({ code: "DIFFERENT_SESSIONS", message: expect.stringContaining("fromLocal") });
    const local = await here.collect();
    expect(await onSpark(() => pt.fromLocal(local).merge(there, { on: "k" }).toRecords())).toEqual([
      { k: 1, a: "duck", b: "spark" },
    ]);
  });

  test.each([
    ["a row", () => new pt.Series(["1", "x"], { name: "n" }).astype("int64").toList()],
    ["a subquery", () => new pt.DataFrame({ i: [1, 2], x: [3, 4] }).setIndex("i").drop([100]).toRecords()],
  ])("a check that fails in %s is reported as on DuckDB", async (_, run) => {
    const program = () => failure(run());
    const [wanted, got] = [await program(), await onSpark(program)];
    expect([got.code, got.message]).toEqual([wanted.code, wanted.message]);
  });

  fullTest("neither an open session nor a stream left half read keeps the process alive", async () => {
    const program = `import * as pt from "pintail";
      const session = await pt.connect(${JSON.stringify(inject("sparkUrl"))});
      const batches = session.range(3_000_000).batches()[Symbol.asyncIterator]();
      console.log((await batches.next()).done);`;
    const script = `test/spark/cluster/.run-${process.pid}-exit.mjs`;
    writeFileSync(script, program);
    const run = promisify(execFile)(process.execPath, ["scripts/run-ts.mjs", script], { timeout: 300_000 });
    expect((await run.finally(() => rmSync(script))).stdout).toBe("false\n");
  });
});
