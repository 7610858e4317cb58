import { cast, compare, float, isNull, not, nullOf, or, text, when } from "../../plan/build.js";
import { BOOL, DATETIME, type DType, FLOAT64, INT64, NULL, OBJECT, STR, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Scan } from "../../plan/relation.js";
import type { Table } from "../../plan/table.js";
import { type Selection, withoutEmptyMargin } from "../read/columns.js";
import type { GridSettings } from "../read/options.js";
import { finishTable, partitionExpr } from "../read/table.js";
import {
  applyConversions,
  booleans,
  type ColumnConversion,
  type Locate,
  longIntegers,
  plainNumber,
  toDates,
  toDType,
} from "../text/conversions.js";
import { among } from "../text/expressions.js";
import { KIND, MISSING, markersIn } from "../text/kinds.js";
import { type DecimalCommas, FLOATS, inferredType, type Marks, numberMarks, only } from "./number-marks.js";
import { type Delimited, missingIn, type Survey, scanDelimited } from "./survey.js";

// From the kinds of cell in each column to its dtype, and to the cheapest read that gives it.

export interface Typing {
  readonly selection: Selection;
  readonly settings: GridSettings;
  readonly unnamed: ReadonlySet<string>;
  readonly locate: Locate;
  readonly decimalCommas: DecimalCommas;
  /** Dtypes that the file itself gives, as a workbook does for dates. */
  readonly declared?: ReadonlyMap<string, DType>;
}

/** How one column is read. */
interface ColumnPlan {
  readonly label: string;
  readonly wanted: DType | undefined;
  readonly isDate: boolean;
  readonly marks: Marks;
  /** Null if every value must first be tried. */
  readonly dtype: DType | null;
  /** The engine's reader gives that dtype by itself. */
  readonly native: boolean;
  /** Some cell is one of the user's `naValues`. */
  readonly hasDeclared: boolean;
  /** Some cell is empty, and that is text. */
  readonly hasEmptyText: boolean;
}

/** Dates that the engine's reader parses by itself, so that nothing is left to convert. */
const PLAIN_DATES: Omit<ColumnPlan, "label"> = {
  wanted: undefined,
  isDate: false,
  marks: { decimal: undefined, thousands: undefined },
  dtype: DATETIME,
  native: true,
  hasDeclared: false,
  hasEmptyText: false,
};

/** All that the kinds of cell decide. */
export interface ReadPlan {
  readonly selection: Selection;
  /** The default markers of missing values that occur. */
  readonly markers: readonly string[];
  readonly columns: readonly ColumnPlan[];
}

/** Whether no cell is a number with commas, about which `planRead` might warn or throw. */
export function hasOnlyPlainKinds({ kinds }: Survey): boolean {
  return [...kinds.values()].every((all) => all & KIND.text || only(all, FLOATS | KIND.bool | MISSING));
}

/** A column's dtype, if its cells, which read as `natural`, all fit the `wanted` one. Null if each must first be tried. */
function provenType(wanted: DType | undefined, natural: DType | null): DType | null {
  if (!wanted) return natural;
  return (natural !== null && sameType(wanted, natural)) || (wanted === FLOAT64 && natural === INT64) ? wanted : null;
}

/** Whether the values are spelt as the engine's own reader expects them for this dtype. */
function engineParses(dtype: DType | null, marks: Marks, { trueValues, falseValues }: GridSettings): boolean {
  if (dtype === null || dtype === NULL) return false;
  if (dtype === BOOL) return trueValues.length + falseValues.length === 0;
  return (marks.decimal ?? ".") === "." && marks.thousands === undefined;
}

export function planRead(source: Delimited, { hasRows, kinds, isoDates }: Survey, typing: Typing): ReadPlan {
  const { settings, unnamed } = typing;
  const isEmpty = (label: string): boolean => hasRows && unnamed.has(label) && only(kinds.get(label) ?? 0, KIND.empty);
  const selection = withoutEmptyMargin(typing.selection, source.labels, isEmpty);
  const [missingFor, dtypeFor] = [missingIn(selection, settings), selection.setting(settings.dtype)];
  const keepsEmpty = (label: string): boolean => !settings.keepDefaultNa && !missingFor(label).declared.includes("");
  const present = new Map(
    [...kinds].map(([label, all]) => [label, (all & ~MISSING) | (all & KIND.empty && keepsEmpty(label) ? KIND.text : 0)]),
  );
  const marksFor = numberMarks(source.origin.paths[0], present, settings, typing.decimalCommas);

  const formatFor = selection.setting(settings.dateFormat);
  const isPlainDate = (label: string): boolean =>
    isoDates?.has(label) === true &&
    present.get(label) === KIND.text &&
    !((kinds.get(label) ?? 0) & (keepsEmpty(label) ? KIND.declared | KIND.empty : KIND.declared)) &&
    (formatFor(label) ?? "ISO8601") === "ISO8601" &&
    !settings.dayfirst &&
    !dtypeFor(label);

  const columns = selection.kept.map((label): ColumnPlan => {
    if (isPlainDate(label)) return { ...PLAIN_DATES, label };
    const asked = dtypeFor(label) ?? typing.declared?.get(label);
    const wanted = asked === "category" || (asked && sameType(asked, OBJECT)) ? STR : asked;
    const [all, held] = [kinds.get(label), present.get(label) ?? KIND.text];
    const isDate = selection.dates.has(label) || (selection.possibleDates.has(label) && !wanted && !only(held, FLOATS));
    const { decimal, thousands } = isDate || wanted === STR ? settings : marksFor(label);
    const marks = { decimal, thousands };
    const natural = hasRows ? inferredType(held, marks) : wanted ? STR : NULL;
    const dtype = isDate ? null : provenType(wanted, natural);
    const hasDeclared = ((all ?? 0) & KIND.declared) !== 0;
    const native = all !== undefined && !hasDeclared && engineParses(dtype, marks, settings);
    const hasEmptyText = ((all ?? 0) & KIND.empty) !== 0 && keepsEmpty(label);
    return { label, wanted, isDate, marks, dtype, native, hasDeclared, hasEmptyText };
  });
  return { selection, columns, markers: markersIn([...kinds.values()].reduce((a, b) => a | b, 0)) };
}

/** A scan, with an expression for each label. Those of `conversions` are still text. */
export interface PlannedRead {
  readonly scan: Scan;
  readonly exprs: ReadonlyMap<string, Expr>;
  readonly conversions: readonly ColumnConversion[];
}

export async function draftTable(
  source: Delimited,
  { selection, markers, columns }: ReadPlan,
  typing: Typing,
): Promise<PlannedRead> {
  const { settings } = typing;
  const [missingFor, formatFor] = [missingIn(selection, settings), selection.setting(settings.dateFormat)];
  const typed = new Map(columns.flatMap(({ label, dtype, native }) => (native ? [[label, dtype as DType]] : [])));
  const scan = scanDelimited(source, typed, markers);
  const scanned = new Map(source.labels.map((label, i) => [label, scan.columns[i]]));

  const exprs = new Map<string, Expr>();
  const conversions: ColumnConversion[] = [];
  for (const { label, wanted, isDate, marks, dtype, native, hasDeclared, hasEmptyText } of columns) {
    const { declared } = missingFor(label);
    let cells: Expr = scanned.get(label) ?? partitionExpr(source.origin, label, scan, isDate || wanted !== undefined);
    if (hasDeclared) cells = when(not(among(cells, declared)), cells);
    if (cells.dtype === STR && hasEmptyText) cells = when(isNull(scanned.get(label) as Expr), text(""), cells);
    exprs.set(label, cells);
    const dates = {
      format: typing.declared?.has(label) ? undefined : formatFor(label),
      dayfirst: settings.dayfirst,
      optional: selection.possibleDates.has(label),
    };
    if (isDate) conversions.push(await toDates(label, cells, scan, dates, settings.run));
    else if (wanted === STR || dtype === STR) continue;
    // With no rows a column has no kind, and so goes with any other.
    else if (dtype === NULL) exprs.set(label, nullOf(NULL));
    else if (dtype === null && wanted)
      conversions.push(await toDType(label, cells, scan, wanted, { ...settings, ...marks }, dates, settings.run));
    else if (dtype === null) conversions.push(longIntegers(label, cells, plainNumber(cells, marks)));
    else {
      const value = native ? cells : dtype === BOOL ? booleans(cells, settings) : cast(plainNumber(cells, marks), dtype);
      exprs.set(label, dtype === FLOAT64 ? withoutNumbers(value, declared) : value);
    }
  }
  return { scan, exprs, conversions };
}

/** The expression for each label, once the conversions have been tried on every row. */
export async function convertedExprs(
  { scan, exprs, conversions }: PlannedRead,
  { locate, settings }: Typing,
): Promise<Map<string, Expr>> {
  return new Map([...exprs, ...(await applyConversions(scan, conversions, locate, settings.run))]);
}

/** A table that scans the files for each query. */
export async function typedTable(source: Delimited, found: Survey, typing: Typing): Promise<Table> {
  const plan = planRead(source, found, typing);
  const draft = await draftTable(source, plan, typing);
  return finishTable(draft.scan, await convertedExprs(draft, typing), plan.selection, typing.settings, typing.unnamed);
}

/** As in pandas, -999 among `naValues` also means -999.0. */
function withoutNumbers(value: Expr, declared: readonly string[]): Expr {
  const numbers = declared.filter((marker) => marker.trim() !== "" && Number.isFinite(Number(marker)));
  return numbers.length ? when(not(or(...numbers.map((number) => compare("eq", value, float(Number(number)))))), value) : value;
}
