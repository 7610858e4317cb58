import { node } from "../harness/processes.mjs";

export default [
  {
    name: "remote-parquet",
    title: "a Parquet object of twenty columns and a million rows, over HTTP on this machine; see the share of its bytes fetched",
    prepare: () => ({ rows: Math.round(1_000_000 * Number(process.env.BENCH_SCALE ?? 1)) }),
    peers: { pintail: node("remote/pintail.mjs") },
  },
];
