import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as pt from "pintail";

// What the server is asked. Each kind has its answer twice: from pintail, and from plain JavaScript.

const ROWS = 20_000;
const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The options that request `n` runs under. Neighbours differ, so a context that leaked would change an answer. */
export function optionsOf(n: number) {
  return {
    "display.max_rows": 1 + (n % 7),
    "compute.isin_limit": n % 3 ? 80 : 2,
    "compute.ops_on_diff_frames": n % 4 < 2,
    "compute.default_index_type": n % 5 < 2 ? "sequence" : "distributed-sequence",
    "compute.default_index_cache": n % 13 ? "MEMORY_AND_DISK" : "DISK_ONLY",
  } as const;
}

export interface Kind {
  readonly name: string;
  answer(n: number, run: pt.RunOptions): Promise<unknown>;
  expected(n: number): unknown;
}

/** Runs until it is aborted. */
export const ENDLESS: Kind = {
  name: "endless",
  answer: (_, run) => pt.range(1e15).col("id").mod(7).sum().item(run),
  expected: () => "no answer",
};

export async function requestKinds(folder: string): Promise<Kind[]> {
  const sales = upTo(ROWS).map((id) => ({ id, shop: `shop ${id % 5}`, amount: (id * 37) % 101 }));
  const path = join(folder, "sales.csv");
  writeFileSync(path, `id,shop,amount\n${sales.map((row) => Object.values(row).join()).join("\n")}\n`);
  const file = await pt.readCsv<(typeof sales)[number]>(path);
  const table = await file.cache();
  const above = (n: number) => table.filter(table.col("amount").gt(n % 100));
  const salesAbove = (n: number) => sales.filter(({ amount }) => amount > n % 100);
  const totalAbove = (n: number): number => sum(salesAbove(n).map(({ amount }) => amount));

  return [
    {
      name: "group",
      answer: (n, run) => above(n).groupby("shop").col("amount").sum().toList(run),
      expected: (n) => upTo(5).map((shop) => sum(salesAbove(n).map(({ id, amount }) => (id % 5 === shop ? amount : 0)))),
    },
    {
      name: "upload and join",
      answer: (n, run) =>
        new pt.DataFrame({ id: upTo(1000).map((i) => i + (n % 1000)) }).merge(table, { on: "id" }).col("amount").sum().item(run),
      expected: (n) => sum(sales.slice(n % 1000, (n % 1000) + 1000).map(({ amount }) => amount)),
    },
    {
      name: "callback",
      answer: (n, run) =>
        table
          .head(3000)
          .col("amount")
          .map((amount) => amount + n + (pt.getOption("display.max_rows") as number), { returns: "int64" })
          .sum()
          .item(run),
      expected: (n) => sum(sales.slice(0, 3000).map(({ amount }) => amount + n + optionsOf(n)["display.max_rows"])),
    },
    {
      name: "stream, left early",
      async answer(n, run) {
        const firsts: unknown[] = [];
        for await (const batch of table.batches({ ...run, size: 2500 })) if (firsts.push(batch.col("id")[0]) > n % 9) break;
        return firsts;
      },
      expected: (n) => upTo(Math.min(8, (n % 9) + 1)).map((i) => i * 2500),
    },
    {
      name: "cache, released",
      async answer(n, run) {
        const kept = await above(n).cache(run);
        return kept
          .col("amount")
          .sum()
          .item(run)
          .finally(() => kept.unpersist());
      },
      expected: totalAbove,
    },
    {
      name: "compute, left to the collector",
      answer: async (n, run) => (await above(n).compute(run)).col("amount").sum().item(run),
      expected: totalAbove,
    },
    {
      name: "text",
      answer: async (_, run) => (await table.toText(run)).split("\n").filter((line) => /shop \d/.test(line)).length,
      expected: (n) => optionsOf(n)["display.max_rows"],
    },
    {
      name: "isin",
      answer: (n, run) =>
        table
          .filter(table.col("id").isin(upTo(10).map((i) => (n % 1000) + i * 7)))
          .col("amount")
          .toList(run),
      expected: (n) => upTo(10).map((i) => sales[(n % 1000) + i * 7].amount),
    },
    {
      name: "two frames",
      async answer(n, run) {
        try {
          return await new pt.Series([n, 1], { index: ["a", "b"] }).add(new pt.Series([5], { index: ["a"] })).toList(run);
        } catch (error) {
          if ((error as pt.PintailError).code === "DIFFERENT_FRAMES") return "refused";
          throw error;
        }
      },
      expected: (n) => (optionsOf(n)["compute.ops_on_diff_frames"] ? [n + 5, null] : "refused"),
    },
    {
      name: "SQL with row numbers",
      async answer(n, run) {
        const top = await pt.sql`select id from ${table} where amount = ${n % 100} order by id desc`;
        return top.resetIndex().head(2).toRecords(run);
      },
      expected: (n) =>
        sales
          .filter(({ amount }) => amount === n % 100)
          .reverse()
          .slice(0, 2)
          .map(({ id }, index) => ({ index, id })),
    },
    {
      name: "file in, text out",
      answer: (n, run) => file.filter(file.col("id").eq(n % ROWS)).toCsv(run),
      expected: (n) => `id,shop,amount\n${Object.values(sales[n % ROWS]).join()}\n`,
    },
  ];
}
