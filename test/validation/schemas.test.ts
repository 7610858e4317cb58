import * as pt from "pintail";
import { Check, Column, DataFrameSchema, Index, inferSchema, reportBy, validateBy } from "pintail/validate";
import * as v from "valibot";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";

const frame = (columns, options?) => new pt.DataFrame<any>(columns, options);
const onX = (dtype, checks, options = {}) => new DataFrameSchema({ x: new Column(dtype, checks, options) });
const onFrame = (checks, options = {}) => new DataFrameSchema({}, { checks, ...options });
const failing = async (report, name = "index") => (await report).failureCases.col(name).toList();
const values = (report) => failing(report, "failureCase");
const counts = async (report) => (await report).counts.map(({ column, check, failures }) => [column, check, failures]);

describe("coercion", () => {
  test("a value that cannot be coerced fails once, and the others are still checked", async () => {
    const schema = onX("int64", Check.gt(0, { ignoreNa: false }), { coerce: true, unique: true });
    const report = await schema.report(frame({ x: ["1", "two", null, "-4", "two", "01", "7"] }));
    expect(await report.failureCases.toDict("list")).toEqual({
      column: ["x", "x", "x", "x", "x", "x", "x"],
      check: ['coerce("int64")', 'coerce("int64")', "notNullable", "unique", "unique", "gt(0)", "gt(0)"],
      index: [1, 4, 2, 0, 5, 2, 3],
      failureCase: ["two", "two", null, 1, 1, null, -4],
    });
    expect(await report.valid.toRecords()).toEqual([{ x: 7 }]);
    expect(await report.invalid.col("x").toList()).toEqual(["1", "two", null, "-4", "two", "01"]);
  });

  test("overflow and impossible conversions are failures", async () => {
    expect(await values(onX("Int64", [], { coerce: true }).report(frame({ x: [1, 2.5] })))).toEqual([2.5]);
    expect(await values(onX("int8", [], { coerce: true }).report(frame({ x: [1, 300] })))).toEqual([300]);
    expect(await values(onX("int64", [], { coerce: true }).report(frame({ x: [1.5, Infinity] })))).toEqual([Infinity]);
    expect(await counts(onX("date", [], { coerce: true }).report(frame({ x: [true] })))).toEqual([["x", 'coerce("date")', 1]]);
  });

  test("a default fills gaps, and never hides a value that could not be coerced", async () => {
    const report = await onX("float64", [], { coerce: true, default: 0 }).report(frame({ x: [null, "nan", "x", "2"] }));
    expect(await failing(report)).toEqual([2]);
    expect(await report.valid.col("x").toList()).toEqual([0, 0, 2]);
    const kinds = await onX("category", [], { coerce: true, default: "z" }).validate(frame({ x: ["a", null] }));
    expect([kinds.dtypes, await kinds.col("x").toList()]).toEqual([{ x: "category" }, ["a", "z"]]);
  });

  test("an index is coerced and checked", async () => {
    const schema = new DataFrameSchema({}, { index: new Index("int64", Check.gt(0), { coerce: true, unique: true }) });
    const report = await schema.report(frame({ x: [1, 2, 3, 4] }, { index: ["1", "0", "01", "5"] }));
    expect(await failing(report)).toEqual(["1", "01", "0"]);
    expect(await report.valid.index.toList()).toEqual([5]);
    expect(await counts(schema.report(frame({ a: [1], b: [2] }).setIndex(["a", "b"])))).toEqual([["index", "levels(1)", 1]]);
  });
});

describe("checks", () => {
  const df = frame({ g: ["a", "a", "b", "b", null], h: [1, 2, 1, 1, 1], x: [1, 3, 20, 10, -5] });

  test("groupby gives a verdict for each group or each row, and leaves out missing keys", async () => {
    const grouped = (fn, groupby: any = "g") => onX("int64", new Check(fn, { groupby })).report(df);
    expect(await values(grouped((s) => s.mean().gt(5)))).toEqual(["a"]);
    expect(await values(grouped((s) => s.sum().gt(2), ["g", "h"]))).toEqual([["a", 1]]);
    expect(await failing(grouped((s) => s.ge(s.mean())))).toEqual([0, 3]);
    expect(await values(grouped((s) => s.idxmax().gt(1)))).toEqual(["a"]);
    expect(await failing(onX("int64", Check.isMonotonic({ groupby: "g" })).report(df))).toEqual([3]);
    expect(await values(onX("int64", Check.uniqueValuesEq([1, 3], { groupby: "g" })).report(df))).toEqual(["b"]);
  });

  test("groupings, totals and row checks count the same together as apart", async () => {
    const checks = [
      Check.gt(2),
      new Check((s) => s.median().gt(4)),
      new Check((s) => s.count().eq(5).and(s.quantile(0.5).eq(3))),
      new Check((s) => s.nunique().eq(0)),
      new Check((s) => s.max().lt(3), { groupby: "g" }),
      new Check((s) => s.std().gt(2), { groupby: "g" }),
      new Check((s) => s.count().gt(1), { groupby: "h", tolerance: 0.4 }),
      new Check((s) => s.gt(s.mean())),
      new Check((s) => s.sub(s.mean()).max().between(14.1, 14.3)),
    ];
    for (const data of [df, df.head(0)]) {
      const apart = await Promise.all(checks.map((check) => counts(onX("int64", check).report(data))));
      expect(await counts(onX("int64", checks, { unique: true }).report(data))).toEqual(apart.flat());
    }
    expect((await counts(onX("int64", checks).report(df))).map(([, , failures]) => failures)).toEqual([2, 1, 1, 2, 1, 1, 3]);
  });

  test("a NaN that arises in the query is a gap to every built-in check", async () => {
    const ratios = frame({ a: [0, 1, null, 9], b: [0, 1, 1, 1] }).assign({ x: (d) => d.col("a").div(d.col("b")) });
    for (const check of [
      Check.lt(5),
      Check.le(1),
      Check.eq(1),
      Check.ne(9),
      Check.inRange(0, 2),
      Check.isin([1]),
      Check.notin([9]),
    ]) {
      const report = await onX("float64", check, { nullable: true }).report(ratios);
      expect([await failing(report), await report.valid.index.toList()]).toEqual([[3], [0, 1, 2]]);
    }
  });

  test("a tolerated share and a warning leave the frame valid", async () => {
    expect((await onX("int64", Check.gt(0, { tolerance: 0.19 })).report(df)).ok).toBe(false);
    const schema = onX("int64", [Check.gt(0, { tolerance: 0.2 }), Check.lt(15, { raiseWarning: true, error: "Rare." })]);
    const report = await schema.report(df);
    expect(report).toMatchObject({ ok: true, counts: [], tolerated: [{ check: "gt(0)" }], warnings: [{ check: "lt(15)" }] });
    expect(await report.warningCases.col("failureCase").toList()).toEqual([-5, 20]);
    expect(await report.failureCases.toRecords()).toEqual([]);
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    expect(await (await schema.validate(df)).len()).toBe(5);
    expect(warn.mock.calls).toEqual([['column "x", lt(15): 1 failure. Rare.', "SchemaWarning"]]);
    warn.mockRestore();
  });

  test("isMonotonic follows the frame's order, and passes over gaps", async () => {
    const data = frame({ x: [1, null, 1, 9, 2, 10] });
    const check = (options, of = data) => failing(onX(null, Check.isMonotonic(options), { nullable: true }).report(of));
    expect(await check({})).toEqual([4]);
    expect(await check({ strict: true })).toEqual([2, 4]);
    expect(await check({ ignoreNa: false })).toEqual([1, 4]);
    expect(await check({ increasing: false }, data.sortValues("x", { ascending: false }))).toEqual([]);
  });

  test("a check may read other frames, and make rows of its own", async () => {
    expect(await values(onX("int64", Check.isin(pt.range(11).col("id"))).report(df))).toEqual([20, -5]);
    expect(await values(onX("int64", Check.le(pt.range(11).col("id").max())).report(df))).toEqual([20]);
    expect(await values(onFrame(new Check((d: any) => d.groupby("g").col("x").sum().gt(5))).report(df))).toEqual(["a"]);
    const own = new Check((d: any) => d.col("x").ge(d.groupby("h").col("x").transform("mean")));
    expect(await failing(onFrame(own).report(df))).toEqual([0, 4]);
    const later = df.filter((d) => d.col("x").gt(0));
    expect(await failing(onX("int64", new Check((s) => s.gt(df.col("h").add(1)))).report(later))).toEqual([0, 1]);
  });

  test("a frame's check shows the cells that it read", async () => {
    const report = onFrame(new Check((d: any) => d.col("x").gt(d.col("h")))).report(df.sortValues("x"));
    expect(await values(report)).toEqual(["h=1, x=-5", "h=1, x=1"]);
  });

  test("every kind of failure is reported at once", async () => {
    const schema = new DataFrameSchema(
      {
        x: new Column("str", Check.strLength(1)),
        y: new Column(),
        h: new Column("int64", new Check((s) => s.max().eq(1), { name: "one" })),
      },
      { name: "sales", strict: true, ordered: true, unique: ["h"] },
    );
    const error = await schema.validate(df).catch((thrown) => thrown);
    await expect(`${error.message}\n`).toMatchFileSnapshot("../snapshots/schema-error.txt");
    expect(await failing(error.report)).toEqual([null, null, null, null, null, null, null, 0, 2, 3, 4]);
  });

  test("a message stays short when many checks fail", async () => {
    const wide = frame(Object.fromEntries(Array.from({ length: 120 }, (_, i) => [`c${i}`, ["\n".repeat(500)]])));
    const schema = new DataFrameSchema({ c: new Column("str", Check.eq("a"), { regex: true }) });
    const { message, report } = await schema.validate(wide).catch((thrown) => thrown);
    expect(message.split("\n")).toHaveLength(13);
    expect(message).toContain("and 110 more checks");
    expect(await report.failureCases.len()).toBe(120);
  });

  test("odd labels are ordinary, and a LocalFrame keeps its index", async () => {
    const labels = ["__proto__", "", "x", "X"];
    const local = await frame(new Map(labels.map((label) => [label, [1, -1]])), { index: ["p", "q"] }).collect();
    const schema = new DataFrameSchema(new Map(labels.map((label) => [label, new Column("int64", Check.gt(0))])), {
      strict: true,
    });
    expect(await failing(DataFrameSchema.fromJSON(JSON.stringify(schema)).report(local), "column")).toEqual(labels);
    expect(await failing(schema.report(local))).toEqual(["q", "q", "q", "q"]);
  });

  test("dropInvalidRows still throws on a failure that belongs to no row", async () => {
    const dropping = (check) => new DataFrameSchema({ x: new Column("int64", [Check.gt(0), check]) }, { dropInvalidRows: true });
    expect(await (await dropping(Check.isMonotonic()).validate(df)).col("x").toList()).toEqual([1, 3, 20]);
    await expect(dropping(new Check((s) => s.mean().gt(99))).validate(df)).rejects.toMatchObject({ code: "VALIDATION_FAILED" });
  });
});

describe("checks in JavaScript", () => {
  const df = frame({ x: ["a@b.org", null, "nope", "c@d.org"], n: [1, 2, 3, -4] });
  const nullable = { nullable: true };

  test("a predicate sees each present value once, and may be async", async () => {
    const seen: unknown[] = [];
    const check = new Check(async (value: string) => seen.push(value) && value.includes("@"), { elementWise: true });
    const report = await onX("str", check, nullable).report(df);
    expect(seen).toEqual(["a@b.org", "nope", "c@d.org"]);
    expect(await values(report)).toEqual(["nope"]);
    expect(await report.valid.index.toList()).toEqual([0, 1, 3]);
    expect(await failing(onX("str", new Check(Boolean, { elementWise: true, ignoreNa: false }), nullable).report(df))).toEqual([
      1,
    ]);
  });

  test("several predicates over many batches count exactly, beside checks in SQL", async () => {
    const multiple = (n) => new Check((id: number) => id % n !== 0, { elementWise: true, name: `not ${n}` });
    const byParity = new Check((s) => s.min().eq(0), { groupby: "odd" });
    const schema = onX("int64", [multiple(1000), Check.lt(9990), multiple(7), byParity], { unique: true });
    const report = await schema.report(pt.range(10_000).assign({ x: (d) => d.col("id"), odd: (d) => d.col("id").mod(2) }));
    expect(report.counts.map(({ failures }) => failures)).toEqual([10, 10, 1429, 1]);
    expect(await report.failureCases.len()).toBe(1450);
  });

  test.each([
    ["Zod", z.email()],
    ["Valibot", v.pipe(v.string(), v.email())],
    ["async Zod", z.string().refine(async (value) => value.includes("@"), "Invalid email")],
    [
      "async Valibot",
      v.pipeAsync(
        v.string(),
        v.checkAsync(async (value) => value.includes("@"), "Invalid email"),
      ),
    ],
  ])("%s checks a column's values", async (_name, standard) => {
    const error = await onX("str", standard, nullable)
      .validate(df)
      .catch((thrown) => thrown);
    expect(error.message).toContain('1 failure: "nope" at index 2 (Invalid email');
    expect(await values(error.report)).toEqual(["nope"]);
  });

  test.each([
    ["Zod", z.object({ n: z.number().min(0, "negative") })],
    ["Valibot", v.object({ n: v.pipe(v.number(), v.minValue(0, "negative")) })],
  ])("%s checks whole rows", async (_name, standard) => {
    expect(await (await onFrame(standard).report(df)).failureCases.toRecords()).toMatchObject([
      { column: null, index: 3, failureCase: "n: negative" },
    ]);
  });

  test("a predicate is not called on a column of another dtype, and one that throws is named", async () => {
    const check = new Check((value: string) => value.startsWith("a"), { elementWise: true, name: "initial" });
    expect(await counts(onX("str", check).report(frame({ x: [1] })))).toEqual([["x", 'dtype("str")', 1]]);
    await expect(onX(null, check).report(frame({ x: [1] }))).rejects.toMatchObject({
      code: "CALLBACK_FAILED",
      message: expect.stringContaining('"initial" on column "x"'),
      cause: expect.any(TypeError),
    });
  });

  test("a signal stops the run", async () => {
    const controller = new AbortController();
    const stop = vi.fn(() => controller.abort());
    const schema = new DataFrameSchema({ id: new Column("int64", new Check(stop, { elementWise: true })) });
    await expect(schema.validate(pt.range(50_000), { signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
    expect(stop.mock.calls.length).toBeLessThan(5000);
    await expect(onFrame([]).report(df, { signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
  });
});

describe("validateBy", () => {
  const df = frame({ k: [1, 1, 2, 2, 3, 3, null], x: [0, 10, 0, 0, 10, 0, 5] });
  const centred = onX("int64", new Check((s) => s.mean().eq(5), { name: "centred" }), { unique: true });

  test("statistics and uniqueness hold within each key, also under the default", async () => {
    const own = await reportBy(df, "k", new Map([1, 2, 3, null, 99].map((key) => [key, centred])));
    expect(own.counts.map(({ key, check, failures }) => [key, check, failures])).toEqual([
      [2, "unique", 2],
      [2, "centred", 1],
    ]);
    const shared = await reportBy(df, "k", { 1: centred }, { default: centred });
    expect(await shared.failureCases.toDict("list")).toMatchObject({ index: [2, 3, null], failureCase: [0, 0, 2] });
    expect(await failing(reportBy(df, "k", {}, { default: onX("int64", Check.isMonotonic()) }))).toEqual([5]);
    expect(await failing(reportBy(df, "k", { 1: centred, 2: onFrame([]), 3: centred }))).toEqual([6]);
  });

  test("the schema of a key that no row has does not apply", async () => {
    const demanding = new DataFrameSchema({ y: new Column(), x: new Column("int64", new Check((s) => s.idxmax().gt(0))) });
    expect((await reportBy(df, "k", { 99: demanding }, { default: onFrame([]) })).ok).toBe(true);
    expect(await counts(reportBy(df, "k", { 1: demanding }, { default: onFrame([]) }))).toEqual([["y", "required", 1]]);
  });

  test("each row is coerced, filled and dropped by its own schema", async () => {
    const data = frame({ a: ["p", "p", "q", "q"], b: [true, true, false, false], x: ["1", null, null, "x"] });
    const filled = (value, options = {}) =>
      new DataFrameSchema({ x: new Column("int64", { coerce: true, default: value }) }, options);
    const schemas = new Map([
      [["p", true], filled(7)],
      [["q", false], filled(9, { dropInvalidRows: true })],
    ]);
    const result = await validateBy(data, ["a", "b"], schemas);
    expect([result.dtypes.x, await result.col("x").toList()]).toEqual(["int64", [1, 7, 9]]);
  });
});

describe("making schemas", () => {
  const base = new DataFrameSchema(
    { a: new Column("int64", Check.gt(0)), b: new Column("str") },
    { unique: ["a", "b"], strict: true },
  );

  test("edits give new schemas", () => {
    const edited = base
      .addColumns({ c: new Column("bool") })
      .updateColumn("a", { nullable: true })
      .selectColumns(["c", "a"]);
    expect(Object.keys(edited.columns)).toEqual(["c", "a"]);
    expect(edited.columns.a).toMatchObject({ dtype: "int64", nullable: true, checks: base.columns.a.checks });
    expect(edited.options).toMatchObject({ strict: true, unique: [] });
    expect(Object.keys(base.removeColumns("a").columns)).toEqual(["b"]);
    expect(base.columns.a.nullable).toBe(false);
  });

  test("a frame passes the schema that is inferred from it, also after JSON", async () => {
    const df = frame({
      id: ["a", "b"],
      big: [2n ** 62n + 1n, null],
      real: [0.1, Infinity],
      none: [null, null],
      at: ["2024-01-01 00:00:00.000001", "2024-01-02 00:00:00.000999"],
      cents: ["0.123456789012345678901", "12345.678901234567890123456"],
      list: [[1], []],
    })
      .astype({ at: "datetime64", cents: "decimal(30,21)" })
      .assign({
        day: (d) => d.col("at").astype("date"),
        zoned: (d) => d.col("at").dt.tzLocalize("Asia/Tokyo"),
        span: (d) => d.col("at").diff(),
        small: (d) => d.col("real").astype("float32"),
        kind: (d) => d.col("id").astype("category"),
      })
      .setIndex("id");
    const schema = DataFrameSchema.fromJSON(JSON.stringify(await inferSchema(df)));
    expect(await counts(schema.report(df))).toEqual([]);
    expect(
      await counts(schema.report(df.assign({ big: (d) => d.col("big").add(1), list: (d) => d.col("list").shift() }))),
    ).toEqual([
      ["big", `le(${2n ** 62n + 1n})`, 1],
      ["list", "notNullable", 1],
    ]);
  });

  test.each<[() => unknown, string]>([
    [() => new Column("in64"), 'Did you mean "int64"'],
    [() => new Column("str", { nulable: true } as any), 'Did you mean "nullable"'],
    [() => new Column("str", ((s) => s) as any), "Wrap the function in new Check"],
    [() => new Column("int64", { default: "none" }), "The default does not fit"],
    [() => new Column(null, { coerce: true }), "coerce needs a dtype"],
    [() => new DataFrameSchema({ a: "int64" } as any), "must be a Column"],
    [() => new DataFrameSchema({ "(": new Column("str", { regex: true }) }), "not a regular expression"],
    [() => new DataFrameSchema({}, { strict: "yes" as any }), "strict must be"],
    [() => Check.inRange(2, 1), "empty range"],
    [() => Check.gt(null as any), "use nullable"],
    [() => Check.isin("ab" as any), "takes an array"],
    [() => Check.gt(0, { tolerance: 5 }), "share from 0 to 1"],
    [() => Check.strLength({}), "at least one bound"],
    [() => base.removeColumns("aa" as any), 'Did you mean "a"'],
    [() => base.updateColumn("a", { uniq: true } as any), 'Did you mean "unique"'],
    [() => base.validate([] as any), "Wrap it in new DataFrame"],
    [() => base.validate(pt.range(1), { lazy: true } as any), 'no option "lazy"'],
    [() => validateBy(pt.range(1), "id", { 0: {} as any }), "must be a DataFrameSchema"],
    [() => onX(null, new Check(((value) => value !== "") as any)).report(frame({ x: [""] })), "elementWise"],
    [() => onX(null, new Check((s) => s.mean())).report(frame({ x: [1] })), "Compare them"],
  ])("%s is refused", async (attempt, message) => {
    const error = await (async () => attempt())().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(pt.PintailError);
    expect((error as Error).message).toContain(message);
  });
});
