import type { RunOptions } from "../engine/engine.js";

type Limit = number | Date | string | null;

/** What every kind of plot takes. */
export interface PlotOptions extends RunOptions {
  readonly title?: string | null;
  /** Default: shown if there are several series. */
  readonly legend?: boolean | null;
  /** Width and height in inches, at 100 pixels each. */
  readonly figsize?: readonly [number, number] | null;
  /** One CSS colour, a list to cycle through, or a colour for each name in the legend. */
  readonly color?: string | readonly string[] | Readonly<Record<string, string>> | ReadonlyMap<string, string> | null;
  /** Opacity, from 0 to 1. */
  readonly alpha?: number | null;
}

/** What every kind but `pie` takes. Here x is always the horizontal axis. */
export interface AxesOptions extends PlotOptions {
  readonly xlabel?: string | null;
  readonly ylabel?: string | null;
  /** An end that is null follows the data. */
  readonly xlim?: readonly [Limit, Limit] | null;
  readonly ylim?: readonly [Limit, Limit] | null;
  readonly logx?: boolean | null;
  readonly logy?: boolean | null;
  /** Default: true. */
  readonly grid?: boolean | null;
  /** Degrees, anticlockwise, of the horizontal axis' tick labels. */
  readonly rot?: number | null;
}

export interface ColumnsOptions<K extends string = string> extends AxesOptions {
  /** The columns to draw. Default: all that hold numbers. */
  readonly y?: K | readonly K[] | null;
}

export interface RowsPlotOptions<K extends string = string> extends ColumnsOptions<K> {
  /** Default: the index. */
  readonly x?: K | null;
  /** Default: true only for `area`. */
  readonly stacked?: boolean | null;
}

export interface ScatterOptions<K extends string = string> extends AxesOptions {
  /** A frame needs both `x` and `y`. A Series is drawn against its index. */
  readonly x?: K | null;
  readonly y?: K | null;
  /** A CSS colour, or a column: numbers are shaded, and other values form groups. */
  readonly c?: K | (string & {}) | null;
  /** A marker's area in square points, or a column of them. Default: 20. */
  readonly s?: K | number | null;
  /** The shades for `c`, from low to high. Default: `"viridis"`. */
  readonly colormap?: "viridis" | "cividis" | "plasma" | "coolwarm" | readonly string[] | null;
}

export interface HistOptions<K extends string = string> extends ColumnsOptions<K> {
  /** A number of equal bins, or their ascending edges. Default: 10. */
  readonly bins?: number | ArrayLike<number> | null;
  /** What equal bins cover. Default: from the smallest value to the largest. */
  readonly range?: readonly [number, number] | null;
  /** Scales each column's bars to an area of 1. */
  readonly density?: boolean | null;
  readonly cumulative?: boolean | null;
  readonly stacked?: boolean | null;
  readonly orientation?: "vertical" | "horizontal" | null;
}

export interface BoxOptions<K extends string = string> extends ColumnsOptions<K> {
  /** Draws a box for each value of this column. */
  readonly by?: K | null;
  /** How far whiskers may reach, in interquartile ranges. Default: 1.5. */
  readonly whis?: number | null;
  /** Whether outliers are drawn. Default: true. */
  readonly showfliers?: boolean | null;
  /** Default: true. */
  readonly vert?: boolean | null;
}

export interface KdeOptions<K extends string = string> extends ColumnsOptions<K> {
  /** The bandwidth: a rule, or a multiple of the standard deviation. Default: `"scott"`. */
  readonly bwMethod?: "scott" | "silverman" | number | null;
  /** Where the density is evaluated, or at how many evenly spaced points. Default: 1000. */
  readonly ind?: number | ArrayLike<number> | null;
}

export interface PieOptions<K extends string = string> extends PlotOptions {
  /** The column of sizes. A frame of several numeric columns needs it. */
  readonly y?: K | null;
  /** The column of labels. Default: the index. */
  readonly x?: K | null;
}

export const PLOT_OPTIONS = ["title", "legend", "figsize", "color", "alpha"] as const;
export const AXES_OPTIONS = [...PLOT_OPTIONS, "xlabel", "ylabel", "xlim", "ylim", "logx", "logy", "grid", "rot"] as const;
