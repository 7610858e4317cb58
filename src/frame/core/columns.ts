import { invalidArgument, quote } from "../../errors.js";
import { entriesOf } from "../../options/arguments.js";
import { getColumn, type Table, toLabel } from "../../plan/table.js";
import type { Operand } from "../../verbs/align/operand.js";
import { assign, selectColumns } from "../../verbs/project.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, seriesOf } from "../instances.js";
import { resolveOperand, tableOf, toOperand } from "../operands.js";
import type { Series } from "../series.js";
import type { ColumnInput, Label, Only, Row, ValueOf, With } from "../types.js";

/** The columns that `assign` makes of its inputs. */
export type Assigned<A> = { -readonly [K in keyof A]: A[K] extends (frame: never) => infer R ? ValueOf<R> : ValueOf<A[K]> };

/**
 * What a callback of `assign` sees: the frame's columns, and those of the same call, whose types are not known yet.
 * `K` is inferred from the keys alone, before any callback is checked.
 */
export type Assigning<S, K extends PropertyKey> = With<S, { [P in Exclude<K, keyof S>]: unknown }>;

export class FrameColumns<S, I> {
  /**
   * One column, as a Series: pandas' `df["a"]`.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }).col("a").toList(); // => [1, 2]
   */
  col<K extends Label<S>>(label: K): Series<S[K], I, K> {
    const table = tableOf(this);
    return seriesOf({ ...table, columns: [getColumn(table, label)] });
  }

  /**
   * Some columns, in this order: pandas' `df[["a", "b"]]`.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2], c: [3] }).select(["c", "a"]).columns; // => ["c", "a"]
   */
  select<K extends Label<S>>(labels: readonly K[]): DataFrame<Only<S, K>, I> {
    if (!Array.isArray(labels))
      throw invalidArgument(`select takes an array of labels, not ${quote(labels)}. For one column as a Series, use col.`);
    return frameOf(selectColumns(tableOf(this), labels));
  }

  /**
   * Adds or replaces columns. A callback gets the frame with the columns before it in the same call.
   * A Series is aligned by its index, and an array by position.
   *
   * @example
   * pt.range(3).assign({ twice: (d) => d.col("id").mul(2), kind: "even" });
   */
  assign<K extends string, A extends Record<K, ColumnInput | ((frame: DataFrame<Assigning<S, K>, I>) => ColumnInput)>>(
    columns: A & Record<K, unknown>,
  ): DataFrame<With<S, Assigned<A>>, I>;
  assign(
    columns: ReadonlyMap<string | number, ColumnInput | ((frame: DataFrame<Row, I>) => ColumnInput)>,
  ): DataFrame<With<S, Row>, I>;
  assign(columns: unknown): unknown {
    const entries = entriesOf(columns);
    if (!entries) throw invalidArgument(`assign takes an object of new columns, not ${quote(columns)}.`);
    const input = (value: unknown): Operand | ((table: Table) => Operand) =>
      typeof value === "function" ? (table) => resolveOperand(value, frameOf(table)) : toOperand(value);
    return frameOf(
      assign(
        tableOf(this),
        entries.map(([label, value]) => [toLabel(label), input(value)]),
      ),
    );
  }
}

export class Piping {
  static readonly variadic = ["pipe"];

  /**
   * Calls `func` with this object and `args`, to keep your own steps in a chain.
   *
   * @example
   * await pt.range(5).pipe((d, n) => d.head(n), 2).len(); // => 2
   */
  pipe<A extends unknown[], R>(func: (self: this, ...args: A) => R, ...args: A): R {
    if (typeof func !== "function") throw invalidArgument(`pipe takes a function, not ${quote(func)}.`);
    return func(this, ...args);
  }
}
