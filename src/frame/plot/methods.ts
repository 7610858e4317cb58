import { runtimeOf } from "../../engine/stages/stage.js";
import { invalidArgument, quote } from "../../errors.js";
import { checkOptions } from "../../options/arguments.js";
import { getOption } from "../../options/options.js";
import { withOwner } from "../../options/owner.js";
import type { Table } from "../../plan/table.js";
import type { Library } from "../../plot/backends/library.js";
import { plotly } from "../../plot/backends/plotly.js";
import { vegaLite } from "../../plot/backends/vega-lite.js";
import { boxPlot } from "../../plot/kinds/box.js";
import { histPlot } from "../../plot/kinds/hist.js";
import { kdePlot } from "../../plot/kinds/kde.js";
import { piePlot } from "../../plot/kinds/pie.js";
import { rowsPlot } from "../../plot/kinds/rows.js";
import { scatterPlot } from "../../plot/kinds/scatter.js";
import {
  AXES_OPTIONS,
  type BoxOptions,
  type HistOptions,
  type KdeOptions,
  type PieOptions,
  PLOT_OPTIONS,
  type PlotOptions,
  type RowsPlotOptions,
  type ScatterOptions,
} from "../../plot/options.js";
import type { PlotBackend, PlotRequest, RowsPlot } from "../../plot/request.js";
import { type Fetch, tableQuery } from "../../verbs/queries.js";
import { isDataFrame } from "../instances.js";
import { tableOf } from "../operands.js";
import { fetcher, RUN_OPTIONS } from "../run.js";
import { create, stateOf } from "../state.js";
import { type Figure, figureOf } from "./figure.js";

interface BackendOption<R> {
  /** Default: the option `plotting.backend`. With an object, the method gives what its `plot` returns. */
  readonly backend?: "plotly" | "vega-lite" | PlotBackend<R>;
}

type Drawing<R> = Promise<Awaited<NoInfer<R>>>;

const LIBRARIES = new Map<unknown, Library>([
  ["plotly", plotly],
  ["vega-lite", vegaLite],
]);

async function draw<O extends PlotOptions, R>(
  accessor: object,
  kind: PlotRequest["kind"],
  given: (O & BackendOption<R>) | undefined,
  known: readonly (keyof O & string)[],
  build: (table: Table, options: O, fetch: Fetch) => Promise<PlotRequest>,
): Drawing<R> {
  const options = checkOptions(`plot.${kind}`, given, [...known, ...RUN_OPTIONS, "backend"]) as O & BackendOption<R>;
  const backend = (options.backend ?? getOption("plotting.backend")) as PlotBackend<R>;
  const library = LIBRARIES.get(backend);
  if (!library && typeof backend.plot !== "function")
    throw invalidArgument(`backend must be "plotly", "vega-lite" or an object with a plot method, not ${quote(backend)}.`);
  const table = tableOf(stateOf(accessor));
  const runtime = runtimeOf(tableQuery(table));
  // The small tables that a plot joins to the rows must belong to the rows' session.
  const request = await withOwner(runtime, () => build(table, options, fetcher(options)));
  return library ? (figureOf(library, request, runtime) as Awaited<R>) : await backend.plot(request);
}

function drawRows<R>(accessor: object, kind: RowsPlot["kind"], given?: RowsPlotOptions & BackendOption<R>): Drawing<R> {
  return draw<RowsPlotOptions, R>(accessor, kind, given, ["x", "y", "stacked", ...AXES_OPTIONS], (...args) =>
    rowsPlot(kind, ...args),
  );
}

/** The kinds of plot, at `df.plot` and `series.plot`. `K` names the columns and index levels. */
export class PlotMethods<K extends string = string> {
  private constructor() {}

  /**
   * Lines through the rows, in their order. A long frame is sampled evenly: see the option `plotting.sample_ratio`.
   *
   * @example
   * await new pt.DataFrame({ day: [1, 2, 3], sales: [5, 9, 7] }).plot.line({ x: "day", y: "sales" });
   */
  line<R = Figure>(options?: RowsPlotOptions<K> & BackendOption<R>): Drawing<R> {
    return drawRows(this, "line", options);
  }

  /**
   * Filled lines, stacked by default, and sampled as `line` is.
   *
   * @example
   * await new pt.DataFrame({ shop: [5, 9, 7], web: [2, 4, 8] }).plot.area({ title: "Sales" });
   */
  area<R = Figure>(options?: RowsPlotOptions<K> & BackendOption<R>): Drawing<R> {
    return drawRows(this, "area", options);
  }

  /**
   * A bar for each of the first `plotting.max_rows` rows.
   *
   * @example
   * await new pt.Series(["a", "b", "a"]).valueCounts().plot.bar();
   */
  bar<R = Figure>(options?: RowsPlotOptions<K> & BackendOption<R>): Drawing<R> {
    return drawRows(this, "bar", options);
  }

  /**
   * Horizontal bars, with the first row at the bottom.
   *
   * @example
   * await new pt.DataFrame({ city: ["Oslo", "Rome"], rain: [76, 80] }).plot.barh({ x: "city" });
   */
  barh<R = Figure>(options?: RowsPlotOptions<K> & BackendOption<R>): Drawing<R> {
    return drawRows(this, "barh", options);
  }

  /**
   * A point for each of the first `plotting.max_rows` rows.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: [4, 3], kind: ["u", "v"] }).plot.scatter({ x: "a", y: "b", c: "kind" });
   */
  scatter<R = Figure>(options?: ScatterOptions<K> & BackendOption<R>): Drawing<R> {
    const known = ["x", "y", "c", "s", "colormap", ...AXES_OPTIONS] as const;
    return draw<ScatterOptions, R>(this, "scatter", options, known, (table, given, fetch) => {
      if (isDataFrame(stateOf(this)) && (given.x === undefined || given.y === undefined))
        throw invalidArgument("plot.scatter needs the columns x and y.");
      return scatterPlot(table, given, fetch);
    });
  }

  /**
   * A histogram of all rows, counted in SQL with NumPy's bins.
   *
   * @example
   * await pt.range(1000).col("id").plot.hist({ bins: 20 });
   */
  hist<R = Figure>(options?: HistOptions<K> & BackendOption<R>): Drawing<R> {
    const known = ["y", "bins", "range", "density", "cumulative", "stacked", "orientation", ...AXES_OPTIONS] as const;
    return draw<HistOptions, R>(this, "hist", options, known, histPlot);
  }

  /**
   * Quartiles, whiskers and outliers of all rows, computed in SQL. Outliers past `plotting.max_rows` are thinned.
   *
   * @example
   * await new pt.DataFrame({ team: ["a", "a", "b", "b"], score: [1, 3, 2, 8] }).plot.box({ by: "team" });
   */
  box<R = Figure>(options?: BoxOptions<K> & BackendOption<R>): Drawing<R> {
    return draw<BoxOptions, R>(this, "box", options, ["y", "by", "whis", "showfliers", "vert", ...AXES_OPTIONS], boxPlot);
  }

  /**
   * A Gaussian estimate of the density of all rows, computed in SQL with SciPy's bandwidths.
   *
   * @example
   * await new pt.Series([1, 2, 2.5, 3, 5]).plot.kde({ bwMethod: 0.3, ind: 200 });
   */
  kde<R = Figure>(options?: KdeOptions<K> & BackendOption<R>): Drawing<R> {
    return draw<KdeOptions, R>(this, "kde", options, ["y", "bwMethod", "ind", ...AXES_OPTIONS], kdePlot);
  }

  /**
   * A slice for each of the first `plotting.max_rows` rows.
   *
   * @example
   * await new pt.Series({ rent: 900, food: 400 }).plot.pie();
   */
  pie<R = Figure>(options?: PieOptions<K> & BackendOption<R>): Drawing<R> {
    return draw<PieOptions, R>(this, "pie", options, ["x", "y", ...PLOT_OPTIONS], piePlot);
  }
}

export class Plotting<K extends string> {
  /**
   * The kinds of plot. Each runs its queries and gives a `Figure`.
   *
   * @example
   * await (await pt.range(10).plot.line()).save("line.html");
   */
  get plot(): PlotMethods<K> {
    return create(PlotMethods, this);
  }
}
