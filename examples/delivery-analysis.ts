import { join } from "node:path";
import * as pt from "pintail";
import { DAYS, type Driver, FIRST_DAY, type Order, type Restaurant } from "./delivery-data.js";

type Gappy = (number | null)[];
type Enriched = Restaurant & { short_name: string; name_length: number; smoothed: number | null };

/** A function of delivery-functions.mjs. It runs on Spark's executors, and on DuckDB on worker threads. */
const shipped = <F extends (...args: never[]) => unknown>(name: string) =>
  pt.workerFunction<F>(new URL("./delivery-functions.mjs", import.meta.url), name, { on: "executors" });

const returns = "float64";
const score = pt.udf(shipped<(ratings: Gappy, reviews: number[]) => Gappy>("score"), { returns });
const efficiency = pt.udf(shipped<(takings: number[], years: number[]) => number[]>("efficiency"), { returns });
const weightedMean = pt.udaf(shipped<(values: Gappy, weights: number[]) => number>("weightedMean"), { returns });
const recentCount = pt.udaf(shipped<(times: Date[], ends: number[]) => number>("recentCount"), { returns });
const enrich = shipped<(partition: pt.LocalFrame<Restaurant>) => Enriched[]>("enrich");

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
    .agg({
      ...takings,
      rating: { column: "rating", aggfunc: "first" },
      recent: (g) => recentCount(g.col("placed"), FIRST_DAY + DAYS * 86_400_000),
    })
    .assign({ rank: (d) => d.groupby("cuisine").col("takings").rank({ method: "dense", ascending: false }) })
    .sortValues("takings", { ascending: false });

  return { sizes, bestRated, enriched, scored, cuisines, ranking, praised, monthly, daily, topDrivers, performance };
}
