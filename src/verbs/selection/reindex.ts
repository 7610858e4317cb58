import { invalidArgument, PintailError, quote } from "../../errors.js";
import {
  aggregate,
  and,
  call,
  check,
  coalesce,
  compare,
  int,
  isLiteral,
  isNull,
  isTrue,
  not,
  notNull,
  nullOf,
  or,
  TRUE,
  when,
} from "../../plan/build.js";
import { pickLabels } from "../../plan/column-axis.js";
import { dtypeName, FLOAT64, isNumber, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { countAlong, sortKey } from "../../plan/order.js";
import {
  exprsOf,
  type Field,
  field,
  findColumn,
  labelIn,
  labelsOf,
  mapColumns,
  type Table,
  withColumns,
} from "../../plan/table.js";
import { comparePhysical } from "../../plan/value.js";
import { align } from "../align/align.js";
import type { Constant } from "../align/operand.js";
import { attachOperands, constantOf, type Operand } from "../align/operand.js";
import { labelledLike } from "../align/own-labels.js";
import { withGivenLabels } from "../construct/column-labels.js";
import { comparable, convert, literalFor, plain, unify } from "../convert.js";
import { categoryPosition } from "../elementwise/category-order.js";
import { operate } from "../elementwise/operators.js";
import { keepRows } from "../project.js";
import { columnDirection } from "./column-keys.js";
import { allDifferent } from "./duplicates.js";
import { interleave } from "./interleave.js";
import { labelComparer } from "./label-order.js";
import { matchRows } from "./match-rows.js";
import { isMonotonic } from "./monotonic.js";

export interface Filling {
  readonly method?: "ffill" | "bfill" | "nearest";
  readonly limit?: number;
  readonly tolerance?: Operand;
  readonly fill?: Constant;
}

/** The table with `fill` in every column of the rows that were not `present`. */
export function fillAbsent(table: Table, present: Expr, fill: Constant | undefined): Table {
  if (!fill || isLiteral(present, true)) return table;
  return mapColumns(table, (expr) => {
    const filler = constantOf(fill, valueType(expr.dtype));
    if (isLiteral(filler, null)) return expr;
    const { dtype } = expr;
    const isCategory = dtype.kind === "category" && comparable(filler.dtype, dtype);
    if (!isCategory) return when(present, ...(unify([expr, filler]) as [Expr, Expr]));
    const unknown = and(not(present), isNull(categoryPosition(dtype, convert(filler, dtype.value))));
    return when(
      present,
      expr,
      check(
        convert(filler, dtype),
        unknown,
        "INVALID_VALUE",
        "fillValue ",
        filler,
        " is not one of the categories. Add it with cat.addCategories.",
      ),
    );
  });
}

/** The table with one more column, which is true; after an alignment it is missing where the table had no row. */
export const marked = (table: Table): Table => ({ ...table, columns: [...table.columns, { label: null, expr: TRUE }] });

export function unmarked(table: Table, fill: Constant | undefined): Table {
  return fillAbsent(
    { ...table, columns: table.columns.slice(0, -1) },
    notNull(table.columns[table.columns.length - 1].expr),
    fill,
  );
}

/** For each label of `target`, the label of `source` that fills it. The source ascends wherever `ascends` is true. */
export function fillingLabels(
  source: Table,
  target: Table,
  ascends: Expr,
  { method, limit, tolerance }: Filling,
): { asked: Table; label: Expr } {
  const [own, wanted] = [source.index[0].expr, target.index[0].expr];
  if (!comparable(own.dtype, wanted.dtype))
    throw new PintailError(
      "WRONG_DTYPE",
      `Labels of dtype ${dtypeName(wanted.dtype)} have no place in the order of an index of dtype ${dtypeName(own.dtype)}.`,
    );
  const listed = tolerance && "table" in tolerance ? attachOperands(target, [{ kind: "list", table: tolerance.table }]) : null;
  const asking = listed ? { ...listed.table, columns: [field("tolerance", listed.exprs[0])] } : target;
  const { asked, key, isSource, running } = interleave(source.rows, own, asking, asking.index[0].expr);
  const [below, above] = [false, true].map((descending) => {
    const found = when(
      notNull(key),
      running(aggregate(descending ? "min" : "max", [when(isSource, key)], key.dtype), descending, true),
    );
    if (limit === undefined) return found;
    const exact = compare("eq", key, found);
    const before = countAlong(asked.rows, [sortKey(key, descending), ...asked.order], [found, exact]);
    return when(or(exact, compare("lt", before, int(limit))), found);
  });
  const distance = (label: Expr): Expr => {
    const difference = operate(
      "sub",
      call("greatest", [key, label], key.dtype),
      call("least", [key, label], key.dtype),
      "the index",
    );
    return when(notNull(label), difference);
  };
  const label =
    method === "nearest"
      ? when(isTrue(compare("lt", distance(below), distance(above))), below, coalesce(above, below))
      : method === "ffill"
        ? when(ascends, below, above)
        : when(ascends, above, below);
  if (!tolerance) return { asked, label };
  const gap = distance(label);
  // A list of plain numbers counts milliseconds beside times, as one number does.
  const inUnits = (most: Expr): Expr =>
    gap.dtype.kind === "timedelta" && isNumber(most.dtype) ? operate("mul", literalFor(1, gap.dtype), most) : most;
  const most = "table" in tolerance ? inUnits(asked.columns[0].expr) : constantOf(tolerance, gap.dtype);
  return { asked, label: when(operate("le", gap, most, "tolerance"), label) };
}

function reindexFilling(source: Table, target: Table, filling: Filling): Table {
  if (source.index.length > 1) throw new PintailError("UNSUPPORTED", "reindex with a method needs an index of one level.");
  const levels = exprsOf(source.index);
  const ascends = isMonotonic(source, levels);
  const { asked, label } = fillingLabels(source, target, ascends, filling);
  const sorted = check(
    TRUE,
    not(or(ascends, isMonotonic(source, levels, true))),
    "INVALID_VALUE",
    "reindex with a method needs a sorted index. Call sortIndex first.",
  );
  const unique = check(
    TRUE,
    not(allDifferent(source, source.index)),
    "DUPLICATE_LABEL",
    "reindex with a method needs an index whose labels do not repeat.",
  );
  const looked = matchRows(keepRows(asked, and(sorted, unique)), [label], source, [plain(levels[0])], true);
  return fillAbsent({ ...looked.asked, columns: looked.found.columns }, looked.present, filling.fill);
}

/** The rows with the labels of `target`, an Index's table. */
export function reindexRows(source: Table, target: Table, filling: Filling): Table {
  if (source.index.length !== target.index.length)
    throw invalidArgument(
      `reindex needs labels with ${source.index.length} level(s), like the index, not ${target.index.length}. To match one level of several, pass { level }.`,
    );
  if (source.rows === target.rows && source.index === target.index && source.order === target.order) return source;
  if (filling.method) return labelledLike(reindexFilling(source, target, filling), target);
  // Levels match by position, whatever their names.
  const index = source.index.map(({ expr }, i) => ({ label: target.index[i].label, expr }));
  return labelledLike(unmarked(align(target, marked({ ...source, index }), "left", true)[1], filling.fill), target);
}

export function reindexColumns(table: Table, labels: readonly unknown[], { method, limit, tolerance, fill }: Filling): Table {
  const texts = labels.map((label) => labelIn(table, label));
  const { columnAxis } = withGivenLabels(
    { ...table, columns: [...table.columns, ...texts.map((label) => field(label, TRUE))] },
    labels,
  );
  const compareLabels = columnAxis ? labelComparer(pickLabels(columnAxis, [...labelsOf(table), ...texts])) : comparePhysical;
  const neighbour = (label: string): Field | undefined => {
    if (!method) return undefined;
    const direction = columnDirection(table);
    if (!direction || method === "nearest" || limit !== undefined || tolerance)
      throw invalidArgument(
        `There is no column ${quote(label)}. Only sorted columns can be filled, with "ffill" or "bfill" and no limit or tolerance.`,
      );
    const side = (column: Field): number => compareLabels(column.label as string, label) * direction;
    return method === "ffill"
      ? table.columns.findLast((column) => side(column) < 0)
      : table.columns.find((column) => side(column) > 0);
  };
  const filler = fill ? unify([constantOf(fill)])[0] : nullOf(FLOAT64);
  return withColumns(
    { ...table, columnAxis: columnAxis && pickLabels(columnAxis, texts) },
    texts.map((label) => field(label, (findColumn(table, label) ?? neighbour(label))?.expr ?? filler)),
  );
}
