import { invalidArgument, nearest, PintailError, quote } from "../../errors.js";
import { getOption } from "../../options/options.js";
import {
  aggregate,
  and,
  call,
  cast,
  check,
  coalesce,
  compare,
  countOf,
  countRows,
  FALSE,
  float,
  int,
  isNull,
  isTrue,
  listItem,
  literal,
  nanToNull,
  not,
  notNull,
  or,
  over,
  type PartialWindowSpec,
  plus,
  restrict,
  retype,
  TRUE,
  when,
} from "../../plan/build.js";
import {
  BOOL,
  DATETIME,
  type DType,
  FLOAT64,
  INT64,
  isNumber,
  isNumeric,
  isTime,
  listOf,
  STR,
  TIMEDELTA,
  UINT64,
} from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { FunctionTaking } from "../../plan/functions.js";
import { rowPosition, sortable } from "../../plan/order.js";
import { describeField, exprsOf, type Field, type Table } from "../../plan/table.js";
import { assuming, convert, fromMicros, plain, toMicros, wrongType } from "../convert.js";
import { truthy } from "../elementwise/operators.js";
import { labelValue } from "../selection/label-value.js";
import { atLeast, deviation, kurtosis, skewness, standardError, variance } from "./moments.js";
import { type Interpolation, picksValue, quantilesOf } from "./quantiles.js";

// The one table of reductions. Each builds an expression over aggregates, which its caller places:
// `scalarOf` for a Series, `groupRows` for groups and resampling, `over` for windows, `reduceAcross` for a row.

export interface ReductionOptions {
  readonly skipna?: boolean;
  readonly minCount?: number;
  readonly ddof?: number;
  readonly dropna?: boolean;
  readonly q?: number;
  readonly interpolation?: Interpolation;
}

export interface ReductionContext extends ReductionOptions {
  /** Increases in row order; see `rowPosition`. */
  position(): Expr;
  /** What `idxmin` and `idxmax` give for a row. Default: its position. */
  label?(): Expr;
  /** The window of the rows that are reduced together, for `unique`. */
  readonly window?: PartialWindowSpec;
  /** Errors are raised only where this holds. */
  readonly wanted?: Expr;
}

export interface Reduction {
  accepts(dtype: DType): boolean;
  build(x: Expr, context: ReductionContext, subject: string): Expr;
}

const anything = (): boolean => true;
const numericOrTime = (dtype: DType): boolean => isNumeric(dtype) || isTime(dtype);
const hasOrder = (dtype: DType): boolean =>
  dtype.kind === "category" ? dtype.ordered : !["object", "struct"].includes(dtype.kind);
const hasTruth = ({ kind }: DType): boolean => kind !== "datetime" && kind !== "period";
const isSortable = (dtype: DType): boolean => dtype.kind === "category" || hasOrder(dtype);

const isComplete = (x: Expr): Expr => (x.nullable ? compare("eq", countOf(x), countRows()) : TRUE);

/** Null when a value is missing and `skipna` is off, or when fewer than `minCount` are present. */
function guarded(result: Expr, x: Expr, { skipna = true, minCount = 0 }: ReductionOptions): Expr {
  return when(and(skipna ? TRUE : isComplete(x), atLeast(countOf(x), minCount)), result);
}

const floatType = ({ dtype }: Expr): DType => (dtype.kind === "float" ? dtype : FLOAT64);
const asNumber = (x: Expr): Expr => (x.dtype.kind === "bool" ? convert(x, INT64) : x);
const wideInt = ({ dtype }: Expr): DType => (dtype.kind === "int" && !dtype.signed ? UINT64 : INT64);

/** A float aggregate of `x`, which is NaN only if `x` can be infinite. */
function floatAggregate(fn: FunctionTaking<1>, x: Expr): Expr {
  const result = aggregate(fn, [x], FLOAT64, { finite: x.finite });
  return x.finite ? result : nanToNull(result);
}

function total(x: Expr, context: ReductionContext): Expr {
  const { dtype } = x;
  if (dtype.kind === "str")
    return call("join_list", [aggregate("collect", [x, when(notNull(x), context.position())], listOf(STR))], STR, {
      nullable: false,
    });
  if (dtype.kind === "float") {
    const sum = cast(coalesce(aggregate("sum", [x], FLOAT64), float(0)), dtype);
    return x.finite ? sum : nanToNull(sum);
  }
  const wide = dtype.kind === "decimal" ? { ...dtype, precision: 38 } : dtype.kind === "timedelta" ? dtype : wideInt(x);
  const sum = coalesce(aggregate("sum", [asNumber(x)], wide), literal(0n, wide));
  return dtype.kind === "decimal" ? sum : call("narrow", [sum], wide);
}

function product(x: Expr): Expr {
  if (x.dtype.kind === "float" || x.dtype.kind === "decimal")
    return nanToNull(cast(coalesce(aggregate("float_product", [cast(x, FLOAT64)], FLOAT64), float(1)), floatType(x)));
  // A float product would round past 2^53. A zero is looked for first, since the other factors may overflow.
  const dtype = wideInt(x);
  const factor = convert(x, dtype);
  const hasZero = isTrue(aggregate("any", [compare("eq", factor, int(0))], BOOL));
  const factors = aggregate("sorted_values", [when(compare("ne", factor, int(1)), factor)], listOf(dtype));
  const needed = when(and(not(hasZero), compare("gt", call("list_length", [factors], INT64), int(0))), factors);
  const exact = call("exact_product", [needed], dtype, { fallible: true });
  return when(hasZero, literal(0n, dtype), coalesce(exact, literal(1n, dtype)));
}

/** Numbers and booleans as integers or floats, times as their microseconds, and periods as their ordinals. */
export function asMeasurable(x: Expr): Expr {
  if (x.dtype.kind === "period") return retype(x, INT64);
  return isTime(x.dtype) ? toMicros(x) : x.dtype.kind === "decimal" ? convert(x, FLOAT64) : asNumber(x);
}

/** A float64 statistic of `asMeasurable(x)`, in the units of `x`. A `spread` of times is a timedelta. */
function inUnitsOf(x: Expr, statistic: Expr, spread = false): Expr {
  if (!isTime(x.dtype) && x.dtype.kind !== "period") return cast(statistic, floatType(x));
  const dtype = spread ? TIMEDELTA : x.dtype.kind === "date" ? DATETIME : x.dtype;
  return fromMicros(call("truncate_finite", [statistic], INT64, { nullable: true }), dtype);
}

function statistic(
  accepts: Reduction["accepts"],
  of: (numbers: Expr, context: ReductionContext) => Expr,
  spread = false,
): Reduction {
  return { accepts, build: (x, c) => guarded(inUnitsOf(x, of(asMeasurable(x), c), spread), x, c) };
}

function quantiles(x: Expr, levels: readonly number[], interpolation: Interpolation = "linear"): Expr[] {
  if (picksValue(interpolation)) return quantilesOf(x, levels, interpolation);
  return quantilesOf(asMeasurable(x), levels, interpolation).map((value) => inUnitsOf(x, value));
}

function extreme(fn: "min" | "max", x: Expr): Expr {
  const { dtype } = x;
  if (dtype.kind !== "category" || dtype.ascending) return aggregate(fn, [x], dtype, { finite: x.finite });
  return retype(listItem(dtype.categories, aggregate(fn, [sortable(x)], INT64)), dtype);
}

/** The label of the first row that holds the smallest or largest value. */
function placeOfExtreme(fn: "min" | "max", x: Expr, context: ReductionContext, subject: string): Expr {
  const { skipna = true, wanted = TRUE, position, label = position } = context;
  const key = sortable(x);
  const winner = when(compare("eq", key, aggregate(fn, [key], key.dtype)), position());
  const row = label();
  const found = aggregate("min_by", [row, winner], row.dtype, { finite: row.finite });
  if (!getOption("compute.eager_check")) return guarded(found, x, context);
  const problem = `There is no ${fn === "min" ? "smallest" : "largest"} value in ${subject}`;
  const none = and(wanted, compare("eq", countOf(x), int(0)));
  const checked = check(found, none, "INVALID_VALUE", `${problem}: it has no values, or all are missing. Drop those first.`);
  const gap = skipna ? FALSE : and(wanted, not(isComplete(x)));
  return check(checked, gap, "INVALID_VALUE", `${problem}: one is missing, and skipna is false.`);
}

function edge(fn: "min_by" | "max_by", x: Expr, context: ReductionContext): Expr {
  const picked = aggregate(fn, [x, context.position()], x.dtype, { finite: x.finite });
  if (context.skipna !== false) return guarded(restrict(picked, notNull(x)), x, context);
  return when(atLeast(countRows(), context.minCount ?? 0), picked);
}

/** The different values, a missing one included, as a list in order of appearance. */
function distinctValues(x: Expr, { window, position }: ReductionContext): Expr {
  if (!window) throw new PintailError("UNSUPPORTED", "unique works only down a column or a group.");
  const first = over(aggregate("min", [position()], position().dtype), {
    ...window,
    partitionBy: [...(window.partitionBy ?? []), x],
  });
  const values = plain(x);
  const dtype = listOf(values.dtype);
  return coalesce(aggregate("collect", [values, when(compare("eq", position(), first), position())], dtype), literal([], dtype));
}

/** Python's truth of each value. A missing value that is not skipped is NaN, which is true. */
export function truthOf(x: Expr, skipna = true): Expr {
  return skipna ? truthy(x) : or(isNull(x), truthy(x));
}

function truth(fn: "any" | "all"): Reduction {
  return {
    accepts: hasTruth,
    build: (x, c) => coalesce(aggregate(fn, [truthOf(x, c.skipna)], BOOL), fn === "any" ? FALSE : TRUE),
  };
}

export const REDUCTIONS = {
  count: { accepts: anything, build: (x) => countOf(x) },
  size: { accepts: anything, build: () => countRows() },
  sum: {
    accepts: (dtype) => isNumeric(dtype) || dtype.kind === "timedelta" || dtype.kind === "str",
    build: (x, c) => guarded(total(x, c), x, c),
  },
  prod: { accepts: isNumeric, build: (x, c) => guarded(product(x), x, c) },
  mean: statistic(numericOrTime, (n) => floatAggregate("mean", n)),
  median: statistic(
    (dtype) => numericOrTime(dtype) || dtype.kind === "period",
    (n) => floatAggregate("median", n.dtype.kind === "float" ? cast(n, FLOAT64) : n),
  ),
  var: statistic(isNumeric, (n, c) => variance(n, c.ddof)),
  std: statistic(numericOrTime, (n, c) => deviation(n, c.ddof), true),
  sem: statistic(numericOrTime, (n, c) => standardError(n, c.ddof), true),
  skew: statistic(isNumeric, (n) => skewness(n)),
  kurt: statistic(isNumeric, (n) => kurtosis(n)),
  quantile: {
    accepts: (dtype) => isNumber(dtype) || isTime(dtype) || dtype.kind === "period",
    build: (x, c) => quantiles(x, [c.q ?? 0.5], c.interpolation)[0],
  },
  min: { accepts: hasOrder, build: (x, c) => guarded(extreme("min", x), x, c) },
  max: { accepts: hasOrder, build: (x, c) => guarded(extreme("max", x), x, c) },
  idxmin: { accepts: isSortable, build: (x, c, subject) => placeOfExtreme("min", x, c, subject) },
  idxmax: { accepts: isSortable, build: (x, c, subject) => placeOfExtreme("max", x, c, subject) },
  first: { accepts: anything, build: (x, c) => edge("min_by", x, c) },
  last: { accepts: anything, build: (x, c) => edge("max_by", x, c) },
  unique: { accepts: anything, build: distinctValues },
  any: truth("any"),
  all: truth("all"),
  nunique: {
    accepts: anything,
    build(x, { dropna = true }) {
      const distinct = aggregate("count_distinct", [x], INT64, { nullable: false });
      return dropna || !x.nullable ? distinct : plus(distinct, convert(not(isComplete(x)), INT64));
    },
  },
} satisfies Record<string, Reduction>;

export type ReductionName = keyof typeof REDUCTIONS;

const ALIASES = new Map<unknown, ReductionName>([
  ["product", "prod"],
  ["kurtosis", "kurt"],
]);

/** The reduction that a user names, if there is one. */
export function findReduction(name: unknown): ReductionName | undefined {
  return typeof name === "string" && Object.hasOwn(REDUCTIONS, name) ? (name as ReductionName) : ALIASES.get(name);
}

export function reductionNamed(name: unknown): ReductionName {
  const found = findReduction(name);
  if (found) return found;
  if (typeof name !== "string")
    throw invalidArgument(`An aggregation is a name such as "sum", or a callback, not ${quote(name)}.`);
  throw new PintailError(
    "INVALID_ARGUMENT",
    `There is no aggregation ${quote(name)}. Did you mean ${nearest(name, Object.keys(REDUCTIONS))}?`,
  );
}

export function requireReducible(name: ReductionName, column: Field): void {
  if (!REDUCTIONS[name].accepts(assuming(INT64, column).expr.dtype))
    throw wrongType(name, column, "Select other columns, pass { numericOnly: true }, or convert it with astype.");
}

/** A reduction of one column, as an expression over aggregates. */
export function reduce(name: ReductionName, column: Field, context: ReductionContext, subject = describeField(column)): Expr {
  requireReducible(name, column);
  const { build }: Reduction = REDUCTIONS[name];
  return build(assuming(INT64, column).expr, context, subject);
}

/** Several quantiles of one column, for the price of one. */
export function reduceQuantiles(column: Field, levels: readonly number[], interpolation?: Interpolation): Expr[] {
  requireReducible("quantile", column);
  return quantiles(assuming(INT64, column).expr, levels, interpolation);
}

function once(make: () => Expr): () => Expr {
  let made: Expr | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** The context for reducing the rows of `table`, in groups if there are `keys`. A label of several levels is a list. */
export function contextOf(table: Table, options: ReductionOptions = {}, keys: readonly Field[] = []): ReductionContext {
  return {
    ...options,
    window: { rows: table.rows, partitionBy: exprsOf(keys) },
    position: once(() => rowPosition(table)),
    label: once(() => labelValue(table.index)),
  };
}

/** The columns that `numericOnly` leaves. */
export function numericColumns(columns: readonly Field[], numericOnly = true): readonly Field[] {
  return numericOnly ? columns.filter(({ expr }) => isNumeric(expr.dtype)) : columns;
}
