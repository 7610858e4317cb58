import assert from "node:assert";
import * as pt from "pintail";
import { measure, settings } from "../harness/peer.mjs";

const { rows } = settings;
const session = await pt.connect({ memoryLimit: "1GB" });

function withHalves(batch) {
  const id = batch.col("id");
  return { id, half: id.map((value) => value / 2) };
}

function digest(total) {
  assert.equal(total, (rows * (rows - 1)) / 4);
  return { rows, sums: { total } };
}

const applyBatch = () => session.range(rows).applyBatch(withHalves, { returns: "*,half:float64" }).col("half").sum();
await measure({ applyBatch }, { digest });
await session.close();
