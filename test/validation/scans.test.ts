import { join } from "node:path";
import * as pt from "pintail";
import { Check, Column, DataFrameSchema, reportBy } from "pintail/validate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { currentRuntime } from "../../src/engine/session/runtime.js";
import { plainDuckDB, scratchFolder } from "../support/files.js";

const folder = scratchFolder();
const path = join(folder, "rows.parquet");
const statements: { sql: string; parameters: any }[] = [];
let session: pt.Session;
let df: pt.DataFrame;

beforeAll(async () => {
  const rows = "select range as id, range % 3 as g, range / 100 as x, range::varchar as code from range(1000)";
  await plainDuckDB(`copy (${rows}) to '${path}'`);
  session = await pt.connect({ onQuery: (statement) => void statements.push(statement) });
  df = await session.use(() => pt.readParquet(path));
});
afterAll(() => session.close());

/** How many statements the engine gets, and how often its own plans for them read the file. */
async function cost(run: () => Promise<unknown>) {
  statements.length = 0;
  await run();
  const sent = statements.splice(0);
  const engine = await session.use(() => currentRuntime().engine());
  const onFile = sent.filter(({ sql }) => sql.includes("rows.parquet"));
  const explained = onFile.map(({ sql, parameters }) => engine.explain({ text: sql, parameters }, false, {}));
  const plans = (await Promise.all(explained)).join("\n");
  // The blocking window operator holds every row, and a hash aggregate every key.
  const holdsRows = / WINDOW |ORDER_BY|HASH_GROUP_BY/.test(plans);
  return { queries: sent.length, scans: plans.match(/Function:/g)?.length ?? 0, holdsRows };
}

const columns = {
  id: new Column("int64", [Check.ge(0), Check.notin([-1]), Check.isMonotonic({ strict: true })]),
  g: new Column("int64", [Check.isin([0, 1, 2]), Check.uniqueValuesEq([0, 1, 2])]),
  x: new Column("float64", [
    Check.inRange(0, 9, { tolerance: 0.2 }),
    new Check((s) => s.mean().between(4, 6)),
    new Check((s) => s.loc(s.gt(1)).std().lt(s.max())),
  ]),
  code: new Column("int32", Check.lt(1000), { coerce: true, default: 0 }),
};
const checks = [
  new Check((d: pt.DataFrame) => d.col("x").le(d.col("id"))),
  new Check((d: pt.DataFrame) => d.col("g").sum().gt(0)),
];
const schema = new DataFrameSchema(columns, { checks });
const withX = (...more) => schema.updateColumn("x", { checks: [...columns.x.checks, ...more] });

test("row checks, statistics, gaps and coercion take one scan, and hold no rows", async () => {
  expect(await cost(() => schema.validate(df))).toEqual({ queries: 1, scans: 1, holdsRows: false });
  expect(await cost(() => withX(Check.lt(0)).report(df))).toEqual({ queries: 1, scans: 1, holdsRows: false });
});

test("grouped statistics share that scan", async () => {
  const grouped = ["g", ["g", "code"]].map((groupby) => new Check((s) => s.mean().ge(0), { groupby }));
  expect(await cost(() => withX(...grouped).validate(df))).toMatchObject({ queries: 1, scans: 1 });
});

test("uniqueness takes one more scan for each key", async () => {
  const unique = new DataFrameSchema(columns, { checks, unique: ["g", "x"] });
  expect(await cost(() => unique.validate(df))).toMatchObject({ queries: 1, scans: 2 });
  expect(await cost(() => unique.updateColumn("id", { unique: true }).validate(df))).toMatchObject({ queries: 1, scans: 3 });
});

test("validateBy takes one scan for all keys, and one more for uniqueness", async () => {
  expect(await cost(() => reportBy(df, "g", { 0: schema, 1: withX() }, { default: schema }))).toMatchObject({
    queries: 1,
    scans: 1,
  });
  const unique = schema.updateColumn("code", { unique: true });
  expect(await cost(() => reportBy(df, "g", { 0: unique, 1: unique, 2: unique }))).toMatchObject({ queries: 1, scans: 2 });
});

test("checks that compare rows with statistics share one scan for the statistics", async () => {
  const near = new Check((s) => s.sub(s.mean()).abs().lt(s.std().mul(3)));
  const both = new DataFrameSchema({
    id: new Column("int64", near),
    x: new Column("float64", [near, new Check((s) => s.sub(s.mean()).max().lt(9))]),
  });
  expect(await cost(() => both.validate(df))).toEqual({ queries: 1, scans: 2, holdsRows: false });
});

test("functions in JavaScript read the source once", async () => {
  const positive = () => new Check((x: number) => x >= 0, { elementWise: true });
  expect(await cost(() => withX(positive(), positive()).validate(df))).toMatchObject({ scans: 1 });
});

test("the preview of a failure takes one more query, whatever fails", async () => {
  const failing = withX(Check.lt(1), Check.gt(5), Check.eq(3));
  expect(await cost(() => expect(failing.validate(df)).rejects.toThrow("3 checks"))).toMatchObject({ queries: 2, scans: 2 });
});

test("the SQL", async () => {
  const text = new DataFrameSchema(columns, { checks, unique: ["g", "x"] }).toSQL(df);
  await expect(`${text.replaceAll(/'[^']*rows\.parquet'/g, "'rows.parquet'")}\n`).toMatchFileSnapshot(
    "../snapshots/validation.sql",
  );
});

test("every kind of check compiles for Spark", () => {
  const grouped = withX(new Check((s) => s.mean().ge(0), { groupby: "g" })).updateColumn("id", { unique: true });
  expect(grouped.toSQL(df, { dialect: "spark" })).toContain("`id: unique`");
});
