import { expect, test } from "vitest";
import { namesMatching } from "../../src/io/files/glob.js";

const NAMES = ["a1.csv", "b2.csv", "b2xcsv", "r (1).csv", "r 1.csv", "{a,b}.csv", "a.csv", "!a+.csv", "a\\b\n.csv", "a[1.csv"];

// Python's fnmatch gives the same.
test.each([
  ["?2.csv", ["b2.csv"]],
  ["[a-b][0-9].*", ["a1.csv", "b2.csv"]],
  ["[!a]?.csv", ["b2.csv"]],
  ["r (1)*", ["r (1).csv"]],
  ["{a,b}*", ["{a,b}.csv"]],
  ["!a+*", ["!a+.csv"]],
  ["a\\*.csv", ["a\\b\n.csv"]],
  ["a[1*", ["a[1.csv"]],
  ["[z-a]*", []],
  ["**", NAMES],
])("the glob %s", async (segment, matched) => {
  expect(await namesMatching(segment, NAMES)).toEqual(matched);
});
