import type { BoxPlot, HistPlot, KdePlot, PiePlot, PlotLayout, PlotRequest, RowsPlot, ScatterPlot } from "../request.js";
import { binLabel, binOutline, brief, keyable, places, sharesPlaces } from "./labels.js";
import type { Spec } from "./library.js";
import { namesOf, onAxis, position, seriesColor, spans, titleText } from "./vega-encoding.js";

// The data, marks and encoding of each kind of plot.

const TIP = { field: "tip", type: "nominal" };
const ROW_ORDER = { field: "row", type: "quantitative" };

function mark(type: string, { alpha, xAxis, yAxis }: PlotLayout, settings: Spec = {}): Spec {
  const clip = [...xAxis.limits, ...yAxis.limits].some((end) => end !== null);
  return { type, opacity: alpha ?? 1, ...(clip && { clip }), ...settings };
}

/** The channel that marks stand on, and the one that they grow along. */
const channels = (horizontal: boolean): readonly ["x" | "y", "x" | "y"] => (horizontal ? ["y", "x"] : ["x", "y"]);

function rowsView(plot: RowsPlot): Spec {
  const { kind, series, stacked } = plot;
  const [along, across] = channels(kind === "barh");
  const [axis, names] = [plot[`${along}Axis`], namesOf(series)];
  const x = places(plot.x, axis);
  const ends = spans(
    series.map(({ values }) => values),
    stacked,
    plot[`${across}Axis`],
  );
  const values = series.flatMap(({ name, values: own }, i) =>
    own.map((value, row) => ({
      series: names[i],
      row,
      x: onAxis(x[row], axis),
      ...ends[i][row],
      tip: `${brief(plot.x[row])}, ${name}: ${brief(value)}`,
    })),
  );
  const bars = kind === "bar" || kind === "barh";
  const grouped = bars && !stacked && series.length > 1;
  const settings = bars ? {} : { ...(x.length === 1 && { point: true }), ...(kind === "area" && { orient: "vertical" }) };
  return {
    data: { values },
    mark: mark(bars ? "bar" : kind, plot, settings),
    encoding: {
      [along]: position(along, "x", plot, axis.type === "category" ? { domain: x as string[] } : { nice: false }),
      [across]: position(across, "to", plot),
      ...(kind === "line" ? { order: ROW_ORDER } : { [`${across}2`]: { field: "from" } }),
      ...(grouped && { [`${along}Offset`]: { field: "series", type: "nominal", sort: null } }),
      color: seriesColor(series, plot),
      ...(bars && { tooltip: TIP }),
    },
  };
}

function scatterView(plot: ScatterPlot): Spec {
  const { groups, colorScale, colorLabel, xAxis, yAxis } = plot;
  const names = namesOf(groups);
  const values = groups.flatMap(({ x, y, diameters, shades }, i) =>
    x.map((_, row) => ({
      series: names[i],
      x: onAxis(x[row], xAxis),
      y: onAxis(y[row], yAxis),
      area: diameters[row] ** 2,
      ...(shades && { shade: shades[row] }),
      tip: [x[row], y[row], ...(shades ? [shades[row]] : [])].map(brief).join(", "),
    })),
  );
  const legend = plot.legend ? { title: titleText(colorLabel) } : null;
  return {
    data: { values },
    mark: mark("circle", plot),
    encoding: {
      x: position("x", "x", plot),
      y: position("y", "y", plot),
      size: { field: "area", type: "quantitative", scale: null },
      color: colorScale
        ? { field: "shade", type: "quantitative", scale: { range: colorScale, interpolate: "rgb" }, legend }
        : seriesColor(groups, plot, colorLabel),
      tooltip: TIP,
    },
  };
}

function histView(plot: HistPlot): Spec {
  const { edges, series } = plot;
  const [along, across] = channels(plot.horizontal);
  const [axis, names] = [plot[`${along}Axis`], namesOf(series)];
  const ends = spans(
    series.map(({ values }) => values),
    plot.stacked,
    plot[`${across}Axis`],
  );
  const values = series.flatMap(({ name, values: own }, i) =>
    own.map((value, bin) => ({
      series: names[i],
      left: onAxis(edges[bin], axis),
      right: edges[bin + 1],
      ...ends[i][bin],
      tip: `${binLabel(edges, bin)}, ${name}: ${brief(value)}`,
    })),
  );
  return {
    data: { values },
    mark: mark("rect", plot, { stroke: "white", strokeWidth: binOutline(edges) }),
    encoding: {
      [along]: position(along, "left", plot, { nice: false }),
      [`${along}2`]: { field: "right" },
      [across]: position(across, "to", plot),
      [`${across}2`]: { field: "from" },
      color: seriesColor(series, plot),
      tooltip: TIP,
    },
  };
}

function boxView(plot: BoxPlot): Spec {
  const [along, across] = channels(plot.horizontal);
  const [axis, names] = [plot[`${across}Axis`], namesOf(plot.series)];
  const values = plot.series.flatMap(({ boxes }, i) =>
    boxes.map(({ label, outliers, outlierCount: _, ...levels }) => ({
      series: names[i],
      label: keyable(label),
      ...Object.fromEntries(Object.entries(levels).map(([name, value]) => [name, onAxis(value, axis)])),
      outlier: outliers.map((value) => onAxis(value, axis)),
      tip: `${label}: ${Object.values(levels).map(brief).join(", ")}`,
    })),
  );
  const layer = (type: string, settings: Spec, from: string, to?: string): Spec => ({
    mark: mark(type, plot, settings),
    encoding: { [across]: position(across, from, plot), ...(to && { [`${across}2`]: { field: to } }) },
  });
  return {
    data: { values },
    encoding: {
      [along]: position(along, "label", plot, { domain: plot.labels.map(keyable), paddingInner: 0.4, paddingOuter: 0.2 }),
      ...(sharesPlaces(plot) && {
        [`${along}Offset`]: { field: "series", type: "nominal", scale: { domain: names, paddingInner: 0.1 } },
      }),
      color: seriesColor(plot.series, plot),
      tooltip: TIP,
    },
    layer: [
      layer("bar", { fillOpacity: 0.5 }, "q1", "q3"),
      layer("rule", { strokeWidth: 1.5 }, "lowerWhisker", "q1"),
      layer("rule", { strokeWidth: 1.5 }, "q3", "upperWhisker"),
      layer("tick", { thickness: 2, [plot.horizontal ? "height" : "width"]: { band: 1 } }, "median"),
      { transform: [{ flatten: ["outlier"] }], ...layer("circle", { size: 16 }, "outlier") },
    ],
  };
}

function kdeView(plot: KdePlot): Spec {
  const names = namesOf(plot.series);
  const values = plot.series.flatMap(({ x, values: own }, i) =>
    own.map((y, row) => ({ series: names[i], x: onAxis(x[row], plot.xAxis), y: onAxis(y, plot.yAxis) })),
  );
  return {
    data: { values },
    mark: mark("line", plot),
    encoding: {
      x: position("x", "x", plot, { nice: false }),
      y: position("y", "y", plot),
      color: seriesColor(plot.series, plot),
    },
  };
}

function pieView(plot: PiePlot): Spec {
  const names = namesOf(plot.slices);
  return {
    data: {
      values: plot.slices.map(({ name, value }, row) => ({ series: names[row], row, value, tip: `${name}: ${brief(value)}` })),
    },
    mark: mark("arc", plot),
    encoding: {
      theta: { field: "value", type: "quantitative", stack: true },
      order: ROW_ORDER,
      color: seriesColor(plot.slices, plot, plot.xAxis.label),
      tooltip: TIP,
    },
  };
}

export function viewOf(request: PlotRequest): Spec {
  switch (request.kind) {
    case "scatter":
      return scatterView(request);
    case "hist":
      return histView(request);
    case "box":
      return boxView(request);
    case "kde":
      return kdeView(request);
    case "pie":
      return pieView(request);
    default:
      return rowsView(request);
  }
}
