// The seasons of two cities' daily weather, and the days that broke them. seasons.py is the same program in pandas.
import * as pt from "pintail";

const read = await pt.readCsv("node_modules/vega-datasets/data/weather.csv", {
  schema: { location: "str", date: "datetime64", precipitation: "float64", temp_max: "float64", temp_min: "float64" },
});
const weather = read.assign({ temp: read.col("temp_max").add(read.col("temp_min")).div(2) });

const monthly = weather
  .groupby(["location", pt.grouper({ key: "date", freq: "MS" })])
  .col("temp")
  .mean();
const rain = await weather.pivotTable({
  index: pt.grouper({ key: "date", freq: "QE" }),
  columns: "location",
  values: "precipitation",
  aggfunc: "sum",
});

// A classical decomposition: a centred yearly mean, and each month's mean distance from it.
const seattle = monthly.xs("Seattle", { level: "location" });
const trend = seattle.rolling(12, { center: true }).mean().rolling(2).mean().shift(-1);
const detrended = seattle.sub(trend);
const seasonal = detrended.groupby(detrended.index.month).transform("mean");
const parts = pt.concat({ trend, seasonal, rest: detrended.sub(seasonal) }, { axis: 1 }).toPeriod("M");

const calendar = await seattle
  .groupby([seattle.index.year.rename("year"), seattle.index.month.rename("month")])
  .mean()
  .unstack();
const warmestMonth = calendar.idxmax({ axis: 1 });

const daily = weather.filter(weather.col("location").eq("New York")).setIndex("date").col("temp");
const usual = daily.ewm({ span: 30 });
const surprise = daily.sub(usual.mean().shift()).div(usual.std().shift());
const scored = new pt.DataFrame({ temp: daily, surprise, rank: daily.rolling(90).rank({ pct: true }) });
const days = scored.assign({
  kind: pt.select([scored.col("surprise").gt(2.5), scored.col("surprise").lt(-2.5)], ["hot", "cold"], "usual"),
});
const ranked = days
  .filter(days.col("kind").ne("usual").and(days.index.year.gt(2012)))
  .sortValues("surprise", { key: (s) => s.abs(), ascending: false });
const extremes = ranked.assign({ reported: ranked.index.add(pt.dateOffset("B")) }).head(10);

export const results = { rain, parts, calendar, warmestMonth, extremes };
