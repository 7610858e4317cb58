import assert from "node:assert/strict";
import * as pt from "pintail";
import { seeded } from "../support/random.js";

// Random ordered jobs on random frames. Each is run with kernels and as plain SQL, and the two must agree.

type Random = ReturnType<typeof seeded>;

const START = Date.UTC(2024, 0, 1);

/** Values with single gaps, and with runs of gaps that cross the edge of a chunk. */
function withGaps<T>(random: Random, length: number, value: (row: number) => T): (T | null)[] {
  let missing = random.int(4);
  return Array.from({ length }, (_, row) => {
    if (!missing && random.next() < 0.12) missing = random.next() < 0.001 ? 2500 : 1 + random.int(3);
    return missing && missing-- ? null : value(row);
  });
}

export function randomFrame(seed: number, length: number) {
  const random = seeded(seed);
  const gaps = <T>(value: (row: number) => T) => withGaps(random, length, value);
  const each = <T>(value: (row: number) => T) => Array.from({ length }, (_, row) => value(row));
  let time = START;
  const columns = {
    id: each((row) => row),
    x: gaps(() => (random.next() < 0.002 ? 1e5 : Math.round(random.next() * 4000) / 16)),
    y: gaps(() => 1e9 + random.int(64) / 8),
    wild: gaps(() => random.pick([-2.5, 0, 1, 3, 3, 7.25, Infinity])),
    near1: gaps(() => 1 + (random.next() - 0.5) / 100),
    n: gaps(() => random.int(200) - 100),
    big: gaps(() => BigInt(random.int(2 ** 20) - 2 ** 19) * 2n ** 43n + 1n),
    sign: gaps((row) => (row % 4000 < 6 && row < 12_000 ? 7 : random.pick([1, -1]))),
    small: gaps(() => random.int(200) - 100),
    single: gaps(() => random.int(64) / 4),
    flag: gaps(() => random.next() < 0.5),
    when: gaps(() => new Date(START - random.int(1e9) * 1000)),
    word: gaps(() => random.pick(["", "a", "é", "twelve bytes", "thirteen byte", "thirteen bytes and more", "thirteen bytf"])),
    tags: gaps(() => random.pick([[], [1], [1, 2], [2, 1], [null]])),
    zero: gaps(() => random.pick([0, -0, 1.5])),
    many: each(() => random.int(length / 8) * 2 ** 32),
    few: each(() => random.int(3)),
    // Ties, short steps and long pauses.
    t: each(() => {
      time += random.pick([0, 0, 1000, 1000, 3000, 7000, 60_000]);
      return new Date(time);
    }),
    rising: each((row) => 3 * row + random.int(3)),
  };
  return new pt.DataFrame(columns, { dtypes: { small: "int8", single: "float32", wild: "float64", zero: "float64" } });
}

const KEYS = [
  ...[null, null, null, null],
  ...['"few"', '"many"', '"word"', '"small"', '"flag"', '"zero"', '"tags"', '"when"', '"big"', '"single"', '["word", "few"]'],
  ...['df.col("word").astype("category")', 'df.col("n").astype("decimal(20,2)")', '["flag", "small", "word"]'],
];

const PREPARATIONS = [
  ...["df", "df", "df"],
  'df.filter(df.col("x").gt(60))',
  'df.filter(df.col("n").isin([1, 2, 3, 5, 8, 13, 21]).not())',
  'df.sortValues("t", { ascending: false })',
  'df.sortValues(["t", "n"])',
  "df.iloc(pt.slice(100, -100))",
  'df.merge(new pt.DataFrame({ few: [0, 2], extra: [5, 6] }), { on: "few" })',
];

const ENDINGS = [
  ...["r", "r", "r", "r"],
  "r.dropna()",
  "r.iloc(pt.slice(2040, 2060))",
  "r.tail(3000)",
  'r.toFrame("v").assign({ share: (d) => d.col("v").isna().astype("int64").div(d.col("v").count()) })',
  'r.toFrame("v").assign({ before: (d) => d.col("v").shift(1), carried: (d) => d.col("v").ffill() })',
];

/** The text of a job on the frame `df`. */
function randomJob(random: Random): string {
  const { pick, int } = random;
  const key = pick(KEYS);
  const rows = key ? `df.groupby(${key}, { dropna: ${pick([true, false])} })` : "df";
  const col = (...names: string[]) => `${rows}.col("${pick(names)}")`;
  const anyColumn = () => col("x", "n", "big", "small", "single", "flag", "when", "word", "tags");
  const limit = () => pick(["", "", "limit: 1,", "limit: 2,"]);
  const area = () => pick(["", "", 'limitArea: "inside",', 'limitArea: "outside",']);
  const placement = () =>
    `center: ${pick([false, false, true])}, closed: "${pick(["right", "right", "left", "both", "neither"])}"`;
  const statistic = () =>
    pick([
      ...["count", "sum", "mean", "min", "max", "median", "std", "sem", "skew", "kurt", "first", "last", "nunique"].map(
        (name) => `${name}()`,
      ),
      `rank({ method: "${pick(["average", "min", "max"])}", ascending: ${pick([true, false])}, pct: ${pick([true, false])} })`,
      `var({ ddof: ${int(3)} })`,
      `quantile(${pick([0, 0.1, 0.5, 0.75, 1])}, { interpolation: "${pick(["linear", "lower", "higher", "midpoint", "nearest"])}" })`,
    ]);
  const size = pick([1, 2, 5, 16, 100, 2500]);
  const byRows = `rolling(${size}, { minPeriods: ${pick([0, 1, Math.min(size, 4), size])}, ${placement()} })`;
  const byTime = `rolling("${pick(["1s", "7s", "2min", "6h"])}", { on: "t", minPeriods: ${int(4)}, ${placement()} })`;
  const weighting = (adjust = pick(["true", "false"])) =>
    `adjust: ${adjust}, ignoreNa: ${pick([true, false])}, minPeriods: ${int(4)}`;
  const ewm = (adjust?: string) => `ewm({ alpha: ${pick([0.01, 0.3, 0.5, 1])}, ${weighting(adjust)} })`;
  const asof = `on: "${pick(["t", "rising"])}", direction: "${pick(["backward", "forward", "nearest"])}", allowExactMatches: ${pick([true, false])}`;
  const by = pick(["", 'by: "few",', 'by: "word",', 'by: ["flag", "small"],', 'by: "many",']);
  const tolerance = pick(["", `tolerance: ${asof.includes('"t"') ? 7000 : 9},`]);
  return pick([
    () => `${col("x", "wild", "n", "small", "single", "flag")}.cumsum({ skipna: ${pick([true, true, false])} })`,
    () => `${col("near1", "sign")}.cumprod({ skipna: ${pick([true, true, false])} })`,
    () =>
      `${col("x", "wild", "big", "small", "when", "flag")}.${pick(["cummin", "cummax"])}({ skipna: ${pick([true, true, false])} })`,
    () => `df.groupby(${key ?? '"few"'}).cumcount()`,
    () => `${anyColumn()}.shift(${pick([1, 1, 3, -1, -4, 3000, -3000])})`,
    () => `${col("x", "n")}.shift(${pick([2, -2])}, { fillValue: 9 })`,
    () => `${col("x", "n", "when")}.diff(${pick([1, 2, -1])})`,
    () => `${col("x")}.pctChange()`,
    () => `${anyColumn()}.${pick(["ffill", "bfill"])}({ ${limit()} ${key ? "" : area()} })`,
    () => {
      const method = pick(["linear", "linear", "index", "nearest", "zero", "slinear"]);
      const options = `${limit()} ${area()} limitDirection: "${pick(["forward", "backward", "both"])}"`;
      return `df.setIndex("${pick(["rising", "rising", "t"])}").col("${pick(["x", "wild", "n"])}").interpolate({ method: "${method}", ${options} })`;
    },
    () => `${col("x", "y", "wild", "n")}.${byRows}.${statistic()}`,
    () => `${col("x", "y", "wild", "n")}.${byRows}.${statistic()}`,
    () => `${rows}.${byTime}.col("${pick(["x", "y"])}").${statistic()}`,
    () => `${rows}.${byTime}.col("${pick(["x", "y"])}").${statistic()}`,
    () => `${col("x", "y")}.expanding({ minPeriods: ${int(4)} }).${statistic()}`,
    () => `df.col("x").${pick([byRows, "expanding()"])}.${pick(["cov", "corr"])}(df.col("y"), { ddof: ${int(3)} })`,
    () => {
      const short = `rolling(${pick([1, 4, 9])}, { minPeriods: 1, ${placement()}${key ? "" : `, step: ${1 + int(3)}`} })`;
      const window = pick([short, `rolling("7s", { on: "t", minPeriods: 2, ${placement()} })`]);
      return `${rows}.${window}.col("x").apply((xs) => xs.reduce((sum, x) => 3 * sum + (x ?? -1), 0), { returns: "float64" })`;
    },
    () => `${col("x", "n")}.${ewm()}.mean()`,
    () => `${col("x", "n")}.${ewm("true")}.sum()`,
    () => `${col("x", "y", "n")}.${ewm()}.${pick(["var", "std"])}({ bias: ${pick([true, false])} })`,
    () => `df.col("x").${ewm()}.${pick(["cov", "corr"])}(df.col("y"))`,
    () => {
      const sorted = `df.sortValues("t").pipe((df) => ${col("x", "n")}`;
      return `${sorted}.ewm({ halflife: "${pick(["2s", "1min", "30D"])}", times: df.col("t"), ${weighting()} }).mean())`;
    },
    () => `${rows}.select(["x", "n", "near1"]).${pick(["cummax()", "cumsum()", "diff()", "bfill()"])}`,
    () => `df.filter(df.col("few").ne(1)).col("n").cumsum().add(df.col("x").ffill())`,
    () => {
      const sorted = 'df.sortValues("rising")';
      return `pt.mergeAsof(${sorted}, ${sorted}.filter(${sorted}.col("n").gt(${pick([0, 90, 500])})), { ${by} ${tolerance} ${asof} })`;
    },
  ])();
}

export function randomProgram(seed: number): string {
  const random = seeded(seed);
  const [preparation, job, ending] = [random.pick(PREPARATIONS), randomJob(random), random.pick(ENDINGS)];
  return `df = ${preparation}; const r = ${job}; return r instanceof pt.Series ? ${ending} : r;`;
}

function isClose(a: unknown, b: unknown, scale: number): boolean {
  if (typeof a === "number" && typeof b === "number") return a === b || Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(b), scale);
  if (a instanceof Date) return b instanceof Date && a.getTime() === b.getTime();
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => isClose(item, b[i], scale));
  return a === b;
}

/** Runs the program both ways, and says whether it used a kernel. */
export async function compareWithSql(df: pt.DataFrame, program: string): Promise<boolean> {
  const built = pt.optionContext({ "compute.ops_on_diff_frames": true }, () => new Function("pt", "df", program)(pt, df));
  const frame = built instanceof pt.Series ? built.toFrame("v") : built;
  const columnsOf = async (): Promise<unknown[][]> => {
    const local = await frame.collect();
    return [local.index, ...local.columns.map((label: string) => local.col(label))];
  };
  const got = await columnsOf().catch((cause) => Promise.reject(new Error(`${program}\n${cause}`, { cause })));
  const wanted = await pt.optionContext({ "compute.kernels": false }, columnsOf);
  // These can cancel to nearly nothing, so their error counts against 1 and not against themselves.
  const scale = /skew|kurt|corr|cov|ewm|mean/.test(program) ? 1 : 0;
  for (const [i, column] of wanted.entries()) {
    assert.equal(got[i].length, column.length, program);
    const row = column.findIndex((value, at) => !isClose(got[i][at], value, scale));
    assert(row < 0, `column ${i}, row ${row} is ${got[i][row]} and not ${column[row]} in ${program}`);
  }
  return (await frame.explain()).includes("Kernels ");
}

/** The same frame from memory, from a cache, and from Parquet files whose lengths are no multiple of a chunk's. */
export async function everywhere(df: pt.DataFrame, folder: string): Promise<pt.DataFrame[]> {
  await df.repartition(3).toParquet(folder);
  return [df, await df.cache(), await pt.readParquet(folder)];
}
