import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const row = <S>(frame: { readonly "~row": S }) => expectTypeOf<S>(frame["~row"]);
const frame = new pt.DataFrame({ k: ["a"], x: [1] });
const stats = frame.groupby("k").agg(["min", "max"]);

row(stats.setAxis(["low", "high"], { axis: 1 })).toHaveProperty("low");
row(frame.setAxis(["r"])).toEqualTypeOf<{ k: string; x: number }>();
// @ts-expect-error the old labels are gone
stats.setAxis(["low", "high"], { axis: 1 }).col("x_min");

stats.xs("x", { axis: 1 }).col("min");
stats.droplevel(0, { axis: 1 }).col("min");
stats.swaplevel({ axis: 1 }).col("min_x");
stats.reorderLevels([1, 0], { axis: 1 }).col("min_x");
stats.stack(0).col("min");
expectTypeOf(stats.stack<pt.DataFrame>().ndim).toEqualTypeOf<2>();
expectTypeOf(frame.stack().ndim).toEqualTypeOf<1>();
expectTypeOf(stats.xs<pt.Series>(["x", "min"], { axis: 1 }).ndim).toEqualTypeOf<1>();
new pt.DataFrame([[1, 2]], { columns: stats.columnIndex });

// The labels' column takes the name of the axis, which only the data knows.
(await frame.pivot({ index: "x", columns: "k" })).melt().col("k");

const other = new pt.DataFrame({ x: [2], y: [true] });
row(pt.mergeOrdered(frame, other)).toEqualTypeOf<{ k: string | null; x: number; y: boolean | null }>();
row(pt.mergeOrdered(frame, other, { on: "x", leftBy: "k" })).toEqualTypeOf<{ k: string; x: number; y: boolean | null }>();
// @ts-expect-error not a column of the left frame
pt.mergeOrdered(frame, other, { leftBy: "y" });
// @ts-expect-error not a column
pt.wideToLong(frame, "v", "id", "n");
