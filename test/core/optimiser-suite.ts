import { join } from "node:path";
import * as pt from "pintail";
import { afterAll, beforeAll, expect, test } from "vitest";
import { fetchBatch } from "../../src/engine/execute.js";
import { tableOf } from "../../src/frame/operands.js";
import { vectorToArray } from "../../src/plan/vector-values.js";
import { wholeQuery } from "../../src/verbs/queries.js";
import { plainDuckDB, scratchFolder } from "../support/files.js";
import { seeded } from "../support/random.js";
import { randomChain } from "./random-chains.js";

// CHAINS=20 runs twenty times as many programs, and SEED others.
const SCALE = Number(process.env.CHAINS ?? 1);
const SEED = Number(process.env.SEED ?? 1);
// More than two of DuckDB's row groups, so that threads can finish out of order.
const LARGE = 260_000;

function localFrame(size: number) {
  const random = seeded(size);
  const column = (make) => Array.from({ length: size }, make);
  return new pt.DataFrame(
    {
      k: column(() => (random.int(9) ? `k${random.int(5)}` : null)),
      g: column(() => random.int(6)),
      i: column(() => random.int(size) - (size >> 1)),
      x: column(() => (random.int(6) ? random.int(80) / 4 - 10 : null)),
    },
    { dtypes: { x: "float64" } },
  );
}

async function compare(source: pt.DataFrame, size: number, count: number, mostSteps: number, share: number) {
  const random = seeded(SEED + size + count);
  const dim = new pt.DataFrame({ g: [1, 2, 2, 4, 9], label: ["a", "b", "c", "d", "e"] });
  const names = new pt.DataFrame({ k: ["k1", "k3", "absent", "k0", "k1"] });
  for (let n = 0; n < Math.round(count * SCALE * share); n++) {
    const chain = randomChain(random, size, 1 + random.int(mostSteps));
    const frame = pt.optionContext({ "compute.ops_on_diff_frames": true }, () =>
      new Function("pt", "df", "dim", "names", `return df${chain};`)(pt, source, dim, names),
    );
    const run = async (optimize) =>
      (await fetchBatch(wholeQuery(tableOf(frame)), { optimize })).vectors.map((vector) => vectorToArray(vector));
    const [optimised, plain] = await Promise.all([run(true), run(false)]);
    const differs = optimised.some(
      (values, i) => values.length !== plain[i].length || values.some((value, row) => value !== plain[i][row]),
    );
    expect(differs, `df${chain}`).toBe(false);
  }
}

/** Declares the tests. `small` and `large` are the shares of the programs to run on small and on large inputs. */
export function testOptimiser({ small, large }: { small: number; large: number }): void {
  const folder = scratchFolder();
  let session: pt.Session;

  beforeAll(async () => {
    session = await pt.connect({ threads: 4 });
    const rows = (from, to) => `select 'k' || nullif(hash(range) % 6, 5) as k, (hash(range + 1) % 6)::bigint as g,
    (hash(range + 2) % 1000)::bigint - 500 as i, nullif((hash(range + 3) % 80)::double / 4 - 10, 1) / (range % 50 > 0)::int * (range % 50 > 0)::int as x from range(${from}, ${to})`;
    await plainDuckDB(`copy (${rows(0, 150_000)}) to '${join(folder, "a.parquet")}' (row_group_size 40000);
    copy (${rows(150_000, LARGE)}) to '${join(folder, "b.parquet")}' (row_group_size 40000);
    copy (${rows(0, LARGE)}) to '${join(folder, "all.csv")}'`);
  });
  afterAll(() => session.close());

  test.each([
    ["inline values", 24, 100],
    ["an uploaded table", 3000, 40],
  ])("optimised and unoptimised plans agree on %s", (_name, size, count) =>
    session.use(() => compare(localFrame(size), size, count, 7, small)),
  );

  test("they agree on dictionary-encoded text", () =>
    session.use(async () => compare(await localFrame(2000).cache(), 2000, 60, 4, small)));

  test.each([
    ["a table", async () => localFrame(LARGE), 9],
    ["Parquet files", () => pt.readParquet(join(folder, "*.parquet")), 8],
    ["a CSV file", () => pt.readCsv(join(folder, "all.csv")), 3],
  ])(
    "they agree on several row groups and threads, from %s",
    (_name, open, count) => session.use(async () => compare(await open(), LARGE, count, 3, large)),
    3_600_000,
  );
}
