import * as pt from "pintail";
import { settings } from "../harness/peer.mjs";
import { measureFrames } from "../harness/pintail.mjs";

const df = await (await pt.readParquet(settings.file)).cache();
const [rating, reviews] = [df.col("rating"), df.col("reviews")];
const returns = "float64";

const mapped = pt.udf((ratings, counts) => ratings.map((r, i) => (r * r * Math.log(1 + counts[i])) / 10), { returns });
const looped = pt.udf(
  (ratings, counts) => {
    const scores = new Float64Array(ratings.length);
    for (let i = 0; i < scores.length; i++) scores[i] = (ratings[i] * ratings[i] * Math.log(1 + counts[i])) / 10;
    return scores;
  },
  { returns },
);

await measureFrames({
  "with a loop": () => looped(rating, reviews).rename("score"),
  "with Array.map": () => mapped(rating, reviews).rename("score"),
});
