import { node, source } from "../harness/processes.mjs";

export default [
  {
    name: "flights",
    title: "the example's queries on 3 million flights, as records in order",
    prepare: () => ({ ordered: true }),
    runs: 21,
    peers: { pintail: source("flights/pintail.mjs"), sql: node("flights/sql.mjs") },
  },
];
