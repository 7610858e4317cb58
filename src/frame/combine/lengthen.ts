import { invalidArgument, quote } from "../../errors.js";
import { asList, checkOptions, flag, parseArguments } from "../../options/arguments.js";
import { getColumn, toLabel } from "../../plan/table.js";
import { explode } from "../../verbs/reshape/explode.js";
import { meltTable, stack } from "../../verbs/reshape/lengthen.js";
import { columnLevelPositions } from "../../verbs/selection/column-levels.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isDataFrame, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Level, OneOrMany } from "../selection/key-types.js";
import type { IgnoreIndex, LevelsUnless, NestedLevels } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { Flat, HasRows, Holds, Label, NoLevels, Only, Outright, Row } from "../types.js";

export interface MeltOptions<Id = string, Var = string, VarName = string, ValueName = string, Ignore = boolean> {
  /** The columns that are repeated in each row. */
  readonly idVars?: OneOrMany<Id> | null;
  /** The columns that become rows. Default: all others. */
  readonly valueVars?: OneOrMany<Var> | null;
  /** The label of the column of old labels, or one for each of their levels. Default: the levels' names, or `"variable"`. */
  readonly varName?: VarName | readonly VarName[] | null;
  /** The label of the column of values. Default: `"value"`. */
  readonly valueName?: ValueName | null;
  /** Number the rows from 0, or else repeat the index. Default: true. */
  readonly ignoreIndex?: Ignore | null;
}

export interface ExplodeOptions {
  /** Number the rows from 0, or else repeat the index. Default: false. */
  readonly ignoreIndex?: boolean | null;
}

type ValuesIn<S, K> = string extends keyof S ? unknown : S[K & keyof S];

type Melted<S, I, Id extends string, Var, VarName extends string, ValueName extends string, Ignore> = Outright<
  DataFrame<
    Flat<
      (string extends keyof S ? Row : unknown) &
        Only<S, Id> &
        Record<VarName, string> &
        Record<ValueName, ValuesIn<S, Exclude<[Var] extends [never] ? keyof S : Var, Id>>>
    >,
    [Ignore] extends [true] ? NoLevels : I
  >,
  Ignore
>;

type ItemOf<T> = T extends readonly (infer Item)[] ? Item | null : T;

function melted(frame: object, options: MeltOptions | undefined): DataFrame {
  const known = ["idVars", "valueVars", "varName", "valueName", "ignoreIndex"] as const;
  const { idVars, valueVars, varName, valueName, ignoreIndex = true } = checkOptions("melt", options, known);
  const spec = {
    idVars: asList(idVars ?? []),
    valueVars: valueVars === undefined || valueVars === null ? undefined : asList(valueVars),
    varName: varName === undefined ? undefined : asList(varName).map(toLabel),
    valueName: toLabel(valueName ?? "value"),
    ignoreIndex: flag("ignoreIndex", ignoreIndex),
  };
  return frameOf(meltTable(tableOf(frame), spec));
}

function ignoresIndex(options: ExplodeOptions | undefined): boolean {
  return flag("ignoreIndex", checkOptions("explode", options, ["ignoreIndex"]).ignoreIndex ?? false);
}

/**
 * Turns columns into rows of a label and a value, as `frame.melt()` does.
 *
 * @example
 * const wide = new pt.DataFrame({ city: ["Oslo"], jan: [49], feb: [36] });
 * await pt.melt(wide, { idVars: "city" }).col("variable").toList(); // => ["jan", "feb"]
 */
export function melt<
  S,
  I,
  Id extends Label<S> = never,
  Var extends Label<S> = never,
  VarName extends string = "variable",
  ValueName extends string = "value",
  Ignore extends boolean = true,
>(
  frame: HasRows<S, I>,
  options?: MeltOptions<Id, Var, VarName, ValueName, Ignore>,
): Melted<S, I, Id, Var, VarName, ValueName, Ignore>;
export function melt(frame: unknown, options?: MeltOptions): unknown {
  if (!isDataFrame(frame)) throw invalidArgument(`melt takes a DataFrame, not ${quote(frame)}.`);
  return melted(frame, options);
}

export class FrameLengthening {
  static readonly variadic = ["stack"];

  /**
   * Turns columns into rows of a label and a value, one column after the other.
   *
   * @example
   * const wide = new pt.DataFrame({ city: ["Oslo", "Lima"], jan: [49, 1], feb: [36, 0] });
   * await wide.melt({ idVars: "city", valueName: "rain" }).col("rain").toList(); // => [49, 1, 36, 0]
   */
  melt<
    S,
    I,
    Id extends Label<S> = never,
    Var extends Label<S> = never,
    VarName extends string = "variable",
    ValueName extends string = "value",
    Ignore extends boolean = true,
  >(
    this: HasRows<S, I>,
    options?: MeltOptions<Id, Var, VarName, ValueName, Ignore>,
  ): Melted<S, I, Id, Var, VarName, ValueName, Ignore>;
  melt(options?: MeltOptions): unknown {
    return melted(this, options);
  }

  /**
   * Moves levels of the column labels, by default the innermost, to the inside of the index. Missing values stay.
   * With no level left the result is a Series. The compiler expects one unless `level` is given; `stack<pt.DataFrame>()` and
   * `stack<pt.Series>(level)` tell it otherwise.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: [3, 4] }).stack().toList(); // => [1, 3, 2, 4]
   */
  stack<S, I>(this: HasRows<S, I>): Series<S[keyof S], NestedLevels<I, NoLevels>>;
  stack<R extends { readonly ndim: number } = DataFrame<Row, Row>>(
    level?: OneOrMany<Level> | { readonly level?: OneOrMany<Level> | null } | null,
  ): Outright<R, R>;
  stack(...args: unknown[]): unknown {
    const { level = -1 } = parseArguments<{ level: unknown }>("stack", args, ["level"], []);
    const table = tableOf(this);
    const result = stack(table, columnLevelPositions(table, level));
    return result.isSeries ? seriesOf(result.table) : frameOf(result.table);
  }

  /**
   * A row for each item of the lists in a column, or in several whose lists have equal lengths.
   * An empty list gives one missing value.
   *
   * @example
   * const posts = new pt.DataFrame({ id: [1, 2], tags: [["a", "b"], []] });
   * await posts.explode("tags").col("tags").toList(); // => ["a", "b", null]
   */
  explode<S, I, K extends Label<S>, Ignore extends boolean = false>(
    this: HasRows<S, I>,
    column: OneOrMany<K>,
    options?: ExplodeOptions & IgnoreIndex<Ignore>,
  ): DataFrame<{ [P in keyof S]: P extends K ? ItemOf<S[P]> : S[P] }, LevelsUnless<Ignore, I>>;
  explode(column: unknown, options?: ExplodeOptions): unknown {
    const table = tableOf(this);
    const columns = asList(column).map((label) => getColumn(table, label));
    return frameOf(explode(table, columns, ignoresIndex(options)));
  }
}

export class SeriesLengthening {
  /**
   * A row for each item of the lists. An empty list gives one missing value.
   *
   * @example
   * await new pt.Series([[1, 2], [], [3]]).explode().toList(); // => [1, 2, null, 3]
   */
  explode<T, I, N extends string, Ignore extends boolean = false>(
    this: Holds<T> & { readonly "~levels": I; readonly "~name": N },
    options?: ExplodeOptions & IgnoreIndex<Ignore>,
  ): Series<ItemOf<T>, LevelsUnless<Ignore, I>, N> {
    const table = tableOf(this);
    return seriesOf(explode(table, table.columns, ignoresIndex(options)));
  }
}
