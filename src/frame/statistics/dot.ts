import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, isArrayLike } from "../../options/arguments.js";
import { frameFromValues } from "../../verbs/construct/from-values.js";
import { type DotOperand, frameDot, seriesDotColumn, seriesDotColumns } from "../../verbs/statistics/dot.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, scalarFrom, seriesOf } from "../instances.js";
import { tableOf, toOperand } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { HasRows, Holds } from "../types.js";

type Vector = Holds<unknown> | ArrayLike<number | bigint | boolean | null>;
type Rows = readonly (readonly (number | bigint | boolean | null)[])[];

function factorOf(other: unknown, options: object | undefined): DotOperand & { readonly matrix: boolean } {
  checkOptions("dot", options, []);
  if (Array.isArray(other) && isArrayLike(other[0])) return { table: frameFromValues(other, {}), byLabel: false, matrix: true };
  const operand = toOperand(other);
  if (!("table" in operand)) throw invalidArgument(`dot takes a Series, a DataFrame or an array, not ${quote(other)}.`);
  return { table: operand.table, byLabel: operand.kind !== "list", matrix: operand.kind === "frame" };
}

export class SeriesProduct {
  /**
   * The inner product with a Series that has the same labels, or with an array. A frame gives one for each column.
   *
   * @example
   * await new pt.Series([1, 2]).dot([3, 4]); // => 11
   */
  dot(other: Vector): Scalar<number | null>;
  dot(other: HasRows<unknown, unknown> | Rows): Series<number | null>;
  dot(other: unknown, options?: object): unknown {
    const factor = factorOf(other, options);
    return factor.matrix ? seriesOf(seriesDotColumns(tableOf(this), factor)) : scalarFrom(seriesDotColumn(tableOf(this), factor));
  }
}

export class FrameProduct<I> {
  /**
   * The matrix product with a Series or a frame whose index holds this frame's column labels, or with arrays.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: [3, 4] }).dot(new pt.Series({ a: 10, b: 1 })).toList(); // => [13, 24]
   */
  dot(other: Vector): Series<number | null, I>;
  dot<O>(other: HasRows<O, unknown>): DataFrame<{ [P in keyof O]: number | null }, I>;
  dot(other: Rows): DataFrame<Record<string, number | null>, I>;
  dot(other: unknown, options?: object): unknown {
    const factor = factorOf(other, options);
    const product = frameDot(tableOf(this), factor);
    return factor.matrix ? frameOf(product) : seriesOf({ ...product, columns: [{ ...product.columns[0], label: null }] });
  }
}
