import * as pt from "pintail";
import { expect, test } from "vitest";
import { type Case, families, familyCases } from "../parity/recorded.js";
import { AsyncFunction } from "../support/async-function.js";
import { claimsOf } from "./claims.js";
import { isKnownUntruth } from "./known-untruths.js";
import { fetched, untruth } from "./untruths.js";

// The types against the values: what the compiler claims of a parity case must be true of its result.
// TYPES_CASES=all takes every case, and PARITY=text,windows every case of those families.

const everyCase = process.env.TYPES_CASES === "all" || process.env.PARITY !== undefined;
// Prime to the six shapes in a row that a case can have.
const PERIOD = 23;

const cases = (process.env.PARITY?.split(",") ?? families())
  .flatMap(familyCases)
  .filter(({ expected }, i) => expected.kind !== "error" && (everyCase || i % PERIOD === 0));

/** The type that a program would have for an input, had it built the input with `setIndex` and `col`. */
function typeOf(input): string {
  const index = input instanceof pt.Index ? input : input.index;
  const levels = index.toFrame({ name: index.names.map((name, i) => name ?? `level_${i}`) }).toTypeScript();
  if (input instanceof pt.Index) return `pt.Index<${index.nlevels === 1 ? `(${levels})[keyof ${levels}]` : "unknown[]"}>`;
  const known = index.names.includes(null) ? "{}" : levels;
  if (input instanceof pt.DataFrame) return `pt.DataFrame<${input.toTypeScript()}, ${known}>`;
  const name = input.name === null ? "string" : JSON.stringify(input.name);
  return `pt.Series<(${input.toFrame("value").toTypeScript()})["value"], ${known}, ${name}>`;
}

const types = new Map<() => unknown, string>();

function expressionOf({ inputs, pintail }: Case) {
  for (const make of Object.values(inputs)) if (!types.has(make)) types.set(make, typeOf(make()));
  return { code: pintail, inputs: Object.fromEntries(Object.entries(inputs).map(([name, make]) => [name, types.get(make)!])) };
}

async function resultOf({ inputs, pintail }: Case) {
  const run = new AsyncFunction("pt", ...Object.keys(inputs), `return ${pintail};`);
  const values = Object.values(inputs).map((make) => make());
  return pt.optionContext({ "compute.ops_on_diff_frames": true }, async () => fetched(await run(pt, ...values)));
}

test("what the compiler claims of the parity cases is true", { timeout: 1_200_000 }, async () => {
  const claims = claimsOf(cases.map(expressionOf));
  const problems: string[] = [];
  let checked = 0;
  for (const [i, one] of cases.entries()) {
    const claim = claims[i];
    if (typeof claim === "string") continue;
    // A case that pintail refuses on purpose has no value. The parity tests judge that.
    const result = await resultOf(one).catch((error) => (error instanceof pt.PintailError ? error : Promise.reject(error)));
    if (result instanceof pt.PintailError) continue;
    checked++;
    const problem = untruth(result, claim);
    if (problem && !isKnownUntruth(one.pintail, problem))
      problems.push(`[${one.family} ${one.shape}] ${one.pintail}\n    ${problem}\n    ${claim.text}\n`);
  }
  expect(problems.join("")).toBe("");
  expect(checked / cases.length, "the share of the cases that compile and run").toBeGreaterThan(0.8);
});
