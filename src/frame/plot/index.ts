export type {
  BoxOptions,
  HistOptions,
  KdeOptions,
  PieOptions,
  PlotOptions,
  RowsPlotOptions,
  ScatterOptions,
} from "../../plot/options.js";
export type { PlotBackend, PlotRequest } from "../../plot/request.js";
export { Figure } from "./figure.js";
