import * as pt from "pintail";
import { frameOf, seriesOf } from "../../src/frame/instances.js";
import { tableOf } from "../../src/frame/operands.js";
import { byFormat } from "../../src/io/text/dates.js";
import { call, text } from "../../src/plan/build.js";
import { INT8, INT64, STR } from "../../src/plan/dtype.js";
import { buildVector } from "../../src/plan/vector.js";
import { localTable } from "../../src/verbs/construct/tables.js";
import { tryCast } from "../../src/verbs/convert.js";

// Programs at the places where Spark's own functions differ from DuckDB's. Each must give the same result or error on both.

const of = (values, dtype?) => new pt.Series(values, { dtype }) as any;
const frame = (columns) => new pt.DataFrame(columns) as any;
/** Several results of one Series in one query. */
const table = (s, make) => s.toFrame("given").assign(Object.fromEntries(make(s).map((column, i) => [`c${i}`, column])));

/** For the expressions that only readers and writers build. */
function converted(values, make) {
  const source = tableOf(of(values));
  return frameOf({ ...source, columns: make(source.columns[0].expr).map((expr, i) => ({ label: `c${i}`, expr })) });
}

const [LOWEST, HIGHEST] = [-(2n ** 63n), 2n ** 63n - 1n];
const RANGES = {
  int8: [-128, 127],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  int64: [LOWEST, HIGHEST],
  uint8: [0, 255],
  uint32: [0, 2 ** 32 - 1],
  uint64: [0n, 2n ** 64n - 1n],
};

const integers = Object.entries(RANGES).flatMap(([dtype, [least, most]]) => {
  const ends = () => of([least, most, 7, null], dtype);
  const programs = {
    "a sum past the end": () => ends().add(1),
    "a difference past the end": () => ends().sub(1),
    "a product past the end": () => ends().mul(ends()),
    "a power past the end": () => ends().pow(2),
    "the opposite": () => ends().neg(),
    "the magnitude": () => ends().abs(),
    "a quotient by -1": () => ends().floordiv(-1),
    "a total": () => of([most, most], dtype).sum(),
    "a running total": () => of([most, most], dtype).cumsum(),
    "a product": () => of([most, 2, 1], dtype).prod(),
    "a narrower dtype": () => ends().astype("int16"),
    "what fits": () =>
      table(ends(), (s) => [
        s.floordiv(3),
        s.mod(5),
        s.div(0),
        s.mul(1),
        s.pow(1),
        s.xor(5),
        s.and(s),
        s.astype("str").astype(dtype.replace(/^u?i/, (start) => start.toUpperCase())),
        s.astype("float64"),
        s.clip(1, 100).pow(1),
        s.cummax(),
      ]),
  };
  return Object.entries(programs).map(([name, program]) => [`${dtype}: ${name}`, program]);
});

const SPECIAL = [0, -0, 1, -1, 2.5, -0.5, Infinity, -Infinity, 1e300, -1e-300, 2 ** 29, null];
const pairs = (dtype) =>
  frame({ a: SPECIAL.flatMap((a) => SPECIAL.map(() => a)), b: SPECIAL.flatMap(() => SPECIAL) }).astype(dtype);
const operations = (df) =>
  df.assign(Object.fromEntries(["div", "floordiv", "mod", "pow"].map((op) => [op, df.col("a")[op](df.col("b"))])));

const TEXTS = ["", "a\n", "ab\ncd\n", "a\r\nb", "😀x😀", "Straße ᾳ ŉ", "İΣ ΟΔΟΣ", "ǅ é1_b", "baaac", "$1\\", null];
const texts = (make) => () => table(of(TEXTS), ({ str }) => make(str));

// The first does not exist in São Paulo's clocks, and the second is there twice.
const TIMES = ["2018-11-04T00:30:00.5", "2018-02-17T23:30:00.0", "1969-12-31T23:59:59.999", "1500-03-01T12:00:00.0", null];
const times = () => pt.toDatetime(of(TIMES)) as any;

function nanos() {
  const counts = [1_541_291_400_000_000_123n, 5n, 1_000n, null];
  const vector = buildVector({ kind: "datetime", zone: null, nanos: true }, counts.length, (row) => counts[row]);
  return seriesOf(localTable([{ label: "t", vector }], [])) as any;
}

const decimals = (dtype) => of(["1.2345678901", "-2.5", "0.0000000001", null]).astype(dtype);
const grouped = () => frame({ k: ["a", "b", "a", null, "a"], x: [0, 2, -0, 4, 1.5], n: [1, 2, 3, 2, 5] });

/** Two columns whose values must be converted item by item, or field by field, to meet. */
function meeting(a, b) {
  const df = frame({ a: [a, null], b: [b, b] });
  return pt.concat([df.col("a").fillna(df.col("b")), df.col("b")]);
}

/** Past some width, statistics stack the columns or work on tiles. */
const wide = (width) =>
  frame(
    Object.fromEntries(
      Array.from({ length: width }, (_, c) => [
        `c${c}`,
        [1, 2, 3, 4, 5, 6].map((r) => ((r * (c + 2)) % 7 ? Math.sin(r * r + c) : null)),
      ]),
    ),
  );

export const EDGE_CASES = Object.entries({
  ...Object.fromEntries(integers),
  "float64 operators": () => operations(pairs("float64")),
  "float32 operators": () => operations(pairs("float32")),
  "float functions": () =>
    table(of(SPECIAL, "float64"), (s) => [
      s.round(),
      ...["floor", "ceil", "log2", "arcsinh", "arccosh", "arctanh", "sqrt", "exp", "sign"].map((name) => s.transform(name)),
    ]),
  "floats as text": () =>
    of([2e23, 1e23, 5e-324, 1e7, 1e16, 1e15 + 0.5, 1e-4, 1e-5, 0.1 + 0.2, 1 / 3e9, ...SPECIAL]).astype("str"),
  "float32 as text": () => of([0.1, 1e10, 3.4e38, 1e-7, 16777216, 1 / 3, -0, Infinity, null], "float32").astype("str"),
  "times spelt like a first one that only the engine sees": () => {
    const columns = {
      slashes: ["13/02/2024 10:30", "1/2/2024 09:05", "30/02/2024 10:30", "2024-01-02"],
      named: ["2 Jan 2024", "3 March 2024", "Jan 4 2024", "31 Apr 2024"],
      commas: ["January 2, 2024", "Feb 29, 2024", "Feb 29, 2023", null],
      offsets: ["2024-01-02T03:04:05+05:30", "2024-01-02T03:04:05-11:00", "2024-01-02T03:04:05.12345", ""],
    };
    const read = (label) => (d) => pt.toDatetime(d.col(label).str.strip(), { errors: "coerce", utc: true });
    return frame(columns).assign(Object.fromEntries(Object.keys(columns).map((label) => [label, read(label)])));
  },
  "a hundred checked sums, each on the last": () =>
    Array.from({ length: 100 }).reduce((s: any) => s.add(1), pt.range(2).col("id")),
  "readers: integers": () =>
    converted(["1.0", "1e3", " -7 ", "1_000", "128", "", "x", null], (x) => [tryCast(x, INT64), tryCast(x, INT8)]),
  "readers: times by a format": () =>
    converted(
      ["Sun 04/11/18 12:30:05.25 am +0530", "mon 5/2/70 1:05:00.1 PM -08:00", "Sun 31/02/18 1:00:00.0 AM +00", "x", null],
      (x) => [byFormat(x, "%a %d/%m/%y %I:%M:%S.%f %p %z")],
    ),
  "writers: float formats": () =>
    converted([2.675, 0.125, -0.001, 12345.5, 1e-7, Infinity, null], (x) =>
      ["%.2f", "%.0f", "$%f!", "%.2e"].map((format) => call("file_format_float", [x, text(format)], STR)),
    ),
  "lists among other values": () => of([[1, "a", null], "b", [{ z: 1.5, a: [2] }, true, 'q"']]).explode(),
  "the two zeros in a row": () => frame({ a: [0, 1.5], b: [-0, 2.5] }).nunique({ axis: 1 }),
  "2^63 as int64": () => of([2 ** 63], "float64").astype("int64"),
  "large floats as uint64": () => of([2 ** 63, 2 ** 64 - 2048, 1.9], "float64").astype("uint64"),
  "text as numbers": () =>
    pt.toNumeric(of(["1d", "1f", "0x1p3", "1_000", " 1.5 ", "+.5", "5.", "1e3", "-Inf", "nan", "", "1e", "٣"]), {
      errors: "coerce",
    }),
  "decimals with many places": () =>
    table(decimals("decimal(38,10)"), (s) =>
      [s.add(s), s.mul(s), s.round(3), s.mod(2), s.abs(), s.cumsum()].map((x) => x.astype("str")),
    ),
  "decimals with few places": () =>
    table(decimals("decimal(12,2)"), (s) => [
      s.sub(1),
      s.mul(s),
      s.floordiv(2),
      s.div(0),
      s.transform("floor"),
      s.astype("Int64"),
    ]),
  "letter case": texts((str) => [str.upper(), str.lower(), str.title(), str.swapcase(), str.capitalize(), str.casefold()]),
  anchors: texts((str) => [
    ...["a$", "\\bx", "é\\b", "a.\\n"].map((pattern) => str.contains(pattern)),
    ...["^", "$", "\\b\\w"].map((pattern) => str.replace(pattern, "-", { regex: true, flags: "m" })),
    str.contains("STRAßE|οδοσ", { case: false }),
  ]),
  "empty matches": texts((str) => [
    ...["a*", "x?", "", "|a"].map((pattern) => str.replace(pattern, "-", { regex: true })),
    str.replace("a*", "-", { regex: true, flags: "s" }),
    str.replace("a*", "-", { regex: true, n: 1 }),
    str.count("a*"),
    str.findall("x*"),
  ]),
  replacements: texts((str) => [
    str.replace("(a)(b)?", "\\g<1>1$0\\\\\\2", { regex: true }),
    str.replace("(.)", "2\\1", { regex: true, n: 1 }),
    str.replace("$1", "$2"),
  ]),
  "groups that take no part": () => of(TEXTS).str.extract("(b*)a(x*\\n)?|(c?)x"),
  "splits and slices": texts((str) => [
    str.split("$"),
    str.split(""),
    str.slice(1, 2 ** 40),
    str.slice(-(2 ** 40)),
    str.get(-1),
    str.strip("😀\n"),
  ]),
  "times in a gap of the session's zone": () =>
    table(times(), (s) => [
      s.dt.strftime("%Y-%m-%d %I:%M:%S.%f %p %a %B %j %y 100%%"),
      s.dt.floor("h"),
      s.dt.normalize(),
      s.dt.hour,
      s.dt.dayofweek,
      s.diff(),
      s.astype("date"),
      pt.toDatetime(s.dt.strftime("%d %b %Y %H:%M"), { format: "%d %b %Y %H:%M" }),
    ]),
  "groups of times that are parsed from text": () => {
    const df = frame({ text: ["2020-01-05 10:00", "2021-02-06 11:30", null], x: [1, 2, 3] });
    const placed = pt.toDatetime(df.col("text").str.strip()) as any;
    return df.assign({ year: placed.dt.year, month: placed.dt.month }).groupby(["year", "month"]).col("x").sum();
  },
  "time zones": () =>
    table(times().head(3).dt.tzLocalize("UTC").dt.tzConvert("Asia/Kathmandu"), (s) => [s.dt.minute, s.astype("str")]),
  nanoseconds: () =>
    table(nanos(), (s) => [
      s.dt.nanosecond,
      s.dt.year,
      s.astype("str"),
      s.dt.floor("s"),
      s.gt("2000-01-01"),
      s.fillna("2001-01-01").astype("int64"),
    ]),
  "a long running product": () =>
    of(Array.from({ length: 200 }, (_, i) => (i % 7 === 3 ? null : i === 190 ? 0 : -1.01 - i / 1e3))).cumprod(),
  "a long product for each row": () =>
    frame({ k: Array.from({ length: 150 }, (_, i) => i % 149 > 1), x: Array.from({ length: 150 }, (_, i) => -1.01 - i / 1e3) })
      .groupby("k")
      .col("x")
      .transform("prod"),
  "an exact running product": () => of([...Array(90).fill(-1), ...Array(39).fill(3)]).cumprod(),
  "the two zeros are one value": () => {
    const df = grouped();
    return df.assign({ distinct: df.groupby("k").col("x").transform("nunique"), code: df.col("x").astype("category").cat.codes });
  },
  "offsets past 32 bits": () =>
    table(grouped().col("x"), (s) => [s.shift(2 ** 40), s.rolling(2 ** 40, { minPeriods: 1 }).sum()]).head(2 ** 40),
  "an open slice of sorted rows": () => grouped().sortValues("n", { ascending: false }).tail(-2),
  "subqueries in lambdas, aggregates, windows and sort keys": () => {
    const df = grouped();
    const [centred, member] = [df.col("x").sub(df.col("x").mean()), df.col("n").isin(df.col("x"))];
    const mapped = df.col("n").map(of([10, 20, 30, 40]));
    return df
      .assign({ text: centred.astype("str"), member, mapped, running: mapped.cumsum(), centred })
      .sortValues(["member", "mapped"])
      .groupby("k", { sort: false })
      .agg({ text: "first", member: "sum", mapped: "max", running: "last", centred: "prod" });
  },
  "labels that differ in case or are keywords": () =>
    frame({ x: [2, 1], X: [3, 4], select: [5, 6], "a.b`c": [7, 8], current_date: [9, 0], pt_x: ["ß", "b"] })
      .sortValues("x")
      .assign({ up: (df) => df.col("pt_x").str.upper() }),
  "lists of numbers and of text meet": () => meeting([1, null], ["i2", ""]),
  "lists of lists meet": () => meeting([[true], null], [["a"], []]),
  "structs meet whose fields have other dtypes": () => meeting({ a: 1, b: [new Date(0)] }, { a: "x", b: ["y"] }),
  "structs meet whose fields are in another order": () => meeting({ a: 1, b: 2 }, { b: 3.5, a: 4 }),
  "structs meet whose fields differ by case": () => meeting({ id: 1, ID: 2 }, { id: "a", ID: 3 }),
  "structs in lists meet": () => meeting([{ a: 1 }, null], [{ a: "x" }]),
  "a list meets a number": () => meeting([1.5, 2], 5),
  "lists and structs as text": () => frame({ l: [[1.5, null], []], s: [{ a: 'x"', b: [true] }, null] }).astype("str"),
  "signed and unsigned keys meet": () =>
    frame({ k: of([2n ** 63n + 1n, 5n], "uint64") }).merge(frame({ k: [5, -1], v: [1, 2] }), { on: "k", how: "outer" }),
  "a product of wide decimals": () =>
    table(of(["100.05", "1000000000.000000001", "-0.25", null], "decimal(38,18)"), (s) => [
      s.mul(s).astype("str"),
      s.add(s).astype("str"),
    ]),
  "a product of decimals with too many places": () => table(of(["0.000000000000000001"], "decimal(38,18)"), (s) => [s.mul(s)]),
  "wide decimals beside fewer places": () => {
    const df = frame({
      a: of(["1.000000000000000001", "-7.5"], "decimal(38,18)"),
      b: of(["3", "2"], "decimal(38,0)"),
      n: [3, 2],
    });
    const [a, b, n] = ["a", "b", "n"].map((label) => df.col(label));
    return table(a, () =>
      [a.add(b), b.sub(a), a.add(n), a.sub(1), a.mod(b), a.mod(n), a.mul(b), a.mul(n)].map((s) => s.astype("str")),
    );
  },
  "wide decimals are compared to the last place": () => {
    const a = of(["1.000000000000000001", "-7.5", "2", null], "decimal(38,18)");
    const df = frame({
      a,
      b: of(["1", `-1${"0".repeat(19)}`, "2", "1"], "decimal(38,0)"),
      c: a.astype("decimal(38,30)"),
      n: [1, -7, 2, 1],
    });
    const [x, b, c, n] = ["a", "b", "c", "n"].map((label) => df.col(label));
    return table(x, () => [x.gt(b), x.eq(b), b.ne(x), b.ge(x), c.le(n), c.eq(1)]);
  },
  "moving moments far from zero": () =>
    table(of([3, 1, null, 4, 1, 5, 9, 2, 6].map((x) => x && 1e9 + x)), (s) => [
      ...["var", "skew", "kurt"].map((name) => s.rolling(5, { minPeriods: 2 })[name]()),
      s.expanding().std(),
      s.rolling(4).corr(s.shift(1)),
    ]),
  "correlations of integers with gaps in different rows": () => frame({ a: [1, 9, null, 4, 2], b: [2, null, 7, 3, 5] }).corr(),
  "a matrix of correlations in tiles": () => wide(40).corr(),
  "a matrix of covariances in tiles": () => wide(40).cov(),
  "ranks of stacked columns": () => wide(40).rank(),
  "skewness of stacked columns": () => wide(40).skew(),
  "a description of stacked columns": () => wide(110).describe(),
  "a chain of windows that each build on the last": () =>
    Array.from({ length: 16 }).reduce(
      (df: any, _, i) =>
        df.assign({
          v: df
            .groupby(i % 2 ? "a" : "b")
            .col("v")
            .transform("mean")
            .add(df.col("v")),
        }),
      frame({ a: [1, 1, 2, 2], b: [1, 2, 1, 2], v: [1, 2, 4, 8] }),
    ),
  "freed rows are computed again and checked": async () => {
    const kept = await frame({ id: [1, 2, 3], x: [0.5, 1.5, 2] })
      .assign({
        y: (df) => df.col("x").shift(1).fillna(df.col("x")).div(df.col("x")),
        k: (df) => df.col("id").astype("category"),
      })
      .cache();
    const joined = frame({ id: [2, 1, 2] }).merge(kept, { on: "id" });
    await kept.unpersist();
    return joined;
  },
}) as [string, () => unknown][];
