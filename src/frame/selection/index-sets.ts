import { oneOf, parseArguments } from "../../options/arguments.js";
import { FALSE } from "../../plan/build.js";
import type { Table } from "../../plan/table.js";
import { indexesEqual } from "../../verbs/align/by-index.js";
import { appendLabels } from "../../verbs/selection/index-edits.js";
import { combineLabels, type SetOperation } from "../../verbs/selection/index-sets.js";
import { labelTable } from "../../verbs/selection/labels.js";
import { nameLevels } from "../../verbs/selection/levels.js";
import { isIndex, scalarFrom } from "../instances.js";
import { like, tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { LabelList, OneOrMany } from "./key-types.js";
import { toList } from "./keys.js";

export interface SetOptions {
  /** `true` sorts the result and `false` keeps the order of appearance. `null` sorts unless the two are equal. */
  readonly sort?: boolean | null;
}

type Arguments = SetOptions & { other: unknown; resultName: unknown };

const otherLabels = (own: Table, other: unknown): Table => labelTable(toList("other", other), own.index);

function combine<F extends object>(self: F, operation: SetOperation, args: readonly unknown[]): F {
  const known = operation === "symmetricDifference" ? (["sort", "resultName"] as const) : (["sort"] as const);
  const {
    other,
    sort = operation === "intersection" ? false : null,
    resultName,
  } = parseArguments<Arguments>(operation, args, ["other"], known);
  const own = tableOf(self);
  const table = combineLabels(operation, own, otherLabels(own, other), oneOf("sort", sort, [true, false, null]));
  return like(self, resultName === undefined || resultName === null ? table : nameLevels(table, resultName));
}

export class IndexSets {
  static readonly variadic = ["append", "union", "intersection", "difference", "symmetricDifference"];

  /**
   * The labels of this index, then those of another, or of several.
   *
   * @example
   * await new pt.Index([1, 2]).append(new pt.Index([2])).toList(); // => [1, 2, 2]
   */
  append(other: LabelList): this;
  append(...args: unknown[]): this {
    const own = tableOf(this);
    const { other } = parseArguments<Arguments>("append", args, ["other"], []);
    const others = Array.isArray(other) && other.every((part) => isIndex(part)) ? other : [other];
    return like(this, appendLabels([own, ...others.map((part) => otherLabels(own, part))]));
  }

  /**
   * The labels that either has, sorted by default. A label repeats as often as it does where it is most frequent.
   *
   * @example
   * await new pt.Index([3, 1]).union([2, 3]).toList(); // => [1, 2, 3]
   */
  union(other: LabelList, options?: SetOptions): this;
  union(...args: unknown[]): this {
    return combine(this, "union", args);
  }

  /**
   * The different labels that both have, by default in this index's order.
   *
   * @example
   * await new pt.Index([3, 1, 2]).intersection([2, 3]).toList(); // => [3, 2]
   */
  intersection(other: LabelList, options?: SetOptions): this;
  intersection(...args: unknown[]): this {
    return combine(this, "intersection", args);
  }

  /**
   * The different labels that the other lacks, sorted by default.
   *
   * @example
   * await new pt.Index([3, 1, 2]).difference([2]).toList(); // => [1, 3]
   */
  difference(other: LabelList, options?: SetOptions): this;
  difference(...args: unknown[]): this {
    return combine(this, "difference", args);
  }

  /**
   * The different labels that only one of the two has, sorted by default.
   *
   * @example
   * await new pt.Index([3, 1]).symmetricDifference([2, 3]).toList(); // => [1, 2]
   */
  symmetricDifference(other: LabelList, options?: SetOptions & { readonly resultName?: OneOrMany<string | null> | null }): this;
  symmetricDifference(...args: unknown[]): this {
    return combine(this, "symmetricDifference", args);
  }

  /**
   * Whether `other` is an Index with the same labels in the same order. Names and dtypes do not count.
   *
   * @example
   * await new pt.Index([1, 2]).equals(new pt.Index([1, 2], { name: "n" })); // => true
   */
  equals(other: unknown): Scalar<boolean> {
    return scalarFrom(isIndex(other) ? indexesEqual(tableOf(this), tableOf(other)) : FALSE);
  }
}
