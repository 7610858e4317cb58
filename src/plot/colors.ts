import CSS_NAMES from "color-name";
import { invalidArgument, quote } from "../errors.js";
import { asList, entriesOf, oneOf } from "../options/arguments.js";
import type { Colored } from "./request.js";

// Matplotlib's default colours, and seven stops of some of its colour maps.
const PALETTE = "#1f77b4 #ff7f0e #2ca02c #d62728 #9467bd #8c564b #e377c2 #7f7f7f #bcbd22 #17becf".split(" ");
const COLORMAPS: Readonly<Record<string, string>> = {
  viridis: "#440154 #443983 #31688e #21918c #35b779 #90d743 #fde725",
  cividis: "#00224e #2a3f6d #575d6d #7d7c78 #a59c74 #d2c060 #fee838",
  plasma: "#0d0887 #5c01a6 #9c179e #cc4778 #ed7953 #fdb42f #f0f921",
  coolwarm: "#3b4cc0 #6f92f3 #aac7fd #dddcdc #f7b89c #e7745b #b40426",
};

const CSS_FORMS = /^(transparent|#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})|(rgb|hsl)a?\([\d\s.,%]+\))$/;

export function isColor(value: unknown): value is string {
  return typeof value === "string" && (Object.hasOwn(CSS_NAMES, value.toLowerCase()) || CSS_FORMS.test(value.toLowerCase()));
}

/** Only a plain colour passes, since a paint such as `url(…)` would make the figure fetch something. */
function cssColor(name: string, value: unknown): string {
  if (isColor(value)) return value.toLowerCase();
  throw invalidArgument(`${name} takes CSS colours such as "teal" or "#1f77b4", not ${quote(value)}.`);
}

/** Each name with its colour, by the option `color`. */
export function colored(names: readonly string[], color: unknown = PALETTE): Colored[] {
  const entries = entriesOf(color);
  const byName = new Map(entries?.map(([name, value]) => [String(name), cssColor("color", value)]));
  const cycle = entries ? PALETTE : asList(color).map((value) => cssColor("color", value));
  if (!cycle.length) throw invalidArgument("color needs at least one colour.");
  return names.map((name, i) => ({ name, color: byName.get(name) ?? cycle[i % cycle.length] }));
}

export function colorScale(colormap: unknown = "viridis"): string[] {
  if (!Array.isArray(colormap)) return COLORMAPS[oneOf("colormap", colormap, Object.keys(COLORMAPS))].split(" ");
  if (colormap.length < 2) throw invalidArgument("colormap needs at least two colours.");
  return colormap.map((value) => cssColor("colormap", value));
}
