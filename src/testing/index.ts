import type { RunOptions } from "../engine/engine.js";
import { invalidArgument, PintailError, quote } from "../errors.js";
import { DataFrame } from "../frame/dataframe.js";
import { LocalFrame, localState } from "../frame/local-frame.js";
import { tableOf } from "../frame/operands.js";
import { fetcher, RUN_OPTIONS } from "../frame/run.js";
import { Series } from "../frame/series.js";
import { checkOptions, flag, oneOf, string } from "../options/arguments.js";
import { INT64 } from "../plan/dtype.js";
import { buildVector } from "../plan/vector.js";
import { fetchLocal, type LocalData } from "../verbs/construct/local.js";
import { type ComparisonRules, checkEqual } from "./differences.js";

export interface AssertFrameOptions extends RunOptions {
  /** Default: true. */
  readonly checkDtype?: boolean | null;
  /** Whether the index is compared at all. Default: true. */
  readonly checkIndex?: boolean | null;
  /** Whether the index's dtypes must agree. Default: true. */
  readonly checkIndexType?: boolean | "equiv" | null;
  /** Whether the names of index levels, and of a Series, must agree. Default: true. */
  readonly checkNames?: boolean | null;
  /** Whether numbers must be equal, and not just close. Default: for integers, unless a tolerance is given. */
  readonly checkExact?: boolean | null;
  /** Whether categories, and whether they are ordered, must agree. Default: true. */
  readonly checkCategorical?: boolean | null;
  /** Whether categories must be in the same order. Default: true. */
  readonly checkCategoryOrder?: boolean | null;
  /** Ignores the order of columns, and matches rows by their labels. */
  readonly checkLike?: boolean | null;
  /** Relative tolerance. Default: 1e-5. */
  readonly rtol?: number | null;
  /** Absolute tolerance. Default: 1e-8. */
  readonly atol?: number | null;
  /** What messages call the things compared. */
  readonly obj?: string | null;
}

export interface AssertSeriesOptions extends AssertFrameOptions {}

const FLAGS = ["checkDtype", "checkIndex", "checkNames", "checkCategorical", "checkCategoryOrder"] as const;
const KNOWN = [...FLAGS, ...RUN_OPTIONS, "checkIndexType", "checkExact", "checkLike", "rtol", "atol", "obj"] as const;

function tolerance(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0) return value;
  throw invalidArgument(`${name} must be a number, 0 or more, not ${quote(value)}.`);
}

function rulesOf(given: AssertFrameOptions, kind: string): ComparisonRules {
  const hasTolerance = given.rtol !== undefined || given.atol !== undefined;
  return {
    ...(Object.fromEntries(FLAGS.map((name) => [name, flag(name, given[name] ?? true)])) as Pick<
      ComparisonRules,
      (typeof FLAGS)[number]
    >),
    checkIndexType: oneOf("checkIndexType", given.checkIndexType ?? true, [true, false, "equiv"]) !== false,
    checkLike: flag("checkLike", given.checkLike ?? false),
    exact: given.checkExact === undefined ? (hasTolerance ? false : undefined) : flag("checkExact", given.checkExact),
    rtol: tolerance("rtol", given.rtol ?? 1e-5),
    atol: tolerance("atol", given.atol ?? 1e-8),
    obj: string("obj", given.obj ?? kind),
  };
}

async function rowsOf(value: unknown, side: string, kind: "DataFrame" | "Series", run: RunOptions): Promise<LocalData> {
  if (value instanceof (kind === "Series" ? Series : DataFrame)) return fetchLocal(tableOf(value), fetcher(run));
  if (kind === "Series" || !(value instanceof LocalFrame))
    throw new PintailError("ASSERTION_FAILED", `Expected a ${kind} on the ${side}, but found ${quote(value)}.`);
  const data = localState(value);
  return data.index.length ? data : { ...data, index: [{ label: null, vector: buildVector(INT64, data.length, BigInt) }] };
}

async function assertEqual(
  method: string,
  kind: "DataFrame" | "Series",
  left: unknown,
  right: unknown,
  options?: AssertFrameOptions,
): Promise<void> {
  const given = checkOptions(method, options, KNOWN);
  const rules = rulesOf(given, kind);
  checkEqual(await rowsOf(left, "left", kind, given), await rowsOf(right, "right", kind, given), rules, kind === "Series");
}

/**
 * Runs two frames, and rejects with the code `ASSERTION_FAILED` unless their columns, dtypes, index, row order and values agree.
 *
 * @example
 * import { assertFrameEqual } from "pintail/testing";
 * await assertFrameEqual(pt.range(2), new pt.DataFrame({ id: [0, 1] }));
 */
export function assertFrameEqual(
  left: { readonly "~row": unknown } | { readonly "~local": unknown },
  right: { readonly "~row": unknown } | { readonly "~local": unknown },
  options?: AssertFrameOptions,
): Promise<void> {
  return assertEqual("assertFrameEqual", "DataFrame", left, right, options);
}

/**
 * The same for two Series, whose names must agree too.
 *
 * @example
 * import { assertSeriesEqual } from "pintail/testing";
 * await assertSeriesEqual(new pt.Series([0.1]).add(0.2), new pt.Series([0.3]));
 */
export function assertSeriesEqual(
  left: { readonly "~value": unknown },
  right: { readonly "~value": unknown },
  options?: AssertSeriesOptions,
): Promise<void> {
  return assertEqual("assertSeriesEqual", "Series", left, right, options);
}
