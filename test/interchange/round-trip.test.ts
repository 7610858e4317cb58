import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import * as arrow from "apache-arrow";
import * as pt from "pintail";
import { assertFrameEqual } from "pintail/testing";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/files.js";
import { seeded } from "../support/random.js";
import { storedAxisSample, storedSample } from "./stored-sample.js";

const folder = scratchFolder();
const NAMES = [
  "x",
  "X",
  "",
  " ",
  "__proto__",
  "constructor",
  'a"b',
  "it's",
  "a.b",
  "select",
  "rowid",
  "file_row_number",
  "index",
  "__index_level_0__",
  "名",
  "😀",
  "a\nb",
  "a\0b",
  "0",
  "x_1",
  "x_2",
  "$1",
  "a;--",
  "É",
  "é",
  "row_pos",
  "{x}",
  "\\",
];
const TEXTS = [
  "",
  "a",
  "~",
  "~i1",
  "NaN",
  "null",
  "twelve bytes",
  "thirteen byte",
  "é😀",
  "a\0b",
  "'\"\\\n",
  "long ".repeat(90),
  "\ufeffmark",
];

function generators({ int, pick, next }) {
  const whole = (bits, signed) => () => {
    const [low, high] = signed ? [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n] : [0n, 2n ** BigInt(bits) - 1n];
    return pick([low, high, BigInt(int(100))]);
  };
  const float = () => pick([next(), -0, Infinity, -Infinity, 1e-30, int(9)]);
  const text = () => pick(TEXTS);
  const time = () => new Date(Math.floor((next() - 0.5) * 8e12));
  const decimal = (digits, scale) => () =>
    `${pick(["", "-"])}${pick(["9".repeat(digits - scale), int(9)])}.${String(int(10)).repeat(scale)}`;
  const span = () => int(1e9) / 1000 - 5e5;
  const gappy = (make) => () => (next() < 0.2 ? null : make());
  const list = (make) => () => Array.from({ length: int(4) }, gappy(make));
  return {
    ...Object.fromEntries(
      [8, 16, 32, 64].flatMap((bits) => [
        [`int${bits}`, whole(bits, true)],
        [`uint${bits}`, whole(bits, false)],
      ]),
    ),
    float32: float,
    float64: float,
    bool: () => next() < 0.5,
    str: text,
    binary: () => Uint8Array.from({ length: int(30) }, () => int(256)),
    date: () => new Date((int(60_000) - 30_000) * 86_400_000),
    datetime64: time,
    "datetime64[Europe/Berlin]": time,
    "datetime64[UTC-03:30]": time,
    timedelta64: span,
    "decimal(4,1)": decimal(4, 1),
    "decimal(9,2)": decimal(9, 2),
    "decimal(18,3)": decimal(18, 3),
    "decimal(38,10)": decimal(38, 10),
    category: pick([text, () => int(4), time]),
    object: () => pick([text, () => int(9), () => 0.5, () => true, time, () => [1, "a"]])(),
    "list<list<str>>": list(list(text)),
    'list<struct<"a b": timedelta64, t: datetime64[Asia/Tokyo]>>': list(() => ({ "a b": gappy(span)(), t: gappy(time)() })),
    "struct<n: decimal(9,2), items: list<bool>, s: str>": () => ({
      n: gappy(decimal(9, 2))(),
      items: gappy(list(() => next() < 0.5))(),
      s: gappy(text)(),
    }),
  };
}

/** Every dtype, under awkward names, with one of four kinds of index. The largest cross the engine's chunks. */
function randomFrame(seed: number) {
  const random = seeded(seed);
  const length = [0, 1, 5, 40, 9, 2100][seed % 6];
  const names = NAMES.map((name) => [random.next(), name])
    .sort()
    .map(([, name]) => name);
  const columns = Object.entries(generators(random)).map(([dtype, make], i) => {
    const gaps = random.pick([0, 0.3, 0.3, 1]);
    return { name: names[i], dtype, values: Array.from({ length }, () => (random.next() < gaps ? null : make())) };
  });
  const frame = new pt.DataFrame(Object.fromEntries(columns.map(({ name, values }) => [name, values])), {
    dtypes: Object.fromEntries(columns.map(({ name, dtype }) => [name, dtype])),
  });
  const [a, b] = ["str", random.pick(["category", "datetime64[Europe/Berlin]", "timedelta64"])].map(
    (wanted) => columns.find(({ dtype }) => dtype === wanted).name,
  );
  return [
    frame,
    frame.setIndex(a, { drop: false }),
    frame.setIndex([b, a]).renameAxis([null, "level"]),
    frame.sortValues(a).setIndex(b),
  ][seed % 4];
}

const ROUTES = {
  Arrow: async (frame) => pt.fromArrow(await frame.toArrow()),
  "Arrow bytes": async (frame) => pt.fromArrow(arrow.tableFromIPC(arrow.tableToIPC((await frame.collect()).toArrow()))),
  Parquet: (frame, path) => frame.toParquet(path).then(() => pt.readParquet(path)),
  "Parquet parts": (frame, path) =>
    frame
      .repartition(2)
      .toParquet(path)
      .then(() => pt.readParquet(path)),
  "IPC file": (frame, path) => frame.toIpc(path, { compression: "lz4" }).then(() => pt.readIpc(path)),
  "IPC stream": (frame, path) => frame.toIpc(path, { format: "stream" }).then(() => pt.readIpc(path)),
  table: (frame) => frame.toTable("a 'table'").then(() => pt.readTable("a 'table'")),
};

test.each(Array.from({ length: Number(process.env.SEEDS ?? 6) }, (_, seed) => seed))(
  "random frame %i survives every route",
  async (seed) => {
    const frame = randomFrame(seed);
    const expected = await frame.collect();
    for (const [obj, route] of Object.entries(ROUTES))
      await assertFrameEqual(await route(frame, join(folder, `${obj} ${seed}`)), expected, { checkExact: true, obj });
  },
);

test("nanoseconds survive every route, with and without a zone", async () => {
  const data = BigInt64Array.of(1n, -1n, 1_700_000_000_123_456_789n);
  const times = (zone) => arrow.makeVector({ type: new arrow.TimestampNanosecond(zone), data });
  const frame = pt.fromArrow(new arrow.Table({ naive: times(null), zoned: times("Asia/Tokyo") }));
  for (const [name, route] of Object.entries(ROUTES)) {
    const back = await route(frame, join(folder, `nanos ${name}`));
    expect(back.dtypes).toEqual({ naive: "datetime64", zoned: "datetime64[Asia/Tokyo]" });
    for (const column of (await back.toArrow()).batches[0].data.children) expect(column.values).toEqual(data);
  }
});

async function assertSameAxis(frame, expected) {
  await assertFrameEqual(frame, expected);
  await assertFrameEqual(frame.columnIndex.toFrame({ index: false }), expected.columnIndex.toFrame({ index: false }));
}

test.each([
  [1, storedSample],
  [2, storedAxisSample],
])("files and tables of format %i still open", async (version, sample) => {
  const [stored, database] = [`fixtures/interchange/format-${version}/sample`, join(folder, `sample-${version}.duckdb`)];
  await assertSameAxis(await pt.readParquet(`${stored}.parquet`), sample());
  await assertSameAxis(await pt.readIpc(`${stored}.arrow`), sample());
  writeFileSync(database, gunzipSync(readFileSync(`${stored}.duckdb.gz`)));
  const session = await pt.connect(database, { readOnly: true });
  await assertSameAxis(await session.readTable("sample"), sample());
  await session.close();
});

test("the column axis comes back from every typed format", async () => {
  const frame = storedAxisSample();
  await assertSameAxis(pt.fromArrow(await frame.toArrow()), frame);
  await frame.toIpc(join(folder, "axis.arrow"));
  await assertSameAxis(await pt.readIpc(join(folder, "axis.arrow")), frame);
  await frame.toTable("axis");
  await assertSameAxis(await pt.readTable("axis"), frame);
  for (const mode of ["overwrite", "append"] as const) await frame.toParquet(join(folder, "axis.parquet"), { mode });
  await assertSameAxis(await pt.readParquet(join(folder, "axis.parquet")), pt.concat([frame, frame]));
});

test("a frame that needs nothing of format 2 is written in format 1", async () => {
  const versionOf = async (frame) => JSON.parse((await frame.toArrow()).schema.metadata.get("pintail")).version;
  expect([await versionOf(storedSample()), await versionOf(storedAxisSample())]).toEqual([1, 2]);
});

test("a newer format is refused", async () => {
  const table = await pt.range(1).toArrow();
  table.schema.metadata.set("pintail", '{"version":3}');
  expect(() => pt.fromArrow(table)).toThrow(/newer pintail.*format 3/);
});
