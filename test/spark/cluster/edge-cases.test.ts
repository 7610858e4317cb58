import * as pt from "pintail";
import { describe, expect, inject, test } from "vitest";
import { observe, same } from "../../parity/compare.js";
import { EDGE_CASES } from "../edge-cases.js";
import { useOtherSettings } from "./other-settings.js";
import { sparkSession } from "./sessions.js";

const OPTIONS = { "compute.ordered_head": true, "compute.ops_on_diff_frames": true };

/** The result, or the code of the error. A mistake in the program itself fails the test. */
function outcome(program) {
  return pt.optionContext(OPTIONS, async () => {
    try {
      return await observe(await program());
    } catch (error) {
      if (error.code !== "OUT_OF_RANGE") throw error;
      return error.code;
    }
  });
}

const chosen = EDGE_CASES.filter((_, i) => !inject("sparkCore") || i % 7 === 0);

describe.each(["pintail's own", "other"])("Spark agrees with DuckDB, under %s settings", (settings) => {
  const spark = sparkSession();
  if (settings === "other") useOtherSettings(spark);
  test.each(chosen)("%s", async (_name, program) => {
    const [wanted, got] = [await outcome(program), await spark.session.use(() => outcome(program))];
    if (!same(got, wanted)) expect(got).toEqual(wanted);
  });
});
