import * as pt from "pintail";
import { describe, expect, test } from "vitest";

const sales = () => new pt.DataFrame({ k: ["b", "a", "b", null], x: [1, 2, 4, 8], y: [1.5, null, 2, null] });
const unchecked = (fn) => pt.optionContext({ "compute.eager_check": false }, fn);

describe("SQL", () => {
  test("an aggregation that is filtered and ranked is one SELECT", () => {
    const sql = sales()
      .groupby("k")
      .agg({ n: { column: "y", aggfunc: "count" } })
      .filter((d) => d.col("n").ge(1))
      .nlargest(5, "n")
      .toSQL();
    expect(sql).toMatch(/group by k\s+having count\(y\) >= 1\s+order by n desc, k\s+limit 5/);
    expect(sql).not.toMatch(/row_number|join| over /);
  });

  test("a callback's reductions join the same grouping", () => {
    const weighted = sales()
      .groupby("k")
      .agg({ w: (g) => g.col("x").mul(g.col("y")).sum().div(g.col("y").sum()) });
    expect(weighted.toSQL().match(/group by/g)).toHaveLength(1);
    expect(weighted.toSQL()).not.toMatch(/join| over /);
  });

  test.each(["sum", "std", "idxmax", "skew"])("%s grows linearly with the number of columns", (method) => {
    const length = (width, axis) => {
      const columns = Array.from({ length: width }, (_, i) => [`c${1000 + i}`, [i + 0.5, null]]);
      return (new pt.DataFrame(Object.fromEntries(columns)) as any)[method]({ axis }).toSQL().length;
    };
    for (const axis of [0, 1]) expect(length(80, axis) / length(40, axis)).toBeLessThan(2.3);
  });
});

test("2,000 columns add up along both axes", async () => {
  const wide = new pt.DataFrame(Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`c${i}`, [i, 1]])));
  expect(await wide.sum({ axis: 1 }).toList()).toEqual([1999000, 2000]);
  expect(await wide.sum().toList()).toEqual(Array.from({ length: 2000 }, (_, i) => i + 1));
}, 60_000);

describe("numbers", () => {
  test("a constant has no skew and no correlation, also across row groups", async () => {
    const df = pt.range(300_000).assign({ c: (d) => d.col("id").mul(0).add(0.1) });
    const c = df.col("c");
    expect([await c.skew(), await c.kurt(), await c.corr(df.col("id"))]).toEqual([0, 0, null]);
  });

  test("a large offset does not change the shape", async () => {
    const near = new pt.Series([1, 2, 4, 9, 16]);
    expect(await near.add(1e15).skew()).toBeCloseTo((await near.skew()) as number, 12);
    expect(await near.add(1e15).kurt()).toBeCloseTo((await near.kurt()) as number, 12);
  });

  test("a variance that overflows is infinite, not an error", async () => {
    expect(await new pt.Series([1e200, -1e200]).var()).toBe(Infinity);
  });

  test("an integer product is exact or an error", async () => {
    expect(await new pt.Series([3 ** 20, 3 ** 19]).prod()).toBe(3n ** 39n);
    expect(await new pt.Series([2 ** 40, 2 ** 40, 0]).prod()).toBe(0);
    await expect(new pt.Series([2 ** 40, 2 ** 40]).prod().item()).rejects.toMatchObject({ code: "OUT_OF_RANGE" });
    await expect(new pt.Series([2n ** 62n, 2n ** 62n]).sum().item()).rejects.toMatchObject({ code: "OUT_OF_RANGE" });
  });

  test("Kendall's tau equals its definition, with ties and gaps", async () => {
    const x = Array.from({ length: 301 }, (_, i) => (i % 17 ? (i * 37) % 23 : null));
    const y = x.map((value, i) => (i % 29 ? ((i * i) % 41) + (value ?? 0) : null));
    const pairs = x.flatMap((a, i) => (a === null || y[i] === null ? [] : [[a, y[i]]]));
    const total = (term) =>
      pairs.reduce((sum, p) => pairs.reduce((s, q) => s + term(Math.sign(p[0] - q[0]), Math.sign(p[1] - q[1])), sum), 0);
    const tau = total((a, b) => a * b) / Math.sqrt(total((a) => a * a) * total((_, b) => b * b));
    const df = new pt.DataFrame({ x, y });
    expect(await df.col("x").corr(df.col("y"), { method: "kendall" })).toBeCloseTo(tau, 12);
  });
});

describe("groups", () => {
  test("awkward labels are ordinary", async () => {
    const df = new pt.DataFrame(
      new Map([
        ["__proto__", ["a", "a"]],
        ["", [1, 2]],
        ["x", [3, 4]],
        ["X", [5, 6]],
      ]),
    );
    const sums = df.groupby("__proto__", { asIndex: false }).sum();
    expect((await sums.toRecords()).map(Object.entries)).toEqual([
      [
        ["__proto__", "a"],
        ["", 3],
        ["x", 7],
        ["X", 11],
      ],
    ]);
  });

  test("text that looks like a date stays text", async () => {
    const sizes = new pt.DataFrame({ m: ["2024-06", "2024-05"] }).groupby("m").size();
    expect(await sizes.index.toList()).toEqual(["2024-05", "2024-06"]);
  });

  test("a constant is a key", async () => {
    const groups = sales().assign({ one: 1 }).groupby("one");
    expect(await groups.col("x").sum().toList()).toEqual([15]);
    expect(await groups.ngroup().toList()).toEqual([0, 0, 0, 0]);
  });

  test("a misspelt key in a list is named, even when the length is not known", () => {
    expect(() =>
      sales()
        .head(2)
        .groupby(["k", "xx"] as any),
    ).toThrow(/no column "xx"/);
  });

  test("rows with no key raise no error in a transform", async () => {
    const df = new pt.DataFrame({ k: ["a", null], x: [1.5, null] });
    expect(await df.groupby("k").col("x").transform("idxmax").toList()).toEqual([0, null]);
  });

  test("compute.eager_check turns validations off", async () => {
    const groups = sales().groupby("k");
    expect(await unchecked(() => groups.col("y").idxmax().toList())).toEqual([null, 2]);
    expect(await unchecked(() => groups.getGroup("z").len())).toBe(0);
    expect(await unchecked(() => sales().col("y").argmax({ skipna: false }).item())).toBe(null);
  });
});

test.each([
  [(df) => df.sum({ skipNa: false }), /no option "skipNa"/],
  [(df) => df.col("x").count({ axis: 0 }), /no option "axis"/],
  [(df) => df.col("x").std({ ddof: "1" }), /ddof must be a whole number/],
  [(df) => df.mean(), /mean does not work on column "k"/],
  [(df) => df.max({ axis: 1 }), /"k" \(str\) and "x" \(int64\)/],
  [(df) => df.count({ axis: 2 }), /axis must be/],
  [(df) => df.groupby(), /at least one key/],
  [(df) => df.groupby("k", { keys: false }), /no option "keys"/],
  [(df) => df.groupby("k", { level: 0 }), /not both/],
  [(df) => df.groupby("k").agg("avg"), /no aggregation "avg"/],
  [(df) => df.groupby("k").agg({ t: { column: "x" } }), /both a column and an aggfunc/],
  [(df) => df.groupby("k").agg({ t: (g) => g.col("x") }), /must return a Scalar, not a Series/],
  [(df) => df.groupby("k").filter((g) => g.col("x").sum()), /must give a boolean/],
  [(df) => df.groupby("k").head(1.5), /whole number/],
  [(df) => df.col("x").corr([1, 2, 3, 4]), /another Series/],
  [(df) => df.select(["x"]).head(2).quantile([0.5], { axis: 1 }), /once for each level/],
])("bad input is refused at the call: %s", (call, message) => {
  expect(() => call(sales())).toThrow(pt.PintailError);
  expect(() => call(sales())).toThrow(message);
});

test("results that depend on row order hold across row groups", async () => {
  const groups = pt
    .range(400_000)
    .assign({ k: (d) => d.col("id").mod(3), v: (d) => d.col("id").mod(1000) })
    .sortValues("id", { ascending: false })
    .groupby("k", { sort: false });
  const out = groups.agg({ id: ["first", "last"], v: "idxmax" });
  expect(await out.toRecords({ index: true })).toEqual([
    { k: 0, id_first: 399_999, id_last: 0, v_idxmax: 399_999 },
    { k: 2, id_first: 399_998, id_last: 2, v_idxmax: 398_999 },
    { k: 1, id_first: 399_997, id_last: 1, v_idxmax: 397_999 },
  ]);
  expect(await groups.col("id").tail(1).toList()).toEqual([2, 1, 0]);
});
