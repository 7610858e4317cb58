import * as pt from "pintail";
import { expectTypeOf } from "vitest";
import type { startDashboard } from "../../examples/dashboard/server.js";

const df = new pt.DataFrame({ city: ["a"], n: [1], m: [2] });
declare const untyped: pt.DataFrame;

expectTypeOf(await df.plot.line({ x: "city", y: ["n", "m"] })).toEqualTypeOf<pt.Figure>();
expectTypeOf(await df.col("n").plot.hist({ bins: new Float64Array(3), backend: "vega-lite" })).toEqualTypeOf<pt.Figure>();
expectTypeOf(await df.plot.kde({ backend: { plot: async (request) => request.kind } })).toEqualTypeOf<pt.PlotRequest["kind"]>();
expectTypeOf<Awaited<ReturnType<typeof startDashboard>>["url"]>().toEqualTypeOf<string>();
pt.setOption("plotting.backend", { plot: (request: pt.PlotRequest) => request.title });
df.plot.scatter({ x: "n", y: "m", c: "teal", s: "n" });
df.setIndex("city").col("n").plot.box({ by: "city" });
untyped.plot.bar({ x: "anything" });
// @ts-expect-error a misspelt column
df.plot.line({ y: "nn" });
// @ts-expect-error a pie has no axes
df.plot.pie({ y: "n", logy: true });
