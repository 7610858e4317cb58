import { invalidArgument } from "../../errors.js";
import { checkOptions, parseArguments } from "../../options/arguments.js";
import { findColumn, labelIn, labelsOf, toLabel } from "../../plan/table.js";
import { withGivenLabels } from "../../verbs/construct/column-labels.js";
import { insertColumn, selectColumns } from "../../verbs/project.js";
import { knownValues } from "../../verbs/selection/column-keys.js";
import { selectDtypes } from "../../verbs/selection/select-dtypes.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, seriesOf } from "../instances.js";
import { like, resolveOperand, tableOf } from "../operands.js";
import type { Series } from "../series.js";
import type { ColumnInput, DTypeName, HasRows, Holding, Only, Row, Some, ValueOf, With } from "../types.js";
import type { OneOrMany } from "./key-types.js";
import { isListOfLabels, toLabels } from "./keys.js";

/** Names of dtypes, or of families: `number`, `integer`, `floating`, `datetime`, `datetimetz`, `decimal`, `list`, `struct`. */
export interface SelectDtypesOptions {
  readonly include?: OneOrMany<DTypeName> | null;
  readonly exclude?: OneOrMany<DTypeName> | null;
}

/** `Found` for a column that the type has, `Absent` for one that it lacks, and either if it does not say. */
type IfColumn<S, K, Found, Absent> = string extends keyof S | K ? Found | Absent : [K] extends [keyof S] ? Found : Absent;

/** The compiler tells numbers from other values, but not one dtype from another. */
type OfDtypes<S, O> = O extends { readonly include: "number" | readonly ["number"]; readonly exclude?: null }
  ? Holding<S, number>
  : O extends { readonly exclude: "number" | readonly ["number"]; readonly include?: null }
    ? Holding<S, string | boolean | Date | object>
    : Some<S>;

export class ColumnAccess {
  static readonly variadic = ["get", "insert"];

  /**
   * The column labels: the same as `columns`.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2] }).keys(); // => ["a", "b"]
   */
  keys(): string[] {
    return labelsOf(tableOf(this));
  }

  /**
   * A column, or a frame of several; `default`, or `null`, if one does not exist.
   *
   * @example
   * new pt.DataFrame({ a: [1] }).get("b", { default: 0 }); // => 0
   */
  get<S, I, K extends string, D = null>(
    this: HasRows<S, I>,
    key: K,
    options?: { readonly default?: D | null },
  ): IfColumn<S, K, Series<S[K & keyof S], I, K>, D>;
  get<S, I, K extends string, D = null>(
    this: HasRows<S, I>,
    key: readonly K[],
    options?: { readonly default?: D | null },
  ): IfColumn<S, K, DataFrame<Only<S, K>, I>, D>;
  get(...args: unknown[]): unknown {
    const { key, default: otherwise = null } = parseArguments<{ key: unknown; default: unknown }>(
      "get",
      args,
      ["key"],
      ["default"],
    );
    const [table, labels] = [tableOf(this), knownValues(toLabels(key))];
    if (!labels.every((label) => findColumn(table, labelIn(table, label)))) return otherwise;
    const found = selectColumns(table, labels);
    return isListOfLabels(key) ? frameOf(found) : seriesOf(found);
  }

  /**
   * The columns of some dtypes. The result keeps the frame's type, since a type cannot tell the dtypes apart.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: ["x"], c: [0.5] }).selectDtypes({ include: "number" }).columns; // => ["a", "c"]
   */
  selectDtypes<S, I, const O extends SelectDtypesOptions>(
    this: HasRows<S, I>,
    options: O & SelectDtypesOptions,
  ): DataFrame<OfDtypes<S, O>, I>;
  selectDtypes(options: SelectDtypesOptions): unknown {
    const { include, exclude } = checkOptions("selectDtypes", options, ["include", "exclude"]);
    return like(this, selectDtypes(tableOf(this), include, exclude));
  }

  /**
   * A new frame with one more column, at the position `loc`. The value is what `assign` takes.
   *
   * @example
   * new pt.DataFrame({ a: [1], c: [3] }).insert(1, "b", 2).columns; // => ["a", "b", "c"]
   */
  insert<S, I, K extends string | number, V extends ColumnInput>(
    this: HasRows<S, I>,
    loc: number,
    column: K,
    value: V | ((frame: DataFrame<S, I>) => V),
  ): DataFrame<With<S, string extends K ? Row : { [P in `${K}`]: ValueOf<V> }>, I>;
  insert(...args: unknown[]): unknown {
    checkOptions("insert", args[3] as object | undefined, []);
    if (args.length < 3) throw invalidArgument("insert takes a position, a column label and a value.");
    return frameOf(
      withGivenLabels(insertColumn(tableOf(this), args[0], toLabel(args[1]), resolveOperand(args[2], this)), [args[1]]),
    );
  }
}
