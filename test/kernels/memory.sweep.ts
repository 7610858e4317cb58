import { describe, expect, test } from "vitest";
import { watched } from "./watched.js";

describe("memory", () => {
  test("state that outgrows its share is left to SQL, also in the middle of a stream", async () => {
    const { session, statements } = await watched({ memoryLimit: "48MB", threads: 1 });
    const length = 400_000;
    expect(await session.range(length).col("id").expanding().median().sum()).toBe((length * (length - 1)) / 4);
    expect(statements.slice(-2).map((sql) => /kernel/.test(sql))).toEqual([true, false]);

    const ids = session.range(1_200_000).assign({
      k: (d) =>
        d
          .col("id")
          .floordiv(2)
          .mul(2 ** 33),
    });
    let [rows, wrong] = [0, 0];
    for await (const batch of ids.groupby("k").cumcount().toFrame("n").batches())
      for (const n of batch.col("n")) wrong += Number(n !== rows++ % 2);
    expect([rows, wrong, /kernel/.test(statements.at(-1))]).toEqual([1_200_000, 0, false]);
    await session.close();
  });

  test("results that wait for later rows spill to a file", async () => {
    const { session, statements } = await watched({ memoryLimit: "40MB", threads: 1 });
    const id = session.range(700_000).col("id");
    // The first gap ends long after its rows have been spilled.
    const filled = id.where(id.ge(600_000).and(id.mod(10).eq(9))).bfill();
    expect(await filled.sub(id).sum()).toBe((600_009 * 600_010) / 2 + 9_999 * 45);
    expect(statements.at(-1)).toMatch(/kernel/);
    await session.close();
  });
});
