import { PintailError } from "../../errors.js";
import { flag } from "../../options/arguments.js";
import { describeField, type Table } from "../../plan/table.js";
import { wrongType } from "../../verbs/convert.js";
import type { Fetch } from "../../verbs/queries.js";
import { colored } from "../colors.js";
import { channelOf, drawnColumns, labelChannel, legendName, placesOf, sharedAxis } from "../columns.js";
import { leadingRows, sampledRows } from "../fetch.js";
import { layoutOf, SEE_THROUGH } from "../layout.js";
import type { RowsPlotOptions } from "../options.js";
import type { RowsPlot } from "../request.js";

/** Lines, areas and bars: one mark for each row of each column. */
export async function rowsPlot(kind: RowsPlot["kind"], table: Table, options: RowsPlotOptions, fetch: Fetch): Promise<RowsPlot> {
  const bars = kind === "bar" || kind === "barh";
  const stacked = flag("stacked", options.stacked ?? kind === "area");
  const places = placesOf(table, options.x);
  const columns = drawnColumns(`plot.${kind}`, table, options.y, places, kind === "line");
  const [along, across] = [bars ? labelChannel(places) : channelOf(places), sharedAxis(columns)];
  if (stacked && across.type === "time") throw wrongType("A stacked plot", columns[0], "Times cannot be added.");
  const series = colored(columns.map(legendName), options.color);
  const layout = layoutOf(options, {
    along,
    across,
    horizontal: kind === "barh",
    legend: columns.length > 1,
    alpha: kind === "area" && !stacked ? SEE_THROUGH : undefined,
  });
  const channels = [along, ...columns.map((column) => channelOf([column]))];
  const { values, note } = await (bars ? leadingRows : sampledRows)(table, channels, fetch);
  const [x, ...ys] = values;
  const piled = stacked && !bars;
  const crossing = piled ? ys.findIndex((y) => y.some((value) => Number(value) < 0) && y.some((value) => Number(value) > 0)) : -1;
  if (crossing >= 0) {
    const problem = `${describeField(columns[crossing])} has both positive and negative values`;
    throw new PintailError("INVALID_VALUE", `plot.${kind} cannot stack: ${problem}. Pass { stacked: false }.`);
  }
  // As in pandas, a missing value counts as 0 in an area or a stack, and is a gap in a line.
  const filled = piled || kind === "area" ? ys.map((y) => y.map((value) => value ?? 0)) : ys;
  return { kind, ...layout, note, x, series: series.map((one, i) => ({ ...one, values: filled[i] })), stacked };
}
