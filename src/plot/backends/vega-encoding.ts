import { widest } from "../../display/text.js";
import type { Colored, Datum, PlotAxis, PlotLayout } from "../request.js";
import { keyable, uniqueLegendLabels } from "./labels.js";
import type { Spec } from "./library.js";

// Vega reads dots and brackets in a field's name as a path, and writes names into expressions. So fields have fixed
// names here, and users' text appears only as data and as titles.

const SCALES = { number: "quantitative", time: "temporal", category: "nominal" } as const;

export const titleText = (text: string | null): string | null => (text ? keyable(text) : null);

/** A value as its axis takes it. Clock readings count as UTC, so that the viewer's zone cannot shift them. */
export function onAxis(value: Datum, { type, log }: PlotAxis): Datum {
  if (value === null || (log && (value as number) <= 0)) return null;
  if (type === "category") return keyable(value as string);
  return type === "time" ? Date.parse(`${(value as string).replace(" ", "T")}Z`) : value;
}

/** About how many characters of tick labels fit across a figure. */
const CHARACTERS_ACROSS = 80;

/** Vega turns categories on their side, which is needed only when they would collide. */
function labelAngle({ rot }: PlotLayout, labels: readonly string[] | undefined): Spec {
  if (rot !== null) return { labelAngle: -rot };
  return labels && labels.length * (widest(labels) + 1) <= CHARACTERS_ACROSS ? { labelAngle: 0 } : {};
}

/** The encoding of `field` on one of the axes. A `domain` keeps the place of a category that has no value. */
export function position(
  channel: "x" | "y",
  field: string,
  layout: PlotLayout,
  scale: Spec & { domain?: readonly string[] } = {},
): Spec {
  const axis = layout[`${channel}Axis`];
  const { type, log, label } = axis;
  const [low, high] = axis.limits.map((end) => onAxis(end, axis));
  const reverse = low !== null && high !== null && low > high;
  const [domainMin, domainMax] = reverse ? [high, low] : [low, high];
  return {
    field,
    type: SCALES[type],
    title: titleText(label),
    axis: {
      grid: layout.grid && type !== "category",
      ...(type === "category" ? { labelOverlap: true } : { tickCount: 8 }),
      ...(channel === "x" && labelAngle(layout, scale.domain)),
    },
    scale: {
      ...(type === "number" && (log ? { type: "log" } : { zero: false })),
      ...(type === "time" && { type: "utc" }),
      // The first category is at the bottom, as in pandas.
      ...((reverse || (type === "category" && channel === "y")) && { reverse: true }),
      ...scale,
      ...(domainMin !== null && { domainMin, nice: false }),
      ...(domainMax !== null && { domainMax, nice: false }),
    },
    ...(type === "category" && { sort: null }),
    ...(type === "number" && { stack: null }),
  };
}

export const namesOf = (series: readonly Colored[]): string[] => uniqueLegendLabels(series.map(({ name }) => name));

/** The encoding of the field `series`, which holds one of `namesOf(series)`. */
export function seriesColor(series: readonly Colored[], { legend }: PlotLayout, title: string | null = null): Spec {
  return {
    field: "series",
    type: "nominal",
    scale: { domain: namesOf(series), range: series.map(({ color }) => color) },
    legend: legend ? { title: titleText(title) } : null,
  };
}

/** Where each series' marks start and end on `axis`. Positive and negative values stack apart. */
export function spans(series: readonly (readonly Datum[])[], stacked: boolean, axis: PlotAxis): { from: Datum; to: Datum }[][] {
  const [above, below] = [0, 0].map(() => series[0].map(() => 0));
  // A logarithmic axis has no zero, so marks start at the power of ten below the smallest value.
  const least = series.flat().reduce<number>((min, value) => (Number(value) > 0 ? Math.min(min, Number(value)) : min), 10 ** 300);
  const ground = (axis.limits[0] as number | null) ?? 10 ** (Math.ceil(Math.log10(least)) - 1);
  return series.map((values) => {
    const hangs = values.some((value) => Number(value) < 0);
    return values.map((value, row) => {
      if (typeof value !== "number") return { from: null, to: onAxis(value, axis) };
      const pile = value < 0 || (value === 0 && hangs) ? below : above;
      const from = pile[row];
      if (stacked) pile[row] += value;
      return { from: onAxis(from, axis) ?? ground, to: onAxis(from + value, axis) };
    });
  });
}
