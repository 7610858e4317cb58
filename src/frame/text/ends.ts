import { checkOptions, integer, oneOf, parseArguments, string } from "../../options/arguments.js";
import { type PadSide, pad, strip, zeroFill } from "../../verbs/text/pad.js";
import { removeAffix } from "../../verbs/text/slice.js";
import { wrap } from "../../verbs/text/wrap.js";
import { mapText } from "./accessor.js";
import type { Text } from "./types.js";

export interface PadOptions {
  /** Where the filling goes. Default: `"left"`. */
  readonly side?: "left" | "right" | "both" | null;
  /** One character. Default: a space. */
  readonly fillchar?: string | null;
}

interface PadArguments extends PadOptions {
  readonly width: number;
}

function stripped<R>(accessor: object, method: string, side: PadSide, args: readonly unknown[]): R {
  const { toStrip = null } = parseArguments<{ toStrip: unknown }>(method, args, ["toStrip"], []);
  return mapText(accessor, method, (x) => strip(x, side, toStrip === null ? undefined : string("toStrip", toStrip)));
}

function padded<R>(accessor: object, method: string, { width, fillchar = " " }: Partial<PadArguments>, side: PadSide): R {
  return mapText(accessor, method, (x) => pad(x, integer("width", width), side, string("fillchar", fillchar)));
}

export class TextEnds<T, I, N extends string> {
  static readonly variadic = ["strip", "lstrip", "rstrip", "center", "ljust", "rjust", "wrap"];

  /**
   * Each text without whitespace, or without any of the characters in `toStrip`, at both ends.
   *
   * @example
   * await new pt.Series(["--a-"]).str.strip("-").toList(); // => ["a"]
   */
  strip(...args: [toStrip?: string | null]): Text<T, I, N> {
    return stripped(this, "strip", "both", args);
  }

  /**
   * Each text without whitespace, or without any of the characters in `toStrip`, at the start.
   *
   * @example
   * await new pt.Series(["--a-"]).str.lstrip("-").toList(); // => ["a-"]
   */
  lstrip(...args: [toStrip?: string | null]): Text<T, I, N> {
    return stripped(this, "lstrip", "left", args);
  }

  /**
   * Each text without whitespace, or without any of the characters in `toStrip`, at the end.
   *
   * @example
   * await new pt.Series(["--a-"]).str.rstrip("-").toList(); // => ["--a"]
   */
  rstrip(...args: [toStrip?: string | null]): Text<T, I, N> {
    return stripped(this, "rstrip", "right", args);
  }

  /**
   * Each text without `prefix`, if it starts with it.
   *
   * @example
   * await new pt.Series(["id_7", "7"]).str.removeprefix("id_").toList(); // => ["7", "7"]
   */
  removeprefix(prefix: string): Text<T, I, N> {
    return mapText(this, "removeprefix", (x) => removeAffix(x, string("prefix", prefix), "start"));
  }

  /**
   * Each text without `suffix`, if it ends with it.
   *
   * @example
   * await new pt.Series(["a.csv", "b"]).str.removesuffix(".csv").toList(); // => ["a", "b"]
   */
  removesuffix(suffix: string): Text<T, I, N> {
    return mapText(this, "removesuffix", (x) => removeAffix(x, string("suffix", suffix), "end"));
  }

  /**
   * Each text filled up to `width` characters. Longer ones stay as they are.
   *
   * @example
   * await new pt.Series(["ab"]).str.pad(4, { side: "right", fillchar: "." }).toList(); // => ["ab.."]
   */
  pad(width: number, options?: PadOptions): Text<T, I, N> {
    const { side = "left", fillchar } = checkOptions("pad", options, ["side", "fillchar"]);
    return padded(this, "pad", { width, fillchar }, oneOf("side", side, ["left", "right", "both"]));
  }

  /**
   * Each text in the middle of `width` characters.
   *
   * @example
   * await new pt.Series(["ab"]).str.center(4, "*").toList(); // => ["*ab*"]
   */
  center(...args: [width: number, fillchar?: string]): Text<T, I, N> {
    return padded(this, "center", parseArguments<PadArguments>("center", args, ["width", "fillchar"], []), "both");
  }

  /**
   * Each text at the left of `width` characters.
   *
   * @example
   * await new pt.Series(["ab"]).str.ljust(4, "*").toList(); // => ["ab**"]
   */
  ljust(...args: [width: number, fillchar?: string]): Text<T, I, N> {
    return padded(this, "ljust", parseArguments<PadArguments>("ljust", args, ["width", "fillchar"], []), "right");
  }

  /**
   * Each text at the right of `width` characters.
   *
   * @example
   * await new pt.Series(["ab"]).str.rjust(4, "*").toList(); // => ["**ab"]
   */
  rjust(...args: [width: number, fillchar?: string]): Text<T, I, N> {
    return padded(this, "rjust", parseArguments<PadArguments>("rjust", args, ["width", "fillchar"], []), "left");
  }

  /**
   * Each text filled up to `width` with zeros, which go after a sign.
   *
   * @example
   * await new pt.Series(["7", "-7"]).str.zfill(3).toList(); // => ["007", "-07"]
   */
  zfill(width: number): Text<T, I, N> {
    return mapText(this, "zfill", (x) => zeroFill(x, integer("width", width)));
  }

  /**
   * Each text broken into lines of at most `width` characters, as Python's `textwrap` does.
   *
   * @example
   * await new pt.Series(["one two three"]).str.wrap(8).toList(); // => ["one two\nthree"]
   */
  wrap(...args: [width: number]): Text<T, I, N> {
    const { width } = parseArguments<{ width: number }>("wrap", args, ["width"], []);
    return mapText(this, "wrap", (x) => wrap(x, integer("width", width, 1)));
  }
}
