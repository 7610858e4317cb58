import { checkOptions, oneOf, parseArguments } from "../../options/arguments.js";
import { and, notNull, or } from "../../plan/build.js";
import { exprsOf, levelPosition } from "../../plan/table.js";
import { keepRows } from "../../verbs/project.js";
import { dropRows } from "../../verbs/selection/drop.js";
import { distinctLabels, dropDuplicates } from "../../verbs/selection/duplicates.js";
import { deleteLabels, insertLabel } from "../../verbs/selection/index-edits.js";
import type { Slice } from "../../verbs/selection/keys.js";
import { dropLevels, nameLevels, withLevels } from "../../verbs/selection/levels.js";
import { takeRows } from "../../verbs/selection/positions.js";
import { sortByIndex } from "../../verbs/selection/sort.js";
import type { Index } from "../index-class.js";
import { indexOf } from "../instances.js";
import { like, tableOf } from "../operands.js";
import type { Cell } from "../types.js";
import { raises } from "./axes.js";
import type { DuplicatedOptions } from "./duplicates.js";
import type { LabelList, Level, OneLabel, OneOrMany, Positions } from "./key-types.js";
import { toKey, toLabels, toList, toValue } from "./keys.js";
import type { AxisNames } from "./levels.js";
import { type SortIndexOptions, sortingKey } from "./sort.js";

/** The levels' names after renaming. */
type NamesIn<M> = M extends string
  ? M
  : M extends readonly (infer K)[]
    ? Extract<K, string>
    : M extends null
      ? never
      : PropertyKey;

type Arguments = Record<"name" | "names" | "level" | "loc" | "item" | "labels" | "errors" | "indices", unknown>;

export class IndexLabels<T> {
  static readonly variadic = ["rename", "setNames", "droplevel", "getLevelValues", "delete", "insert", "drop", "take"];

  /**
   * The index under another name, or a name for each level.
   *
   * @example
   * new pt.Index([1]).rename("id").name; // => "id"
   */
  rename<const M extends AxisNames>(name: M): Index<T, NamesIn<M>>;
  rename(...args: unknown[]): unknown {
    return indexOf(nameLevels(tableOf(this), parseArguments<Arguments>("rename", args, ["name"], [], ["name"]).name));
  }

  /**
   * The index with new names for its levels, or for those that `level` gives. An object maps old names to new.
   *
   * @example
   * pt.MultiIndex.fromTuples([["a", 1]]).setNames("n", { level: 1 }).names; // => [null, "n"]
   */
  setNames<const M extends AxisNames>(names: M): Index<T, NamesIn<M>>;
  setNames(names: AxisNames, options: { readonly level?: OneOrMany<Level> | null }): Index<T>;
  setNames(...args: unknown[]): unknown {
    const { names, level } = parseArguments<Arguments>("setNames", args, ["names"], ["level"], ["names"]);
    return indexOf(nameLevels(tableOf(this), names, level));
  }

  /**
   * The index without some of its levels: by default the first.
   *
   * @example
   * await pt.MultiIndex.fromTuples([["a", 1]]).droplevel().toList(); // => [1]
   */
  droplevel(level?: OneOrMany<Level> | null): Index;
  droplevel(...args: unknown[]): unknown {
    return indexOf(dropLevels(tableOf(this), parseArguments<Arguments>("droplevel", args, ["level"], []).level ?? 0));
  }

  /**
   * One level, as an index of the same length.
   *
   * @example
   * await pt.MultiIndex.fromTuples([["a", 1], ["a", 2]]).getLevelValues(0).toList(); // => ["a", "a"]
   */
  getLevelValues<K extends Level, I = unknown>(
    this: { readonly "~labels": I },
    level: K,
  ): Index<K extends keyof I ? Cell<I, K> : unknown, K extends string ? K : PropertyKey>;
  getLevelValues(...args: unknown[]): unknown {
    const table = tableOf(this);
    const { level } = parseArguments<Arguments>("getLevelValues", args, ["level"], []);
    return indexOf(withLevels(table, [table.index[levelPosition(table, level)]]));
  }

  /**
   * The index without the labels at some positions.
   *
   * @example
   * await new pt.Index(["a", "b", "c"]).delete([0, -1]).toList(); // => ["b"]
   */
  delete(loc: number | Positions | Slice<number | null | undefined>): this;
  delete(...args: unknown[]): this {
    return like(this, deleteLabels(tableOf(this), toKey(parseArguments<Arguments>("delete", args, ["loc"], []).loc)));
  }

  /**
   * The index with one more label, before the position `loc`.
   *
   * @example
   * await new pt.Index(["a", "c"]).insert(1, "b").toList(); // => ["a", "b", "c"]
   */
  insert(loc: number, item: OneLabel | readonly unknown[]): this;
  insert(...args: unknown[]): this {
    const { loc, item } = parseArguments<Arguments>("insert", args, ["loc", "item"], []);
    return like(this, insertLabel(tableOf(this), loc, toValue(item)));
  }

  /**
   * The index without some labels. One that it lacks is an error, unless `errors` is `"ignore"`.
   *
   * @example
   * await new pt.Index(["a", "b", "a"]).drop("a").toList(); // => ["b"]
   */
  drop(labels: OneLabel | LabelList, options?: { readonly errors?: "raise" | "ignore" | null }): this;
  drop(...args: unknown[]): this {
    const { labels, errors = "raise" } = parseArguments<Arguments>("drop", args, ["labels"], ["errors"]);
    return like(this, dropRows(tableOf(this), toLabels(labels), undefined, raises(errors)));
  }

  /**
   * The index without the labels that repeat another.
   *
   * @example
   * await new pt.Index(["a", "b", "a"]).dropDuplicates({ keep: "last" }).toList(); // => ["b", "a"]
   */
  dropDuplicates(options?: DuplicatedOptions): this {
    const table = tableOf(this);
    return like(this, dropDuplicates(table, exprsOf(table.index), checkOptions("dropDuplicates", options, ["keep"]).keep));
  }

  /**
   * The index without the labels that are missing: in any level, or with `{ how: "all" }` in every one.
   *
   * @example
   * await new pt.Index(["a", null]).dropna().toList(); // => ["a"]
   */
  dropna(options?: { readonly how?: "any" | "all" | null }): this {
    const table = tableOf(this);
    const how = oneOf("how", checkOptions("dropna", options, ["how"]).how ?? "any", ["any", "all"]);
    return like(this, keepRows(table, (how === "any" ? and : or)(...exprsOf(table.index).map(notNull))));
  }

  /**
   * The labels at these positions, in this order.
   *
   * @example
   * await new pt.Index(["a", "b", "c"]).take([2, 0]).toList(); // => ["c", "a"]
   */
  take(indices: Positions): this;
  take(...args: unknown[]): this {
    return like(
      this,
      takeRows(tableOf(this), toList("indices", parseArguments<Arguments>("take", args, ["indices"], []).indices)),
    );
  }

  /**
   * The different labels, or those of one level, in order of first appearance.
   *
   * @example
   * await new pt.Index(["b", "a", "b"]).unique().toList(); // => ["b", "a"]
   */
  unique(): this;
  unique(options: { readonly level?: Level | null }): Index;
  unique(options?: { readonly level?: Level | null }): unknown {
    const table = tableOf(this);
    const { level } = checkOptions("unique", options, ["level"]);
    return indexOf(
      distinctLabels(table, level === undefined || level === null ? table.index : [table.index[levelPosition(table, level)]]),
    );
  }

  /**
   * The labels, sorted.
   *
   * @example
   * await new pt.Index([2, 3, 1]).sortValues({ ascending: false }).toList(); // => [3, 2, 1]
   */
  sortValues(options?: Omit<SortIndexOptions, "ignoreIndex" | "level">): this {
    const given = checkOptions("sortValues", options, ["ascending", "naPosition", "key"]);
    return like(this, sortByIndex(tableOf(this), undefined, given, sortingKey(given.key, "labels")));
  }
}
