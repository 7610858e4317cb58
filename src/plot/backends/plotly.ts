import type { BoxPlot, Colored, Datum, HistPlot, PiePlot, PlotAxis, PlotRequest, RowsPlot, ScatterPlot } from "../request.js";
import { binLabel, binOutline, keyable, places, sharesPlaces, uniqueLegendLabels } from "./labels.js";
import { DEFAULT_HEIGHT, type Library, locate, type Spec } from "./library.js";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", $: "&#36;" };

/** Plotly reads tags, entities, `%{…}` templates and `$…$` formulas in any text. */
function escaped(text: string): string {
  return text.replace(/[&<>]|%(?=\{)|\$(?=.*\$)/gs, (character) => ENTITIES[character]);
}

const titled = (text: string | null): Spec => (text ? { title: { text: escaped(text) } } : {});

function onAxis(values: readonly Datum[], { type }: PlotAxis): readonly Datum[] {
  return type === "category" ? values.map((value) => escaped(keyable(value as string))) : values;
}

const namesOf = (series: readonly Colored[]): string[] => uniqueLegendLabels(series.map(({ name }) => name)).map(escaped);

/** A trace's two coordinates, given along the axis that it stands on and across it. */
function oriented(horizontal: boolean, along: unknown, across: unknown): Spec {
  return horizontal ? { orientation: "h", y: along, x: across } : { x: along, y: across };
}

function rowTraces({ kind, x, series, stacked, xAxis, yAxis }: RowsPlot): Spec[] {
  const axis = kind === "barh" ? yAxis : xAxis;
  const [along, names] = [onAxis(places(x, axis), axis), namesOf(series)];
  return series.map(({ color, values }, i) => {
    const common = { name: names[i], ...oriented(kind === "barh", along, values) };
    if (kind === "bar" || kind === "barh") return { type: "bar", ...common, marker: { color } };
    const stackgroup = values.some((value) => Number(value) < 0) ? "negative" : "positive";
    const fill = kind === "line" ? { fill: "none" } : stacked ? {} : { fill: "tozeroy" };
    const mode = values.length === 1 ? "markers" : "lines";
    return { type: "scatter", mode, ...common, line: { color }, ...fill, ...(stacked && { stackgroup }) };
  });
}

function scatterTraces({ groups, colorScale, colorLabel, legend, xAxis, yAxis }: ScatterPlot): Spec[] {
  const names = namesOf(groups);
  const shading = colorScale && {
    colorscale: colorScale.map((color, i) => [i / (colorScale.length - 1), color]),
    showscale: legend,
    colorbar: { ...titled(colorLabel), outlinewidth: 0, thickness: 16 },
  };
  return groups.map(({ x, y, color, diameters, shades }, i) => ({
    type: "scatter",
    mode: "markers",
    name: names[i],
    x: onAxis(x, xAxis),
    y: onAxis(y, yAxis),
    marker: { color: shades ?? color, size: diameters, opacity: 1, line: { width: 0 }, ...shading },
    ...(shading && { showlegend: false }),
  }));
}

function histTraces({ edges, series, horizontal }: HistPlot): Spec[] {
  const width = edges.slice(1).map((edge, i) => edge - edges[i]);
  const [centres, names] = [width.map((size, i) => edges[i] + size / 2), namesOf(series)];
  return series.map(({ color, values }, i) => ({
    type: "bar",
    name: names[i],
    ...oriented(horizontal, centres, values),
    width,
    hovertext: width.map((_, bin) => binLabel(edges, bin)),
    hoverinfo: `${horizontal ? "x" : "y"}+text+name`,
    marker: { color, line: { color: "white", width: binOutline(edges) } },
  }));
}

function boxTraces({ series, horizontal, xAxis, yAxis }: BoxPlot): Spec[] {
  const names = namesOf(series);
  return series.map(({ color, boxes }, i) => ({
    type: "box",
    name: names[i],
    orientation: horizontal ? "h" : "v",
    ...oriented(
      horizontal,
      onAxis(
        boxes.map(({ label }) => label),
        horizontal ? yAxis : xAxis,
      ),
      // Plotly hides a trace in which any box has an empty list.
      boxes.map(({ outliers }) => (outliers.length ? outliers : [null])),
    ),
    lowerfence: boxes.map(({ lowerWhisker }) => lowerWhisker),
    q1: boxes.map(({ q1 }) => q1),
    median: boxes.map(({ median }) => median),
    q3: boxes.map(({ q3 }) => q3),
    upperfence: boxes.map(({ upperWhisker }) => upperWhisker),
    boxpoints: "outliers",
    marker: { color, size: 4 },
  }));
}

function pieTrace({ slices, legend }: PiePlot): Spec {
  return {
    type: "pie",
    labels: namesOf(slices),
    values: slices.map(({ value }) => value),
    marker: { colors: slices.map(({ color }) => color) },
    sort: false,
    direction: "clockwise",
    textinfo: legend ? "percent" : "label+percent",
    textposition: "inside",
  };
}

function tracesOf(request: PlotRequest): Spec[] {
  switch (request.kind) {
    case "scatter":
      return scatterTraces(request);
    case "hist":
      return histTraces(request);
    case "box":
      return boxTraces(request);
    case "pie":
      return [pieTrace(request)];
    case "kde": {
      const names = namesOf(request.series);
      return request.series.map(({ x, values, color }, i) => ({
        type: "scatter",
        mode: "lines",
        name: names[i],
        x,
        y: values,
        line: { color },
      }));
    }
    default:
      return rowTraces(request);
  }
}

const AXIS_TYPES = { number: "linear", time: "date", category: "category" } as const;

function axisOf(axis: PlotAxis, request: PlotRequest): Spec {
  const { type, label, log, limits } = axis;
  const range = limits.map((end) => (log && end !== null ? Math.log10(end as number) : end));
  return {
    type: log ? "log" : AXIS_TYPES[type],
    ...titled(label),
    ...(range.some((end) => end !== null) && { range }),
    ...(request.kind === "box" && type === "category" && { categoryarray: onAxis(request.labels, axis) }),
    showgrid: request.grid && type !== "category",
    zerolinecolor: "#bbbbbb",
    automargin: true,
  };
}

function layoutOf(request: PlotRequest): Spec {
  const { kind, title, note, size, rot } = request;
  const subtitle = note ? { subtitle: { text: note, font: { color: "#666666" } } } : {};
  return {
    // A subtitle is drawn only under a title.
    ...((title || note) && { title: { text: title ? escaped(title) : " ", ...subtitle } }),
    showlegend: request.legend,
    legend: { traceorder: "normal", itemsizing: "constant", ...(kind === "scatter" && titled(request.colorLabel)) },
    ...(size ? { width: size[0], height: size[1] } : { height: DEFAULT_HEIGHT }),
    margin: { t: note ? 80 : title ? 60 : 30, r: 30, b: 70, l: 70 },
    ...(kind !== "pie" && {
      xaxis: { ...axisOf(request.xAxis, request), ...(rot !== null && { tickangle: -rot }) },
      yaxis: axisOf(request.yAxis, request),
    }),
    ...((kind === "bar" || kind === "barh") && { barmode: request.stacked ? "relative" : "group" }),
    ...(kind === "hist" && { barmode: request.stacked ? "stack" : "overlay" }),
    ...(kind === "box" && { boxmode: sharesPlaces(request) ? "group" : "overlay" }),
  };
}

export const plotly: Library = {
  mediaType: "application/vnd.plotly.v1+json",
  spec(request) {
    const { alpha } = request;
    return {
      data: tracesOf(request).map((trace) => (alpha === null ? trace : { ...trace, opacity: alpha })),
      layout: layoutOf(request),
      // Plotly's toolbar would otherwise offer to upload the data.
      config: { responsive: true, displaylogo: false, showSendToCloud: false },
    };
  },
  scripts: () => locate("plotly", ["plotly.js-dist-min"]),
  draw: "Plotly.newPlot(element, spec);",
};
