import * as pt from "pintail";
import { expect, test } from "vitest";

test("a float32 column of a table takes no float64 values", async () => {
  const narrow = new pt.DataFrame({ x: Float32Array.of(0.5) });
  await narrow.toTable("narrow");
  await narrow.toTable("narrow", { mode: "append" });
  await expect(new pt.DataFrame({ x: [0.1] }).toTable("narrow", { mode: "append" })).rejects.toMatchObject({
    code: "WRONG_DTYPE",
  });
  expect(await (await pt.readTable("narrow")).col("x").toList()).toEqual([0.5, 0.5]);
});
