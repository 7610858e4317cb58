import * as pt from "pintail";
import { beforeAll, describe, expect, test } from "vitest";
import { failure } from "../support/failures.js";
import { type Backend, numbers } from "./backend.js";

export const LONG_ROWS = 120_000;
/** Of 3,000 characters each. */
const WIDE_ROWS = 13_000;

/** Rows enough to take several statements to write. */
export const longFrame = () => pt.range(LONG_ROWS).assign({ text: "x".repeat(30) });

/** A signal that aborts as soon as the backend has run a statement that matches. */
function abortAfter({ log }: Backend, pattern: RegExp): AbortSignal {
  const controller = new AbortController();
  log.push = (text) => {
    if (!pattern.test(text)) return 0;
    delete (log as { push?: unknown }).push;
    setImmediate(() => controller.abort());
    return 0;
  };
  return controller.signal;
}

export function interruptingSuite(backend: Backend) {
  const { con, run, tables } = backend;

  describe("interruptions", () => {
    beforeAll(() =>
      run(
        "create table big (id int primary key, text text)",
        `insert into big select n, '${"x".repeat(3000)}' from ${numbers(backend, WIDE_ROWS)}`,
      ),
    );

    test("a result too long for memory passes through files, in order and with its index", async () => {
      const df = await pt.readTable("big", { con });
      const [last] = await df.filter(df.col("id").ge(1)).tail(1).toRecords({ index: true });
      expect(last).toMatchObject({ index: WIDE_ROWS - 1, id: WIDE_ROWS - 1 });
      const all = (await pt.readSql("select * from big order by id", { con })).resetIndex();
      expect([await all.len(), await all.col("index").eq(all.col("id")).all()]).toEqual([WIDE_ROWS, true]);
    });

    test("an abort in the middle of a read", async () => {
      const df = await pt.readTable("big", { con });
      const signal = abortAfter(backend, /^fetch 256|^show index|pragma_table_xinfo/);
      await expect(df.toRecords({ signal })).rejects.toMatchObject({ code: "ABORTED" });
      expect(await df.head(2).col("id").toList()).toEqual([0, 1]);
    });

    test.each(["overwrite", "append"] as const)("an abort in the middle of an %s", async (mode) => {
      await longFrame().head(2).toTable("stopped", { con });
      const before = await tables();
      const signal = abortAfter(backend, /^(copy|insert)/);
      await expect(longFrame().toTable("stopped", { con, mode, signal })).rejects.toMatchObject({ code: "ABORTED" });
      expect([await (await pt.readTable("stopped", { con })).len(), await tables()]).toEqual([2, before]);
    });

    test("no room for the rows of a read", async () => {
      const session = await pt.connect({ memoryLimit: "16MB", maxTempSize: "1KB" });
      const df = await session.readTable("big", { con });
      await expect(df.toRecords()).rejects.toMatchObject(failure("OUT_OF_DISK", /maxTempSize/));
      expect(await df.head(1).len()).toBe(1);
      await session.close();
    });
  });
}
