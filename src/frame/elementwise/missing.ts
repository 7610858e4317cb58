import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument } from "../../errors.js";
import { type Axis, asList, axisNumber, checkOptions, integer, oneOf } from "../../options/arguments.js";
import { isNull, notNull } from "../../plan/build.js";
import type { Table } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { type DropRule, dropMissingColumns, dropMissingRows, fillColumn, fillna } from "../../verbs/elementwise/missing.js";
import { ignoringIndex } from "../../verbs/selection/sort.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isScalar, seriesOf } from "../instances.js";
import { like, tableOf } from "../operands.js";
import { fetcher, RUN_OPTIONS } from "../run.js";
import type { LazyList, OneOrMany } from "../selection/key-types.js";
import type { IgnoreIndex, LevelsUnless } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { Label, Some } from "../types.js";
import { axisOf, mapValues, required, toCell, toInput } from "./inputs.js";
import type { AnyFrame, Mapped, MappingOf, OneValue } from "./types.js";

export interface FillnaOptions {
  /** With 1, a mapping or a Series is matched to the rows, and `limit` counts along each row. */
  readonly axis?: Axis | null;
  /** The most gaps to fill in each column, counted from the first row. */
  readonly limit?: number | null;
}

export interface DropnaOptions<K = string> extends RunOptions {
  readonly axis?: Axis | null;
  /** Drop when `"any"` value is missing (the default), or only when `"all"` are. */
  readonly how?: "any" | "all" | null;
  /** Keep what has at least this many present values. Not together with `how`. */
  readonly thresh?: number | null;
  /** The columns to look at; with `axis` 1, the row labels. */
  readonly subset?: OneOrMany<K> | null;
  readonly ignoreIndex?: boolean | null;
}

export class MissingValues {
  /**
   * Whether each value is missing.
   *
   * @example
   * await new pt.Series([1, null]).isna().toList(); // => [false, true]
   */
  isna(): Mapped<this, "boolean"> {
    return mapValues(this, ({ expr }) => isNull(expr));
  }

  /**
   * The same as `isna`.
   *
   * @example
   * await new pt.Series([1, null]).isnull().toList(); // => [false, true]
   */
  isnull(): Mapped<this, "boolean"> {
    return mapValues(this, ({ expr }) => isNull(expr));
  }

  /**
   * Whether each value is present.
   *
   * @example
   * await new pt.Series([1, null]).notna().toList(); // => [true, false]
   */
  notna(): Mapped<this, "boolean"> {
    return mapValues(this, ({ expr }) => notNull(expr));
  }

  /**
   * The same as `notna`.
   *
   * @example
   * await new pt.Series([1, null]).notnull().toList(); // => [true, false]
   */
  notnull(): Mapped<this, "boolean"> {
    return mapValues(this, ({ expr }) => notNull(expr));
  }

  /**
   * Replaces missing values. A mapping or a Series gives a value for each column of a frame, or for each label of a Series.
   * A value of another kind than the column's, such as text for numbers, makes the column `object`.
   *
   * @example
   * await new pt.Series([1, null, null]).fillna(0, { limit: 1 }).toList(); // => [1, 0, null]
   */
  fillna<V extends OneValue | AnyFrame | MappingOf<OneValue>>(
    value: V,
    options?: FillnaOptions & { limit?: null | undefined },
  ): Mapped<this, "fill", V>;
  fillna(value: OneValue | AnyFrame | MappingOf<OneValue>, options?: FillnaOptions): this;
  fillna(value: unknown, options?: FillnaOptions): unknown {
    const { axis, limit } = checkOptions("fillna", options, isScalar(this) ? [] : ["axis", "limit"]);
    required("fillna", "value", value);
    if (isScalar(this)) return mapValues(this, (own) => fillColumn(own, toCell("value", value)));
    const most = isMissing(limit) ? undefined : integer("limit", limit, 1);
    return like(this, fillna(tableOf(this), toInput(value), axisOf(this, axis ?? 0) as 0 | 1 | null, most));
  }
}

function dropRule({ how, thresh, subset }: DropnaOptions<unknown>): DropRule {
  if (how !== undefined && thresh !== undefined) throw invalidArgument("dropna takes how or thresh, not both.");
  return {
    how: oneOf("how", how ?? "any", ["any", "all"]),
    thresh: thresh === undefined ? undefined : integer("thresh", thresh),
    subset: subset === undefined ? undefined : asList(subset),
  };
}

const DROP_OPTIONS = ["axis", "how", "thresh", "subset", "ignoreIndex"] as const;

async function dropColumns(table: Table, given: DropnaOptions<unknown> | undefined): Promise<DataFrame> {
  const options = checkOptions("dropna", given, [...DROP_OPTIONS, ...RUN_OPTIONS]);
  return frameOf(
    await dropMissingColumns(table, dropRule(options), fetcher(options)).then((kept) => ignoringIndex(kept, options.ignoreIndex)),
  );
}

/** `S` with no gaps in the columns `K`. */
type Complete<S, K> = { [P in keyof S]: P extends K ? (unknown extends S[P] ? S[P] : NonNullable<S[P]>) : S[P] };

type RowAxis = 0 | "index" | "rows";

export class FrameDropna<S, I> {
  /**
   * Drops the rows that have missing values. With `{ axis: 1 }` it drops columns, which needs the data and so gives a promise.
   *
   * @example
   * await new pt.DataFrame({ a: [1, null], b: [2, 3] }).dropna().toRecords(); // => [{ a: 1, b: 2 }]
   */
  dropna<Ignore extends boolean = false>(
    options: DropnaOptions<unknown> & IgnoreIndex<Ignore> & { axis: 1 | "columns" },
  ): Promise<DataFrame<Some<S>, LevelsUnless<Ignore, I>>>;
  dropna<K extends Label<S> = Label<S>, Ignore extends boolean = false>(
    options?: DropnaOptions<K> & IgnoreIndex<Ignore> & { axis?: RowAxis | null; how?: "any" | null; thresh?: null | undefined },
  ): DataFrame<Complete<S, K>, LevelsUnless<Ignore, I>>;
  dropna<Ignore extends boolean = false>(
    options?: Omit<DropnaOptions, "subset"> &
      IgnoreIndex<Ignore> & { axis?: RowAxis | null; subset?: OneOrMany<Label<S>> | LazyList | null },
  ): DataFrame<S, LevelsUnless<Ignore, I>>;
  dropna(options?: DropnaOptions<unknown> & { axis: Axis }): DataFrame<S, I> | Promise<DataFrame<Some<S>, I>>;
  dropna(given?: DropnaOptions<unknown>): unknown {
    if (axisNumber(given?.axis) === 1) return dropColumns(tableOf(this), given);
    const options = checkOptions("dropna", given, DROP_OPTIONS);
    return frameOf(ignoringIndex(dropMissingRows(tableOf(this), dropRule(options)), options.ignoreIndex));
  }
}

export class SeriesDropna<T, I, N extends string> {
  /**
   * Drops the missing values.
   *
   * @example
   * await new pt.Series([1, null, 3]).dropna().toList(); // => [1, 3]
   */
  dropna<Ignore extends boolean = false>(
    options?: IgnoreIndex<Ignore>,
  ): Series<Exclude<T, null | undefined>, LevelsUnless<Ignore, I>, N> {
    const { ignoreIndex } = checkOptions("dropna", options, ["ignoreIndex"]);
    return seriesOf(ignoringIndex(dropMissingRows(tableOf(this), { how: "any" }), ignoreIndex));
  }
}
