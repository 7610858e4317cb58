import { invalidArgument, quote } from "../../errors.js";
import { integer, isArrayLike } from "../../options/arguments.js";
import type { Expr } from "../../plan/expr.js";
import { isMissing, isPlainObject } from "../../plan/value.js";
import { type Constant, LazyValue, listOperand } from "../../verbs/align/operand.js";
import { type Labels, labelParts, type SelectionKey, Slice, Tuple } from "../../verbs/selection/keys.js";
import type { Located } from "../../verbs/selection/locate.js";
import { frameOf, isDataFrame, isIndex, isScalar, isSeries, scalarFrom, seriesOf } from "../instances.js";
import { tableOf, toOperand, valuesAsIndex } from "../operands.js";
import { stateOf } from "../state.js";

/**
 * Python's `start:stop:step`, for `loc` and `iloc`; `null` leaves an end open. As in pandas, a slice of labels
 * includes both ends, and a slice of positions leaves out `stop`. One argument is the start: `slice(2)` is `2:`.
 *
 * @example
 * await pt.range(6).iloc(pt.slice(1, null, 2)).col("id").toList(); // => [1, 3, 5]
 */
export function slice<A = never, B = never>(start?: A | null, stop?: B | null, step?: number | null): Slice<A | B> {
  if (integer("The step of a slice", step ?? 1) === 0) throw invalidArgument("The step of a slice must not be 0.");
  return new Slice<A | B>(isMissing(start) ? null : (start as A), isMissing(stop) ? null : (stop as B), step ?? 1);
}

/**
 * One key for an index of several levels: a label, a list, a slice or a mask for each. A plain array is read
 * as such a key only when it cannot be a list of outer labels.
 *
 * @example
 * const s = new pt.Series([1, 2], { index: [["a", "x"], ["a", "y"]] });
 * await s.at(pt.tuple("a", "y")); // => 2
 */
export function tuple<const P extends readonly unknown[]>(...parts: P): Tuple<P> {
  return new Tuple(parts);
}

/** One label or position. A tuple becomes an array. */
export function toValue(value: unknown): unknown {
  if (isScalar(value)) return new LazyValue(stateOf<Expr>(value));
  if (value instanceof Tuple || Array.isArray(value)) return labelParts(value).map(toValue);
  if (value instanceof Promise) throw invalidArgument("A key is a Promise. Await it first.");
  const isLazy = isDataFrame(value) || isSeries(value) || isIndex(value);
  if (isLazy || value === undefined || value instanceof Slice || isPlainObject(value) || typeof value === "function")
    throw invalidArgument(`Expected a label or a position, not ${quote(value)}.`);
  return value;
}

export const isListOfLabels = (value: unknown): boolean =>
  isIndex(value) || isSeries(value) || value instanceof Set || isArrayLike(value);

/** Converts one label, or a list of them, to a list. */
export function toLabels(value: unknown): Labels {
  if (isIndex(value)) return tableOf(value);
  if (isSeries(value)) return valuesAsIndex(tableOf(value));
  return isListOfLabels(value) ? Array.from(value as ArrayLike<unknown>, (item) => toValue(item ?? null)) : [toValue(value)];
}

/** An argument that must be a list. */
export function toList(name: string, value: unknown): Labels {
  if (!isListOfLabels(value)) throw invalidArgument(`${name} must be an array, a Series or an Index, not ${quote(value)}.`);
  return toLabels(value);
}

/** What a user passed to `loc` or `iloc`. A callback is called once, with `self`. */
export function toKey(given: unknown, self?: object): SelectionKey {
  const value = self && typeof given === "function" ? given(self) : given;
  if (value instanceof Slice) return { kind: "slice", slice: new Slice(toValue(value.start), toValue(value.stop), value.step) };
  if ((isSeries(value) || isIndex(value)) && value.dtype === "bool") return { kind: "mask", mask: toOperand(value) };
  const items: readonly unknown[] = Array.isArray(value) ? value : [];
  if (items.some((item) => typeof item === "boolean") && items.every((item) => typeof item === "boolean" || isMissing(item)))
    return { kind: "mask", mask: listOperand(items) };
  const isLabel = (item: unknown): boolean => item instanceof Tuple || Array.isArray(item);
  const perLevel =
    items.some((item) => item instanceof Slice || isSeries(item) || isIndex(item)) ||
    (items.some(isLabel) && !items.every(isLabel));
  if (value instanceof Tuple || perLevel) return { kind: "tuple", parts: labelParts(value).map((part) => toKey(part)) };
  return isListOfLabels(value)
    ? { kind: "many", labels: toLabels(value), isIndex: isIndex(value) }
    : { kind: "one", value: toValue(value) };
}

export function facadeOf(located: Located): unknown {
  return located.kind === "scalar"
    ? scalarFrom(located.expr)
    : located.kind === "series"
      ? seriesOf(located.table)
      : frameOf(located.table);
}

/** An argument that must be one value or a Scalar. */
export function toConstant(name: string, value: unknown): Constant {
  const operand = toOperand(value);
  if (operand.kind === "value" || operand.kind === "scalar") return operand;
  throw invalidArgument(`${name} must be one value or a Scalar, not ${quote(value)}.`);
}
