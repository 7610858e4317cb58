import {
  aggregate,
  and,
  call,
  cast,
  coalesce,
  compare,
  countOf,
  countRows,
  FALSE,
  int,
  isNull,
  listItem,
  literal,
  nanToNull,
  notNull,
  or,
  plus,
  restrict,
  retype,
  TRUE,
  when,
} from "../plan/build.js";
import { BOOL, type DType, FLOAT64, INT64, isNumeric, STR, TIMEDELTA, UINT64 } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { sortable } from "../plan/order.js";
import type { Field } from "../plan/table.js";
import { convert, fromMicros, toMicros, wrongType } from "./convert.js";
import { truthy } from "./operators.js";

// The one table of reductions. Each builds an expression over aggregates, which its caller places:
// `scalarOf` for a Series, `groupRows` for groups and resampling, `over` for windows and transforms.

export interface ReductionOptions {
  readonly skipna?: boolean;
  readonly minCount?: number;
  readonly ddof?: number;
  readonly dropna?: boolean;
}

export interface ReductionContext extends ReductionOptions {
  /** Increases in row order; see `rowPosition`. */
  position(): Expr;
}

export interface Reduction {
  accepts(dtype: DType): boolean;
  build(x: Expr, context: ReductionContext): Expr;
}

const anything = (): boolean => true;
const isTime = ({ kind }: DType): boolean => kind === "datetime" || kind === "timedelta";
const numericOrTime = (dtype: DType): boolean => isNumeric(dtype) || isTime(dtype);
const hasOrder = (dtype: DType): boolean =>
  dtype.kind === "category" ? dtype.ordered : !["object", "struct"].includes(dtype.kind);

/** Null when a value is missing and `skipna` is off, or when fewer than `minCount` are present. */
function guarded(result: Expr, x: Expr, { skipna = true, minCount = 0 }: ReductionOptions): Expr {
  const complete = skipna || !x.nullable ? TRUE : compare("eq", countOf(x), countRows());
  return when(and(complete, minCount > 0 ? compare("ge", countOf(x), int(minCount)) : TRUE), result);
}

const floatType = ({ dtype }: Expr): DType => (dtype.kind === "float" ? dtype : FLOAT64);
const asNumber = (x: Expr): Expr => (x.dtype.kind === "bool" ? convert(x, INT64) : x);

/** A float aggregate of `x`, which is NaN only if `x` can be infinite. */
function floatAggregate(fn: string, x: Expr): Expr {
  const result = cast(aggregate(fn, [x], FLOAT64, { finite: x.finite }), floatType(x));
  return x.finite ? result : nanToNull(result);
}

function total(x: Expr, context: ReductionContext): Expr {
  const { dtype } = x;
  if (dtype.kind === "str")
    return call(
      "join_list",
      [aggregate("collect", [x, when(notNull(x), context.position())], { kind: "list", item: STR })],
      STR,
      { nullable: false },
    );
  if (dtype.kind === "float") {
    const sum = cast(coalesce(aggregate("sum", [x], FLOAT64), literal(0, FLOAT64)), dtype);
    return x.finite ? sum : nanToNull(sum);
  }
  const wide: DType =
    dtype.kind === "decimal"
      ? { ...dtype, precision: 38 }
      : dtype.kind === "timedelta"
        ? dtype
        : dtype.kind === "int" && !dtype.signed
          ? UINT64
          : INT64;
  const sum = coalesce(aggregate("sum", [asNumber(x)], wide), literal(0n, wide));
  return dtype.kind === "decimal" ? sum : call("narrow", [sum], wide);
}

/** A statistic of numbers, also for times through their microseconds. */
function throughMicros(x: Expr, statistic: (numbers: Expr) => Expr, dtype: DType = x.dtype): Expr {
  if (!isTime(x.dtype)) return statistic(x.dtype.kind === "decimal" ? convert(x, FLOAT64) : asNumber(x));
  return fromMicros(call("truncate_finite", [statistic(toMicros(x))], INT64, { nullable: true }), dtype);
}

function variance(x: Expr, ddof = 1): Expr {
  // The engine throws on an infinity, where pandas gives NaN.
  const finite = x.finite ? x : when(call("is_finite", [x], BOOL), x);
  const count = countOf(x);
  const scaled = (): Expr =>
    call(
      "divide",
      [call("multiply", [aggregate("var_pop", [finite], FLOAT64), count], FLOAT64), call("subtract", [count, int(ddof)], INT64)],
      FLOAT64,
    );
  const result =
    ddof === 0 || ddof === 1
      ? aggregate(ddof ? "var_samp" : "var_pop", [finite], FLOAT64)
      : when(compare("gt", count, int(ddof)), scaled());
  return x.finite ? result : when(compare("eq", countOf(finite), count), result);
}

function extreme(fn: "min" | "max", x: Expr): Expr {
  const { dtype } = x;
  if (dtype.kind !== "category" || dtype.ascending) return aggregate(fn, [x], dtype, x.finite ? { finite: true } : {});
  return retype(listItem(dtype.categories, aggregate(fn, [sortable(x)], INT64)), dtype);
}

function edge(fn: "min_by" | "max_by", x: Expr, context: ReductionContext): Expr {
  const picked = aggregate(fn, [x, context.position()], x.dtype, { finite: x.finite });
  return guarded(context.skipna === false ? picked : restrict(picked, notNull(x)), x, { minCount: context.minCount });
}

function truth(fn: "any" | "all", x: Expr, { skipna = true }: ReductionOptions): Expr {
  // A missing value that is not skipped is NaN, which is true.
  return coalesce(aggregate(fn, [skipna ? truthy(x) : or(isNull(x), truthy(x))], BOOL), fn === "any" ? FALSE : TRUE);
}

export const REDUCTIONS = {
  count: { accepts: anything, build: (x) => countOf(x) },
  size: { accepts: anything, build: () => countRows() },
  sum: {
    accepts: (dtype) => isNumeric(dtype) || dtype.kind === "timedelta" || dtype.kind === "str",
    build: (x, c) => guarded(total(x, c), x, c),
  },
  mean: {
    accepts: numericOrTime,
    build: (x, c) =>
      guarded(
        throughMicros(x, (n) => floatAggregate("mean", n)),
        x,
        c,
      ),
  },
  median: {
    accepts: numericOrTime,
    build: (x, c) =>
      guarded(
        throughMicros(x, (n) => floatAggregate("median", n)),
        x,
        c,
      ),
  },
  var: {
    accepts: isNumeric,
    build: (x, c) =>
      guarded(
        throughMicros(x, (n) => cast(variance(n, c.ddof), floatType(n))),
        x,
        c,
      ),
  },
  std: {
    accepts: numericOrTime,
    build: (x, c) =>
      guarded(
        throughMicros(x, (n) => cast(call("square_root", [variance(n, c.ddof)], FLOAT64), floatType(n)), TIMEDELTA),
        x,
        c,
      ),
  },
  min: { accepts: hasOrder, build: (x, c) => guarded(extreme("min", x), x, c) },
  max: { accepts: hasOrder, build: (x, c) => guarded(extreme("max", x), x, c) },
  first: { accepts: anything, build: (x, c) => edge("min_by", x, c) },
  last: { accepts: anything, build: (x, c) => edge("max_by", x, c) },
  any: { accepts: ({ kind }) => kind !== "datetime", build: (x, c) => truth("any", x, c) },
  all: { accepts: ({ kind }) => kind !== "datetime", build: (x, c) => truth("all", x, c) },
  nunique: {
    accepts: anything,
    build(x, { dropna = true }) {
      const distinct = aggregate("count_distinct", [x], INT64, { nullable: false });
      return dropna || !x.nullable ? distinct : plus(distinct, convert(compare("lt", countOf(x), countRows()), INT64));
    },
  },
} satisfies Record<string, Reduction>;

export type ReductionName = keyof typeof REDUCTIONS;

/** A reduction of one column, as an expression over aggregates. */
export function reduce(name: ReductionName, column: Field, context: ReductionContext): Expr {
  const { accepts, build }: Reduction = REDUCTIONS[name];
  if (!accepts(column.expr.dtype))
    throw wrongType(name, column, "Select other columns, pass { numericOnly: true }, or convert it with astype.");
  return build(column.expr, context);
}
