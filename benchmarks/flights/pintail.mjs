import { analyseFlights } from "../../examples/flights-analysis.ts";
import { digestRecords, measure } from "../harness/peer.mjs";

const frames = Object.entries(await analyseFlights());
await measure(Object.fromEntries(frames.map(([name, frame]) => [name, () => frame.toRecords({ index: true })])), {
  digest: digestRecords,
});
