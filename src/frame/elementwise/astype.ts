import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, entriesOf, mapped, string } from "../../options/arguments.js";
import { astype, astypeColumns } from "../../verbs/elementwise/astype.js";
import type { DataFrame } from "../dataframe.js";
import { like, tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { LazyList } from "../selection/key-types.js";
import type { Series } from "../series.js";
import type { DTypeName, Label, NullOf, TypeOfDType } from "../types.js";
import { mapValues } from "./inputs.js";

/** The values `T` as the dtype `D`. Categories and objects hold them as they are. */
export type Converted<T, D> = D extends "category" | "object" | "O"
  ? T
  : D extends "bool" | "?"
    ? boolean
    : TypeOfDType<D> | NullOf<T>;

type NoOptions = Record<string, never>;

function converted(self: object, dtype: unknown, options: NoOptions | undefined): never {
  checkOptions("astype", options, []);
  const dtypes = typeof dtype === "string" ? dtype : entriesOf(mapped(dtype));
  if (!dtypes) throw invalidArgument(`astype takes a dtype such as "int64", or one for each column, not ${quote(dtype)}.`);
  return like(self, astypeColumns(tableOf(self), dtypes)) as never;
}

export class FrameAstype<S, I> {
  /**
   * Converts every column to one dtype, or the named columns each to its own. See `Series.astype` for the rules.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2] }).astype({ a: "str" }).dtypes; // => { a: "str", b: "int64" }
   */
  astype<const D extends DTypeName>(dtype: D, options?: NoOptions): DataFrame<{ [K in keyof S]: Converted<S[K], D> }, I>;
  astype(
    dtypes: ReadonlyMap<string | number, DTypeName> | LazyList<string>,
    options?: NoOptions,
  ): DataFrame<{ [K in keyof S]: unknown }, I>;
  astype<const M extends { readonly [K in keyof M]: string extends K ? DTypeName : K extends Label<S> ? DTypeName : never }>(
    dtypes: M,
    options?: NoOptions,
  ): DataFrame<{ [K in keyof S]: K extends keyof M ? Converted<S[K], M[K]> : S[K] }, I>;
  astype(dtype: unknown, options?: NoOptions): unknown {
    return converted(this, dtype, options);
  }
}

export class SeriesAstype<T, I, N extends string> {
  /**
   * Converts to another dtype. Floats are cut towards zero, and text is read and written as Python does it. A value that
   * does not fit is an error when the query runs. So is a missing value on its way to `"int64"`, unless
   * `compute.eager_check` is off; `"Int64"` keeps gaps.
   *
   * @example
   * await new pt.Series([1.9, -1.9]).astype("int64").toList(); // => [1, -1]
   */
  astype<const D extends DTypeName>(dtype: D | Readonly<Record<string, D>>, options?: NoOptions): Series<Converted<T, D>, I, N> {
    return converted(this, dtype, options);
  }
}

export class ScalarAstype<T> {
  /**
   * Converts to another dtype, as `Series.astype` does.
   *
   * @example
   * await pt.range(4).col("id").mean().astype("int64"); // => 1
   */
  astype<const D extends DTypeName>(dtype: D): Scalar<Converted<T, D>> {
    return mapValues(this, (own) => astype(own, string("dtype", dtype)));
  }
}
