import { type ErrorCode, invalidArgument, PintailError, quote } from "../errors.js";
import type { DataFrame } from "../frame/dataframe.js";
import { frameOf, isDataFrame, isScalar, isSeries, seriesOf } from "../frame/instances.js";
import { tableOf } from "../frame/operands.js";
import type { Scalar } from "../frame/scalar.js";
import type { Series } from "../frame/series.js";
import { stateOf } from "../frame/state.js";
import { and, compare, countWhere, int, notNull, or, TRUE } from "../plan/build.js";
import { dtypeName, valueType } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { subexpressions } from "../plan/graph.js";
import { Lifter, scopeRows } from "../plan/lift.js";
import { commonAncestor, lineage, type Plan } from "../plan/relation.js";
import { describeField, exprsOf, type Field, findColumn, getColumnOrLevel, mapColumns, type Table } from "../plan/table.js";
import { checkFailed } from "../udf/verdicts.js";
import { plain } from "../verbs/convert.js";
import { keepRows } from "../verbs/project.js";
import { BUILTINS, type Builtin } from "./builtins.js";
import type { CheckSpec } from "./check-spec.js";
import { complaints } from "./javascript.js";
import { assumePresent, unless } from "./predicates.js";
import { applies, cellsText, fault, type RuleScope, type Test, type ValidationRule } from "./rules.js";
import { onlyIf, TotalsRewriter } from "./totals.js";

/** What a check looks at. */
export interface Subject {
  /** The frame, after coercion. */
  readonly table: Table;
  readonly scope: RuleScope;
  /** A column or an index level; null for the whole frame. */
  readonly field: Field | null;
  /** False in the rows whose value could not be coerced. Those have failed already. */
  readonly readable: Expr;
}

interface Application extends Subject {
  readonly spec: CheckSpec;
  readonly description: string;
  /** True for the rows that get a verdict. */
  readonly tested: Expr;
}

type Outcome = Pick<ValidationRule, "column" | "test">;

/** A check that does not fit the frame's columns or dtypes has failed, like any other. */
const MISFITS: readonly ErrorCode[] = ["WRONG_DTYPE", "UNKNOWN_COLUMN", "INVALID_VALUE"];

const narrowed = ({ table, field }: Subject): Table => (field ? { ...table, columns: [field] } : table);

function inJavaScript(application: Application): Outcome {
  const { spec, table, field, tested, description } = application;
  const seen = keepRows(narrowed(application), tested);
  const made = complaints(spec.body as Parameters<typeof complaints>[0], seen, !field, description);
  const complaint = new Lifter(table.rows).lift(made, seen.rows);
  const explains = spec.body.kind === "standard";
  const value = field ? plain(field.expr) : explains ? complaint : cellsText(table.columns);
  const reason = field && explains ? complaint : undefined;
  return { column: field?.label ?? null, test: { kind: "row", failed: notNull(complaint), tested, value, reason } };
}

function callBack({ spec: { body }, field, description }: Application, seen: Table): Scalar | Series | DataFrame {
  let result: unknown;
  try {
    if (body.kind === "builtin") result = BUILTINS[body.builtin].build(seriesOf(seen), body.parameters);
    else if (body.kind === "lazy") result = body.fn(field ? seriesOf(seen) : frameOf(seen));
  } catch (error) {
    throw error instanceof PintailError ? error : checkFailed(description, error);
  }
  if (isScalar(result) || isSeries(result) || isDataFrame(result)) return result;
  if (result instanceof Promise) result.catch(() => {});
  // A plain boolean is refused too: `(value) => value !== ""` would pass every frame.
  throw invalidArgument(
    `${description} gave ${quote(result)}. It gets a lazy ${field ? "Series" : "DataFrame"} and must return lazy booleans, ` +
      "without awaiting them. For a function of one value or row, pass { elementWise: true }.",
  );
}

function fails({ description }: Application, verdict: Expr): Expr {
  if (valueType(verdict.dtype).kind === "bool") return unless(plain(verdict));
  throw invalidArgument(`${description} gave values of dtype ${dtypeName(verdict.dtype)}. Compare them, to get booleans.`);
}

/** The cells that a verdict depends on, or all of them if that cannot be told. */
function cellsRead({ columns }: Table, verdict: Expr): readonly Field[] {
  const own = new Set(exprsOf(columns));
  const read = new Set(subexpressions([verdict], (expr) => own.has(expr)));
  const cells = columns.filter(({ expr }) => read.has(expr) || read.has(plain(expr)));
  return cells.length ? cells : columns;
}

/** One outcome for a Series of verdicts, or one for each column of a frame of them. `seen` has exactly the tested rows. */
function rowOutcomes(application: Application, result: Series | DataFrame, groups: Lifter | null, seen: Plan | null): Outcome[] {
  const { spec, table, field } = application;
  const verdicts = tableOf(result);
  // A verdict that mixes in a Series from before the frame's last filter is on the rows of an ancestor.
  const ancestor = commonAncestor(table.rows, verdicts.rows);
  if (groups && !lineage(verdicts.rows).includes(table.rows))
    throw invalidArgument(`${application.description} runs on each group, so it must give a Scalar or a verdict for each row.`);
  const totals = ancestor && new TotalsRewriter(ancestor);
  const wanted = seen && lineage(verdicts.rows).includes(seen) ? TRUE : application.tested;
  return verdicts.columns.map(({ label, expr }): Outcome => {
    const cell = field ?? (isDataFrame(result) ? findColumn(table, label as string) : undefined);
    const column = cell?.label ?? (isDataFrame(result) ? label : null);
    if (!totals) return { column, test: { kind: "derived", table: verdicts, failed: fails(application, expr) } };
    const verdict = groups ? groups.lift(expr, verdicts.rows) : totals.perRow(expr, verdicts.rows);
    const present = cell && !field && spec.ignoreNa ? notNull(cell.expr) : TRUE;
    const kept = (groups ?? totals).mask(verdicts.rows);
    const tested = and(wanted, present, kept);
    const value = cell ? plain(cell.expr) : cellsText(cellsRead(table, expr));
    return { column, test: { kind: "row", failed: and(fails(application, verdict), tested), tested, value } };
  });
}

function inSql(application: Application): Outcome[] {
  const { spec, table, scope, field } = application;
  const own = spec.groupby.map((label) => getColumnOrLevel(table, label).expr);
  const keys = [...(scope.perKey ? scope.by : []), ...own];
  const inGroup = and(...own.map(notNull));
  const tested = and(application.tested, inGroup);
  const groups = keys.length ? new Lifter(table.rows, keys) : null;
  const all = { ...narrowed(application), rows: groups ? scopeRows(table.rows) : table.rows };
  const reach = spec.body.kind === "builtin" ? ((BUILTINS[spec.body.builtin] as Builtin).reach ?? "value") : "present";
  // As in pandera, a frame's callback sees its empty rows too, though they get no verdict.
  const seesGaps = !field || reach === "all";
  const seen = keepRows(all, seesGaps ? and(scope.mask, inGroup) : tested);
  const result = callBack(application, reach === "value" && spec.ignoreNa ? mapColumns(seen, assumePresent) : seen);
  if (!isScalar(result)) return rowOutcomes({ ...application, tested }, result, groups, seesGaps ? null : seen.rows);

  const scalar = stateOf<Expr>(result);
  const failed = fails(application, groups ? groups.liftScalar(scalar) : new TotalsRewriter(table.rows).aggregated(scalar));
  const exists = compare("gt", countWhere(and(scope.mask, inGroup)), int(0));
  const test: Test = groups
    ? { kind: "group", keys, tested: exists, failed: onlyIf(exists, failed) }
    : { kind: "whole", failed: onlyIf(applies(scope), failed), value: false };
  return [{ column: field?.label ?? null, test }];
}

/** The rules that one check makes. */
export function applyCheck(spec: CheckSpec, subject: Subject): ValidationRule[] {
  const { table, scope, field, readable } = subject;
  const { name, body, error, tolerance, raiseWarning } = spec;
  if (!field && body.kind === "builtin") return table.columns.flatMap((each) => applyCheck(spec, { ...subject, field: each }));
  const present = spec.ignoreNa ? or(...exprsOf(narrowed(subject).columns).map(notNull)) : readable;
  const description = `The check ${quote(name)} on ${field ? describeField(field) : "the frame"}`;
  const application = { ...subject, spec, description, tested: and(scope.mask, present) };
  try {
    const outcomes = body.kind === "builtin" || body.kind === "lazy" ? inSql(application) : [inJavaScript(application)];
    return outcomes.map((outcome) => ({ ...outcome, check: name, error, tolerance, raiseWarning }));
  } catch (thrown) {
    if (!(thrown instanceof PintailError && MISFITS.includes(thrown.code))) throw thrown;
    return [{ ...fault(scope, field?.label ?? null, name, thrown.message), raiseWarning }];
  }
}
