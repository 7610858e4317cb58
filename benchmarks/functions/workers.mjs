import * as pt from "pintail";
import { settings } from "../harness/peer.mjs";
import { measureFrames } from "../harness/pintail.mjs";
import { orbit, orbits } from "./heavy.mjs";

const placed = (fn) => (settings.workers ? pt.workerFunction(new URL("./heavy.mjs", import.meta.url), fn.name) : fn);
const ids = pt.range(settings.rows);

await measureFrames({
  map: () => ids.col("id").map(placed(orbit), { returns: "float64" }),
  applyBatch: () => ids.applyBatch(placed(orbits), { returns: { x: "float64" } }),
});
