import { describe, inject } from "vitest";
import { families, familyCases } from "../../parity/recorded.js";
import { partitionedWindowCases } from "../partitioned.js";
import { sample, testCases } from "./cases.js";
import { useOtherSettings } from "./other-settings.js";
import { sparkSession } from "./sessions.js";

// PARITY=text,windows runs only those families.
const chosen = process.env.PARITY?.split(",") ?? families();

// The core's samples have a fixed size, so that new cases do not lengthen it.
const all = chosen.flatMap(familyCases);

describe("parity on Spark", () => {
  testCases(sparkSession(), inject("sparkCore") ? sample(all, 60) : all);
});

describe("parity without ANSI mode, in another time zone and with case-sensitive names", () => {
  const spark = sparkSession();
  useOtherSettings(spark);
  testCases(spark, sample(all.toReversed(), inject("sparkCore") ? 20 : Math.ceil(all.length / 11)));
});

describe("parity of windows without groups, over many partitions", () => {
  const cases = partitionedWindowCases(all);
  testCases(sparkSession(), inject("sparkCore") ? sample(cases, 12) : cases);
});
