import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as pt from "pintail";
import { afterAll, beforeAll, expect, inject, test } from "vitest";
import { runtimeFor } from "../../../src/frame/session.js";
import { observe, same } from "../../parity/compare.js";

/** A test that `--core` leaves out. */
export const fullTest = test.skipIf(inject("sparkCore"));

/** A session on the suite's server and a folder that the server shares, for the tests of one file. */
export function sparkSession(url = () => inject("sparkUrl")) {
  const context = { session: null, folder: "", path: (name) => join(context.folder, name) };
  beforeAll(async () => {
    context.session = await pt.connect(url());
    context.folder = mkdtempSync(join(tmpdir(), "pintail-cluster-"));
  });
  afterAll(async () => {
    await context.session?.close();
    rmSync(context.folder, { recursive: true, force: true });
  });
  return context;
}

/** Runs a statement of Spark's own. */
export async function runSql(session, text) {
  await (await runtimeFor(session).engine()).execute({ text, parameters: [] }, {});
}

/** Expects a program to give the same labels, dtypes, index and values, in the same order, on Spark as on DuckDB. */
export async function expectSameOnBoth(session, program) {
  const run = () => pt.optionContext({ "compute.ordered_head": true }, async () => observe(await program()));
  const [wanted, got] = [await run(), await session.use(run)];
  if (!same(got, wanted)) expect(got).toEqual(wanted);
}

export const failure = (promise) =>
  promise.then(
    () => expect.unreachable("The call should have failed."),
    (error) => error,
  );
