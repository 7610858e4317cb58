import * as pt from "pintail";
import { measure, PERIOD, settings } from "./peer.mjs";

async function digest(result) {
  const frame = result instanceof pt.Series ? result.toFrame() : result;
  const weight = settings.ordered ? frame.resetIndex({ drop: true }).resetIndex({ names: "row" }) : null;
  const sums = {};
  for (const [name, dtype] of Object.entries(frame.dtypes)) {
    if (!/^(u?int|float|decimal)/.test(dtype)) continue;
    const values = (weight ?? frame).col(name).astype("float64");
    sums[name] = await (weight ? values.mul(weight.col("row").mod(PERIOD).add(1)) : values).sum();
  }
  return { rows: await frame.len(), sums };
}

/** Times functions that build a frame. Each run builds it anew, compiles it and materialises it. */
export function measureFrames(builders) {
  const queries = Object.entries(builders).map(([name, build]) => [name, async () => (await build()).compute()]);
  if (process.env.SHOW_SQL) {
    for (const [name, build] of Object.entries(builders)) {
      if (!settings.only || settings.only.includes(name))
        Promise.resolve(build()).then((frame) => console.error(`-- ${name}\n${frame.toSQL()}`));
    }
  }
  return measure(Object.fromEntries(queries), { digest, release: (result) => result.unpersist() });
}
