import { join } from "node:path";
import * as pt from "pintail";
import { DAYS, type Driver, FIRST_DAY, type Order, type Restaurant } from "./delivery-data.js";

type Gappy = (number | null)[];

/** A good rating counts for more the more reviews stand behind it. */
const score = pt.udf(
  (ratings: Gappy, reviews: number[]) =>
    ratings.map((rating, i) => (rating === null ? null : (rating ** 2 * Math.log1p(reviews[i])) / 10)),
  { returns: "float64" },
);

/** Takings, discounted by 5% for each year of the vehicle's age. */
const efficiency = pt.udf((takings, years) => takings.map((total, i) => total / (1 + 0.05 * (2025 - years[i]))), {
  returns: "float64",
});

const weightedMean = pt.udaf(
  (values: Gappy, weights: number[]) => {
    let [total, weight] = [0, 0];
    for (const [i, value] of values.entries()) {
      if (value === null) continue;
      total += value * weights[i];
      weight += weights[i];
    }
    return weight > 0 ? total / weight : 0;
  },
  { returns: "float64" },
);

/** A count in which an order weighs half as much for every two weeks of its age. */
const recentCount = pt.udaf(
  (times: Date[]) => times.reduce((sum, time) => sum + 0.5 ** ((DAYS - (time.getTime() - FIRST_DAY) / 86_400_000) / 14), 0),
  { returns: "float64" },
);

/** Plain JavaScript on one partition: tidy names, and each rating averaged with the next lower one in the partition. */
function enrich(partition: pt.LocalFrame<Restaurant>) {
  const rows = partition.toRecords();
  const ascending = rows.filter(({ rating }) => rating !== null).sort((a, b) => Number(a.rating) - Number(b.rating));
  const smoothed = new Map(
    ascending.map((row, i) => [row, (Number(row.rating) + Number(ascending[Math.max(0, i - 1)].rating)) / 2]),
  );
  return rows.map((row) => ({
    ...row,
    short_name: row.name.replace(/ Restaurant$/, ""),
    name_length: row.name.length,
    smoothed: smoothed.get(row) ?? null,
  }));
}

/** Analyses the files of `writeDeliveryData` in the current session. The tables are lazy. */
export async function analyseDeliveries(folder: string) {
  const read = <S extends object>(name: string) => pt.readJson<S>(join(folder, `${name}.jsonl`), { lines: true });
  const restaurants = await read<Restaurant>("restaurants");
  const drivers = await read<Driver>("drivers");
  const orders = (await read<Order>("orders")).assign({ placed: (d) => pt.toDatetime(d.col("placed")) });

  // A small result comes to JavaScript, and goes back as a frame.
  const best = await restaurants.nlargest(10, "rating").select(["name", "rating"]).collect();
  const bestRated = pt
    .fromLocal(best)
    .sortValues("rating")
    .assign({ rolling: (d) => d.col("rating").rolling(3).mean() });

  // Functions of a partition, of columns and of a group.
  const partitioned = restaurants.repartition(4);
  const enriched = partitioned
    .mapPartitions(enrich, { returns: "*,short_name:str,name_length:int64,smoothed:float64" })
    .select(["name", "short_name", "name_length", "rating", "smoothed"]);
  const scored = restaurants
    .assign({ score: (d) => score(d.col("rating"), d.col("reviews")) })
    .nlargest(10, "score")
    .select(["name", "rating", "reviews", "score"]);
  const cuisines = restaurants
    .groupby("cuisine")
    .agg({
      weighted: (g) => weightedMean(g.col("rating"), g.col("reviews")),
      plain: { column: "rating", aggfunc: "mean" },
      reviews: { column: "reviews", aggfunc: "sum" },
    })
    .sortValues("weighted", { ascending: false });

  // The cheapest index will do for a frame whose labels are about to be replaced.
  const unnumbered = await pt.optionContext({ "compute.default_index_type": "distributed" }, () =>
    read<Restaurant>("restaurants"),
  );
  const ranking = unnumbered
    .sortValues("rating", { ascending: false })
    .resetIndex({ drop: true })
    .select(["name", "rating"])
    .head(10);

  // Nothing runs until a result is asked for. `compute` runs a frame now, and keeps its rows.
  const praised = await restaurants.loc((d) => d.col("rating").gt(4), ["name", "cuisine"]).compute();
  const sizes = new pt.Series({
    restaurants: await restaurants.len(),
    drivers: await drivers.len(),
    orders: await orders.len(),
    praised: await praised.len(),
    partitions: await restaurants.numPartitions(),
    repartitioned: await partitioned.numPartitions(),
  });

  const takings = { orders: { column: "order_id", aggfunc: "count" }, takings: { column: "amount", aggfunc: "sum" } } as const;
  const monthly = orders
    .assign({ year: (d) => d.col("placed").dt.year, month: (d) => d.col("placed").dt.month })
    .groupby(["year", "month"], { asIndex: false })
    .agg(takings);
  const daily = orders
    .groupby(orders.col("placed").dt.floor("D"))
    .agg(takings)
    .assign({ weekly: (d) => d.col("takings").rolling(7, { minPeriods: 1 }).mean() });

  // Two tables read the joined rows, so they are kept.
  const joined = await orders
    .merge(restaurants, { leftOn: "restaurant_key", rightOn: "licence" })
    .merge(drivers, { leftOn: "driver_key", rightOn: "permit" })
    .cache();
  const topDrivers = joined
    .groupby(["driver_id", "driver", "vehicle", "vehicle_year"], { asIndex: false })
    .agg(takings)
    .assign({ efficiency: (d) => efficiency(d.col("takings"), d.col("vehicle_year")) })
    .nlargest(10, "efficiency");
  const performance = joined
    .groupby(["restaurant_id", "name", "cuisine", "city"], { asIndex: false })
    .agg({ ...takings, rating: { column: "rating", aggfunc: "first" }, recent: (g) => recentCount(g.col("placed")) })
    .assign({ rank: (d) => d.groupby("cuisine").col("takings").rank({ method: "dense", ascending: false }) })
    .sortValues("takings", { ascending: false });

  return { sizes, bestRated, enriched, scored, cuisines, ranking, praised, monthly, daily, topDrivers, performance };
}
