import { node } from "../harness/processes.mjs";

export default [
  {
    name: "growth",
    title: "five times the steps or the width on 200 rows, and cov against sum; no ratio may pass 10",
    peers: { larger: node("growth/pintail.mjs"), smaller: node("growth/pintail.mjs") },
    overrides: { larger: { factor: 5 }, smaller: { factor: 1 } },
    sameAnswers: false,
    greatestRatio: 10,
  },
];
