import { type Axis, parseArguments, string } from "../../options/arguments.js";
import { affixLabels } from "../../verbs/selection/affix.js";
import type { DataFrame } from "../dataframe.js";
import { like, tableOf } from "../operands.js";
import type { Series } from "../series.js";
import type { HasRows, Row, SeriesLike } from "../types.js";
import type { OnRows } from "./axes.js";
import { axisIn } from "./axes.js";

type Affixed<S, P extends string, Q extends string> = string extends P | Q | keyof S
  ? Row
  : { [K in keyof S & string as `${P}${K}${Q}`]: S[K] };

function affix<F extends object>(self: F, method: string, side: "prefix" | "suffix", args: readonly unknown[]): F {
  const options = parseArguments<{ prefix: unknown; suffix: unknown; axis: unknown }>(method, args, [side], ["axis"]);
  const added = string(side, options[side]);
  const [prefix, suffix] = side === "prefix" ? [added, ""] : ["", added];
  return like(self, affixLabels(tableOf(self), axisIn(self, options.axis, 1), prefix, suffix));
}

export class FrameAffixes {
  static readonly variadic = ["addPrefix", "addSuffix"];

  /**
   * Puts text before each column label or, with `{ axis: 0 }`, each row label.
   *
   * @example
   * new pt.DataFrame({ a: [1] }).addPrefix("old_").columns; // => ["old_a"]
   */
  addPrefix<S, I, P extends string>(
    this: HasRows<S, I>,
    prefix: P,
    options?: { readonly axis?: 1 | "columns" | null },
  ): DataFrame<Affixed<S, P, "">, I>;
  addPrefix<S, I>(
    this: HasRows<S, I>,
    prefix: string,
    options: { readonly axis: Axis },
  ): DataFrame<S, { [K in keyof I]: string }>;
  addPrefix(...args: unknown[]): unknown {
    return affix(this, "addPrefix", "prefix", args);
  }

  /**
   * Puts text after each column label or, with `{ axis: 0 }`, each row label.
   *
   * @example
   * new pt.DataFrame({ a: [1] }).addSuffix("_old").columns; // => ["a_old"]
   */
  addSuffix<S, I, Q extends string>(
    this: HasRows<S, I>,
    suffix: Q,
    options?: { readonly axis?: 1 | "columns" | null },
  ): DataFrame<Affixed<S, "", Q>, I>;
  addSuffix<S, I>(
    this: HasRows<S, I>,
    suffix: string,
    options: { readonly axis: Axis },
  ): DataFrame<S, { [K in keyof I]: string }>;
  addSuffix(...args: unknown[]): unknown {
    return affix(this, "addSuffix", "suffix", args);
  }
}

export class SeriesAffixes {
  static readonly variadic = ["addPrefix", "addSuffix"];

  /**
   * Puts text before each label.
   *
   * @example
   * await new pt.Series([5, 6]).addPrefix("r").index.toList(); // => ["r0", "r1"]
   */
  addPrefix<T, I, N extends string>(
    this: SeriesLike<T, I, N>,
    prefix: string,
    options?: OnRows,
  ): Series<T, { [K in keyof I]: string }, N>;
  addPrefix(...args: unknown[]): unknown {
    return affix(this, "addPrefix", "prefix", args);
  }

  /**
   * Puts text after each label.
   *
   * @example
   * await new pt.Series([5, 6]).addSuffix("_a").index.toList(); // => ["0_a", "1_a"]
   */
  addSuffix<T, I, N extends string>(
    this: SeriesLike<T, I, N>,
    suffix: string,
    options?: OnRows,
  ): Series<T, { [K in keyof I]: string }, N>;
  addSuffix(...args: unknown[]): unknown {
    return affix(this, "addSuffix", "suffix", args);
  }
}
