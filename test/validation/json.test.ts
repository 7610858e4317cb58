import { readFileSync } from "node:fs";
import * as pt from "pintail";
import { Check, Column, DataFrameSchema, Index } from "pintail/validate";
import { expect, test } from "vitest";

// Users keep this format in files. The fixture must stay readable as it is: a new version gets a fixture of its own.
const stored = readFileSync("fixtures/validation/schema-v1.json", "utf8");

const centred = new Check((s) => s.mean().between(4, 6), { name: "centred" });
const schema = new DataFrameSchema(
  {
    n: new Column("int64", [Check.gt(-1), Check.le(2n ** 60n), Check.ne(3, { raiseWarning: true }), centred], {
      coerce: true,
      default: 0,
    }),
    x: new Column("float64", [
      Check.inRange(0, Infinity, { includeMin: false }),
      Check.isMonotonic({ strict: true, groupby: "code" }),
    ]),
    code: new Column("str", [
      Check.strMatches(/[a-z/]+$/i, { name: "letters", error: "Use letters." }),
      Check.strContains("a|b", { tolerance: 0.5 }),
      Check.strStartswith(""),
      Check.strEndswith(""),
      Check.strLength(1, null),
      Check.isin(["a", "B", null], { ignoreNa: false }),
      Check.notin(["?"]),
      Check.uniqueValuesEq(["a", "B"]),
    ]),
    at: new Column("datetime64", Check.ge(new Date("2024-01-01")), { required: false, nullable: true, unique: true }),
    "wait_\\d": new Column("timedelta64", Check.lt(pt.toTimedelta("36h")), { regex: true, required: false }),
    blob: new Column("binary", Check.eq(new Uint8Array([1, 2])), { required: false }),
  },
  { name: "sample", index: new Index("int64", { unique: true }), checks: Check.ne(99), unique: ["n", "code"], strict: "filter" },
);

test("a schema is written as the fixture has it, and read back unchanged", () => {
  expect(JSON.parse(JSON.stringify(schema))).toEqual(JSON.parse(stored));
  expect(DataFrameSchema.fromJSON(stored, { checks: [centred] }).toJSON()).toEqual(JSON.parse(stored));
});

test("the stored schema validates as the original does", async () => {
  const read = DataFrameSchema.fromJSON(JSON.parse(stored), { checks: [centred] });
  const df = new pt.DataFrame({ n: ["10", null, "x"], x: [0, 2.5, 1], code: ["a", "B", "a1"], other: [1, 2, 3] });
  expect(read.toSQL(df)).toBe(schema.toSQL(df));
  const { counts } = await read.report(df);
  expect(counts.map(({ check }) => check.replace(/\(.*/, ""))).toEqual([
    "coerce",
    "inRange",
    "letters",
    "isin",
    "uniqueValuesEq",
  ]);
});

test.each<[unknown, string]>([
  [stored, 'uses the check "centred"'],
  ["{", "not JSON"],
  [{ version: 2, columns: [] }, "Upgrade pintail"],
  [{ columns: [] }, "version undefined"],
  [{ version: 1, columns: {} }, "columns must be a list"],
  [{ version: 1, columns: [], strcit: true }, 'Did you mean "strict"'],
  [{ version: 1, columns: [{ name: "a" }, { name: "a" }] }, "twice"],
  [{ version: 1, columns: [], checks: [{ check: "constructor" }] }, "There is no check"],
  [{ version: 1, columns: [], checks: [{ check: "gt", value: { $date: "soon" } }] }, "malformed value"],
])("bad JSON is refused (%#)", (json, message) => {
  expect(() => DataFrameSchema.fromJSON(json)).toThrow(message);
});

test("what JSON cannot hold is refused, and never dropped", () => {
  const write = (checks) => () => JSON.stringify(new DataFrameSchema({}, { checks }));
  expect(write(new Check((s) => s.gt(0)))).toThrow("Give it a name");
  expect(write(Check.isin(pt.range(1).col("id")))).toThrow("Use plain values");
});
