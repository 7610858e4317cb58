import { invalidArgument, PintailError } from "../../errors.js";
import { describeField, type Field, getColumnOrLevel, type Table } from "../../plan/table.js";
import type { Fetch } from "../../verbs/queries.js";
import { colored, colorScale, isColor } from "../colors.js";
import { axisType, channelOf, drawnColumns, labelChannel, legendName, placesOf } from "../columns.js";
import { leadingRows } from "../fetch.js";
import { layoutOf, numberInRange } from "../layout.js";
import type { ScatterOptions } from "../options.js";
import type { ScatterPlot } from "../request.js";

const PIXELS_PER_POINT = 100 / 72;

interface Coloring {
  /** The colours that the caller named. */
  readonly color: ScatterOptions["color"];
  /** The column that decides each point's colour. */
  readonly hue: Field | null;
  /** `hue` holds numbers, which are drawn along `scale`. Other values each get a colour of their own. */
  readonly shaded: boolean;
  readonly scale: ScatterPlot["colorScale"];
}

/** Reads `c`, which names either a colour or a column, with the options that depend on it. */
function coloringOf(table: Table, { c, color, colormap }: ScatterOptions): Coloring {
  const fixed = isColor(c) && ![...table.columns, ...table.index].some(({ label }) => label === c);
  const hue = c === undefined || fixed ? null : getColumnOrLevel(table, c);
  const shaded = hue !== null && axisType(hue.expr.dtype) === "number";
  if (color !== undefined && (fixed || shaded)) throw invalidArgument("c already gives the points' colours. Leave out color.");
  if (colormap !== undefined && !shaded) throw invalidArgument("colormap needs c to name a column of numbers.");
  const scale = shaded ? colorScale(colormap) : null;
  return { color: fixed ? c : color, hue, shaded, scale };
}

export async function scatterPlot(table: Table, options: ScatterOptions, fetch: Fetch): Promise<ScatterPlot> {
  const { x, y, s = 20 } = options;
  const heights = y === undefined ? table.columns[0] : getColumnOrLevel(table, y);
  const [along, across] = [channelOf(placesOf(table, x)), channelOf([heights])];
  const { color, hue, shaded, scale } = coloringOf(table, options);
  const area = typeof s === "string" ? drawnColumns("The s of plot.scatter", table, s)[0] : numberInRange("size", "s", s);
  const layout = layoutOf(options, { along, across, legend: hue !== null });

  const hueChannels = hue ? [shaded ? channelOf([hue]) : labelChannel([hue])] : [];
  const areaChannels = typeof area === "number" ? [] : [channelOf([area])];
  const { values, note } = await leadingRows(table, [along, across, ...hueChannels, ...areaChannels], fetch);
  const [xs, ys, hues] = values;
  const areas = typeof area === "number" ? xs.map(() => area) : (values[values.length - 1] as number[]);
  if (typeof area !== "number" && areas.some((value) => value < 0))
    throw new PintailError("INVALID_VALUE", `s gives areas, and ${describeField(area)} has negative values. Try abs().`);

  const members = new Map<string, number[]>();
  for (const row of xs.keys()) {
    if (values.some((channel) => channel[row] === null)) continue;
    const name = hue && !shaded ? (hues[row] as string) : legendName(heights);
    if (!members.get(name)?.push(row)) members.set(name, [row]);
  }
  const groups = colored([...members.keys()], color).map((group) => {
    const rows = members.get(group.name) as number[];
    return {
      ...group,
      x: rows.map((row) => xs[row]),
      y: rows.map((row) => ys[row]),
      diameters: rows.map((row) => Math.round(Math.sqrt(areas[row]) * PIXELS_PER_POINT * 100) / 100),
      shades: shaded ? rows.map((row) => hues[row] as number) : null,
    };
  });
  return { kind: "scatter", ...layout, note, groups, colorLabel: hueChannels[0]?.label ?? null, colorScale: scale };
}
