import { invalidArgument, nearest, PintailError, quote } from "../../errors.js";
import { asList, axisNumber, camelCase, entriesOf, mappedOrListed } from "../../options/arguments.js";
import { columnAxisOf } from "../../plan/column-axis.js";
import { joinParts, type LabelParts, partFor, textPart } from "../../plan/label-parts.js";
import { getColumn, type Table } from "../../plan/table.js";
import { alignAll } from "../../verbs/align/align.js";
import { newColumns } from "../../verbs/construct/column-labels.js";
import { UNARY, type UnaryName, unary } from "../../verbs/elementwise/maths.js";
import { mapValues } from "../elementwise/inputs.js";
import { frameOf, isSeries, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { mapEachColumn } from "./columns.js";
import { inTurn, readRequest, withRequest } from "./request.js";
import { byColumn, columnHints, mapEachRow, mapEachValue, transformEachRow } from "./values.js";

// What `map`, `apply` and `transform` do with a name, a callback, or a list or a mapping of them.

const PER_VALUE = ["round", "isna", "notna", "isnull", "notnull"] as const;
const ALONG_AXIS = [
  "cumsum",
  "cumprod",
  "cummin",
  "cummax",
  "diff",
  "shift",
  "pctChange",
  "rank",
  "ffill",
  "bfill",
  "interpolate",
] as const;
const REDUCING = [
  "count",
  "sum",
  "prod",
  "product",
  "mean",
  "median",
  "min",
  "max",
  "std",
  "var",
  "sem",
  "skew",
  "kurt",
  "kurtosis",
  "quantile",
  "nunique",
  "any",
  "all",
  "idxmin",
  "idxmax",
  "size",
] as const;
const NUMPY_NAMES = new Map<string, UnaryName>([
  ["absolute", "abs"],
  ["negative", "neg"],
  ["invert", "not"],
]);

export type ValueFunction = UnaryName | (typeof PER_VALUE)[number] | "absolute" | "negative" | "invert";
export type Transforming = ValueFunction | (typeof ALONG_AXIS)[number] | "pct_change";
export type Reducing = (typeof REDUCING)[number];
export type Several<F> = F | readonly F[];

const has = (names: readonly string[], name: string): boolean => names.includes(name);
const isUnary = (name: string): name is UnaryName => Object.hasOwn(UNARY, name);
const isPerValue = (name: string): boolean => isUnary(name) || has(PER_VALUE, name);

/** The method that a function's name stands for. */
function methodNamed(method: string, func: unknown): string {
  if (typeof func !== "string")
    throw invalidArgument(`${method} takes a function, or the name of one such as "sqrt", not ${quote(func)}.`);
  const name = NUMPY_NAMES.get(func) ?? camelCase(func);
  const known = [...Object.keys(UNARY), ...PER_VALUE, ...ALONG_AXIS, ...REDUCING];
  if (!known.includes(name))
    throw invalidArgument(`${method} knows no function ${quote(func)}. Did you mean ${nearest(func, known)}?`);
  return name;
}

function invoke(self: object, name: string, ...args: unknown[]): unknown {
  return (self as Record<string, (...args: unknown[]) => unknown>)[name](...args);
}

function run(self: object, name: string, axis: 0 | 1): unknown {
  if (isUnary(name)) return mapValues(self, (column) => unary(name, column));
  return axis === 1 && !isPerValue(name) ? invoke(self, name, { axis }) : invoke(self, name);
}

function transformed(method: string, self: object, func: unknown, axis: 0 | 1 = 0): object {
  const name = methodNamed(method, func);
  if (has(REDUCING, name))
    throw invalidArgument(
      `${method} needs a function that gives a value for every row, and ${quote(func)} gives one in all. Use agg.`,
    );
  return run(self, name, axis) as object;
}

/** The label of a result column, the column it reads, and its function. */
type Step = [LabelParts, Table, unknown];

function steps(self: object, func: unknown): Step[] {
  const table = tableOf(self);
  const entries = entriesOf(func);
  const sources = entries ?? table.columns.map(({ label }): [unknown, unknown] => [label, func]);
  // pandas gives two levels of labels as soon as there is one list.
  const isNested = sources.some(([, names]) => Array.isArray(names));
  return sources.flatMap(([key, names]) => {
    const source = isSeries(self) ? table : { ...table, columns: [getColumn(table, key)] };
    const [own] = columnAxisOf(source).labels.values();
    const outer = isSeries(self) ? (entries ? [partFor(key)] : []) : own;
    const labelFor = (name: unknown): LabelParts => (isNested || !outer.length ? [...outer, textPart(String(name))] : outer);
    return asList(names).map(
      (name): Step => [labelFor(typeof name === "function" ? name.name || "<lambda>" : name), source, name],
    );
  });
}

const isSeveral = (func: unknown): boolean => Array.isArray(func) || entriesOf(func) !== null;
const namesIn = (func: unknown): unknown[] => (entriesOf(func)?.map(([, names]) => names) ?? [func]).flat();

export function transformByName(method: string, self: object, given: unknown, axis: 0 | 1): object {
  const func = mappedOrListed(given);
  if (!isSeveral(func)) return transformed(method, self, func, axis);
  if (axis === 1) throw new PintailError("UNSUPPORTED", `With { axis: 1 }, ${method} takes one function at a time.`);
  const planned = steps(self, func);
  if (!planned.length) throw invalidArgument(`${method} needs at least one function and one column.`);
  return sideBySide(
    self,
    planned,
    planned.map(([, source, name]) => transformed(method, seriesOf(source), name)),
  );
}

function sideBySide(self: object, planned: readonly Step[], parts: readonly unknown[]): object {
  const results = alignAll(
    parts.map((part) => tableOf(part as object)),
    "left",
    true,
  );
  const { names } = columnAxisOf(tableOf(self));
  const levels = planned[0][0].map((_, level) => names[level] ?? null);
  return frameOf({
    ...results[0],
    ...newColumns(
      levels,
      results.map(({ columns }, i) => ({ parts: planned[i][0], expr: columns[0].expr })),
    ),
  });
}

export const firstCallback = (func: unknown): unknown => namesIn(func).find((name) => typeof name === "function");

/** A list or a mapping with callbacks in it. A hint is one dtype for all of them, or one for each column that they make. */
export function transformWithCallbacks(method: string, self: object, func: unknown, options: unknown): unknown {
  const signature = { method, extra: isSeries(self) ? [] : ["axis"] };
  return withRequest(signature, firstCallback(func), options, (common) => {
    if (axisNumber(common.given.axis) === 1)
      throw new PintailError("UNSUPPORTED", `With { axis: 1 }, ${method} takes one function at a time.`);
    const planned = steps(self, func);
    const called = planned.filter(([, , name]) => typeof name === "function");
    const hints = columnHints(
      { columns: called.map(([parts, source]) => ({ label: joinParts(parts), expr: source.columns[0].expr })) },
      common,
    );
    const part = (step: Step): unknown => {
      const [, source, name] = step;
      if (typeof name !== "function") return transformed(method, seriesOf(source), name);
      const request = { ...readRequest(signature, name, options), layout: hints[called.indexOf(step)].layout };
      return isSeries(self) ? mapEachValue(source, request) : mapEachColumn(source, request, false);
    };
    return inTurn(common, planned, part, (parts) => sideBySide(self, planned, parts));
  });
}

export function apply(self: object, given: unknown, axis: 0 | 1): unknown {
  const func = mappedOrListed(given);
  if (!isSeveral(func)) return run(self, methodNamed("apply", func), axis);
  if (!namesIn(func).some((name) => has(REDUCING, methodNamed("apply", name)))) return transformByName("apply", self, func, axis);
  return axis === 1 ? invoke(self, "agg", func, { axis }) : invoke(self, "agg", func);
}

export function mapByName(self: object, func: unknown): unknown {
  const name = methodNamed("map", func);
  if (!isPerValue(name)) throw invalidArgument(`map needs a function of one value, not ${quote(func)}. Use transform or agg.`);
  return run(self, name, 0);
}

/** `apply` and `transform` of a frame, with a callback. */
export function alongAxis(method: "apply" | "transform", self: object, func: unknown, options: unknown): unknown {
  const extra = method === "apply" ? ["axis", "resultType"] : ["axis"];
  return withRequest({ method, extra }, func, options, (request) => {
    const table = tableOf(self);
    if (axisNumber(request.given.axis) === 0) return mapEachColumn(table, request, method === "apply");
    return method === "apply" ? mapEachRow(table, request) : transformEachRow(table, request);
  });
}

export function valueByValue(method: string, self: object, func: unknown, options: unknown): unknown {
  return withRequest({ method, extra: method === "map" ? ["naAction"] : [] }, func, options, (request) =>
    isSeries(self) ? mapEachValue(tableOf(self), request) : byColumn(tableOf(self), request, mapEachValue),
  );
}
