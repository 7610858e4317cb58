import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { holderOf, MEMBERS, type Member } from "../../scripts/coverage/members.js";
import { coveragePage, notOffered } from "../../scripts/coverage/page.js";
import { families, familyCases } from "../parity/recorded.js";

const title = ({ owner, name }: Member) => `${owner}.${name}`;

test("every member exists", () => {
  expect(MEMBERS.filter(({ owner, name }) => !holderOf(owner, name)).map(title)).toEqual([]);
});

test("every family runs on the five awkward shapes", () => {
  // Random chains bring their own inputs.
  const lacking = families()
    .filter((family) => family !== "chains")
    .flatMap((family) => {
      const shapes = new Set(familyCases(family).map(({ shape }) => shape));
      return ["empty", "one", "missing", "dup", "multi"]
        .filter((shape) => !shapes.has(shape))
        .map((shape) => `${family} ${shape}`);
    });
  expect(lacking).toEqual([]);
});

test("every pandas member that is not offered comes with advice", () => {
  expect(notOffered().flatMap(({ owner, pandas, advice }) => (advice ? [] : [`${owner}.${pandas}`]))).toEqual([]);
});

test("docs/coverage.md is up to date (npm run coverage)", () => {
  expect(readFileSync("docs/coverage.md", "utf8")).toBe(coveragePage());
});
