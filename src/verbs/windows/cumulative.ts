import {
  aggregate,
  and,
  call,
  coalesce,
  compare,
  countOf,
  countRows,
  int,
  listItem,
  literal,
  notNull,
  over,
  retype,
  when,
} from "../../plan/build.js";
import { FLOAT64, INT64, STR, UINT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { either, failsOnlyIfPresent, isFixedWidth, type KernelSpec, kernelCall } from "../../plan/kernel.js";
import { countAlong, reversed, sortable } from "../../plan/order.js";
import { describeField, type Field, mapColumns, seriesOn, type Table } from "../../plan/table.js";
import { assuming, convert, wrongType } from "../convert.js";
import { operate } from "../elementwise/operators.js";
import { contextOf, REDUCTIONS, reduce } from "../statistics/reductions.js";
import { rowValues, scanAcross } from "./across.js";
import { along, type Partitions, SO_FAR, transformColumns } from "./partitions.js";
import { runningProduct } from "./product.js";

const REDUCTION_OF = { cumsum: "sum", cumprod: "prod", cummin: "min", cummax: "max" } as const;

export type Cumulative = keyof typeof REDUCTION_OF;

function requireAccumulable(name: Cumulative, column: Field): void {
  if (!REDUCTIONS[REDUCTION_OF[name]].accepts(column.expr.dtype))
    throw wrongType(name, column, "Select other columns, pass { numericOnly: true }, or convert it with astype.");
}

/** `x` in the dtype that its sums and products have. */
function widened(x: Expr): Expr {
  const { dtype } = x;
  return dtype.kind === "bool" || dtype.kind === "int" ? convert(x, dtype.kind === "int" && !dtype.signed ? UINT64 : INT64) : x;
}

function runningValue(partitions: Partitions, name: Cumulative, column: Field): Expr {
  const x = column.expr;
  // The reductions that join texts and multiply integers collect a list, which a window would do anew for each row.
  if (name === "cumprod")
    return runningProduct(partitions, x.dtype.kind === "decimal" ? convert(x, FLOAT64) : widened(x), describeField(column));
  const joins = name === "cumsum" && x.dtype.kind === "str";
  const measure = joins ? aggregate("window_concat", [x], STR) : reduce(REDUCTION_OF[name], column, contextOf(partitions.table));
  return over(measure, along(partitions, SO_FAR));
}

/** The kernel that gives what `sql` does, for the dtypes that kernels calculate with. */
function runningKernel(partitions: Partitions, name: Cumulative, skipna: boolean, column: Field, sql: Expr): Expr | null {
  if (!isFixedWidth(column.expr.dtype)) return null;
  // The rows that are in no group must not overflow.
  const x = failsOnlyIfPresent(when(partitions.member, convert(column.expr, sql.dtype)));
  const run = (kernel: KernelSpec): Expr => kernelCall(kernel, [x], sql.dtype, along(partitions), sql);
  if (name === "cummin" || name === "cummax") return run({ name, skipna });
  const overflow = `The ${name === "cumsum" ? "sum" : "product"} of ${describeField(column)} overflows its integers. Use astype("float64") first.`;
  return run(
    name === "cumsum" ? { name, skipna, overflow, compensated: partitions.groups !== null } : { name, skipna, overflow },
  );
}

/** A running total, product or extreme. A gap stays a gap; without `skipna`, so is all that follows it. */
export function accumulate(partitions: Partitions, name: Cumulative, skipna: boolean): Table {
  return transformColumns(partitions, (given) => {
    const column = assuming(INT64, given);
    requireAccumulable(name, column);
    const x = column.expr;
    const known = skipna || !x.nullable ? notNull(x) : over(compare("eq", countOf(x), countRows()), along(partitions, SO_FAR));
    const sql = when(known, runningValue(partitions, name, column));
    return either(sql, runningKernel(partitions, name, skipna, column, sql));
  });
}

function extremesAcross(values: readonly Expr[], fn: "least" | "greatest"): Expr[] {
  const keys = values.map(sortable);
  return scanAcross(keys, (carried, key) => call(fn, [carried, key], key.dtype)).map((key, i) => {
    const { dtype } = values[i];
    return dtype.kind === "category" && keys[i] !== values[i] ? retype(listItem(dtype.categories, key), dtype) : key;
  });
}

function totalsAcross(values: readonly Expr[], op: "add" | "mul"): Expr[] {
  const neutral = ({ dtype }: Expr): Expr =>
    dtype.kind === "str"
      ? literal("", dtype)
      : dtype.kind === "timedelta"
        ? literal(0n, dtype)
        : convert(int(Number(op === "mul")), dtype);
  const terms = values.map(widened).map((x) => coalesce(x, neutral(x)));
  return scanAcross(terms, (carried, x) => operate(op, carried, x, "a row"));
}

/** The same from left to right in each row. */
export function accumulateAcross(table: Table, name: Cumulative, skipna: boolean): Table {
  const values = rowValues(name, table);
  if (values.length) requireAccumulable(name, { ...table.columns[0], expr: values[0] });
  const running =
    name === "cumsum" || name === "cumprod"
      ? totalsAcross(values, name === "cumsum" ? "add" : "mul")
      : extremesAcross(values, name === "cummin" ? "least" : "greatest");
  const known = skipna ? values.map(notNull) : scanAcross(values.map(notNull), and);
  return mapColumns(table, (_expr, _column, i) => when(known[i], running[i]));
}

/** Numbers the rows of each group from 0, from its first row or from its last. */
export function numberRows({ table, keys, member }: Partitions, ascending: boolean): Table {
  return seriesOn(table, null, when(member, countAlong(table.rows, ascending ? table.order : reversed(table.order), keys)));
}
