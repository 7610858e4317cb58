import { PintailError, quote } from "../../errors.js";
import {
  call,
  cast,
  coalesce,
  column,
  compare,
  float,
  fold,
  int,
  listFrom,
  literal,
  minus,
  notNull,
  TRUE,
  when,
} from "../../plan/build.js";
import { type DType, dtypeName, FLOAT64, INT64, isNumber, isNumeric, listOf } from "../../plan/dtype.js";
import { type Aggregate, type Expr, type Literal, mapOperands, operands } from "../../plan/expr.js";
import { subexpressions } from "../../plan/graph.js";
import { exprsOf, type Field, field } from "../../plan/table.js";
import { choose, levelsAt, type RowLabels } from "../construct/labelled-rows.js";
import { convert, unify } from "../convert.js";
import { labelValue } from "../selection/label-value.js";
import { floats } from "./moments.js";
import { quantileOfSorted } from "./quantiles.js";
import { REDUCTIONS, type ReductionName, type ReductionOptions, reduce, requireReducible, truthOf } from "./reductions.js";

// Reductions along a row. The reduction is built once on a stand-in column, and each of its aggregates
// is then spelt out over the real columns, so rows and columns cannot disagree about semantics.

function addUp(values: readonly Expr[], dtype: DType): Expr {
  const zero = literal(dtype.kind === "float" ? 0 : 0n, dtype);
  const terms = values.map((value) => coalesce(cast(value, dtype), zero));
  return fold(terms, (a, b) => call("add", [a, b], dtype, { fallible: dtype.kind !== "float" }));
}

function countPresent(values: readonly Expr[]): Expr {
  const uncertain = values.filter((value) => value.nullable);
  const certain = values.length - uncertain.length;
  if (!uncertain.length) return int(certain);
  return addUp([...uncertain.map((value) => notNull(value)), ...(certain ? [int(certain)] : [])], INT64);
}

function averaged(total: Expr, count: Expr, ddof = 0): Expr {
  return when(compare("gt", count, int(ddof)), floats.div(total, minus(count, int(ddof))));
}

function meanSquare(values: readonly Expr[], ddof: number): Expr {
  const count = countPresent(values);
  const mean = averaged(addUp(values, FLOAT64), count);
  const squares = values.map((value) => call("power", [floats.sub(cast(value, FLOAT64), mean), int(2)], FLOAT64));
  return averaged(addUp(squares, FLOAT64), count, ddof);
}

function outermost(fn: "least" | "greatest", values: readonly Expr[]): Expr {
  const facts = { nullable: values.every((value) => value.nullable), finite: values.every((value) => value.finite) };
  return values.length === 1 ? values[0] : call(fn, values, values[0].dtype, facts);
}

const asList = (values: readonly Expr[]): Expr => listFrom(values, values[0].dtype);
const sorted = (values: readonly Expr[]): Expr => call("sorted_items", [asList(values)], listOf(values[0].dtype));

/** `args` has, for each argument of the aggregate, its value in each column. */
function spellOut({ fn, dtype }: Aggregate, args: readonly (readonly Expr[])[], width: number): Expr {
  const values = args[args.length - 1];
  switch (fn) {
    case "count_rows":
      return int(width);
    case "count":
      return countPresent(values);
    case "count_distinct":
      return call("count_distinct_items", [asList(values)], INT64);
    case "sum":
      return addUp(values, dtype);
    case "float_product":
      return fold(
        values.map((value) => coalesce(value, float(1))),
        floats.mul,
      );
    case "mean":
      return averaged(addUp(values, FLOAT64), countPresent(values));
    case "var_samp":
    case "float_var_samp":
      return meanSquare(values, 1);
    case "var_pop":
    case "float_var_pop":
      return meanSquare(values, 0);
    case "min":
    case "all":
      return outermost("least", values);
    case "max":
    case "any":
      return outermost("greatest", values);
    case "min_by":
    case "max_by": {
      // The keys are column positions.
      const position = outermost(fn === "min_by" ? "least" : "greatest", values);
      return when(notNull(position), choose(position, args[0]));
    }
    case "collect":
      return asList(args[0]);
    case "sorted_values":
      return sorted(values);
    case "median":
      return quantileOfSorted(sorted(values), 0.5, "midpoint");
    case "linear_quantile":
      return quantileOfSorted(sorted(values), (args[0][0] as Literal).value as number, "linear");
    default:
      throw new PintailError("UNSUPPORTED", "This reduction does not work along a row.");
  }
}

/** `expr` with its aggregates taken over the columns. `inputs` has each stand-in's value in each column. */
function across(expr: Expr, inputs: ReadonlyMap<Expr, readonly Expr[]>, width: number): Expr {
  const each = new Map(inputs);
  const single = new Map<Expr, Expr>();
  const at = (node: Expr, i: number): Expr => each.get(node)?.[i] ?? single.get(node) ?? node;
  const perColumn = (make: (i: number) => Expr): Expr[] => Array.from({ length: width }, (_, i) => make(i));
  for (const node of subexpressions([expr])) {
    if (node.kind === "aggregate")
      single.set(
        node,
        spellOut(
          node,
          node.args.map((arg) => perColumn((i) => at(arg, i))),
          width,
        ),
      );
    else if (operands(node).some((operand) => each.has(operand)))
      each.set(
        node,
        perColumn((i) => mapOperands(node, (operand) => at(operand, i))),
      );
    else
      single.set(
        node,
        mapOperands(node, (operand) => at(operand, 0)),
      );
  }
  return at(expr, 0);
}

/** The columns' values in one dtype that `name` can reduce. */
export function pooled(name: ReductionName, columns: readonly Field[], { skipna }: ReductionOptions): Expr[] {
  for (const one of columns) requireReducible(name, one);
  const exprs = exprsOf(columns);
  if (name === "count" || name === "size") return exprs.map((expr) => when(notNull(expr), TRUE));
  if (name === "any" || name === "all") return exprs.map((expr) => truthOf(expr, skipna));
  // Beside numbers, booleans count as 0 and 1. Numbers meet each other first, so that 1 still equals 1.0 beside text.
  const numeric = exprs.filter(({ dtype }) => isNumeric(dtype));
  const numbers = unify(
    numeric.some(({ dtype }) => isNumber(dtype))
      ? numeric.map((expr) => (expr.dtype.kind === "bool" ? convert(expr, INT64) : expr))
      : numeric,
  );
  let next = 0;
  const values = unify(exprs.map((expr) => (isNumeric(expr.dtype) ? numbers[next++] : expr)));
  if (!values.length || REDUCTIONS[name].accepts(values[0].dtype)) return values;
  const odd =
    columns.find(
      ({ expr }) => unify([expr, exprs[0]])[0].dtype.kind === "object" && !(isNumeric(expr.dtype) && isNumeric(exprs[0].dtype)),
    ) ?? columns[columns.length - 1];
  const shown = ({ label, expr }: Field): string => `${quote(label)} (${dtypeName(expr.dtype)})`;
  throw new PintailError(
    "WRONG_DTYPE",
    `${name} cannot combine the columns ${shown(columns[0])} and ${shown(odd)}. Select columns of one kind, or pass { numericOnly: true }.`,
  );
}

/** A reduction of each row's values in `columns`. Its size is linear in their number. `labels` are for `idxmin` and `idxmax`. */
export function reduceAcross(
  name: ReductionName,
  columns: readonly Field[],
  options: ReductionOptions = {},
  labels: RowLabels = columns.map(({ label }) => label ?? ""),
): Expr {
  // No column reduces as one missing value that is skipped.
  if (!columns.length)
    return name === "size"
      ? int(0)
      : reduceAcross(name, [{ label: "", expr: literal(null, FLOAT64) }], { ...options, skipna: true, dropna: true });
  const values = pooled(name, columns, options);
  const facts = { nullable: values.some((value) => value.nullable), finite: values.every((value) => value.finite) };
  const [x, position] = [column("value", values[0].dtype, facts), column("position", INT64, { nullable: false })];
  const reduced = reduce(name, { label: null, expr: x }, { ...options, position: () => position }, "a row");
  const inputs = new Map<Expr, readonly Expr[]>([
    [x, values],
    [position, columns.map((_, i) => int(i))],
  ]);
  const result = across(reduced, inputs, columns.length);
  if (name !== "idxmin" && name !== "idxmax") return result;
  const label = labelValue(levelsAt(labels, result).map((level) => field(level.label, { ...level.expr, nullable: true })));
  return label.dtype.kind === "list" ? when(notNull(result), label) : label;
}
