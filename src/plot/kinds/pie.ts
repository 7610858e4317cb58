import { invalidArgument, PintailError, quote } from "../../errors.js";
import { describeField, type Table } from "../../plan/table.js";
import type { Fetch } from "../../verbs/queries.js";
import { colored } from "../colors.js";
import { channelOf, drawnColumns, labelChannel, legendName, placesOf, sharedAxis } from "../columns.js";
import { leadingRows } from "../fetch.js";
import { layoutOf } from "../layout.js";
import type { PieOptions } from "../options.js";
import type { PiePlot } from "../request.js";

export async function piePlot(table: Table, options: PieOptions, fetch: Fetch): Promise<PiePlot> {
  const places = placesOf(table, options.x);
  const columns = drawnColumns("plot.pie", table, options.y, places);
  if (columns.length > 1) throw invalidArgument(`plot.pie draws one column. Pass one of ${quote(columns.map(legendName))} as y.`);
  const along = labelChannel(places);
  const layout = layoutOf(options, { along, across: sharedAxis(columns), legend: true });
  const { values, note } = await leadingRows(table, [along, channelOf(columns)], fetch);
  const sizes = values[1].map(Number);
  if (sizes.some((size) => size < 0))
    throw new PintailError(
      "INVALID_VALUE",
      `plot.pie cannot draw the negative values of ${describeField(columns[0])}. Filter them out.`,
    );
  const slices = colored(values[0] as string[], options.color).map((slice, i) => ({ ...slice, value: sizes[i] }));
  return { kind: "pie", ...layout, note, slices };
}
