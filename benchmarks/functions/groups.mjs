import * as pt from "pintail";
import { settings } from "../harness/peer.mjs";
import { measureFrames } from "../harness/pintail.mjs";

const groups = (await (await pt.readParquet(settings.file)).cache()).groupby("k");
const sum = (values) => values.reduce((total, value) => total + value, 0);

function weighted(group) {
  const reviews = group.col("reviews");
  return sum(group.col("rating").map((rating, i) => rating * reviews[i])) / sum(reviews);
}

function centred(group) {
  const ratings = group.col("rating");
  const mean = sum(ratings) / ratings.length;
  return { rating: ratings.map((rating) => rating - mean) };
}

await measureFrames({
  "a value a group": () => groups.apply(weighted, { returns: "float64" }).rename("weighted"),
  "rows for each group": () => groups.apply(centred, { returns: { rating: "float64" } }),
});
