import { invalidArgument } from "../../errors.js";
import { mappedOrListed, parseArguments } from "../../options/arguments.js";
import { isPlainObject } from "../../plan/value.js";
import { replaceValues } from "../../verbs/elementwise/replace.js";
import type { ReplaceContext } from "../../verbs/elementwise/replace-patterns.js";
import { isDataFrame } from "../instances.js";
import { like, tableOf } from "../operands.js";
import { resolve } from "../text/accessor.js";
import type { Value } from "../types.js";
import { toCell, toMember } from "./inputs.js";
import type { Mapped, MappingOf, OneValue } from "./types.js";

type Old = OneValue | RegExp | readonly (OneValue | RegExp)[] | ReadonlySet<Value>;
type New = OneValue | readonly OneValue[];
type ToReplace = Old | MappingOf<Old | New | MappingOf<OneValue>>;

export interface ReplaceOptions {
  /** `true` reads the text in `toReplace` as patterns. Patterns may also be given here, in place of `toReplace`. */
  readonly regex?: boolean | ToReplace | null;
  readonly toReplace?: ToReplace;
  readonly value?: New | MappingOf<New>;
}

export class Replacing {
  static readonly variadic = ["replace"];

  /**
   * Replaces values: one by another, a list by one value or by a list, or through a mapping. On a frame, a mapping may instead
   * hold any of these for each column. A RegExp, or text with `{ regex: true }`, replaces the parts of text that it matches;
   * a replacement that is not text takes the place of the whole value.
   *
   * @example
   * await new pt.Series(["a", "b", "?"]).replace({ a: "A", "?": null }).toList(); // => ["A", "b", null]
   */
  replace<V extends OneValue>(toReplace: ToReplace, value: V, options?: ReplaceOptions): Mapped<this, "either", V>;
  replace(toReplace: ToReplace | ReplaceOptions, value?: New | MappingOf<New> | ReplaceOptions, options?: ReplaceOptions): this;
  replace(...args: unknown[]): unknown {
    const positionals = ["toReplace", "value"] as const;
    // A column may well be called "value", so that alone does not make an object the options.
    const last = args.at(-1);
    const byName = isPlainObject(last) && (Object.hasOwn(last, "regex") || Object.hasOwn(last, "toReplace"));
    const given = parseArguments<ReplaceOptions>(
      "replace",
      args,
      positionals,
      byName ? ["regex", ...positionals] : ["regex"],
      positionals,
    );
    const { regex = false } = given;
    const hasPatterns = typeof regex !== "boolean";
    if (hasPatterns && given.toReplace !== undefined && given.toReplace !== null)
      throw invalidArgument("regex must be true or false when toReplace is given.");
    const [toReplace, value] = [hasPatterns ? regex : given.toReplace, given.value].map(mappedOrListed);
    const replacement = { toReplace, value, regex: regex !== false };
    const table = tableOf(this);
    const context: ReplaceContext = {
      toMember,
      toCell: (one) => toCell("A replacement", one),
      resolve: (x, computed) => resolve(table, x, computed),
    };
    return like(this, replaceValues(table, replacement, isDataFrame(this), context));
  }
}
