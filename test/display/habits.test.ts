import * as pt from "pintail";
import { afterEach, expect, test, vi } from "vitest";
import { refusal } from "../support/failures.js";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

async function shownAt(columns: string, labelled) {
  vi.stubEnv("COLUMNS", columns);
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await labelled.show();
  return log.mock.lastCall?.[0];
}

const wide = new pt.DataFrame(Object.fromEntries(Array.from({ length: 12 }, (_, i) => [`col${i}`, [i * 1000, 0 - i]])), {
  index: new pt.Index(["a", "b"], { name: "row" }),
});

test("show leaves out middle columns, as pandas does in a terminal", async () => {
  expect(await shownAt("40", wide)).toBe(
    [
      "     col0  col1  ...  col10  col11",
      "row              ...              ",
      "a       0  1000  ...  10000  11000",
      "b       0    -1  ...    -10    -11",
      "",
      "[2 rows x 12 columns]",
    ].join("\n"),
  );
  for (let width = 23; width < 78; width++)
    for (const line of (await shownAt(String(width), wide)).split("\n")) expect(line.length).toBeLessThan(width);
  expect(await shownAt("78", wide)).toBe(await wide.toText());
});

test("show cuts long values in a terminal, and toText never does", async () => {
  const long = new pt.Series(["x".repeat(60), "y"]);
  expect((await shownAt("80", long)).split("\n")[0]).toBe(`0    ${"x".repeat(46)}...`);
  expect(await long.toText()).toContain("x".repeat(60));
  expect(await shownAt("", long)).toBe(await long.toText());
});

test("JSON.stringify of a Scalar says to await it", async () => {
  const mean = pt.range(3).col("id").mean();
  expect(() => JSON.stringify({ mean })).toThrow(refusal("INVALID_ARGUMENT", /Await it/));
  expect(JSON.stringify({ mean: await mean })).toBe('{"mean":1}');
});

test("toTypeScript gives the type of a row", () => {
  const df = new pt.DataFrame({
    n: [1, 2],
    "first name": ["a", null],
    at: [new Date(0), new Date(1)],
    tags: [["x"], []],
    mixed: [1, "a"],
  });
  expect(df.astype({ "first name": "category" }).toTypeScript("Person")).toBe(
    'export type Person = {\n  n: number;\n  "first name": string | null;\n  at: Date;\n  tags: (string | null)[];\n  mixed: unknown;\n};',
  );
  expect(new pt.DataFrame({ s: [{ "a b": true }] }).toTypeScript()).toBe('{\n  s: { "a b": boolean | null };\n}');
  expect(() => df.toTypeScript("a; b")).toThrow(refusal("INVALID_ARGUMENT", /a type's name/));
});
