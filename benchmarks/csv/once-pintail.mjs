import * as pt from "pintail";
import { settings } from "../harness/peer.mjs";
import { measureFrames } from "../harness/pintail.mjs";

const totals = async (options) => (await pt.readCsv(settings.path, options)).groupby("id1").agg({ v1: "sum", v3: "mean" });

await measureFrames({
  "types from every row": () => totals({}),
  "quickest read": () => totals({ usecols: ["id1", "v1", "v3"] }),
});
