import * as pt from "pintail";
import { expect, test } from "vitest";

test("rows keep their order through more merges than the order has keys for", async () => {
  // Four of the merges find two matches for the key 1, of which the one with the larger value comes first.
  const matches = (step: number) => (step % 9 === 0 ? { k: [1, 2, 1], v: [7, 5, 3] } : { k: [2, 1], v: [0, 0] });
  let df: pt.DataFrame = new pt.DataFrame({ k: [2, 1, 2], id: [0, 1, 2] });
  let wanted: Record<string, number>[] = [2, 1, 2].map((k, id) => ({ k, id }));
  for (let step = 0; step < 36; step++) {
    const { k, v } = matches(step);
    df = df.merge(new pt.DataFrame({ k, [`v${step}`]: v }), { on: "k", how: "left" });
    wanted = wanted.flatMap((row) => v.filter((_, i) => k[i] === row.k).map((value) => ({ ...row, [`v${step}`]: value })));
  }
  expect(wanted).toHaveLength(18);
  expect(await df.toRecords()).toEqual(wanted);
});
