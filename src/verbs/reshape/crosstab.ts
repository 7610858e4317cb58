import { invalidArgument } from "../../errors.js";
import { aggregate, coalesce, float, fold, not, over, when } from "../../plan/build.js";
import { columnAxisOf } from "../../plan/column-axis.js";
import { FLOAT64, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { exprsOf, field, mapColumns, type Table } from "../../plan/table.js";
import { align, alignAll } from "../align/align.js";
import { alignByPosition } from "../align/by-position.js";
import type { Operand } from "../align/operand.js";
import { convert, wrongType } from "../convert.js";
import { operate } from "../elementwise/operators.js";
import { keepRows } from "../project.js";
import type { Fetch } from "../queries.js";
import type { Invoke } from "../statistics/agg-spec.js";
import { type PivotTable, pivotTable } from "./pivot-table.js";

/** A Series, or an array or Index that is matched by position. */
export type CrosstabKey = Operand & { readonly table: Table };

export interface CrosstabSpec {
  readonly index: readonly CrosstabKey[];
  readonly columns: readonly CrosstabKey[];
  readonly values: CrosstabKey | undefined;
  readonly rownames: readonly string[] | undefined;
  readonly colnames: readonly string[] | undefined;
  readonly aggfunc: unknown;
  readonly margins: string | null;
  readonly dropna: boolean;
  readonly normalize: "all" | "index" | "columns" | null;
}

/** A table with a column for each factor, and last the values. It has the labels that all the Series share. */
function gather(factors: readonly CrosstabKey[], values: CrosstabKey | undefined): Table {
  const series = factors.filter(({ kind }) => kind === "series");
  const first = series.length ? series : factors.slice(0, 1);
  const aligned = alignAll(
    first.map(({ table }) => table),
    "inner",
    true,
  );
  let wide: Table = { ...aligned[0], columns: aligned.map(({ columns }) => columns[0]) };
  const placed = [...first];
  for (const factor of [...factors, ...(values ? [values] : [])]) {
    if (first.includes(factor)) continue;
    const [kept, added] =
      factor.kind === "series" ? align(wide, factor.table, "left", true) : alignByPosition(wide, factor.table);
    wide = { ...kept, columns: [...kept.columns, added.columns[0]] };
    placed.push(factor);
  }
  const columns = [...factors, ...(values ? [values] : [])].map((factor, i) =>
    field(String(i), wide.columns[placed.indexOf(factor)].expr),
  );
  return { ...wide, index: wide.index.map((level) => ({ ...level, label: null })), columns, columnAxis: undefined };
}

/** Each cell as a share of its row, its column or the whole. The margins are shares of their own sums. */
function normalized({ table, inTotalRow }: PivotTable, margins: string | null, by: "all" | "index" | "columns"): Table {
  const unfit = table.columns.find(({ expr }) => !isNumeric(expr.dtype));
  if (unfit) throw wrongType("normalize", unfit, "Use an aggfunc that gives numbers.");
  const numbers = mapColumns(table, (expr) => convert(expr, FLOAT64));
  const body = numbers.columns.filter(({ label }) => label !== margins);
  const share = (part: Expr, whole: Expr): Expr => coalesce(operate("div", part, whole), float(0));
  const sumDown = (expr: Expr): Expr => over(aggregate("sum", [expr], FLOAT64), { rows: table.rows, partitionBy: [inTotalRow] });
  if (by === "columns")
    return keepRows(
      mapColumns(numbers, (expr) => share(expr, sumDown(expr))),
      not(inTotalRow),
    );
  const rowSum = fold([float(0), ...exprsOf(body).map((expr) => coalesce(expr, float(0)))], (a, b) => operate("add", a, b));
  if (by === "index") return mapColumns({ ...numbers, columns: body }, (expr) => share(expr, rowSum));
  const whole = sumDown(rowSum);
  return mapColumns(numbers, (expr, { label }) =>
    label === margins ? when(inTotalRow, float(1), share(expr, sumDown(expr))) : share(expr, whole),
  );
}

export async function crosstabTable(spec: CrosstabSpec, invoke: Invoke, fetch: Fetch): Promise<Table> {
  const { index, columns, values, aggfunc, margins, dropna } = spec;
  if ((values === undefined) !== (aggfunc === undefined))
    throw invalidArgument("crosstab takes values and aggfunc together, or neither.");
  const keys = [...index, ...columns].map((_, i): Operand => ({ kind: "value", value: String(i) }));
  const made = await pivotTable(
    gather([...index, ...columns], values),
    {
      index: keys.slice(0, index.length),
      columns: keys.slice(index.length),
      values: values && [String(keys.length)],
      oneValue: true,
      aggfunc: aggfunc ?? "size",
      fillValue: values ? null : 0,
      margins,
      dropna,
      observed: dropna,
      sort: true,
    },
    invoke,
    fetch,
  );
  const table = spec.normalize ? normalized(made, margins, spec.normalize) : made.table;
  const namesOf = (factors: readonly CrosstabKey[], stem: string): string[] =>
    factors.map(({ kind, table }, i) => (kind === "series" ? table.columns[0].label : null) ?? `${stem}_${i}`);
  const [down, across] = [spec.rownames ?? namesOf(index, "row"), spec.colnames ?? namesOf(columns, "col")];
  const { names, labels } = columnAxisOf(table);
  const columnAxis = { labels, names: [...names.slice(0, -across.length), ...across] };
  return { ...table, index: table.index.map(({ expr }, i) => field(down[i], expr)), columnAxis };
}
