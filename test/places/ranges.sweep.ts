import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { files } from "../support/files.js";
import { seeded } from "../support/random.js";
import { GROUP, parquetOf } from "./parquet-files.js";
import { file, webServer } from "./server.js";

// Remote Parquet files, which are fetched in pieces, against the same files on disk.

const { at } = files();
const web = await webServer();

/** The same file with unused bytes before its footer, so that it is too long to be fetched whole. */
function padded(bytes: Buffer): Buffer {
  const footer = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
  return Buffer.concat([bytes.subarray(0, footer), Buffer.alloc(20_000), bytes.subarray(footer)]);
}

const FIXTURES = "fixtures/interchange";
const fixtures = readdirSync(FIXTURES, { recursive: true, encoding: "utf8" }).filter((name) => /^[^=]*\.parquet$/.test(name));

test("the files of other writers read as they do from disk", async () => {
  const outcome = (source: string) =>
    pt
      .readParquet(source)
      .then(async (frame) => [frame.dtypes, await frame.toRecords({ index: true })])
      .catch((error) => error.code);
  const single = fixtures.filter((name) => !fixtures.some((other) => other.startsWith(`${name}/`)));
  expect(single.length).toBeGreaterThan(10);
  for (const name of single) {
    const path = join(FIXTURES, name);
    expect(await outcome(web.serve("/fixture", file(padded(readFileSync(path))))), name).toEqual(await outcome(path));
  }
});

const day = (n: number) => new Date(Date.UTC(2020, 0, 1) + n * 86_400_000);

/** Each column's SQL, and the value that it has near row `i`. */
const COLUMNS: Record<string, [sql: string, near: (i: number) => unknown]> = {
  id: ["i - 3000", (i) => i - 3000],
  small: ["(i // 100)::int16", (i) => Math.floor(i / 100) + (i % 2) / 2],
  unsigned: ["(i * 500000)::uint32", (i) => i * 500_000],
  float: ["case when i % 1500 = 7 then 'nan' else i / 10 end::float", (i) => i / 10],
  double: ["-i / 7", (i) => -i / 7],
  gaps: [`case when i // ${GROUP} <> 1 and i % 3000 <> 0 then i end`, (i) => i],
  text: [
    `['a', 'z', '\uff5e', '\u{1f600}'][i // ${GROUP} + 1] || (i % 3)`,
    (i) => ["a", "z", "\uff5e", "\u{1f600}"][(i >> 11) & 3] + (i % 3),
  ],
  millis: ["('2020-01-01'::timestamp + to_days(i::int))::timestamp_ms", day],
  nanos: ["('2020-01-01'::timestamp + to_days(i::int))::timestamp_ns", day],
  zoned: ["to_timestamp(1577836800 + i * 86400)", day],
  date: ["'2020-01-01'::date + i::int", day],
  flag: [`i >= ${GROUP}`, (i) => i % 2 === 0],
};

test("random filters and slices give the same rows, index and order", async () => {
  const columns = [...Object.entries(COLUMNS).map(([name, [sql]]) => `${sql} as "${name}"`), "{a: i, b: [i]} as nested"];
  const url = web.serve("/typed.parquet", file(await parquetOf(at("typed.parquet"), columns.toReversed().join(), 4)));
  const local = await pt.readParquet([at("typed.parquet"), at("typed.parquet")]);
  for (let seed = 0; seed < Number(process.env.PROPERTY_RUNS ?? 40); seed++) {
    const program = (df: any) => {
      const { pick } = seeded(seed);
      const row = () => Math.max(0, pick([0, 1, 2, 3, 4]) * GROUP + pick([-2, -1, 0, 1, 700]));
      const mask = () => {
        const name = pick(Object.keys(COLUMNS));
        const [column, value] = [df.col(name), () => COLUMNS[name][1](row())];
        const test = pick(["eq", "ne", "lt", "le", "gt", "ge", "isin", "isna", "notna"]);
        return column[test](...(test === "isin" ? [[value(), value()]] : test.endsWith("na") ? [] : [value()]));
      };
      const rows = pick([
        () => df.filter(mask()),
        () => df.filter(mask().and(mask())),
        () => df.filter(mask().or(mask())),
        () => df.filter(mask().not()),
        () => df.assign({ id: df.col("id").cumsum() }).filter(mask()),
        () => df.head(row()).filter(mask()),
        () => df.tail(row()),
        () => df.filter(mask()).groupby("small").head(1),
        () => pt.concat([df.filter(mask()).head(9), df.tail(2)]),
        () => df.filter(df.col("id").gt(df.filter(mask()).col("id").mean())),
      ])();
      return rows
        .select(["id", "nested"])
        .resetIndex()
        .drop({ columns: pick([[], ["nested"]]) })
        .toCsv();
    };
    expect(await program(await pt.readParquet([url, url])), `seed ${seed}`).toBe(await program(local));
  }
});

test("a long file takes the adaptive passes, and one of many row groups is fetched in bundles", async () => {
  const url = web.serve("/long.parquet", file(await parquetOf(at("long.parquet"), "i, i % 7 as k, (i * 31) % 1000 as v", 520)));
  const queries = (df: any) => [
    df.filter(df.col("i").ge(519 * GROUP + 2040)).toRecords({ index: true }),
    df.col("v").quantile(0.3).item(),
    df.dropDuplicates({ subset: ["k"], keep: "last" }).toRecords({ index: true }),
    df.col("v").sub(df.groupby("k").col("v").transform("max")).sum().item(),
  ];
  const [remote, local] = [await pt.readParquet(url), await pt.readParquet(at("long.parquet"))];
  expect(await Promise.all(queries(remote))).toEqual(await Promise.all(queries(local)));
});

test("a file with a column named like the engine's row number is read whole, in order", async () => {
  const url = web.serve("/named.parquet", file(await parquetOf(at("named.parquet"), "i * 2 as file_row_number", 3)));
  const frame: any = await pt.readParquet(url);
  const rows = await frame.filter(frame.col("file_row_number").eq(10_000)).toRecords({ index: true });
  expect(rows).toEqual([{ index: 5000, file_row_number: 10_000 }]);
});
