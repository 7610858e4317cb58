import { invalidArgument, quote } from "../errors.js";
import { asList, flag, isArrayLike, string } from "../options/arguments.js";
import { DATETIME } from "../plan/dtype.js";
import { formatTimestamp } from "../plan/time.js";
import { literalFor } from "../verbs/convert.js";
import type { AxesOptions } from "./options.js";
import type { Datum, PlotAxis, PlotLayout } from "./request.js";

// The options that every kind of plot shares.

const PIXELS_PER_INCH = 100;

const RANGES = {
  finite: ["a finite number", () => true],
  positive: ["a number above 0", (value) => value > 0],
  size: ["a number, 0 or more", (value) => value >= 0],
  share: ["a number from 0 to 1", (value) => value >= 0 && value <= 1],
} satisfies Record<string, [string, (value: number) => boolean]>;

export function numberInRange(range: keyof typeof RANGES, name: string, value: unknown): number {
  const [expects, accepts] = RANGES[range];
  if (Number.isFinite(value) && accepts(value as number)) return value as number;
  throw invalidArgument(`${name} must be ${expects}, not ${quote(value)}.`);
}

export function pairOf<T>(name: string, value: unknown, read: (item: unknown) => T): [T, T] {
  if (!isArrayLike(value) || value.length !== 2) throw invalidArgument(`${name} must be a list of two, not ${quote(value)}.`);
  return asList<unknown>(value).map(read) as [T, T];
}

/** What the data says about an axis, before the options do. */
export type AxisContent = Pick<PlotAxis, "type" | "label">;

export const numberAxis = (label: string | null = null): AxisContent => ({ type: "number", label });

function clockReading(name: string, value: unknown): string {
  const time = literalFor(value, DATETIME);
  if (time.kind === "literal" && time.dtype.kind === "datetime" && time.value !== null)
    return formatTimestamp(time.value as bigint, time.dtype.nanos ? 1_000_000_000n : 1_000_000n);
  throw invalidArgument(`Each end of ${name} must be a Date or ISO text, since the axis shows times, not ${quote(value)}.`);
}

function axisOf(name: "x" | "y", { type, label }: AxisContent, options: AxesOptions): PlotAxis {
  const log = flag(`log${name}`, options[`log${name}`] ?? false);
  const [limits, given] = [options[`${name}lim`], options[`${name}label`]];
  if (log && type !== "number") throw invalidArgument(`log${name} needs numbers on the ${name} axis.`);
  if (limits !== undefined && type === "category")
    throw invalidArgument(`${name}lim needs numbers or times on the ${name} axis. Filter the rows instead.`);
  const limit = (end: unknown): Datum => {
    if (end === null) return null;
    return type === "time"
      ? clockReading(`${name}lim`, end)
      : numberInRange(log ? "positive" : "finite", `Each end of ${name}lim`, end);
  };
  return {
    type,
    label: given === undefined ? label : string(`${name}label`, given),
    log,
    limits: limits === undefined ? [null, null] : pairOf(`${name}lim`, limits, limit),
  };
}

/** `along` is the axis that the marks stand on: x, or y if they are `horizontal`. */
export function layoutOf(
  options: AxesOptions,
  content: { along: AxisContent; across: AxisContent; horizontal?: boolean; legend: boolean; alpha?: number },
): Omit<PlotLayout, "note"> {
  const { title, legend = content.legend, grid = true, rot, alpha = content.alpha, figsize } = options;
  const [x, y] = content.horizontal ? [content.across, content.along] : [content.along, content.across];
  const pixels = (inches: unknown): number => Math.round(numberInRange("positive", "Each of figsize", inches) * PIXELS_PER_INCH);
  return {
    title: title === undefined ? null : string("title", title),
    xAxis: axisOf("x", x, options),
    yAxis: axisOf("y", y, options),
    legend: flag("legend", legend),
    grid: flag("grid", grid),
    rot: rot === undefined ? null : numberInRange("finite", "rot", rot),
    alpha: alpha === undefined ? null : numberInRange("share", "alpha", alpha),
    size: figsize === undefined ? null : pairOf("figsize", figsize, pixels),
  };
}

/** The opacity of filled marks that cover each other. */
export const SEE_THROUGH = 0.6;

/** A count in a note. */
export const counted = (count: number): string => count.toLocaleString("en-US");
