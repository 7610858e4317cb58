import { cast, compare, float, isNull, not, or, text, when } from "../../plan/build.js";
import { BOOL, type DType, FLOAT64, INT64, OBJECT, STR, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Table } from "../../plan/table.js";
import { finishTable, partitionExpr } from "../file-table.js";
import type { GridSettings } from "../read-options.js";
import { type Selection, withoutEmptyMargin } from "../selection.js";
import {
  booleans,
  type Conversion,
  type Locate,
  longIntegers,
  plainNumber,
  settle,
  toDates,
  toDType,
} from "../text/conversions.js";
import { among } from "../text/expressions.js";
import { KIND, MISSING, markersIn } from "../text/kinds.js";
import { type DecimalCommas, FLOATS, inferredType, numberMarks, only } from "./number-marks.js";
import { type Delimited, missingIn, type ScanColumn, type Survey, scanDelimited } from "./survey.js";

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

export async function typedTable(source: Delimited, { rows, kinds }: Survey, typing: Typing): Promise<Table> {
  const { settings, unnamed } = typing;
  const isEmpty = (label: string): boolean => rows > 0 && unnamed.has(label) && only(kinds.get(label) ?? 0, KIND.empty);
  const selection = withoutEmptyMargin(typing.selection, source.labels, isEmpty);
  const [missingFor, dtypeFor, formatFor] = [
    missingIn(selection, settings),
    selection.setting(settings.dtype),
    selection.setting(settings.dateFormat),
  ];
  const keepsEmpty = (label: string): boolean => !settings.keepDefaultNa && !missingFor(label).declared.includes("");
  const present = new Map(
    [...kinds].map(([label, all]) => [label, (all & ~MISSING) | (all & KIND.empty && keepsEmpty(label) ? KIND.text : 0)]),
  );
  const marksFor = numberMarks(source.origin.paths[0], present, settings, typing.decimalCommas);

  const plans = selection.kept.map((label) => {
    const asked = dtypeFor(label) ?? typing.declared?.get(label);
    const wanted = asked === "category" || (asked && sameType(asked, OBJECT)) ? STR : asked;
    const [all, held] = [kinds.get(label), present.get(label) ?? KIND.text];
    const isDate = selection.dates.has(label) || (selection.possibleDates.has(label) && !wanted && !only(held, FLOATS));
    const marks = isDate || wanted === STR ? settings : marksFor(label);
    const natural = rows === 0 ? STR : inferredType(held, marks);
    const proven =
      !isDate && (!wanted || (natural !== null && sameType(wanted, natural)) || (wanted === FLOAT64 && natural === INT64));
    const dtype = proven ? (wanted ?? natural) : null;
    const respelt =
      dtype === BOOL
        ? settings.trueValues.length + settings.falseValues.length > 0
        : (marks.decimal ?? ".") !== "." || marks.thousands !== undefined;
    const native = all !== undefined && dtype !== null && !(all & KIND.declared) && !respelt;
    return { label, all, wanted, isDate, marks, dtype, native };
  });

  const typed = new Map<string, ScanColumn>();
  for (const { label, all, dtype, native } of plans)
    if (all !== undefined) typed.set(label, { dtype: native ? (dtype as DType) : STR, nullable: (all & MISSING) !== 0 });
  const scan = scanDelimited(source, typed, markersIn([...kinds.values()].reduce((a, b) => a | b, 0)));
  const scanned = new Map(source.labels.map((label, i) => [label, scan.columns[i]]));

  const exprs = new Map<string, Expr>();
  const conversions: Conversion[] = [];
  for (const { label, all, wanted, isDate, marks, dtype, native } of plans) {
    const { declared } = missingFor(label);
    let cells: Expr = scanned.get(label) ?? partitionExpr(source.origin, label, scan, isDate || wanted !== undefined);
    if (all !== undefined && all & KIND.declared) cells = when(not(among(cells, declared)), cells);
    if (cells.dtype === STR && all !== undefined && all & KIND.empty && keepsEmpty(label))
      cells = when(isNull(scanned.get(label) as Expr), text(""), cells);
    exprs.set(label, cells);
    const dates = {
      format: typing.declared?.has(label) ? undefined : formatFor(label),
      dayfirst: settings.dayfirst,
      optional: selection.possibleDates.has(label),
    };
    if (isDate) conversions.push(await toDates(label, cells, scan, dates, settings.run));
    else if (wanted === STR || dtype === STR) continue;
    else if (dtype === null && wanted)
      conversions.push(await toDType(label, cells, scan, wanted, { ...settings, ...marks }, dates, settings.run));
    else if (dtype === null) conversions.push(longIntegers(label, cells, plainNumber(cells, marks)));
    else {
      const value = native ? cells : dtype === BOOL ? booleans(cells, settings) : cast(plainNumber(cells, marks), dtype);
      exprs.set(label, dtype === FLOAT64 ? withoutNumbers(value, declared) : value);
    }
  }
  for (const [label, expr] of await settle(scan, conversions, typing.locate, settings.run)) exprs.set(label, expr);
  return finishTable(scan, exprs, selection, settings, typing.unnamed);
}

/** As in pandas, -999 among `naValues` also means -999.0. */
function withoutNumbers(value: Expr, declared: readonly string[]): Expr {
  const numbers = declared.filter((marker) => marker.trim() !== "" && Number.isFinite(Number(marker)));
  return numbers.length ? when(not(or(...numbers.map((number) => compare("eq", value, float(Number(number)))))), value) : value;
}
