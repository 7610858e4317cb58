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

const CSS_NAMES = new Set(
  `aliceblue antiquewhite aqua aquamarine azure beige bisque black blanchedalmond blue blueviolet brown burlywood cadetblue
  chartreuse chocolate coral cornflowerblue cornsilk crimson cyan darkblue darkcyan darkgoldenrod darkgray darkgreen
  darkgrey darkkhaki darkmagenta darkolivegreen darkorange darkorchid darkred darksalmon darkseagreen darkslateblue
  darkslategray darkslategrey darkturquoise darkviolet deeppink deepskyblue dimgray dimgrey dodgerblue firebrick
  floralwhite forestgreen fuchsia gainsboro ghostwhite gold goldenrod gray green greenyellow grey honeydew hotpink
  indianred indigo ivory khaki lavender lavenderblush lawngreen lemonchiffon lightblue lightcoral lightcyan
  lightgoldenrodyellow lightgray lightgreen lightgrey lightpink lightsalmon lightseagreen lightskyblue lightslategray
  lightslategrey lightsteelblue lightyellow lime limegreen linen magenta maroon mediumaquamarine mediumblue mediumorchid
  mediumpurple mediumseagreen mediumslateblue mediumspringgreen mediumturquoise mediumvioletred midnightblue mintcream
  mistyrose moccasin navajowhite navy oldlace olive olivedrab orange orangered orchid palegoldenrod palegreen
  paleturquoise palevioletred papayawhip peachpuff peru pink plum powderblue purple rebeccapurple red rosybrown royalblue
  saddlebrown salmon sandybrown seagreen seashell sienna silver skyblue slateblue slategray slategrey snow springgreen
  steelblue tan teal thistle tomato turquoise violet wheat white whitesmoke yellow yellowgreen transparent`.split(/\s+/),
);
const CSS_FORMS = /^(#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})|(rgb|hsl)a?\([\d\s.,%]+\))$/;

export function isColor(value: unknown): value is string {
  return typeof value === "string" && (CSS_NAMES.has(value.toLowerCase()) || CSS_FORMS.test(value.toLowerCase()));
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
