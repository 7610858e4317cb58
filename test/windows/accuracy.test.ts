import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { exactAssociation, exactMoments } from "../support/exact-moments.js";
import { seeded } from "../support/random.js";

const ROWS = 260;
const SECOND = 1000;
const SINGLE = ["var", "std", "sem", "skew", "kurt"];

/** Stretches at very different levels, some constant, with spikes and gaps of any length. */
function hardValues(random) {
  const values = [];
  while (values.length < ROWS) {
    const level = random.pick([0, 0, 1e9, -1.7e12, 4e15]);
    const spread = random.pick([0, 8, 8, 1000]);
    for (let left = 1 + random.int(30); left; left--) values.push(random.next() < 0.2 ? null : level + spread * random.next());
    if (random.next() < 0.5) values.push(random.pick([5000, -3e12, Infinity]));
    for (let left = random.pick([0, 1, 4, 20]); left; left--) values.push(null);
  }
  return values.slice(0, ROWS);
}

function hardRows(seed) {
  const random = seeded(seed);
  const [xs, ys] = [hardValues(random), hardValues(random)];
  // Times start before 1970, and have ties.
  let time = -100 * SECOND;
  return xs.map((x, i) => {
    time += random.pick([0, 1, 1, 2, 9]) * SECOND;
    return { x, y: ys[i], k: random.int(2), t: time };
  });
}

// Each window, and whether it holds row `j` of a group when it stands at row `i`.
const WINDOWS = {
  "5 rows": [(on) => on.rolling(5, { minPeriods: 1 }), (i, j) => j > i - 5 && j <= i],
  "24 centred rows": [(on) => on.rolling(24, { minPeriods: 1, center: true }), (i, j) => j >= i - 12 && j < i + 12],
  "7 earlier rows": [(on) => on.rolling(7, { minPeriods: 1, closed: "left" }), (i, j) => j >= i - 7 && j < i],
  "20 seconds": [(on) => on.rolling("20s"), (i, j, lead) => j <= i && lead > -20 * SECOND],
  "30 centred seconds": [
    (on) => on.rolling("30s", { center: true, closed: "both" }),
    (_i, _j, lead) => Math.abs(lead) <= 15 * SECOND,
  ],
  expanding: [(on) => on.expanding(), (i, j) => j <= i],
};

/** The results with kernels and in plain SQL. */
const bothWays = (run) => Promise.all([true, false].map((on) => pt.optionContext({ "compute.kernels": on }, run)));

function expectClose(name, got, wanted) {
  const agrees = (a, [b, unit = 0]) => (a === null || b === null ? a === b : Math.abs(a - b) <= 1e-11 * (Math.abs(b) + unit));
  const row = wanted.findIndex((want, i) => !agrees(got[i], want));
  expect({ name, length: got.length, row, value: got[row] }).toEqual({ name, length: wanted.length, row: -1, value: undefined });
}

/** The exact value, and the unit that its error is measured in if that is not the value itself. */
function expectedOf(name, values, exact) {
  if (name !== "skew" && name !== "kurt") return [exact[name]];
  const constant = exact.var === 0 && values.length >= (name === "skew" ? 3 : 4);
  return constant ? [name === "skew" ? 0 : -3] : [exact[name], 1];
}

describe.each(Object.entries(WINDOWS))("a window of %s agrees with exact arithmetic", (label, [open, holds]) => {
  test.each([false, true])("in groups: %s", async (grouped) => {
    const rows = hardRows(label.length * 2 + Number(grouped));
    const [x, y, k] = ["x", "y", "k"].map((name) => rows.map((row) => row[name]));
    const frame = new pt.DataFrame({ x, y, k }, { index: rows.map(({ t }) => new Date(t)) });
    const window = open(grouped ? frame.groupby("k").col("x") : frame.col("x"));
    const groups = grouped ? [0, 1].map((key) => rows.filter((row) => row.k === key)) : [rows];
    const held = groups.flatMap((group) => group.map((at, i) => group.filter((row, j) => holds(i, j, row.t - at.t))));

    const singles = held.map((some) => some.map((row) => row.x).filter(Number.isFinite));
    const moments = singles.map(exactMoments);
    for (const got of await bothWays(() => window.agg(SINGLE).toRecords()))
      for (const name of SINGLE)
        expectClose(
          name,
          got.map((row) => row[name]),
          singles.map((values, i) => expectedOf(name, values, moments[i])),
        );

    const pairs = held.map((some) => some.filter((row) => Number.isFinite(row.x) && Number.isFinite(row.y)));
    const exact = pairs.map((some) => exactAssociation(...["x", "y"].map((name) => some.map((row) => row[name]))));
    for (const name of ["cov", "corr"])
      for (const got of await bothWays(() => window[name](frame.col("y")).toList()))
        expectClose(
          name,
          got,
          exact.map((both) => [both[name], name === "cov" ? both.scale : 1]),
        );
  });
});

test("a long expanding window that starts with a spike keeps its digits", async () => {
  const random = seeded(7);
  const values = [1e9, ...Array.from({ length: 30_000 }, () => random.next())];
  const exact = exactMoments(values);
  for (const [last] of await bothWays(() => new pt.Series(values).expanding().agg(SINGLE).tail(1).toRecords()))
    for (const name of SINGLE) expectClose(name, [last[name]], [[exact[name]]]);
});

test("the skewness and kurtosis of a long column or group far from zero keep their digits", async () => {
  const x = Array.from({ length: 30_000 }, (_, i) => 4e15 + ((i * i) % 7));
  const [exact, frame] = [exactMoments(x), new pt.DataFrame({ x }).assign({ k: 1 })];
  for (const name of ["skew", "kurt"]) {
    const got = [await frame.col("x")[name](), ...(await frame.groupby("k").col("x")[name]().toList())];
    expectClose(name, got, [
      [exact[name], 1],
      [exact[name], 1],
    ]);
  }
});
