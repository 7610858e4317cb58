import { invalidArgument, quote } from "../../errors.js";
import { getOption } from "../../options/options.js";
import { aggregate, and, bool, check, coalesce, countWhere, FALSE, not, or, TRUE, when } from "../../plan/build.js";
import { sameLabels } from "../../plan/column-axis.js";
import { BOOL, type DType, dtypeName } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sameNodes } from "../../plan/graph.js";
import { sameOrder } from "../../plan/order.js";
import { groupRows, scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, field, labelsOf, mapFields, type Table, withColumns } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { align } from "../align/align.js";
import { indexesEqual } from "../align/by-index.js";
import { withInnerLevel } from "../construct/column-labels.js";
import { plain } from "../convert.js";
import { keepRows } from "../project.js";
import type { Fetch } from "../queries.js";
import { sameCategories } from "./category-order.js";
import { agree } from "./members.js";
import { equalityKey } from "./operators.js";

// Whether and where two frames or Series differ. Here a missing value equals a missing value.

function sameDType(a: DType, b: DType): Expr {
  return a.kind === "category" && b.kind === "category" ? sameCategories(a, b) : bool(dtypeName(a) === dtypeName(b));
}

const sameRows = (a: Table, b: Table): boolean => a.rows === b.rows && sameOrder(a.order, b.order);
/** A scalar. `byLabel`: the column labels count, as a frame's do. */
export function equals(a: Table, b: Table, byLabel: boolean): Expr {
  if (a.index.length !== b.index.length || (byLabel && !sameLabels(a, b))) return FALSE;
  const dtypes = and(...a.columns.map(({ expr }, i) => sameDType(expr.dtype, b.columns[i].expr.dtype)));
  if (dtypes === FALSE) return FALSE;
  const [x, y] = [a, b].map((table) => mapFields([...table.index, ...table.columns], (expr) => equalityKey(plain(expr))));
  if (!sameRows(a, b)) return and(dtypes, indexesEqual({ ...a, index: x }, { ...b, index: y }));
  const same = and(...x.map(({ expr }, i) => agree(expr, y[i].expr)));
  return and(dtypes, same === TRUE ? TRUE : scalarOf(a.rows, coalesce(aggregate("all", [same], BOOL), TRUE)));
}

export interface CompareRule {
  readonly keepShape: boolean;
  readonly keepEqual: boolean;
}

interface Pair {
  readonly differs: Expr;
  readonly sides: readonly Field[];
}

/** A scalar: whether the labels differ, as far as `compute.eager_check` asks to know. */
function labelsDiffer(a: Table, b: Table): Expr {
  if (a.index.length !== b.index.length)
    throw invalidArgument("compare needs the same row labels on both sides, but their levels differ.");
  const known = sameRows(a, b) && sameNodes(exprsOf(a.index), exprsOf(b.index));
  return known || !getOption("compute.eager_check") ? FALSE : not(indexesEqual(a, b));
}

const OTHER_LABELS = "compare needs the same row labels on both sides, in the same order. Use align or sortIndex first.";

/** The check of the labels rides on each test, since an engine skips a separate one for the rows that a test drops. */
function sideBySide(a: Table, b: Table, { keepEqual, keepShape }: CompareRule): { table: Table; pairs: Pair[] } {
  const mislabelled = labelsDiffer(a, b);
  const checked = (test: Expr): Expr => check(test, mislabelled, "INVALID_ARGUMENT", OTHER_LABELS);
  const [left, right] = align(a, b, "outer");
  const pairs = left.columns.map(({ expr }, i): Pair => {
    const other = right.columns[i].expr;
    const differs = not(agree(expr, other));
    const sides = [expr, other].map((side, j) => field(j ? "other" : "self", keepEqual ? side : when(differs, side)));
    return { differs: checked(differs), sides };
  });
  return { table: keepShape ? keepRows(left, checked(TRUE)) : left, pairs };
}

function differingRows(table: Table, pairs: readonly Pair[], { keepShape }: CompareRule): Table {
  return keepShape ? table : keepRows(table, or(...pairs.map(({ differs }) => differs)));
}

export function compareSeries(a: Table, b: Table, rule: CompareRule): Table {
  const { table, pairs } = sideBySide(a, b, rule);
  return { ...differingRows(table, pairs, rule), columns: pairs[0].sides, columnAxis: undefined };
}

export async function compareFrames(a: Table, b: Table, rule: CompareRule, fetch: Fetch): Promise<Table> {
  if (!sameLabels(a, b))
    throw invalidArgument(
      `compare needs the same columns in the same order, not ${quote(labelsOf(a))} and ${quote(labelsOf(b))}.`,
    );
  const { table, pairs } = sideBySide(a, b, rule);
  let shown = pairs.map(() => true);
  if (!rule.keepShape && pairs.length) {
    const { rows, values } = groupRows(
      table.rows,
      [],
      pairs.map(({ differs }) => countWhere(differs)),
    );
    const { vectors } = await fetch({ rows, order: [], outputs: values.map((expr) => ({ name: "count", expr })) });
    shown = vectors.map((vector) => vectorToArray(vector)[0] !== 0);
  }
  const columns = pairs.flatMap(({ sides }, i) =>
    shown[i] ? sides.map(({ label, expr }) => field(`${a.columns[i].label}_${label}`, expr)) : [],
  );
  const columnAxis = withInnerLevel(
    a,
    a.columns.flatMap((column) => [[column, "self"] as const, [column, "other"] as const]),
  );
  return withColumns(
    differingRows(
      { ...table, columnAxis },
      pairs.filter((_, i) => shown[i]),
      rule,
    ),
    columns,
  );
}
