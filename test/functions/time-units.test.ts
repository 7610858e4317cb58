import { makeData, makeVector, Table, TimestampNanosecond } from "apache-arrow";
import * as pt from "pintail";
import { expect, test } from "vitest";

test("a time that a column of nanoseconds cannot hold is an error", async () => {
  const t = makeVector(makeData({ type: new TimestampNanosecond(), length: 1, data: BigInt64Array.of(1n) }));
  const giving = (time: Date) =>
    pt
      .fromArrow(new Table({ t }))
      .applyBatch(() => new pt.DataFrame({ t: [time] }), { returns: "*" })
      .toRecords();
  expect(await giving(new Date("2200-01-01"))).toEqual([{ t: new Date("2200-01-01") }]);
  await expect(giving(new Date("2300-01-01"))).rejects.toMatchObject({ code: "CALLBACK_FAILED" });
});
