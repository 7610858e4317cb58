import { invalidArgument, PintailError, quote } from "../errors.js";
import { isIndex, isScalar, isSeries, scalarFrom, seriesOf } from "../frame/instances.js";
import { tableOf } from "../frame/operands.js";
import type { Series } from "../frame/series.js";
import { flag, integer, listed, string } from "../options/arguments.js";
import { aggregate, and, compare, countWhere, int, isNull, not, notNull, or, over, when, windowCall } from "../plan/build.js";
import { dtypeName, literalKey, valueType } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { sortable } from "../plan/order.js";
import { scalarOf } from "../plan/rows.js";
import { seriesOn } from "../plan/table.js";
import { Timedelta } from "../plan/time.js";
import { inferType, isMissing } from "../plan/value.js";
import { asHeldValue, isin } from "../verbs/elementwise/members.js";
import { contextOf, reduce, requireReducible } from "../verbs/statistics/reductions.js";
import { compilePattern } from "../verbs/text/pattern/compile.js";

// The built-in checks. Each is what a user could write as a callback, under a name that JSON can hold.

export type Parameters = Readonly<Record<string, unknown>>;

export interface Builtin {
  readonly positionals: readonly string[];
  readonly flags?: Readonly<Record<string, boolean>>;
  /** Refuses bad positionals, and copies the mutable ones. */
  accept(given: Parameters, method: string): Parameters;
  build(series: Series, parameters: Parameters): unknown;
  /**
   * What it reads: one `value` at a time (the default), the column's `present` values, or `all` of them, when it passes
   * over gaps by itself and filtering them out would cost its window a sort.
   */
  readonly reach?: "value" | "present" | "all";
}

function bound(method: string, value: unknown): unknown {
  if (isScalar(value)) return value;
  if (isMissing(value)) throw invalidArgument(`${method} needs a value to compare with. For missing values, use nullable.`);
  if (typeof value === "object" && !(value instanceof Date || value instanceof Timedelta || value instanceof Uint8Array))
    throw invalidArgument(`${method} compares with one value, not ${quote(value)}.`);
  inferType([value]);
  return value instanceof Date ? new Date(value) : value;
}

function members(method: string, values: unknown, lazy: boolean): unknown {
  if (lazy && (isSeries(values) || isIndex(values))) return values;
  const list = listed(values);
  if (Array.isArray(list)) return list;
  throw invalidArgument(`${method} takes an array${lazy ? ", a Set or a Series" : " or a Set"}, not ${quote(values)}.`);
}

const comparison = (op: "eq" | "ne" | "gt" | "ge" | "lt" | "le"): Builtin => ({
  positionals: ["value"],
  accept: ({ value }, method) => ({ value: bound(method, value) }),
  build: (series, { value }) => series[op](value as number),
});

const membership = (wanted: boolean): Builtin => ({
  positionals: ["values"],
  accept: ({ values }, method) => ({ values: members(method, values, true) }),
  build(series, { values }) {
    const found = series.isin(values as number[]);
    return wanted ? found : found.not();
  },
});

const search = (method: "match" | "contains"): Builtin => ({
  positionals: ["pattern"],
  accept({ pattern }) {
    compilePattern(pattern);
    return { pattern };
  },
  build: (series, { pattern }) => series.str[method](pattern as string),
});

const affix = (method: "startswith" | "endswith"): Builtin => ({
  positionals: ["string"],
  accept: (given) => ({ string: string("string", given.string) }),
  build: (series, given) => series.str[method](given.string as string),
});

const inRange: Builtin = {
  positionals: ["minValue", "maxValue"],
  flags: { includeMin: true, includeMax: true },
  accept(given, method) {
    const [minValue, maxValue] = [given.minValue, given.maxValue].map((value) => bound(method, value) as number);
    // Text may spell times, which do not sort as their spelling does.
    const ordered = (value: unknown): boolean => typeof value === "number" || typeof value === "bigint" || value instanceof Date;
    const closed = given.includeMin && given.includeMax;
    if (ordered(minValue) && ordered(maxValue) && (closed ? minValue > maxValue : minValue >= maxValue))
      throw invalidArgument(`${method}(${quote(minValue)}, ${quote(maxValue)}) is an empty range. Give the lower bound first.`);
    return { minValue, maxValue };
  },
  build: (series, { minValue, maxValue, includeMin, includeMax }) =>
    series[includeMin ? "ge" : "gt"](minValue as number).and(series[includeMax ? "le" : "lt"](maxValue as number)),
};

const strLength: Builtin = {
  positionals: ["minValue", "maxValue"],
  accept(given, method) {
    const [minValue, maxValue] = ["minValue", "maxValue"].map((name) =>
      given[name] === undefined || given[name] === null ? null : integer(name, given[name], 0),
    );
    if (minValue === null && maxValue === null) throw invalidArgument(`${method} needs a length, or at least one bound.`);
    if ((minValue ?? 0) > (maxValue ?? Infinity))
      throw invalidArgument(`${method}(${minValue}, ${maxValue}) is an empty range. Give the lower bound first.`);
    return { minValue, maxValue };
  },
  build(series, { minValue, maxValue }) {
    const length = series.str.len();
    if (minValue === maxValue) return length.eq(minValue as number);
    if (maxValue === null) return length.ge(minValue as number);
    return length.between((minValue ?? 0) as number, maxValue as number);
  },
};

const uniqueValuesEq: Builtin = {
  positionals: ["values"],
  reach: "present",
  accept: ({ values }, method) => ({ values: members(method, values, false) }),
  build(series, given) {
    const table = tableOf(series);
    const [{ label, expr }] = table.columns;
    const values = given.values as unknown[];
    const held = values.map((value) => (isMissing(value) ? null : asHeldValue(value, valueType(expr.dtype))));
    const present = new Set(held.filter((value) => value !== null).map(literalKey));
    const listed = isin(expr, values);
    // Only listed values are told apart, so memory is bounded by the list.
    const found = reduce("nunique", { label, expr: when(listed, expr) }, contextOf(table));
    const complete = and(
      compare("eq", countWhere(not(listed)), int(0)),
      compare("eq", found, int(present.size)),
      ...(held.includes(null) ? [compare("gt", countWhere(isNull(expr)), int(0))] : []),
    );
    return scalarFrom(scalarOf(table.rows, complete));
  },
};

/** A row fails when it falls behind any earlier one, so the rows that pass are monotonic by themselves. */
const isMonotonic: Builtin = {
  positionals: [],
  flags: { increasing: true, strict: false },
  reach: "all",
  accept: () => ({}),
  build(series, { increasing, strict }) {
    const table = tableOf(series);
    const [column] = table.columns;
    if (column.expr.dtype.kind === "list")
      throw new PintailError("WRONG_DTYPE", `isMonotonic does not work on the dtype ${dtypeName(column.expr.dtype)}.`);
    requireReducible("idxmax", column);
    const x = column.expr.dtype.kind === "category" ? sortable(column.expr) : column.expr;
    const window = { rows: table.rows, orderBy: table.order };
    const running = over(aggregate(increasing ? "max" : "min", [x], x.dtype), {
      ...window,
      frame: { unit: "rows", start: null, end: 0 },
    });
    const advances = (before: Expr): Expr => or(isNull(before), compare(increasing ? "gt" : "lt", x, before));
    const inOrder = strict ? advances(windowCall("lag", [running, int(1)], x.dtype, window)) : compare("eq", x, running);
    return seriesOf(seriesOn(table, column.label, and(notNull(x), inOrder)));
  },
};

export const BUILTINS = {
  eq: comparison("eq"),
  ne: comparison("ne"),
  gt: comparison("gt"),
  ge: comparison("ge"),
  lt: comparison("lt"),
  le: comparison("le"),
  inRange,
  isin: membership(true),
  notin: membership(false),
  strMatches: search("match"),
  strContains: search("contains"),
  strStartswith: affix("startswith"),
  strEndswith: affix("endswith"),
  strLength,
  uniqueValuesEq,
  isMonotonic,
} satisfies Record<string, Builtin>;

export type BuiltinName = keyof typeof BUILTINS;

/** A built-in's own arguments, checked, with every flag stated. */
export function parametersOf(name: BuiltinName, given: Parameters): Parameters {
  const { flags = {}, accept }: Builtin = BUILTINS[name];
  const stated = Object.fromEntries(Object.entries(flags).map(([key, usual]) => [key, flag(key, given[key] ?? usual)]));
  return { ...accept({ ...given, ...stated }, `Check.${name}`), ...stated };
}

/** The call that makes the check, as its name in reports. */
export function spell(name: BuiltinName, parameters: Parameters): string {
  const { positionals, flags = {} }: Builtin = BUILTINS[name];
  const shown = (value: unknown): string =>
    value instanceof RegExp
      ? String(value)
      : value instanceof Timedelta
        ? `${Number(value.microseconds) / 1000} ms`
        : quote(value);
  const unusual = Object.keys(flags).filter((key) => parameters[key] !== flags[key]);
  const options = unusual.length ? [`{ ${unusual.map((key) => `${key}: ${parameters[key]}`).join(", ")} }`] : [];
  return `${name}(${[...positionals.map((key) => shown(parameters[key])), ...options].join(", ")})`;
}
