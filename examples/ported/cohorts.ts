// Do airports that report a bird strike go on reporting them? cohorts.py is the same program in pandas.
import * as pt from "pintail";

const read = await pt.readCsv("node_modules/vega-datasets/data/birdstrikes.csv", {
  schema: {
    "Airport Name": "str",
    "Aircraft Airline Operator": "str",
    "Flight Date": "datetime64",
    "Cost Repair": "int64",
    "Cost Other": "int64",
  },
});
const named = read.rename({ columns: { "Airport Name": "airport", "Aircraft Airline Operator": "operator" } });
const dated = named.assign({ year: named.col("Flight Date").dt.toPeriod("Y") });

// A station is one operator at one airport. Its cohort is the year of its first report.
const stations = dated.assign({
  station: dated.col("operator").add(" at ").add(dated.col("airport")),
  cohort: dated.groupby(["operator", "airport"]).col("year").transform("min"),
});
const strikes = stations.assign({ age: stations.col("year").dt.year.sub(stations.col("cohort").dt.year) });

const active = await strikes.groupby(["cohort", "age"]).col("station").nunique().unstack();
const retention = active.div(active.col("0"), { axis: 0 }).round(3);
const curve = retention.mean().rename("share");
const bestAge = retention.drop({ columns: "0" }).dropna({ how: "all" }).idxmax({ axis: 1 });
const longForm = retention
  .stack()
  .dropna()
  .rename("share")
  .resetIndex()
  .sortValues(["age", "cohort"], { ascending: [false, true] });

const costs = strikes.groupby("cohort").select(["Cost Repair", "Cost Other"]).agg(["sum", "max"]);
const totals = costs.xs("sum", { axis: 1, level: 1 });

export const results = { retention, curve, bestAge, longForm, totals };
