import { invalidArgument, quote } from "../../errors.js";
import { entriesOf } from "../../options/arguments.js";
import { check, compare, FALSE, fold, int, isNull, isTrue, not, or, plus, times, when } from "../../plan/build.js";
import { INT64, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { describeField, type Field, field, labelsOf, type Table, toLabel } from "../../plan/table.js";
import { columnLabels, levelsAt, type RowLabels } from "../construct/labelled-rows.js";
import { convert, literalFor, plain, unify, wrongType } from "../convert.js";
import { labelValue } from "../selection/label-value.js";

// The inverse of `getDummies`: columns of indicators become one column that says which of them is set.

/** The indicators of one variable, and the category that each stands for. */
interface Variable {
  readonly columns: readonly Field[];
  readonly categories: RowLabels;
}

function variablesOf(table: Table, sep: string | null): Map<string, Variable> {
  if (sep === null)
    return new Map(table.columns.length ? [["", { columns: table.columns, categories: columnLabels(table) }]] : []);
  const variables = new Map<string, { columns: Field[]; categories: string[] }>();
  for (const [i, label] of labelsOf(table).entries()) {
    const end = sep ? label.indexOf(sep) : -1;
    if (end < 0) throw invalidArgument(`The label ${quote(label)} has no ${quote(sep)}. Select only the columns of dummies.`);
    const variable = variables.get(label.slice(0, end)) ?? { columns: [], categories: [] };
    variable.columns.push(table.columns[i]);
    variable.categories.push(label.slice(end + sep.length));
    variables.set(label.slice(0, end), variable);
  }
  return variables;
}

/** 1 where the indicator is set and 0 where it is not. Any other value stops the query. */
function indicator(column: Field): Expr {
  const x = plain(column.expr);
  if (!isNumeric(x.dtype)) throw wrongType("fromDummies", column, "Select only the columns of dummies.");
  const isSet = x.dtype.kind === "bool" ? x : compare("eq", x, literalFor(1, x.dtype));
  const isOdd = x.dtype.kind === "bool" ? isNull(x) : not(isTrue(or(isSet, compare("eq", x, literalFor(0, x.dtype)))));
  return check(
    convert(isSet, INT64),
    isOdd,
    "INVALID_VALUE",
    `fromDummies takes only 0 and 1, but ${describeField(column)} has `,
    x,
    ".",
  );
}

function decode(prefix: string, { columns, categories }: Variable, fallback: unknown): Expr {
  const flags = columns.map(indicator);
  const count = fold(flags, plus);
  const position = fold(
    flags.map((flag, i) => times(flag, int(i))),
    plus,
  );
  const subject = prefix ? `the dummies of ${quote(prefix)}` : "the dummies";
  const isUnset = compare("eq", count, int(0));
  const once = check(position, compare("gt", count, int(1)), "INVALID_VALUE", `In some row, more than one of ${subject} is set.`);
  const advice = `In some row, none of ${subject} is set. Pass defaultCategory to say what that means.`;
  const category = labelValue(
    levelsAt(categories, check(once, fallback === undefined ? isUnset : FALSE, "INVALID_VALUE", advice)),
  );
  if (fallback === undefined) return category;
  const [chosen, otherwise] = unify([category, literalFor(fallback)]);
  return when(isUnset, otherwise, chosen);
}

/** `defaults` is the category of a row in which no indicator is set: one for all variables, or a mapping with one for each. */
export function decodeDummies(table: Table, sep: string | null, defaults: unknown): Table {
  const variables = variablesOf(table, sep);
  const entries = entriesOf(defaults);
  const byPrefix = new Map(entries?.map(([prefix, category]) => [toLabel(prefix), category]));
  if (entries && (byPrefix.size !== variables.size || [...variables.keys()].some((prefix) => !byPrefix.has(prefix))))
    throw invalidArgument(
      `defaultCategory needs an entry for each of ${quote([...variables.keys()])}, not for ${quote([...byPrefix.keys()])}.`,
    );
  const columns = [...variables].map(([prefix, variable]) =>
    field(prefix, decode(prefix, variable, entries ? byPrefix.get(prefix) : defaults)),
  );
  return { ...table, columns, columnAxis: undefined };
}
