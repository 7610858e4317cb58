import * as pt from "pintail";
import { Check, Column, DataFrameSchema } from "pintail/validate";
import { describe, expect, test } from "vitest";
import { files } from "../support/files.js";

const { file } = files();
const frame = pt.range(3000).assign({ k: (df) => df.col("id").mod(500) });
const id = frame.col("id");
const INT = { returns: "int64" };
const validate = (check, run) => new DataFrameSchema({ id: new Column("int64", { checks: [check] }) }).validate(frame, run);
const standard = (called) => ({ "~standard": { version: 1, vendor: "test", validate: (value) => called({ value }) } });

// Each kind of function. `called` counts a call and gives its argument back.
const KINDS = {
  map: (called, run) => id.map(called, INT).toList(run),
  "map, while its dtype is inferred": (called, run) => id.map(called, run),
  "async map": (called, run) => id.map(async (x) => called(x), { ...INT, concurrency: 8 }).toList(run),
  "apply along rows": (called, run) => frame.apply((row) => called(row.id), { ...INT, axis: 1 }).toList(run),
  udf: (called, run) =>
    pt
      .udf(called, { ...INT, batchSize: 10 })(id)
      .toList(run),
  transformBatch: (called, run) => id.transformBatch(called, { ...INT, batchSize: 10 }).toList(run),
  "groupby.apply": (called, run) =>
    frame
      .groupby("k")
      .apply((group) => called(group.length), INT)
      .toList(run),
  udaf: (called, run) =>
    frame
      .groupby("k")
      .col("id")
      .agg(pt.udaf((ids) => called(ids.length), INT))
      .toList(run),
  "a replacement": (called, run) =>
    pt.optionContext({ "compute.pandas_fallback": true }, () =>
      id
        .astype("str")
        .str.replace("^.", () => called("x"), { regex: true })
        .toList(run),
    ),
  "a check": (called, run) => validate(new Check(() => called(true), { elementWise: true }), run),
  "an async check": (called, run) => validate(new Check(async () => called(true), { elementWise: true }), run),
  "a Standard Schema": (called, run) => validate(new Check(standard(called)), run),
};

describe.each(Object.entries(KINDS))("no call of %s starts", (_kind, start) => {
  async function callsUntil(onCall) {
    const controller = new AbortController();
    let calls = 0;
    const called = (value) => {
      onCall(++calls, () => controller.abort());
      return value;
    };
    await expect(start(called, { signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
    await new Promise((resolve) => setImmediate(resolve));
    return calls;
  }

  test("after an abort", async () => {
    expect(await callsUntil((calls, abort) => calls === 5 && abort())).toBe(5);
  });

  test("long after a timeout, though the calls never wait", async () => {
    const calls = await callsUntil((count, abort) => {
      if (count === 1) setTimeout(abort);
      for (const end = performance.now() + 2; performance.now() < end; );
    });
    expect(calls).toBeLessThan(40);
  });
});

test("no call of skiprows starts after an abort", async () => {
  const controller = new AbortController();
  let calls = 0;
  const skiprows = () => void (++calls === 5 && controller.abort());
  const read = pt.readCsv(file("a\n".repeat(50), "rows.csv"), { skiprows, signal: controller.signal });
  await expect(read).rejects.toMatchObject({ code: "ABORTED" });
  expect(calls).toBe(5);
});
