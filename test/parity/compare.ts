import { inspect } from "node:util";
import * as pt from "pintail";
import { tableOf } from "../../src/frame/operands.js";
import { fetchArrays } from "../../src/frame/run.js";
import { dtypeName } from "../../src/plan/dtype.js";
import { wholeQuery } from "../../src/verbs/queries.js";
import { AsyncFunction } from "../support/async-function.js";
import { type Case, decode } from "./recorded.js";

const shown = (value) => inspect(value, { breakLength: Infinity, depth: 5, compact: true });

export function same(got, want, tolerance = 1e-9): boolean {
  if (typeof want === "number") {
    const slack = Number.isSafeInteger(want) && Number.isInteger(got) ? 0 : 1e-12 + tolerance * Math.abs(want);
    return typeof got === "number" && (got === want || (Number.isFinite(want) && Math.abs(got - want) <= slack));
  }
  if (want instanceof Date) return got instanceof Date && got.getTime() === want.getTime();
  if (want === null || typeof want !== "object") return got === want;
  if (got === null || typeof got !== "object" || Array.isArray(got) !== Array.isArray(want)) return false;
  return (
    Object.keys(got).length === Object.keys(want).length && Object.keys(want).every((key) => same(got[key], want[key], tolerance))
  );
}

// pandas turns integers with gaps into floats, and keeps dates, lists and booleans with gaps as objects.
const fits = (got: string, want: string) => got === want || want === "object" || (want === "float64" && /^u?int/.test(got));

export async function observe(result) {
  if (
    Array.isArray(result) &&
    result.some((part) => part instanceof pt.DataFrame || part instanceof pt.Series || part instanceof pt.Index)
  ) {
    return { kind: "parts", parts: await Promise.all(result.map(async (part) => observe(await part))) };
  }
  const kind =
    result instanceof pt.DataFrame
      ? "frame"
      : result instanceof pt.Series
        ? "series"
        : result instanceof pt.Index
          ? "index"
          : null;
  if (!kind) return { kind: "value", data: result };
  const table = tableOf(result);
  const { length, arrays } = await fetchArrays(wholeQuery(table));
  const levels = arrays.slice(0, table.index.length);
  return {
    kind,
    name: table.columns[0]?.label,
    columns: table.columns.map(({ label }) => label),
    dtypes: table.columns.map(({ expr }) => dtypeName(expr.dtype)),
    indexNames: table.index.map(({ label }) => label),
    index: levels.length === 1 ? levels[0] : Array.from({ length }, (_, row) => levels.map((level) => level[row])),
    data: arrays.slice(table.index.length),
  };
}

export function differ(got, expected): string | undefined {
  if (expected.kind === "parts" && got.kind === "parts") {
    if (got.parts.length !== expected.parts.length) return `${got.parts.length} parts, but pandas has ${expected.parts.length}`;
    return expected.parts.map((part, i) => differ(got.parts[i], part)).find(Boolean);
  }
  // Where pandas answers with a bare array, only the values count.
  if (expected.kind === "values") {
    const values = got.kind === "series" ? got.data[0] : got.kind === "index" ? got.index : got.data;
    return differ({ kind: "value", data: values }, { kind: "value", data: expected.data });
  }
  const tolerance = expected.dtypes?.includes("float32") ? 1e-6 : 1e-9;
  for (const part of Object.keys(expected).filter((key) => key !== "indexDtypes" && key !== "categories")) {
    const want = decode(expected[part]);
    const agrees = part === "dtypes" ? want.every((dtype, i) => fits(got.dtypes[i], dtype)) : same(got[part], want, tolerance);
    if (!agrees) return `${part}: got ${shown(got[part])}\n    pandas: ${shown(want)}`;
  }
}

/** How pintail's answer differs from the recorded one; undefined if it does not. */
export function difference({ pintail, inputs, expected: whole, notes = [] }: Case): Promise<string | undefined> {
  const excepted = notes.filter(([verb]) => verb === "not");
  if (excepted.some((note) => note.length === 1)) return Promise.resolve(undefined);
  const expected = Object.fromEntries(Object.entries(whole).filter(([part]) => !excepted.flat().includes(part)));
  return pt.optionContext({ "compute.ops_on_diff_frames": true }, async () => {
    try {
      const values = Object.values(inputs).map((make) => make());
      const got = await observe(await new AsyncFunction("pt", ...Object.keys(inputs), `return ${pintail};`)(pt, ...values));
      return expected.kind === "error" ? `pandas raises, but got ${shown(got)}` : differ(got, expected);
    } catch (error) {
      const refused = error instanceof pt.PintailError && error.code !== "ENGINE_ERROR";
      return expected.kind === "error" && refused ? undefined : `threw ${String(error).slice(0, 400)}`;
    }
  });
}

/** The same on a cluster, where it takes an option for `head` to give the first rows. */
export function differenceOnSpark(spark: pt.Session, one: Case): Promise<string | undefined> {
  return spark.use(() => pt.optionContext({ "compute.ordered_head": true }, () => difference(one)));
}
