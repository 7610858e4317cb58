import * as pt from "pintail";
import { settings } from "../harness/peer.mjs";
import { measureFrames } from "../harness/pintail.mjs";

await measureFrames({
  "read, group by": async () => (await pt.readCsv(settings.path)).groupby("id1").agg({ v1: "sum", v3: "mean" }),
});
