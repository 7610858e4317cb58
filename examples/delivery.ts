// node scripts/run-ts.mjs examples/delivery.ts [FOLDER]
// The generated files stay in FOLDER, if one is given.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { analyseDeliveries } from "./delivery-analysis.js";
import { writeDeliveryData } from "./delivery-data.js";

const TITLES = {
  sizes: "Rows and partitions",
  bestRated: "The best rated, with a rolling mean",
  enriched: "Names and ratings from a function of each partition",
  scored: "Scores from a vectorised function",
  cuisines: "Ratings weighted by reviews, from a function of each group",
  ranking: "By rating, under a fresh index",
  praised: "Rated above 4",
  monthly: "Orders by month",
  daily: "Orders by day, with a 7-day mean",
  topDrivers: "Drivers by takings, allowing for the vehicle's age",
  performance: "Restaurants by takings, ranked within their cuisine",
};

const [kept] = process.argv.slice(2);
const folder = kept ?? (await mkdtemp(join(tmpdir(), "pintail-delivery-")));
try {
  await writeDeliveryData(folder);
  const tables = await analyseDeliveries(folder);
  for (const [name, title] of Object.entries(TITLES)) {
    console.log(`\n${title}\n`);
    await tables[name as keyof typeof TITLES].head(6).show();
  }
} finally {
  if (!kept) await rm(folder, { recursive: true });
}
