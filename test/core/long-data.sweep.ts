import * as pt from "pintail";
import { expect, test } from "vitest";
import { fetchBatch } from "../../src/engine/execute.js";
import { tableOf } from "../../src/frame/operands.js";
import { physicalAt } from "../../src/plan/vector.js";
import { wholeQuery } from "../../src/verbs/queries.js";
import { seeded } from "../support/random.js";
import { randomChain } from "./random-chains.js";

// Random programs around a step that the adaptive passes rewrite, on a long cached frame. CHAINS and SEED give others.

const ROWS = 260_000;
const COUNT = 16 * Number(process.env.CHAINS ?? 1);

const REWRITTEN = [
  `.assign({ k: (d) => d.col("k").str.replace("[12]", "3", { regex: true }) })`,
  `.assign({ i: (d) => d.col("k").str.count("[0-2]").fillna(7).astype("int64") })`,
  `.filter((d) => d.col("k").str.contains("[^3]$", { na: true }))`,
  `.assign({ x: (d) => d.col("x").sub(d.groupby("i").col("x").transform("min")) })`,
  `.assign({ i: (d) => d.groupby(["k", "g"], { dropna: false }).col("i").transform("sum") })`,
  `.filter((d) => d.col("x").lt(d.groupby("k").col("x").transform("max")))`,
  `.filter((d) => d.col("g").eq(d.groupby("i").col("g").transform("max")).not())`,
  `.assign({ x: (d) => d.col("x").sub(d.col("x").max()) })`,
  `.assign({ g: (d) => d.duplicated(["i", "k"]).astype("int64") })`,
];

test("adapted and unoptimised plans agree", async () => {
  await using session = await pt.connect({ threads: 4 });
  await session.use(async () => {
    const rows = await pt.readSql(`select 'k' || nullif(hash(range) % 6, 5) as k, (hash(range + 1) % 6)::bigint as g,
      (hash(range + 2) % 1000)::bigint - 500 as i, nullif((hash(range + 3) % 80)::double / 4 - 10, 1) as x from range(${ROWS})`);
    const df = await rows.cache();
    const dim = new pt.DataFrame({ g: [1, 2, 2, 4, 9], label: ["a", "b", "c", "d", "e"] });
    const names = new pt.DataFrame({ k: ["k1", "k3", "absent", "k0", "k1"] });
    const random = seeded(Number(process.env.SEED ?? 1));
    for (let n = 0; n < COUNT; n++) {
      const around = () => randomChain(random, ROWS, random.int(2));
      const chain = `${around()}${random.pick(REWRITTEN)}${random.pick(["", ...REWRITTEN])}${around()}`;
      const frame = pt.optionContext({ "compute.ops_on_diff_frames": true }, () =>
        new Function("pt", "df", "dim", "names", `return df${chain};`)(pt, df, dim, names),
      );
      const kept = n % 2 ? await frame.compute() : frame;
      const found = await fetchBatch(wholeQuery(tableOf(kept)));
      const plain = await fetchBatch(wholeQuery(tableOf(frame)), { optimize: false });
      const differs = (vector, i) => {
        for (let row = 0; row < plain.length; row++)
          if (physicalAt(vector, row) !== physicalAt(plain.vectors[i], row)) return true;
        return false;
      };
      expect(found.length === plain.length && !found.vectors.some(differs), `df${chain}`).toBe(true);
    }
  });
}, 3_600_000);
