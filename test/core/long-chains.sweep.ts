import * as pt from "pintail";
import { expect, test } from "vitest";
import { seeded } from "../support/random.js";
import { range, repeated } from "./long-chains.js";
import { randomChain } from "./random-chains.js";

const SEED = Number(process.env.SEED ?? 1);
const SIZE = 400;

// Filters that drop few rows but have much text, so that the chain soon gets a checkpoint.
const FILLER = `.filter((d) => d.col("i").fillna(0).le(d.col("i").max().fillna(0).abs()))`;

test.each(range(12))("long random chain %i gives the same whole as when each step is stored", async (n) => {
  const random = seeded(1000 * SEED + n);
  const column = (make) => range(SIZE).map(make);
  const source = new pt.DataFrame(
    {
      k: column(() => (random.int(9) ? `k${random.int(5)}` : null)),
      g: column(() => random.int(6)),
      i: column(() => random.int(SIZE) - SIZE / 2),
      x: column(() => (random.int(6) ? random.int(80) / 4 - 10 : null)),
    },
    { dtypes: { x: "float64" } },
  );
  const dim = new pt.DataFrame({ g: [1, 2, 2, 4, 9], label: ["a", "b", "c", "d", "e"] });
  const names = new pt.DataFrame({ k: ["k1", "k3", "absent", "k0", "k1"] });
  const apply = (df, step) =>
    pt.optionContext({ "compute.ops_on_diff_frames": true }, () =>
      new Function("pt", "df", "dim", "names", `return df${step};`)(pt, df, dim, names),
    );
  const start = n % 2 ? await source.cache() : source;
  let [whole, stepwise, text] = [start, start, ""];
  for (let i = 0; i < 8; i++) {
    const step = randomChain(random, SIZE, 1) + FILLER.repeat(random.int(5));
    // A step that labels with repeats make invalid is left out.
    const stored = await (async () => apply(stepwise, step).compute())().catch(() => null);
    if (stored) [whole, stepwise, text] = [apply(whole, step), stored, text + step];
  }
  expect(await whole.toDict("split"), `df${text}`).toEqual(await stepwise.toDict("split"));
});

test("thousands of steps do not overflow the stack", async () => {
  const start = new pt.DataFrame({ x: [1999.5, 2000.5, 3] });
  const chain = repeated(start, 2000, (d) => d.assign({ x: d.col("x").sub(1) }).filter((e) => e.col("x").gt(0)));
  expect(await chain.toDict("split")).toMatchObject({ index: [1], data: [[0.5]] });
});

test("over a thousand windows that each build on the last", async () => {
  const start = new pt.DataFrame({ g: [1, 1, 2], x: [1, 5, 7] });
  const chain = repeated(start, 1100, (d) => d.assign({ x: d.groupby("g").col("x").transform("max").add(1) }));
  expect(await chain.col("x").toList()).toEqual([1105, 1105, 1107]);
});
