import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as pt from "pintail";
import { afterAll, beforeAll, expect, inject, test } from "vitest";
import { runtimeFor } from "../../../src/frame/run.js";
import { STR } from "../../../src/plan/dtype.js";
import { observe, same } from "../../parity/compare.js";

/** A test that `--core` leaves out. */
export const fullTest = test.skipIf(inject("sparkCore"));

/** A session on the suite's server and a folder that the server shares, for the tests of one file. */
export function sparkSession() {
  const context = { session: null, folder: "", path: (name) => join(context.folder, name) };
  beforeAll(async () => {
    context.session = await pt.connect(inject("sparkUrl"));
    context.folder = mkdtempSync(join(tmpdir(), "pintail-cluster-"));
  });
  afterAll(async () => {
    await context.session?.close();
    rmSync(context.folder, { recursive: true, force: true });
  });
  return context;
}

/** Runs a statement of Spark's own, and gives its columns of text, if it has any. */
export async function runSql(session, text, width = 0) {
  const engine = await runtimeFor(session).engine();
  const { vectors } = await engine.fetch({ text, parameters: [] }, Array(width).fill(STR), {});
  return vectors.map(({ values }) => values);
}

/** Expects the same labels, dtypes, index and values, in the same order. Floats may differ by rounding. */
export async function expectSameFrames(result, expected) {
  const [got, wanted] = [await observe(result), await observe(expected)];
  if (!same(got, wanted)) expect(got).toEqual(wanted);
}

export async function expectSameOnBoth(session, program) {
  const run = () => pt.optionContext({ "compute.ordered_head": true }, program);
  await expectSameFrames(await session.use(run), await run());
}

export const failure = (promise) =>
  promise.then(
    () => expect.unreachable("The call should have failed."),
    (error) => error,
  );
