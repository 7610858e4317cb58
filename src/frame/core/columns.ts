import { isIdentifier, rowTypeText } from "../../display/typescript.js";
import { invalidArgument, quote } from "../../errors.js";
import { entriesOf, string } from "../../options/arguments.js";
import { findColumn, getColumn, labelIn, type Table } from "../../plan/table.js";
import type { Operand } from "../../verbs/align/operand.js";
import { withGivenLabels } from "../../verbs/construct/column-labels.js";
import { assign, selectColumns } from "../../verbs/project.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, seriesOf } from "../instances.js";
import { resolveOperand, selectedLabels, tableOf, toOperand } from "../operands.js";
import type { Series } from "../series.js";
import type { Cell, ColumnInput, Label, Only, Row, Some, UnknownNames, With } from "../types.js";
import type { Assigned, AssignInputs } from "./same-call.js";

/** The columns that a list of unknown names selects. */
type Selected<S, K extends PropertyKey> = string extends keyof S ? Only<S, K> : Some<S>;

export class FrameColumns<S, I> {
  /**
   * One column, as a Series: pandas' `df["a"]`.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }).col("a").toList(); // => [1, 2]
   */
  col<K extends Label<S>>(label: K): Series<Cell<S, K>, I, K> {
    const table = tableOf(this);
    return seriesOf({ ...table, columns: [getColumn(table, label)] });
  }

  /**
   * Some columns, in this order: pandas' `df[["a", "b"]]`.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2], c: [3] }).select(["c", "a"]).columns; // => ["c", "a"]
   */
  select<K extends Label<S>, V extends string = never>(
    labels: readonly K[] | UnknownNames<V>,
  ): DataFrame<string extends V ? Selected<S, K> : Only<S, K>, I> {
    return frameOf(selectColumns(tableOf(this), selectedLabels(labels)));
  }

  /**
   * Adds or replaces columns. A callback gets the frame with the columns before it in the same call.
   * A Series is aligned by its index, and an array by position.
   *
   * @example
   * pt.range(3).assign({ twice: (d) => d.col("id").mul(2), kind: "even" });
   */
  assign<K extends string, A extends AssignInputs<S, I, K>>(columns: A & Record<K, unknown>): DataFrame<With<S, Assigned<A>>, I>;
  assign(
    columns: ReadonlyMap<string | number, ColumnInput | ((frame: DataFrame<Row, I>) => ColumnInput)>,
  ): DataFrame<With<S, Row>, I>;
  assign(columns: unknown): unknown {
    const entries = entriesOf(columns);
    if (!entries) throw invalidArgument(`assign takes an object of new columns, not ${quote(columns)}.`);
    const input = (value: unknown): Operand | ((table: Table) => Operand) =>
      typeof value === "function" ? (table) => resolveOperand(value, frameOf(table)) : toOperand(value);
    const table = tableOf(this);
    const assigned = assign(
      table,
      entries.map(([label, value]) => [labelIn(table, label), input(value)]),
    );
    const added = entries
      .map(([label]) => label)
      .filter((label) => typeof label !== "string" && !findColumn(table, labelIn(table, label)));
    return frameOf(withGivenLabels(assigned, added));
  }

  /**
   * The type of a row, as TypeScript. With a name it is a declaration. A column may be `null` unless the plan shows that it
   * has no gaps, as it does after `cache()`. Nothing runs.
   *
   * @example
   * new pt.DataFrame({ city: ["Oslo"], rain: [null] }).toTypeScript("Town");
   * pt.range(3).toTypeScript(); // => "{\n  id: number;\n}"
   */
  toTypeScript(name?: string | null): string {
    const text = rowTypeText(tableOf(this).columns);
    if (name === undefined || name === null) return text;
    if (!isIdentifier(string("name", name)))
      throw invalidArgument(`toTypeScript takes a type's name, such as "Flight", not ${quote(name)}.`);
    return `export type ${name} = ${text};`;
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
