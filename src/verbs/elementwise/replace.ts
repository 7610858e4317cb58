import { invalidArgument, quote } from "../../errors.js";
import { asList, entriesOf, isArrayLike } from "../../options/arguments.js";
import { type DType, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, mapColumns, type Table, toLabel } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { type Constant, LazyValue } from "../align/operand.js";
import { scalarOperand } from "./broadcast.js";
import { replaceWhere } from "./conditional.js";
import { keyFor } from "./keys.js";
import { LONGEST_INLINE_MAPPING, type Pair, translate, typeBeside } from "./lookup.js";
import { asHeldValue, isin } from "./members.js";
import { isPattern, patternBranches, type ReplaceContext } from "./replace-patterns.js";

// `replace`: its many forms all come down to a list of pairs for each column.

export interface ReplaceSpec {
  readonly toReplace: unknown;
  /** Undefined if none was given; null replaces by a missing value. */
  readonly value: unknown;
  /** Text in `toReplace` is a pattern. A RegExp always is. */
  readonly regex: boolean;
}

type PairsFor = (column: Field) => readonly Pair[];

function zipped(toReplace: unknown, value: unknown): Pair[] {
  if (entriesOf(toReplace) || entriesOf(value))
    throw invalidArgument("replace takes a mapping of old values to new ones, or a value, but not both.");
  const keys = asList(toReplace);
  if (!isArrayLike(value)) return keys.map((key) => [key, value]);
  if (!isArrayLike(toReplace)) throw invalidArgument(`replace cannot put the list ${quote(value)} in place of one value.`);
  if (keys.length !== value.length)
    throw invalidArgument(`replace has ${keys.length} values to replace, but ${value.length} replacements.`);
  return keys.map((key, i) => [key, value[i]]);
}

function mapped(mapping: unknown, { expr }: Field): Pair[] {
  return (entriesOf(mapping) ?? []).map(([key, value]) => [keyFor(key, expr.dtype, !(mapping instanceof Map)), value]);
}

const byLabel = (entries: readonly Pair[]): Map<string | null, unknown> =>
  new Map(entries.map(([label, entry]) => [toLabel(label), entry]));

function pairsOf({ toReplace, value }: ReplaceSpec, isFrame: boolean): PairsFor {
  const [olds, news] = [entriesOf(toReplace), entriesOf(value)];
  if (value === undefined) {
    if (!olds)
      throw invalidArgument(
        "replace needs a replacement value, or a mapping of old values to new ones. For a missing value, pass null.",
      );
    const nested = olds.filter(([, entry]) => entriesOf(entry));
    if (!nested.length) return (column) => mapped(toReplace, column);
    if (!isFrame || nested.length < olds.length)
      throw invalidArgument("replace takes nested mappings only on a frame, and then one for every column it names.");
    const mappings = byLabel(olds);
    return (column) => mapped(mappings.get(column.label), column);
  }
  if (!isFrame || (!olds && !news)) {
    const pairs = zipped(toReplace, value);
    return () => pairs;
  }
  const [from, to] = [olds && byLabel(olds), news && byLabel(news)];
  return ({ label }) =>
    (from && !from.has(label)) || (to && !to.has(label))
      ? []
      : zipped(from ? from.get(label) : toReplace, to ? to.get(label) : value);
}

/** Unlike `isin`, `replace` does not take true for 1. */
function canMatch(key: unknown, dtype: DType): boolean {
  if (isMissing(key) || key instanceof LazyValue) return true;
  return (
    (dtype.kind === "object" || (typeof key === "boolean") === (dtype.kind === "bool")) && asHeldValue(key, dtype) !== undefined
  );
}

/** One branch for each new value, later pairs first, or a single look-up if there are many. */
function branchesFor(x: Expr, pairs: readonly Pair[], toCell: (value: unknown) => Constant): [Expr, Constant][] {
  const keysByValue = new Map<unknown, unknown[]>();
  for (const [key, value] of new Map(pairs))
    keysByValue
      .set(value, keysByValue.get(value) ?? [])
      .get(value)
      ?.push(key);
  const cells = [...keysByValue.keys()].map(toCell);
  if (
    cells.length <= LONGEST_INLINE_MAPPING ||
    cells.some(({ kind }) => kind === "scalar") ||
    pairs.some(([key]) => key instanceof LazyValue)
  )
    return [...keysByValue.values()].map((keys, i): [Expr, Constant] => [isin(x, keys), cells[i]]).reverse();
  const dtype = typeBeside([...keysByValue.keys()], x.dtype);
  return [
    [
      isin(
        x,
        pairs.map(([key]) => key),
      ),
      scalarOperand(translate(x, pairs, dtype)),
    ],
  ];
}

/** Every pair is tested against the original values, so replacements do not chain. */
export function replaceValues(table: Table, replacement: ReplaceSpec, isFrame: boolean, context: ReplaceContext): Table {
  const pairsFor = pairsOf(replacement, isFrame);
  return mapColumns(table, (expr, column) => {
    const pairs = pairsFor(column).map(([key, value]): Pair => [context.toMember(key), value]);
    const patterns = pairs.filter(([key]) => isPattern(key, replacement.regex));
    const exact = pairs.filter(([key]) => !isPattern(key, replacement.regex) && canMatch(key, valueType(expr.dtype)));
    return replaceWhere(column, [...branchesFor(expr, exact, context.toCell), ...patternBranches(column, patterns, context)]);
  });
}
