import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { differ, observe } from "../parity/compare.js";

const recorded = JSON.parse(readFileSync("fixtures/examples/ported.json", "utf8"));

describe.each(Object.keys(recorded))("the ported program %s", (program) => {
  test.each(Object.keys(recorded[program]))("gives pandas' %s", async (name) => {
    const { results } = await import(`../../examples/ported/${program}.ts`);
    expect(differ(await observe(results[name]), recorded[program][name])).toBeUndefined();
  });
});
