import type { RunOptions } from "../../engine/engine.js";
import { flag, integer, parseArguments } from "../../options/arguments.js";
import { listFrom, notNull, when } from "../../plan/build.js";
import { STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, field } from "../../plan/table.js";
import { isPlainObject } from "../../plan/value.js";
import { tagDummies } from "../../verbs/category/dummies.js";
import { numberedAxis } from "../../verbs/construct/column-labels.js";
import { splitText } from "../../verbs/text/primitives.js";
import { partition, separatorOf, split, splitFromRight, spreadList } from "../../verbs/text/split.js";
import { textOf } from "../../verbs/text/values.js";
import type { DataFrame } from "../dataframe.js";
import { fetcher, RUN_OPTIONS } from "../run.js";
import type { Series } from "../series.js";
import type { DTypeName, NullOf, TypeOfDType } from "../types.js";
import { expanded, resolve, type Texts, textResult, textsOf } from "./accessor.js";
import type { Expand, Pieces, Thirds, Unexpanded } from "./types.js";

export interface RsplitOptions extends RunOptions {
  /** The most cuts to make in each text. Default: all. */
  readonly n?: number | null;
  /** `true` gives a promise of a frame, with a column for each piece. */
  readonly expand?: boolean | null;
}

export interface SplitOptions extends RsplitOptions {
  /** Whether `pat` is a pattern. By default it is, unless it is one character. */
  readonly regex?: boolean | null;
}

export interface TextDummiesOptions<D> extends RunOptions {
  /** Default: `int64`. */
  readonly dtype?: D | null;
}

/** The columns, which as the levels of an index have no names. */
function spread<R>(texts: Texts, columns: readonly Field[]): R {
  return expanded(texts, texts.isIndex ? columns.map(({ expr }) => field(null, expr)) : columns, numberedAxis(columns.length));
}

function pieces(accessor: object, method: "split" | "rsplit", args: readonly unknown[]): unknown {
  const texts = textsOf(accessor);
  const lists = (): [Expr, RunOptions] => {
    const known = ["n", "expand", ...(method === "split" ? (["regex"] as const) : []), ...RUN_OPTIONS] as const;
    const {
      pat = null,
      n,
      expand = false,
      regex,
      ...run
    } = parseArguments<SplitOptions & { pat: unknown }>(method, args, ["pat"], known);
    flag("expand", expand);
    const [x, most] = [textOf(method, texts.table.columns[0]), integer("n", n ?? -1)];
    return [resolve(texts.table, x, method === "split" ? split(x, pat, most, regex) : splitFromRight(x, pat, most)), run];
  };
  const columns = async (): Promise<unknown> => {
    const [list, run] = lists();
    return spread(texts, await spreadList(`str.${method}`, texts.table.rows, list, fetcher(run)));
  };
  return args.some((arg) => isPlainObject(arg) && arg.expand === true) ? columns() : textResult(texts, lists()[0]);
}

function thirds(accessor: object, method: "partition" | "rpartition", args: readonly unknown[]): unknown {
  const { sep = " ", expand = true } = parseArguments<{ sep: unknown; expand: unknown }>(method, args, ["sep"], ["expand"]);
  const texts = textsOf(accessor);
  const x = textOf(method, texts.table.columns[0]);
  const parts = partition(x, sep, method === "rpartition");
  if (!flag("expand", expand)) return textResult(texts, when(notNull(x), listFrom(parts, STR)));
  return spread(
    texts,
    parts.map((part, i) => field(String(i), part)),
  );
}

export class TextSplitting<T, I, N extends string> {
  static readonly variadic = ["split", "rsplit", "partition", "rpartition", "getDummies"];

  /**
   * Each text as a list of pieces, cut at `pat` or else at runs of whitespace.
   *
   * @example
   * await new pt.Series(["a,b,c"]).str.split(",", { n: 1 }).toList(); // => [["a", "b,c"]]
   */
  split(pat: string | RegExp | null | undefined, options: SplitOptions & Expand): Promise<DataFrame<Pieces, I>>;
  split(options: SplitOptions & Expand): Promise<DataFrame<Pieces, I>>;
  split(pat?: string | RegExp | null, options?: SplitOptions & Unexpanded): Series<string[] | NullOf<T>, I, N>;
  split(options: SplitOptions & Unexpanded): Series<string[] | NullOf<T>, I, N>;
  split(
    pat: string | RegExp | null | undefined,
    options: SplitOptions,
  ): Series<string[] | NullOf<T>, I, N> | Promise<DataFrame<Pieces, I>>;
  split(...args: unknown[]): unknown {
    return pieces(this, "split", args);
  }

  /**
   * Like `split`, but the cuts are counted from the end, and `pat` is always plain text.
   *
   * @example
   * await new pt.Series(["a,b,c"]).str.rsplit(",", { n: 1 }).toList(); // => [["a,b", "c"]]
   */
  rsplit(pat: string | null | undefined, options: RsplitOptions & Expand): Promise<DataFrame<Pieces, I>>;
  rsplit(options: RsplitOptions & Expand): Promise<DataFrame<Pieces, I>>;
  rsplit(pat?: string | null, options?: RsplitOptions & Unexpanded): Series<string[] | NullOf<T>, I, N>;
  rsplit(options: RsplitOptions & Unexpanded): Series<string[] | NullOf<T>, I, N>;
  rsplit(
    pat: string | null | undefined,
    options: RsplitOptions,
  ): Series<string[] | NullOf<T>, I, N> | Promise<DataFrame<Pieces, I>>;
  rsplit(...args: unknown[]): unknown {
    return pieces(this, "rsplit", args);
  }

  /**
   * The text before the first `sep` (by default a space), `sep` itself, and the text after it, as columns `0`, `1` and `2`.
   *
   * @example
   * await new pt.Series(["a-b-c"]).str.partition("-", { expand: false }).toList(); // => [["a", "-", "b-c"]]
   */
  partition(sep: string | undefined, options: { readonly expand: false }): Series<string[] | NullOf<T>, I, N>;
  partition(options: { readonly expand: false }): Series<string[] | NullOf<T>, I, N>;
  partition(sep?: string | null, options?: { readonly expand?: true | null }): DataFrame<Thirds<T>, I>;
  partition(options: { readonly expand?: true | null }): DataFrame<Thirds<T>, I>;
  partition(...args: unknown[]): unknown {
    return thirds(this, "partition", args);
  }

  /**
   * The text before the last `sep` (by default a space), `sep` itself, and the text after it, as columns `0`, `1` and `2`.
   *
   * @example
   * await new pt.Series(["a-b-c"]).str.rpartition("-", { expand: false }).toList(); // => [["a-b", "-", "c"]]
   */
  rpartition(sep: string | undefined, options: { readonly expand: false }): Series<string[] | NullOf<T>, I, N>;
  rpartition(options: { readonly expand: false }): Series<string[] | NullOf<T>, I, N>;
  rpartition(sep?: string | null, options?: { readonly expand?: true | null }): DataFrame<Thirds<T>, I>;
  rpartition(options: { readonly expand?: true | null }): DataFrame<Thirds<T>, I>;
  rpartition(...args: unknown[]): unknown {
    return thirds(this, "rpartition", args);
  }

  /**
   * A column of 0 and 1 for each tag, where a text is tags separated by `sep` (by default `|`).
   * The option `compute.max_rows` limits the number of columns.
   *
   * @example
   * (await new pt.Series(["a|b", "c"]).str.getDummies()).columns; // => ["a", "b", "c"]
   */
  getDummies<D extends DTypeName = "int64">(
    sep?: string | null,
    options?: TextDummiesOptions<D>,
  ): Promise<DataFrame<Record<string, TypeOfDType<D>>, I>>;
  getDummies<D extends DTypeName = "int64">(
    options: TextDummiesOptions<D>,
  ): Promise<DataFrame<Record<string, TypeOfDType<D>>, I>>;
  async getDummies(...args: unknown[]): Promise<unknown> {
    const {
      sep = "|",
      dtype,
      ...run
    } = parseArguments<TextDummiesOptions<unknown> & { sep: unknown }>("getDummies", args, ["sep"], ["dtype", ...RUN_OPTIONS]);
    const texts = textsOf(this);
    const tags = splitText(textOf("getDummies", texts.table.columns[0]), separatorOf("sep", sep));
    return expanded(texts, await tagDummies(texts.table.rows, tags, dtype ?? "int64", fetcher(run)));
  }
}
