import { inspect } from "node:util";
import { PintailError, quote } from "../errors.js";
import { dtypeName, literalKey, valueType } from "../plan/dtype.js";
import type { Physical } from "../plan/expr.js";
import { comparePhysical, fromPhysical } from "../plan/value.js";
import { buildVector, gatherVector, physicalAt, type Vector } from "../plan/vector.js";
import { knownItems } from "../verbs/category/lists.js";
import type { LocalData } from "../verbs/construct/local.js";
import type { LocalColumn } from "../verbs/construct/tables.js";
import { sameValues, type Tolerance } from "./compare.js";

export interface ComparisonRules extends Tolerance {
  readonly obj: string;
  readonly checkDtype: boolean;
  readonly checkIndex: boolean;
  readonly checkIndexType: boolean;
  readonly checkNames: boolean;
  readonly checkCategorical: boolean;
  readonly checkCategoryOrder: boolean;
  readonly checkLike: boolean;
}

const MOST_SHOWN = 5;

const show = (value: unknown): string =>
  typeof value === "string" ? quote(value) : inspect(value, { breakLength: Infinity, maxArrayLength: 20 });

export function differ(what: string, left: unknown, right: unknown): PintailError {
  return new PintailError("ASSERTION_FAILED", `${what} are different.\n[left]:  ${show(left)}\n[right]: ${show(right)}`);
}

function valueAt(vector: Vector, row: number): unknown {
  const [held, dtype] = [physicalAt(vector, row), valueType(vector.dtype)];
  // A Date would hide a difference of less than a millisecond.
  const rest = dtype.kind === "datetime" && held !== null ? (held as bigint) % (dtype.nanos ? 1_000_000n : 1000n) : 0n;
  return rest
    ? { [dtype.kind === "datetime" && dtype.nanos ? "nanoseconds" : "microseconds"]: held }
    : fromPhysical(held, dtype, { decimal: "string" });
}

function checkValues(what: string, left: Vector, right: Vector, tolerance: Tolerance): void {
  const shown: string[] = [];
  let count = 0;
  for (let row = 0; row < left.length; row++) {
    const [a, b] = [left, right].map((vector) => ({ value: physicalAt(vector, row), dtype: vector.dtype }));
    if (!sameValues(a, b, tolerance) && count++ < MOST_SHOWN)
      shown.push(`At position ${row}: [left] ${show(valueAt(left, row))}, [right] ${show(valueAt(right, row))}`);
  }
  if (count)
    throw new PintailError(
      "ASSERTION_FAILED",
      [`${what} values are different in ${count} of ${left.length} rows.`, ...shown].join("\n"),
    );
}

function checkCategories(what: string, left: Vector, right: Vector, rules: ComparisonRules): void {
  if (left.dtype.kind !== "category" || right.dtype.kind !== "category") return;
  if (left.dtype.ordered !== right.dtype.ordered)
    throw differ(`${what} "ordered" flags`, left.dtype.ordered, right.dtype.ordered);
  const [a, b] = [left.dtype, right.dtype].map(({ categories, value }) => {
    const items: readonly Physical[] = knownItems(categories) ?? [];
    const listed = rules.checkCategoryOrder ? items : items.toSorted(comparePhysical);
    return buildVector(value, listed.length, (i) => listed[i]);
  });
  const all = (vector: Vector): unknown[] => Array.from({ length: vector.length }, (_, row) => valueAt(vector, row));
  const same = (row: number): boolean =>
    sameValues({ value: physicalAt(a, row), dtype: a.dtype }, { value: physicalAt(b, row), dtype: b.dtype }, rules);
  if (a.length !== b.length || !all(a).every((_, row) => same(row))) throw differ(`${what} categories`, all(a), all(b));
}

function checkVectors(what: string, left: Vector, right: Vector, checkType: boolean, rules: ComparisonRules): void {
  const [a, b] = [dtypeName(left.dtype), dtypeName(right.dtype)];
  if (checkType && a !== b) throw differ(`${what} dtypes`, a, b);
  if (rules.checkCategorical) checkCategories(what, left, right, rules);
  checkValues(what, left, right, rules);
}

/** `data` with its rows in the order of `model`'s labels. Rows with one label keep their order; those that `model` lacks fill the gaps. */
function reordered(data: LocalData, model: LocalData): LocalData {
  const labelAt = ({ index }: LocalData, row: number): string => literalKey(index.map(({ vector }) => physicalAt(vector, row)));
  const waiting = new Map<string, number[]>();
  for (let row = data.length - 1; row >= 0; row--) {
    const label = labelAt(data, row);
    if (!waiting.get(label)?.push(row)) waiting.set(label, [row]);
  }
  const matched = Array.from({ length: model.length }, (_, row) => waiting.get(labelAt(model, row))?.pop());
  const spare = [...waiting.values()].flat();
  const rows = Int32Array.from(matched, (row) => row ?? (spare.pop() as number));
  const take = ({ label, vector }: LocalColumn): LocalColumn => ({ label, vector: gatherVector(vector, rows) });
  return { length: data.length, index: data.index.map(take), columns: data.columns.map(take) };
}

/** Throws at the first difference. A Series' one column is compared whatever its label. */
export function checkEqual(given: LocalData, right: LocalData, rules: ComparisonRules, isSeries: boolean): void {
  const { obj } = rules;
  const [shape, other] = [given, right].map(({ length, columns }) => (isSeries ? [length] : [length, columns.length]));
  if (String(shape) !== String(other)) throw differ(`${obj} shapes`, shape, other);
  const left = rules.checkLike ? reordered(given, right) : given;
  const labelsOf = (fields: readonly LocalColumn[]): (string | null)[] => fields.map(({ label }) => label);
  if (rules.checkIndex) {
    const [names, others] = [labelsOf(left.index), labelsOf(right.index)];
    if (names.length !== others.length) throw differ(`${obj}.index numbers of levels`, names.length, others.length);
    for (const [i, { vector }] of left.index.entries())
      checkVectors(
        names.length > 1 ? `${obj}.index level ${i}` : `${obj}.index`,
        vector,
        right.index[i].vector,
        rules.checkIndexType,
        rules,
      );
    if (rules.checkNames && names.some((name, i) => name !== others[i])) throw differ(`${obj}.index names`, names, others);
  }
  const [labels, wanted] = [labelsOf(left.columns), labelsOf(right.columns)];
  const positions = new Map(labels.map((label, i) => [label, i]));
  if (isSeries && rules.checkNames && labels[0] !== wanted[0]) throw differ(`${obj} names`, labels[0], wanted[0]);
  if (!isSeries && wanted.some((label, i) => (rules.checkLike ? !positions.has(label) : label !== labels[i])))
    throw differ(`${obj}.columns`, labels, wanted);
  for (const { label, vector } of right.columns)
    checkVectors(
      isSeries ? obj : `${obj} column ${quote(label)}`,
      left.columns[isSeries ? 0 : (positions.get(label) as number)].vector,
      vector,
      rules.checkDtype,
      rules,
    );
}
