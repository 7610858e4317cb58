import { inspect } from "node:util";
import * as pt from "pintail";
import { tableOf } from "../../src/frame/operands.js";
import { fetchArrays, fetcher } from "../../src/frame/run.js";
import { columnAxisOf } from "../../src/plan/column-axis.js";
import { dtypeName } from "../../src/plan/dtype.js";
import { fromPhysical } from "../../src/plan/value.js";
import { knownItems } from "../../src/verbs/category/lists.js";
import { resolvedTypes } from "../../src/verbs/construct/local.js";
import { wholeQuery } from "../../src/verbs/queries.js";
import { isExcused } from "./dtype-rules.js";
import { type Case, decode } from "./recorded.js";

export const shown = (value) => inspect(value, { breakLength: Infinity, depth: 5, compact: true });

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

/** The levels' names and the labels; null if the text labels say it all. */
function observeAxis(table) {
  const { names, labels } = columnAxisOf(table);
  const values = [...labels.values()].map((parts) => parts.map(({ value, dtype }) => fromPhysical(value, dtype)));
  if (names.length > 1) return [names, values];
  return names[0] === null && values.every(([value]) => typeof value === "string")
    ? null
    : [names, values.map(([value]) => value)];
}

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
  const dtypes = await resolvedTypes([...table.index, ...table.columns], fetcher());
  return {
    kind,
    name: table.columns[0]?.label,
    columns: table.columns.map(({ label }) => label),
    columnAxis: observeAxis(table),
    dtypes: table.columns.map(({ expr }) => dtypeName(expr.dtype)),
    indexNames: table.index.map(({ label }) => label),
    indexDtypes: table.index.map(({ expr }) => dtypeName(expr.dtype)),
    categories: dtypes.map((dtype) =>
      dtype.kind === "category"
        ? [knownItems(dtype.categories)?.map((item) => fromPhysical(item, dtype.value)), dtype.ordered]
        : null,
    ),
    index: levels.length === 1 ? levels[0] : Array.from({ length }, (_, row) => levels.map((level) => level[row])),
    data: arrays.slice(table.index.length),
  };
}

/** A way in which an answer is not pandas'. */
export interface Fault {
  /** The part of the answer, such as "index" or "dtypes". */
  part: string;
  /** pintail's dtype, if only that is at fault. */
  dtype?: string;
  text: string;
}

/** What the rules for dtypes may know about a case. */
type Context = Partial<Pick<Case, "pandas" | "family" | "usual">>;

const fault = (part: string, got, want): Fault => ({ part, text: `${part}: got ${shown(got)}\n    pandas: ${shown(want)}` });

function dtypeFaults(part: "dtypes" | "indexDtypes", got, expected, { usual, ...context }: Context): Fault[] {
  const { data, index, [part]: wanted } = expected;
  if (got[part]?.length !== wanted.length) return [fault(part, got[part], wanted)];
  const valuesAt = (i) => (part === "dtypes" ? data[i] : wanted.length === 1 ? index : index.map((label) => label[i]));
  return wanted.flatMap((want, i) => {
    const dtype = got[part][i];
    const agrees = dtype === want || isExcused({ ...context, got: dtype, want, values: valuesAt(i), usual: usual?.[part]?.[i] });
    return agrees ? [] : [{ ...fault(part, got[part], wanted), dtype }];
  });
}

export function faultsOf(got, expected, context: Context = {}): Fault[] {
  if (expected.kind === "parts" && got.kind === "parts") {
    if (got.parts.length !== expected.parts.length) return [fault("parts", got.parts.length, expected.parts.length)];
    return expected.parts.flatMap((part, i) => faultsOf(got.parts[i], part, { ...context, usual: context.usual?.parts?.[i] }));
  }
  // Where pandas answers with a bare array, only the values count.
  if (expected.kind === "values") {
    const values = got.kind === "series" ? got.data[0] : got.kind === "index" ? got.index : got.data;
    return faultsOf({ kind: "value", data: values }, { kind: "value", data: expected.data });
  }
  const tolerance = expected.dtypes?.includes("float32") ? 1e-6 : 1e-9;
  return Object.keys(expected).flatMap((part) => {
    if (part === "dtypes" || part === "indexDtypes") return dtypeFaults(part, got, expected, context);
    const want = decode(expected[part]);
    return same(got[part], want, tolerance) ? [] : [fault(part, got[part], want)];
  });
}

/** The first way in which an observed answer is not the expected one. */
export const differ = (got, expected): string | undefined => faultsOf(got, expected)[0]?.text;
