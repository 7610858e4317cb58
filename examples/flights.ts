import { analyseFlights, flightFeatures } from "./flights-analysis.js";

const { worst, rankInState, daily } = await analyseFlights();

console.log("Airports with the worst mean delay, in minutes (1,000 flights or more)\n");
await worst.show();

console.log("\nTheir rank within their state\n");
await rankInState.show();

console.log("\nMean delay by day, and its 7-day rolling mean: the last ten days\n");
await daily.tail(10).show();

const features = await flightFeatures();
const built = await features.compute();
console.log(`\nFeatures for each of ${(await built.len()).toLocaleString("en-US")} flights, by airport: the last ten\n`);
await built.tail(10).show();

const [plan] = (await features.explain()).split("\n\n");
console.log(`\nThe start of their explain(), which names the kernels\n\n${plan}`);

console.log(`\nThe SQL of the first table\n\n${worst.toSQL()}`);
