import { readdirSync, readFileSync } from "node:fs";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { mixIn } from "../../src/frame/topics.js";
import { bundled } from "../support/program.js";

const { program } = bundled({ minify: true });

const text = new pt.Series(["a"]);
const PROTOTYPES = {
  DataFrame: pt.DataFrame.prototype,
  Series: pt.Series.prototype,
  Index: pt.Index.prototype,
  Scalar: pt.Scalar.prototype,
  Session: pt.Session.prototype,
  DataFrameGroupBy: pt.DataFrameGroupBy.prototype,
  SeriesGroupBy: pt.SeriesGroupBy.prototype,
  StringMethods: Object.getPrototypeOf(text.str),
  DatetimeAccessor: Object.getPrototypeOf(pt.toDatetime(new pt.Series(["2024-03-04"])).dt),
};

/** The names of a class's members in the snapshot of the public types. */
function typedMembers(name: string) {
  const sections = readFileSync("test/snapshots/public-api.txt", "utf8").split("\n\n");
  const section =
    sections.findLast((lines) => new RegExp(`^(class|interface) ${name}\\b`).test(lines) && lines.includes("(")) ?? "";
  return new Set([...section.matchAll(/^ {2}(?:get )?(\w+)[(<]/gm)].map((match) => match[1]));
}

test.each(Object.entries(PROTOTYPES))("%s has the same members in its type and at run time", (name, prototype) => {
  const untyped = ["constructor", "toString", "toJSON", "_toMime"];
  const listed = (names: Iterable<string>) => [...names].filter((key) => !untyped.includes(key)).sort();
  // One class is behind `dt` for times and for periods.
  const typed = new Set([...typedMembers(name), ...(name === "DatetimeAccessor" ? typedMembers("PeriodAccessor") : [])]);
  expect(listed(Object.getOwnPropertyNames(prototype))).toEqual(listed(typed));
  expect(Object.keys(prototype)).toEqual([]);
});

test("a topic lists as variadic exactly its methods with rest or default parameters", async () => {
  const files = readdirSync("src/frame", { recursive: true, encoding: "utf8" }).filter((file) => /[\\/].*\.ts$/.test(file));
  const modules = await Promise.all(files.map((file) => import(/* @vite-ignore */ `../../src/frame/${file}`)));
  // These have no topics: they are written whole, like the public classes.
  const whole = ["WindowStatistics", "CategoryMethods", "PlotMethods", "StringMethods", ...Object.keys(pt)];
  const topics = [...new Set<any>(modules.flatMap(Object.values))].filter(
    (item) => typeof item === "function" && /^class\b/.test(String(item)) && !whole.includes(item.name),
  );
  expect(topics.length).toBeGreaterThan(100);
  for (const topic of topics) {
    const variadic = Object.entries(Object.getOwnPropertyDescriptors(topic.prototype))
      .filter(([key, { value }]) => key !== "constructor" && /^(async )?\*?\w+\([^)]*(\.\.\.|=)/.test(String(value)))
      .map(([key]) => key);
    expect([topic.name, ...(topic.variadic ?? []).toSorted()]).toEqual([topic.name, ...variadic.sort()]);
  }
});

test("two topics cannot define the same member", () => {
  class Host {}
  class First {
    head() {}
  }
  class Second {
    head() {}
  }
  expect(() => mixIn(Host, [First, Second])).toThrow("Host.head is defined twice.");
});

test("in a minified bundle, stray options are refused and variadic methods get every argument", async () => {
  const { stdout, stderr } = await program(`
    const s = new pt.Series([-1, 2, 3]);
    const thrown = (call) => { try { call(); } catch (error) { return error.message; } };
    console.log(JSON.stringify([
      thrown(() => s.abs({ inplace: true })),
      thrown(() => s.rolling(2).mean({}, { bogus: 1 })),
      await s.len({}, { bogus: 1 }).catch((error) => error.code),
      await s.clip({ lower: 0 }).toList(),
      await s.rolling(2).quantile(0.5, { interpolation: "lower" }).toList(),
      s.pipe((_, ...rest) => rest, 1, { a: 2 }),
    ]));`);
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual([
    expect.stringContaining('abs has no option "inplace"'),
    expect.stringContaining('mean has no option "bogus"'),
    "UNKNOWN_OPTION",
    [0, 2, 3],
    [null, -1, 2],
    [1, { a: 2 }],
  ]);
});
