import * as pt from "pintail";
import { measure, numberFor, PERIOD, STRIDE, settings } from "./peer.mjs";

const NUMERIC = /^(u?int|float|decimal)/;

/** A result as a frame with a default index, and the number of each of its rows. */
function numbered(result) {
  const frame = (result instanceof pt.Series ? result.toFrame() : result).resetIndex({ drop: true });
  return { frame, row: frame.resetIndex({ names: "row" }).col("row") };
}

const totalInOrder = (values, row) => values.astype("float64").mul(row.mod(PERIOD).add(1)).sum();

async function digestNumbers(result) {
  const { frame, row } = numbered(result);
  const sums = {};
  for (const [name, dtype] of Object.entries(frame.dtypes)) {
    if (!NUMERIC.test(dtype)) continue;
    const values = frame.col(name);
    sums[name] = await (settings.ordered ? totalInOrder(values, row) : values.astype("float64").sum());
    if (settings.alsoOrdered) sums[`${name} in order`] = await totalInOrder(values, row);
  }
  return { rows: await frame.len(), sums };
}

/** Every column of a result, or of a list of them, by position and in row order. */
export async function digestComplete(results) {
  const sums = [];
  let rows = 0;
  for (const { frame, row } of [results].flat().map(numbered)) {
    rows += await frame.len();
    for (const values of frame.columns.map((label) => frame.col(label))) {
      if (NUMERIC.test(values.dtype) || values.dtype === "bool") sums.push(await totalInOrder(values, row));
      else {
        const sample = await values.filter(row.mod(STRIDE).eq(0)).toList();
        sums.push(sample.reduce((sum, value, i) => sum + numberFor(value) * ((i % PERIOD) + 1), 0));
      }
    }
  }
  return { rows, sums: { ...sums }, complete: true };
}

/** Times functions that build a frame. Each run builds it anew, compiles it and materialises it. */
export function measureFrames(builders, { digest = digestNumbers, keep = (frame) => frame.compute() } = {}) {
  const queries = Object.entries(builders).map(([name, build]) => [name, async () => keep(await build())]);
  if (process.env.SHOW_SQL) {
    for (const [name, build] of Object.entries(builders)) {
      if (!settings.only || settings.only.includes(name))
        Promise.resolve(build()).then((frame) => console.error(`-- ${name}\n${frame.toSQL()}`));
    }
  }
  return measure(Object.fromEntries(queries), { digest, release: (result) => result.unpersist() });
}
