// What a backend is asked to draw: plain JSON, already reduced in SQL. No text in it is escaped.

/** A number, a category's text, or a clock reading such as `"2001-03-01 10:15:00"`, by the axis' `type`. Null is a gap. */
export type Datum = number | string | null;

export interface PlotAxis {
  readonly type: "number" | "time" | "category";
  readonly label: string | null;
  readonly log: boolean;
  /** An end that is null follows the data. */
  readonly limits: readonly [Datum, Datum];
}

export interface PlotLayout {
  readonly title: string | null;
  /** Says so when rows were left out. */
  readonly note: string | null;
  /** The horizontal axis. */
  readonly xAxis: PlotAxis;
  /** The vertical axis. */
  readonly yAxis: PlotAxis;
  readonly legend: boolean;
  readonly grid: boolean;
  /** Degrees, anticlockwise, of the horizontal axis' tick labels. */
  readonly rot: number | null;
  readonly alpha: number | null;
  /** In pixels. */
  readonly size: readonly [width: number, height: number] | null;
}

export interface Colored {
  readonly name: string;
  /** A CSS colour. */
  readonly color: string;
}

export interface PlotSeries<T extends Datum = Datum> extends Colored {
  readonly values: readonly T[];
}

/** Each series has one value for each of `x`, which in `barh` runs up the vertical axis. */
export interface RowsPlot extends PlotLayout {
  readonly kind: "line" | "area" | "bar" | "barh";
  readonly x: readonly Datum[];
  readonly series: readonly PlotSeries[];
  readonly stacked: boolean;
}

export interface PointGroup extends Colored {
  readonly x: readonly Datum[];
  readonly y: readonly Datum[];
  /** In pixels. */
  readonly diameters: readonly number[];
  /** Each point's value on the colour scale, if there is one. */
  readonly shades: readonly number[] | null;
}

export interface ScatterPlot extends PlotLayout {
  readonly kind: "scatter";
  readonly groups: readonly PointGroup[];
  /** The column that colours the points. */
  readonly colorLabel: string | null;
  /** Evenly spaced colours, from the lowest shade to the highest. Null if the groups' own colours apply. */
  readonly colorScale: readonly string[] | null;
}

/** There is one edge more than each series has values. */
export interface HistPlot extends PlotLayout {
  readonly kind: "hist";
  readonly edges: readonly number[];
  readonly series: readonly PlotSeries<number>[];
  readonly stacked: boolean;
  readonly horizontal: boolean;
}

export interface Box {
  /** Its place on the category axis. */
  readonly label: string;
  readonly lowerWhisker: number;
  readonly q1: number;
  readonly median: number;
  readonly q3: number;
  readonly upperWhisker: number;
  /** Ascending. There are fewer than `outlierCount` if they were thinned. */
  readonly outliers: readonly number[];
  readonly outlierCount: number;
}

export interface BoxPlot extends PlotLayout {
  readonly kind: "box";
  /** The category axis, in order. A place with no values has no box. */
  readonly labels: readonly string[];
  readonly series: readonly (Colored & { readonly boxes: readonly Box[] })[];
  readonly horizontal: boolean;
}

export interface KdePlot extends PlotLayout {
  readonly kind: "kde";
  readonly series: readonly (PlotSeries<number> & { readonly x: readonly number[] })[];
}

export interface PiePlot extends PlotLayout {
  readonly kind: "pie";
  readonly slices: readonly (Colored & { readonly value: number })[];
}

/** What a backend's `plot` method receives. */
export type PlotRequest = RowsPlot | ScatterPlot | HistPlot | BoxPlot | KdePlot | PiePlot;

/** Any object that can draw. A plot method resolves to what `plot` returns. */
export interface PlotBackend<R = unknown> {
  plot(request: PlotRequest): R;
}
