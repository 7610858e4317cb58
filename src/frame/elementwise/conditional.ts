import { invalidArgument, quote } from "../../errors.js";
import { type Axis, checkOptions, entriesOf, isArrayLike, oneOf, parseArguments } from "../../options/arguments.js";
import { mapColumns } from "../../plan/table.js";
import { between, caseWhen, clip, INCLUSIVE, isBetween, keepWhere } from "../../verbs/elementwise/conditional.js";
import { type Candidates, isin, isinAligned, isinByColumn } from "../../verbs/elementwise/members.js";
import type { Inclusive } from "../../verbs/time/date-range.js";
import { isDataFrame, isIndex, isScalar, isSeries } from "../instances.js";
import { like, tableOf, toOperand } from "../operands.js";
import type { ColumnInput, Holds } from "../types.js";
import { axisOf, mapValues, required, resolveInput, toCell, toInput, toMember } from "./inputs.js";
import type { AnyFrame, Mapped, MappingOf, OtherOperand } from "./types.js";

/** A boolean Series, frame or array. */
export type Condition = Holds<unknown> | AnyFrame | readonly (boolean | null)[] | readonly (readonly boolean[])[];

type OrCallback<Self, V> = V | ((self: Self) => V);
type Values = (Iterable<unknown> & object) | Holds<unknown>;

export interface AxisOptions {
  /** On a frame, what a Series is matched to: 0 the rows, 1 the columns. */
  readonly axis?: Axis | null;
}

export interface WhereOptions<Self> extends AxisOptions {
  readonly other?: OrCallback<Self, ColumnInput | AnyFrame>;
}

export interface ClipOptions extends AxisOptions {
  readonly lower?: OtherOperand;
  readonly upper?: OtherOperand;
}

function choose(self: object, method: "where" | "mask", args: readonly unknown[]): unknown {
  const {
    cond,
    other = null,
    axis,
  } = parseArguments<AxisOptions & { cond: unknown; other: unknown }>(method, args, ["cond", "other"], ["axis"]);
  const condition = resolveInput(required(method, "cond", cond), self);
  return like(self, keepWhere(method, tableOf(self), condition, resolveInput(other, self), axisOf(self, axis)));
}

/** What `isin` looks for: any collection but a string. */
export function toMembers(values: unknown): Candidates {
  if (isArrayLike(values)) return Array.from(values, toMember);
  const operand = toOperand(values);
  if (isIndex(values) && values.nlevels > 1)
    throw invalidArgument("isin takes an index of one level. Pick one with getLevelValues.");
  if (operand.kind === "series" || operand.kind === "list") return operand.table;
  const entries = entriesOf(values);
  if (entries) return entries.map(([key]) => key);
  if (operand.kind === "value" && typeof values === "object" && values !== null && Symbol.iterator in values)
    return Array.from(values as Iterable<unknown>, toMember);
  throw invalidArgument(`isin takes an array, a Set, a Series or an Index, not ${quote(values)}.`);
}

export class Choosing {
  static readonly variadic = ["where", "mask", "clip"];

  /**
   * Keeps the values where `cond` is true, and takes `other` (default: missing) elsewhere. Both may be callbacks.
   *
   * @example
   * await new pt.Series([1, 2, 3]).where((s) => s.gt(1), 0).toList(); // => [0, 2, 3]
   */
  where<V extends ColumnInput | AnyFrame = null>(
    cond: OrCallback<this, Condition>,
    other?: OrCallback<this, V>,
    options?: AxisOptions,
  ): Mapped<this, "either", V>;
  where(cond: OrCallback<this, Condition>, options: WhereOptions<this>): Mapped<this, "either", null>;
  where(...args: unknown[]): unknown {
    return choose(this, "where", args);
  }

  /**
   * Takes `other` (default: missing) where `cond` is true, and keeps the values elsewhere. Both may be callbacks.
   *
   * @example
   * await new pt.Series([1, 2, 3]).mask((s) => s.gt(1), 0).toList(); // => [1, 0, 0]
   */
  mask<V extends ColumnInput | AnyFrame = null>(
    cond: OrCallback<this, Condition>,
    other?: OrCallback<this, V>,
    options?: AxisOptions,
  ): Mapped<this, "either", V>;
  mask(cond: OrCallback<this, Condition>, options: WhereOptions<this>): Mapped<this, "either", null>;
  mask(...args: unknown[]): unknown {
    return choose(this, "mask", args);
  }

  /**
   * Limits the values to a range. A bound that is left out or missing is no bound.
   *
   * @example
   * await new pt.Series([-5, 2, 9]).clip(0, 5).toList(); // => [0, 2, 5]
   */
  clip(options: ClipOptions): this;
  clip(lower?: OtherOperand, upper?: OtherOperand | ClipOptions, options?: AxisOptions): this;
  clip(...args: unknown[]): this {
    const bounds = ["lower", "upper"] as const;
    const mappings = isDataFrame(this) ? bounds : [];
    const { lower = null, upper = null, axis } = parseArguments<ClipOptions>("clip", args, bounds, ["axis", ...bounds], mappings);
    return like(this, clip(tableOf(this), toInput(lower), toInput(upper), axisOf(this, axis)));
  }

  /**
   * Whether each value is among `values`; `null` there matches a missing value. Lists longer than `compute.isin_limit` become
   * a semi join. A frame also takes a list for each column, or a Series or frame whose labels must match too.
   *
   * @example
   * await new pt.Series(["a", "b", null]).isin(["a", null]).toList(); // => [true, false, true]
   */
  isin(values: Values | AnyFrame | MappingOf<Values>): Mapped<this, "boolean"> {
    const table = tableOf(this);
    if (isDataFrame(this)) {
      const entries = entriesOf(values);
      if (entries)
        return like(
          this,
          isinByColumn(
            table,
            entries.map(([label, list]) => [label, toMembers(list)]),
          ),
        ) as never;
      if (isSeries(values) || isDataFrame(values))
        return like(this, isinAligned(table, { kind: isSeries(values) ? "series" : "frame", table: tableOf(values) })) as never;
    }
    const members = toMembers(values);
    return like(
      this,
      mapColumns(table, (expr) => isin(expr, members)),
    ) as never;
  }
}

export class Between {
  /**
   * Whether each value lies between the bounds. `inclusive` is `"both"` (the default), `"neither"`, `"left"` or `"right"`.
   *
   * @example
   * await new pt.Series([1, 2, 3]).between(1, 3, { inclusive: "left" }).toList(); // => [true, true, false]
   */
  between(left: ColumnInput, right: ColumnInput, options?: { readonly inclusive?: Inclusive | null }): Mapped<this, "boolean"> {
    const inclusive = oneOf("inclusive", checkOptions("between", options, ["inclusive"]).inclusive ?? "both", INCLUSIVE);
    const [low, high] = [required("between", "left", left), required("between", "right", right)];
    if (isScalar(this)) return mapValues(this, (own) => isBetween(own, toCell("left", low), toCell("right", high), inclusive));
    return like(this, between(tableOf(this), toInput(low), toInput(high), inclusive)) as never;
  }
}

export class CaseWhen {
  /**
   * Replaces each value by that of the first pair whose condition holds. Conditions and replacements may be callbacks.
   *
   * @example
   * const s = new pt.Series([-4, 2, 9]);
   * await s.caseWhen([[s.lt(0), 0], [s.gt(5), 5]]).toList(); // => [0, 2, 5]
   */
  caseWhen<V extends ColumnInput>(
    caselist: readonly (readonly [OrCallback<this, Condition>, OrCallback<this, V>])[],
  ): Mapped<this, "either", V>;
  caseWhen(caselist: readonly (readonly OrCallback<this, ColumnInput>[])[]): Mapped<this, "either", Holds<unknown>>;
  caseWhen(caselist: unknown): unknown {
    if (!Array.isArray(caselist) || !caselist.length || !caselist.every((pair) => Array.isArray(pair) && pair.length === 2))
      throw invalidArgument("caseWhen takes an array of one or more [condition, replacement] pairs.");
    return like(
      this,
      caseWhen(
        tableOf(this),
        caselist.map(([cond, value]) => [resolveInput(cond, this), resolveInput(value, this)]),
      ),
    );
  }
}
