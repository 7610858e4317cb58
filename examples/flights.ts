import { analyseFlights } from "./flights-analysis.js";

const { worst, rankInState, daily } = await analyseFlights();

console.log("Airports with the worst mean delay, in minutes (1,000 flights or more)\n");
await worst.show();

console.log("\nTheir rank within their state\n");
await rankInState.show();

console.log("\nMean delay by day, and its 7-day rolling mean: the last ten days\n");
await daily.tail(10).show();

console.log(`\nThe SQL of the first table\n\n${worst.toSQL()}`);
