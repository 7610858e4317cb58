import { resolve } from "node:path";
import * as pt from "pintail";
import { Check, Column, DataFrameSchema, validateBy } from "pintail/validate";
import { describe, expect, test } from "vitest";
import { analyseDeliveries } from "../../../examples/delivery-analysis.js";
import { writeDeliveryData } from "../../../examples/delivery-data.js";
import { AIRPORTS, analyseFlights, FLIGHTS } from "../../../examples/flights-analysis.js";
import { expectSameFrames, expectSameOnBoth, failure, fullTest, sparkSession } from "../cluster/sessions.js";
import { bothExecutors, executors } from "./processes.js";

const spark = sparkSession();
const both = (program) => expectSameOnBoth(spark.session, program);

/** One task for each row, which sleeps. */
const sleeping = (tasks, millis) =>
  spark.session.readSql(
    `select id, reflect('java.lang.Thread', 'sleep', ${millis}L) as slept from range(0, ${tasks}, 1, ${tasks})`,
  );

/** How many tasks read a file. */
async function partitionsOf(format, path) {
  const frame = await spark.session.readSql(`select spark_partition_id() as part from ${format}.\`${path}\``);
  return frame.col("part").nunique();
}

describe("DuckDB's results, over several partitions", () => {
  test("there are two executors", bothExecutors);

  test("the flights example", async () => {
    expect(await partitionsOf("parquet", resolve(FLIGHTS))).toBeGreaterThan(1);
    const analyse = () => analyseFlights(resolve(FLIGHTS), resolve(AIRPORTS));
    const [duck, cluster] = [await analyse(), await spark.session.use(analyse)];
    for (const name of Object.keys(duck)) await expectSameFrames(cluster[name], duck[name]);
  });

  fullTest("the delivery example", async () => {
    await writeDeliveryData(spark.folder);
    expect(await partitionsOf("json", spark.path("orders.jsonl"))).toBeGreaterThan(1);
    const analyse = () => analyseDeliveries(spark.folder);
    const [duck, cluster] = [await analyse(), await spark.session.use(analyse)];
    for (const name of Object.keys(duck)) await expectSameFrames(cluster[name], duck[name]);
  });

  test("validateBy", async () => {
    const path = spark.path("prices");
    const prices = pt.range(4000).assign({
      state: (d) =>
        d
          .col("id")
          .mod(3)
          .map(
            new Map([
              [0, "FL"],
              [1, "CA"],
              [2, "NY"],
            ]),
          ),
      price: (d) => d.col("id").mod(997),
    });
    await prices.repartition(4).toParquet(path);
    const upTo = (most) =>
      new DataFrameSchema({ price: new Column("int64", Check.le(most)), id: new Column("int64", [], { unique: true }) });
    const check = async () =>
      failure(validateBy(await pt.readParquet(path), "state", { FL: upTo(990), CA: upTo(995), NY: upTo(999) }));
    const [cluster, duck] = [await spark.session.use(check), await check()];
    expect(duck.report.counts.length).toBeGreaterThan(0);
    expect([cluster.message, cluster.report.counts]).toEqual([duck.message, duck.report.counts]);
    for (const part of ["failureCases", "invalid"]) await expectSameFrames(cluster.report[part], duck.report[part]);
  });

  fullTest("a CSV file that is read in several splits", async () => {
    const path = spark.path("wide.csv");
    await pt
      .range(250_000)
      .assign({ text: "x".repeat(40) })
      .toCsv(path);
    await both(async () => (await pt.readCsv(path)).query("id % 9973 == 0"));
  });
});

describe("failures", () => {
  fullTest("a cluster without Delta Lake says so", async () => {
    const expected = { code: "UNSUPPORTED", message: expect.stringContaining("Delta Lake is not installed") };
    expect(await failure(spark.session.range(3).toDelta(spark.path("delta")))).toMatchObject(expected);
    expect(await failure(spark.session.readDelta(spark.path("delta")))).toMatchObject(expected);
  });

  test("an abort stops the job", async () => {
    const [frame, controller] = [await sleeping(2, 3_000_000), new AbortController()];
    const onProgress = () => controller.abort();
    expect(await failure(frame.toRecords({ signal: controller.signal, onProgress }))).toMatchObject({ code: "ABORTED" });
    // Both cores would otherwise sleep for longer than the test may last.
    expect(await spark.session.range(1000).col("id").sum()).toBe(499_500);
  });

  test("a killed executor changes neither the answer nor the order of kept rows", async () => {
    const scrambled = () =>
      pt
        .range(200_000)
        .assign({ k: (d) => d.col("id").mul(7919).mod(1009) })
        .sortValues("k")
        .resetIndex({ drop: true });
    const kept = await spark.session.use(() => scrambled().cache());
    const slow = await sleeping(12, 1000);
    const [victim] = executors();
    let killed = false;
    const onProgress = ({ fraction }) => {
      if (fraction > 0 && fraction < 1 && !killed) killed = process.kill(victim, "SIGKILL");
    };
    const ids = await slow
      .dropna({ subset: ["slept"] })
      .col("id")
      .toList({ onProgress });
    expect(ids).toEqual(Array.from({ length: 12 }, (_, i) => i));
    expect(killed).toBe(true);
    expect(executors()).not.toContain(victim);
    await expectSameFrames(kept.query("id % 997 == 0"), scrambled().query("id % 997 == 0"));
  });
});
