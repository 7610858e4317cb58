import { invalidArgument } from "../../errors.js";
import {
  and,
  call,
  cast,
  check,
  compare,
  float,
  int,
  isLiteral,
  isNull,
  notNull,
  nullOf,
  text,
  when,
  windowCall,
} from "../../plan/build.js";
import { type DType, dtypeName, FLOAT32, hasNaT, INT64, isNumeric, isTime, NULL, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { describeField, type Field, field, mapColumns, type Table, withColumns } from "../../plan/table.js";
import { constantOf, type Operand } from "../align/operand.js";
import { assuming, comparable, convert, plain, unify, wrongType } from "../convert.js";
import { operate } from "../elementwise/operators.js";
import { along, type Partitions } from "./partitions.js";

/** The value `periods` rows earlier in the partition, or later if it is negative; past the edge, `fill` or null. */
export function lagged(partitions: Partitions, x: Expr, periods: number, fill?: Expr): Expr {
  if (periods === 0) return x;
  const fn = periods > 0 ? "lag" : "lead";
  const args = [x, int(Math.abs(periods))] as const;
  if (!fill) return windowCall(fn, args, x.dtype, along(partitions), { finite: x.finite });
  const facts = { nullable: x.nullable || fill.nullable, finite: x.finite && fill.finite };
  return windowCall(`window_${fn}_or`, [...args, fill], x.dtype, along(partitions), facts);
}

function fillFor(fillValue: Operand | undefined, beside: DType): Expr | undefined {
  if (!fillValue) return undefined;
  if (fillValue.kind !== "value" && fillValue.kind !== "scalar") throw invalidArgument("fillValue must be a single value.");
  // As in pandas, a number that fills a text column becomes its text.
  if (beside.kind === "str" && fillValue.kind === "value" && Number.isFinite(fillValue.value))
    return text(String(fillValue.value));
  const fill = constantOf(fillValue, beside);
  return isLiteral(fill, null) ? undefined : fill;
}

/** The column and the value that fills its gap, in one dtype. */
function withFill(column: Field, fillValue: Operand | undefined): [Expr, Expr?] {
  const x = column.expr;
  const fill = fillFor(fillValue, x.dtype);
  if (!fill) return [x];
  if (hasNaT(x.dtype) && !comparable(x.dtype, fill.dtype))
    throw wrongType(`A fillValue of dtype ${dtypeName(fill.dtype)}`, column, "Shift that column apart.");
  if (x.dtype.kind !== "category") return unify([x, fill]) as [Expr, Expr];
  const advice = ` is not a category of ${describeField(column)}. Add it with cat.addCategories first.`;
  if (!comparable(x.dtype, fill.dtype)) throw invalidArgument(`fillValue${advice}`);
  const code = call("list_position", [x.dtype.categories, plain(fill)], INT64, { nullable: true });
  return [check(x, and(notNull(fill), isNull(code)), "INVALID_VALUE", "fillValue ", fill, advice), convert(fill, x.dtype)];
}

export function shiftRows(partitions: Partitions, periods: number, fillValue?: Operand): Table {
  if (periods === 0) return partitions.table;
  return mapColumns(partitions.table, (_expr, column) => {
    const [x, fill] = withFill(column, fillValue);
    return when(partitions.member, lagged(partitions, x, periods, fill), fill);
  });
}

/** Moves the columns to the right under their labels, or to the left if `periods` is negative. */
export function shiftColumns(table: Table, periods: number, fillValue?: Operand): Table {
  const { columns } = table;
  if (!columns.length) return table;
  const { dtype } = columns[periods > 0 ? 0 : columns.length - 1].expr;
  const uniform = dtype.kind !== "str" && columns.every(({ expr }) => sameType(expr.dtype, dtype));
  const fill = fillFor(fillValue, uniform ? dtype : NULL) ?? nullOf(dtype);
  return mapColumns(table, (_expr, _column, i) => columns[i - periods]?.expr ?? fill);
}

/** The columns of one of several shifts, labelled as pandas does: `x_1`, or `x<suffix>_1`. */
export function labelShift(shifted: Table, periods: number, suffix: string): Table {
  return withColumns(
    { ...shifted, columnAxis: undefined },
    shifted.columns.map(({ label, expr }) => field(`${label ?? 0}${suffix}_${periods}`, expr)),
  );
}

/** A dtype that holds the differences of a column's values, whatever their sign. */
function differenceType(dtype: DType): DType {
  if (dtype.kind !== "int") return dtype;
  if (dtype.signed && dtype.bits <= 16) return FLOAT32;
  return !dtype.signed && dtype.bits === 64 ? { kind: "decimal", precision: 20, scale: 0 } : INT64;
}

function difference(column: Field, earlier: Expr): Expr {
  const { dtype } = column.expr;
  if (!isNumeric(dtype) && !isTime(dtype) && dtype.kind !== "period") throw wrongType("diff", column);
  if (dtype.kind === "bool" && earlier.dtype.kind === "bool") return compare("ne", column.expr, earlier);
  const [a, b] = [column.expr, earlier].map((x) => convert(x, differenceType(x.dtype)));
  const result = operate("sub", a, b, describeField(column));
  return dtype.kind === "int" && earlier.dtype.kind === "int" && result.dtype.kind === "decimal"
    ? cast(result, INT64, { fallible: true })
    : result;
}

function relativeChange(column: Field, earlier: Expr): Expr {
  const { dtype } = column.expr;
  if (!isNumeric(dtype) && dtype.kind !== "timedelta") throw wrongType("pctChange", column);
  const ratio = operate("div", column.expr, earlier, describeField(column));
  return operate("sub", ratio, convert(float(1), ratio.dtype), describeField(column));
}

/** How a value compares with an earlier one. */
export const CHANGES = { diff: difference, pctChange: relativeChange };

export type Change = keyof typeof CHANGES;

export function changeDown(partitions: Partitions, change: Change, periods: number): Table {
  // pandas subtracts the booleans of a group, where for a frame it compares them.
  const counted = partitions.groups
    ? mapColumns(partitions.table, (x) => (x.dtype.kind === "bool" ? convert(x, INT64) : x))
    : partitions.table;
  const earlier = shiftRows({ ...partitions, table: counted }, periods).columns;
  return mapColumns(counted, (_expr, column, i) => CHANGES[change](assuming(INT64, column), earlier[i].expr));
}

export function changeAcross(table: Table, change: Change, periods: number): Table {
  const earlier = shiftColumns(table, periods).columns;
  return mapColumns(table, (_expr, column, i) => CHANGES[change](assuming(INT64, column), earlier[i].expr));
}
