import type { BoxPlot, Datum, PlotAxis } from "../request.js";

// Both libraries key categories by their text, so equal labels would share one bar, slice or legend entry.

const invisible = (number: number): string => number.toString(2).replace(/./g, (bit) => (bit === "0" ? "\u200b" : "\u200c"));

/** Plotly drops an empty label, and both libraries look text up in plain objects. */
export function keyable(label: string): string {
  return label === "" || label in Object.prototype ? label + invisible(0) : label;
}

/** The labels, with repeats told apart by characters of no width. */
export function uniqueLegendLabels(labels: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return labels.map((label) => {
    const repeats = seen.get(label) ?? 0;
    seen.set(label, repeats + 1);
    return repeats ? label + invisible(repeats) : keyable(label);
  });
}

/** One place on the axis for each row. */
export function places(values: readonly Datum[], { type }: PlotAxis): readonly Datum[] {
  return type === "category" ? uniqueLegendLabels(values as string[]) : values;
}

/** A number in a tooltip. */
export const brief = (value: Datum): string => String(typeof value === "number" ? Number(value.toPrecision(10)) : value);

/** Whether several series have a box at one place. */
export function sharesPlaces({ series }: BoxPlot): boolean {
  const labels = series.flatMap(({ boxes }) => boxes.map(({ label }) => label));
  return new Set(labels).size < labels.length;
}

export const binLabel = (edges: readonly number[], bin: number): string => `${brief(edges[bin])} to ${brief(edges[bin + 1])}`;

/** The width of the line between bins. It would hide very narrow ones. */
export const binOutline = (edges: readonly number[]): number => (edges.length > 150 ? 0 : 0.5);
