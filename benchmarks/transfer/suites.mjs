import { node } from "../harness/processes.mjs";

// TRANSFER_SCALE=0.1 runs a tenth of the rows.
const scaled = (rows) => Math.round(rows * Number(process.env.TRANSFER_SCALE ?? 1));

export default [
  {
    name: "transfer",
    title: "2 million rows between the engine and JavaScript, against @duckdb/node-api's own conversions",
    prepare: () => ({ ordered: true, rows: scaled(2_000_000) }),
    peers: { pintail: node("transfer/pintail.mjs"), "node-api": node("transfer/node-api.mjs") },
  },
  {
    name: "transfer-stream",
    title: "streaming 50 million rows of three columns, with Node's default heap; see the peak memory",
    prepare: () => ({ rows: scaled(50_000_000) }),
    peers: { pintail: node("transfer/stream.mjs", []) },
  },
];
