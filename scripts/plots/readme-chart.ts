// Draws the README's chart: node scripts/run-ts.mjs scripts/plots/readme-chart.ts
import { analyseFlights } from "../../examples/flights-analysis.js";

const { daily } = await analyseFlights();
// The data ends at midnight on 1 July, a day with too few flights for a mean.
const figure = await daily
  .head(-1)
  .rename({ columns: { meanDelay: "Daily", weekly: "7-day mean" } })
  .plot.line({
    backend: "vega-lite",
    title: "Mean delay of 3 million US flights, 2001",
    xlabel: "",
    ylabel: "Minutes",
    color: ["#9ecae1", "#08519c"],
    figsize: [7.2, 2.8],
  });
await figure.save("docs/images/flights.svg");
